"""What a job holds: its problem, and its plan as JSON, as a report and as tables."""

from typing import Annotated

from anyio import to_thread
from fastapi import APIRouter, Path, Query, Response
from fastapi.responses import HTMLResponse

from app.handlers import jobs as handlers
from app.http.openapi import errors
from app.http.schemas import AnyProblem, AnyResult
from app.reports import REPORT_POLICY
from app.reports.sheets.page import SheetKind
from app.routes.jobs import JobId
from app.services import Provided
from planning.core.model import Text

router = APIRouter(prefix="/v1/jobs/{id}", tags=["jobs"])

OnlyLine = Annotated[Text | None, Query(description="Only the sheets for this line.")]


class JsonBytes(Response):
    media_type = "application/json"


class CsvResponse(Response):
    media_type = "text/csv"


@router.get("/problem", response_model=AnyProblem, responses=errors(404, 413))
async def get_problem(
    id: JobId,
    services: Provided,
    brief: Annotated[bool, Query(description="With boards as their ids, and no parts or programs.")] = False,
) -> Response:
    """The job's own copy, with every id resolved."""
    if brief:
        return JsonBytes(await services.subprocesses.run(handlers.brief_problem, id))
    return JsonBytes(await to_thread.run_sync(services.store.jobs.problem, id))


@router.get("/result", response_model=AnyResult, responses=errors(404, 409, 413))
async def get_result(
    id: JobId,
    services: Provided,
    brief: Annotated[bool, Query(description="Without the `solution`, and a plan's `reels` and `splices`.")] = False,
) -> Response:
    """While the job runs, the best so far."""
    if brief:
        return JsonBytes(await services.subprocesses.run(handlers.brief_result, id))
    return JsonBytes(await to_thread.run_sync(services.store.jobs.result, id))


@router.get("/report", response_class=HTMLResponse, responses=errors(404, 409, 413))
async def get_report(id: JobId, services: Provided) -> Response:
    """One self-contained page that prints on A4."""
    return _page(await services.subprocesses.run(handlers.report, id))


@router.get("/sheets", response_class=HTMLResponse, responses=errors(404, 409, 413))
async def get_all_sheets(id: JobId, services: Provided, line: OnlyLine = None) -> Response:
    """A production plan's pick lists, carts, changeovers and hand placement lists, each on a page of its own."""
    return _page(await services.subprocesses.run(handlers.sheets, id, None, line))


@router.get("/sheets/{kind}", response_class=HTMLResponse, responses=errors(404, 409, 413))
async def get_sheets(id: JobId, kind: SheetKind, services: Provided, line: OnlyLine = None) -> Response:
    """Only the sheets of one kind."""
    return _page(await services.subprocesses.run(handlers.sheets, id, kind, line))


@router.get("/tables/{name}.csv", response_class=CsvResponse, responses=errors(404, 409, 413))
async def get_table(
    id: JobId, name: Annotated[str, Path(description="One of the result's `tables`.")], services: Provided
) -> Response:
    """In UTF-8 with a byte-order mark, which spreadsheets need."""
    table = await services.subprocesses.run(handlers.table, id, name)
    # Both exist by now, so neither is a user's text.
    return CsvResponse(table, headers={"Content-Disposition": f'attachment; filename="{name}-{id[:8]}.csv"'})


def _page(html: bytes) -> Response:
    return HTMLResponse(html, headers={"Content-Security-Policy": REPORT_POLICY})
