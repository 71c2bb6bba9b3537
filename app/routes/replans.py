"""Planning again from a job's plan, and setting plans side by side."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.responses import HTMLResponse

from app.comparison import MAX_PLANS, Comparison
from app.handlers import comparisons, replans
from app.http.address import refuse_dry_run
from app.http.openapi import errors, json_body
from app.http.schemas import ReplanRequest
from app.job import Job
from app.reports import REPORT_POLICY
from app.routes.jobs import LOCATED, IdempotencyKey, JobId, accepted
from app.services import Provided

router = APIRouter(prefix="/v1", tags=["jobs"], dependencies=[Depends(refuse_dry_run)])

JobIds = Annotated[
    list[str], Query(min_length=1, max_length=MAX_PLANS, description="The id of a `production_plan` job; repeat it.")
]


@router.post(
    "/jobs/{id}/replan",
    status_code=202,
    responses={202: LOCATED, **errors(404, 409, 429)},
    openapi_extra=json_body(ReplanRequest),
)
async def replan_job(
    id: JobId, request: Request, response: Response, services: Provided, idempotency_key: IdempotencyKey = None
) -> Job:
    """Makes a new job from a `production_plan` job that has a plan. Its search starts from carrying on with that."""
    job = await services.subprocesses.run(replans.replan, id, await request.body(), idempotency_key)
    return accepted(job, response, services)


@router.get("/comparisons", responses=errors(404, 409, 413))
async def compare_plans(job: JobIds, services: Provided) -> Comparison:
    """What differs in up to eight plans' problems, their totals, and when each order ends."""
    return await services.subprocesses.run(comparisons.comparison, job)


@router.get("/comparisons/report", response_class=HTMLResponse, responses=errors(404, 409, 413))
async def get_comparison_report(job: JobIds, services: Provided) -> Response:
    """The same, as one self-contained page."""
    page = await services.subprocesses.run(comparisons.report, job)
    return HTMLResponse(page, headers={"Content-Security-Policy": REPORT_POLICY})
