"""Submitting, following and stopping jobs."""

import logging
import re
from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Annotated

from anyio import to_thread
from fastapi import APIRouter, Depends, Header, Path, Query, Request, Response
from fastapi.responses import StreamingResponse
from fastapi.sse import format_sse_event
from pydantic import BeforeValidator

from app.errors import RETRY_SECONDS, Refusal
from app.handlers import jobs as handlers
from app.http.address import refuse_dry_run
from app.http.openapi import errors, json_body
from app.http.paging import DEFAULT_LIMIT, Cursor, Limit, cursor_of, number_of
from app.http.schemas import JobRequest
from app.job import Job, Status
from app.queue.watcher import Watcher
from app.services import Provided, Services
from app.store.jobs import JobFilter
from planning.core.model import Model, Moment, Text
from planning.core.registry import KIND_NAMES

log = logging.getLogger(__name__)
router = APIRouter(prefix="/v1/jobs", tags=["jobs"], dependencies=[Depends(refuse_dry_run)])

MAX_WAIT_SECONDS = 3600
STOP_WAIT_SECONDS = 3
KEEP_ALIVE_SECONDS = 15
LOCATED = {"headers": {"Location": {"schema": {"type": "string"}}}}

JobId = Annotated[str, Path(description="The job's id.")]
KindFilter = Annotated[str | None, Query(pattern=f"^({'|'.join(KIND_NAMES)})$", description="Only jobs of this kind.")]
IdempotencyKey = Annotated[
    str | None,
    Header(min_length=1, max_length=255, description="The same key with the same body gives the same job."),
]


def _with_plus(moment: str) -> str:
    """In an address, an offset's `+` that is not percent-encoded arrives as a space."""
    return re.sub(r"(:[\d.]+) (\d\d:\d\d)$", r"\1+\2", moment)


Since = Annotated[
    Moment | None, BeforeValidator(_with_plus), Query(description="Only jobs created at this RFC 3339 time or later.")
]


class JobPage(Model):
    items: list[Job]
    next_cursor: str | None
    """Pass it as `cursor` for the next page; null on the last."""


class EventStream(StreamingResponse):
    media_type = "text/event-stream"


@router.post(
    "",
    status_code=202,
    responses={202: LOCATED, **errors(409, 429)},
    openapi_extra=json_body(JobRequest),
)
async def submit_job(
    request: Request, response: Response, services: Provided, idempotency_key: IdempotencyKey = None
) -> Job:
    """Checks the problem, stores a copy with every id resolved, and queues it."""
    job = await services.subprocesses.run(handlers.submit, await request.body(), idempotency_key)
    return accepted(job, response, services)


def accepted(job: Job, response: Response, services: Services) -> Job:
    services.waker.wake(job.id)
    log.info("job submitted", extra={"job_id": job.id, "kind": job.kind})
    response.headers["Location"] = f"/v1/jobs/{job.id}"
    return job


@router.get("")
def list_jobs(
    services: Provided,
    status: Annotated[Status | None, Query(description="Only jobs with this status.")] = None,
    kind: KindFilter = None,
    name: Annotated[Text | None, Query(description="Only jobs with exactly this name.")] = None,
    parent: Annotated[Text | None, Query(description="Only replans of the job with this id.")] = None,
    since: Since = None,
    limit: Limit = DEFAULT_LIMIT,
    cursor: Cursor = None,
) -> JobPage:
    """Newest first."""
    only = JobFilter(status, kind, name, parent, since)
    rows = services.store.jobs.page(only, number_of(cursor) if cursor else None, limit + 1)
    following = cursor_of(rows[limit - 1][0]) if len(rows) > limit else None
    return JobPage(items=[job for _, job in rows[:limit]], next_cursor=following)


@router.get("/{id}", responses=errors(404))
async def get_job(
    id: JobId,
    services: Provided,
    wait: Annotated[
        float, Query(ge=0, le=MAX_WAIT_SECONDS, description="Hold the answer until the job ends, or this many seconds.")
    ] = 0,
) -> Job:
    return await services.watcher.until_ended(await to_thread.run_sync(services.store.jobs.get, id), wait)


@router.get("/{id}/events", response_class=EventStream, responses=errors(404))
async def follow_job(id: JobId, services: Provided) -> EventStream:
    """Server-sent events whose data is the job: `progress` now and at each change, then one `done`."""
    job = await to_thread.run_sync(services.store.jobs.get, id)
    return EventStream(_events(services.watcher, job), headers={"Cache-Control": "no-cache", "X-Accel-Buffering": "no"})


@router.post("/{id}/stop", responses=errors(404))
async def stop_job(id: JobId, services: Provided) -> Job:
    """A job with a plan ends `succeeded`, one without `cancelled`. The answer waits up to 3 seconds for that."""
    job = await to_thread.run_sync(services.store.jobs.stop, id)
    log.info("job told to stop", extra={"job_id": job.id})
    return await services.watcher.until_ended(job, STOP_WAIT_SECONDS)


@router.delete("/{id}", status_code=204, responses=errors(404, 409))
def delete_job(id: JobId, services: Provided) -> None:
    """Removes a job that has ended, with its problem and result."""
    services.store.jobs.remove(id)


async def _events(watcher: Watcher, job: Job) -> AsyncIterator[bytes]:
    yield _event(job)
    with suppress(Refusal):  # the client connects again, and then gets the error
        while not job.ended and not watcher.closing:
            before, job = job, await watcher.next_change(job, KEEP_ALIVE_SECONDS)
            yield format_sse_event(comment="waiting") if job == before else _event(job)


def _event(job: Job) -> bytes:
    name = "done" if job.ended else "progress"
    return format_sse_event(event=name, data_str=job.model_dump_json(), retry=RETRY_SECONDS * 1000)
