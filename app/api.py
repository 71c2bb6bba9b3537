"""Puts the API together."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from importlib.metadata import version
from threading import Event

from fastapi import Depends, FastAPI
from fastapi.middleware.cors import CORSMiddleware
from fastapi.middleware.gzip import GZipMiddleware
from fastapi_offline import FastAPIOffline

from app import pages
from app.handlers.pool import SubprocessPool
from app.http.access import DOCS_ASSETS, Access
from app.http.address import require_utf8
from app.http.body_limit import BodyLimit
from app.http.openapi import document
from app.http.problems import handle_errors
from app.http.root_path import RootPath
from app.queue.sweeper import Sweeper
from app.queue.waker import Waker
from app.queue.watcher import Watcher
from app.queue.webhook import deliver_endings
from app.routes import health, imports, jobs, library, machines, planning, replans, results, sign_in
from app.services import Services
from app.settings import Settings
from app.store import Store

DESCRIPTION = """Plans PCB assembly: schedules, feeder set-ups and placement programs.

Lengths are millimetres, times seconds and angles degrees. Slots, heads and positions count from 1.
Every objective is minimised. To try it, run one of the examples under `POST /v1/jobs`.
"""


def create_app(store: Store, waker: Waker, subprocesses: SubprocessPool) -> FastAPI:
    """The app closes the waker and the subprocesses when it shuts down."""
    app = FastAPIOffline(
        title="Reelplan",
        version=version("reelplan"),
        description=DESCRIPTION,
        lifespan=_lifespan,
        dependencies=[Depends(require_utf8)],
        redoc_url=None,
        static_url=DOCS_ASSETS,
        swagger_ui_parameters={"validatorUrl": None},
        separate_input_output_schemas=False,
        generate_unique_id_function=lambda route: route.name,
    )
    app.openapi = partial(document, app)  # type: ignore[method-assign]
    app.state.services = Services(store.settings, store, waker, subprocesses, Watcher(store))
    for module in (jobs, results, replans, planning, imports, machines, library, health, sign_in, pages):
        app.include_router(module.router)
    _add_middleware(app, store.settings)
    handle_errors(app)
    return app


def _add_middleware(app: FastAPI, settings: Settings) -> None:
    """A request meets the last one first."""
    app.add_middleware(GZipMiddleware, minimum_size=4096, compresslevel=3)
    app.add_middleware(BodyLimit, settings=settings)
    app.add_middleware(Access, settings=settings)
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["*"],
            allow_headers=["*"],
            allow_credentials="*" not in settings.cors_origins,
            allow_private_network=True,
            expose_headers=["Content-Disposition", "ETag", "Location", "Retry-After"],
        )
    app.add_middleware(RootPath, root_path=settings.root_path)


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    services: Services = app.state.services
    closed = Event()
    await services.subprocesses.open()
    Sweeper(services.store, services.waker).start(until=closed)
    webhook = asyncio.create_task(deliver_endings(services.store))
    try:
        yield
    finally:
        closed.set()
        webhook.cancel()
        services.waker.close()
        services.subprocesses.close()
