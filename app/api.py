"""Puts the API together."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from importlib.metadata import version
from threading import Event

from fastapi import Depends, FastAPI
from fastapi_offline import FastAPIOffline

from app import pages
from app.handlers.pool import SubprocessPool
from app.http.access import DOCS_ASSETS, Access
from app.http.address import require_utf8
from app.http.body_limit import BodyLimit
from app.http.openapi import document
from app.http.problems import handle_errors
from app.queue.sweeper import Sweeper
from app.queue.waker import Waker
from app.queue.watcher import Watcher
from app.queue.webhook import start_notifier
from app.routes import health, imports, jobs, library, planning, replans, results, sign_in
from app.services import Services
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
    for module in (jobs, results, replans, planning, imports, library, health, sign_in, pages):
        app.include_router(module.router)
    app.add_middleware(BodyLimit, settings=store.settings)
    app.add_middleware(Access, settings=store.settings)
    handle_errors(app)
    return app


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    services: Services = app.state.services
    closed = Event()
    await services.subprocesses.open()
    Sweeper(services.store, services.waker).start(until=closed)
    start_notifier(services.store, until=closed)
    try:
        yield
    finally:
        closed.set()
        services.waker.close()
        services.subprocesses.close()
