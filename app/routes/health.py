"""Health, readiness and metrics."""

from typing import Literal

from fastapi import APIRouter
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from app.http.openapi import errors
from app.metrics import Metrics
from app.services import Provided
from planning.core.model import Model

router = APIRouter(tags=["operations"])


class Health(Model):
    status: Literal["ok", "degraded"]
    """`degraded` while the broker is unreachable: jobs still run, but start a few seconds later."""


@router.head("/healthz", include_in_schema=False)
@router.get("/healthz")
async def get_health() -> Health:
    """The process answers."""
    return Health(status="ok")


@router.head("/readyz", include_in_schema=False)
@router.get("/readyz", responses=errors(503))
def get_readiness(services: Provided) -> Health:
    """The database answers, is up to date and takes writes, so requests can be served."""
    services.store.database.check(may_wait=False)
    return Health(status="ok" if services.waker.reachable else "degraded")


@router.get("/metrics", response_class=PlainTextResponse)
def get_metrics(services: Provided) -> PlainTextResponse:
    """In Prometheus's text format."""
    metrics = Metrics(services.store, services.waker)
    return PlainTextResponse(generate_latest(metrics), media_type=CONTENT_TYPE_PLAIN_0_0_4)
