"""Real machines: their own files in and out, and their measured times."""

from typing import Annotated

from fastapi import APIRouter, File, Query, Request, Response, UploadFile
from pydantic import Field

from app.handlers import machines as handlers
from app.http.conditions import Conditional
from app.http.openapi import errors, json_body
from app.http.schemas import CalibrationRequest
from app.routes.jobs import JobId
from app.routes.uploads import IN_THE_ADDRESS, UploadForm, read_upload
from app.services import Provided
from planning.formats.machines import ImportedMachine, MachineSettings, NewFormat
from planning.formats.machines.files import MAX_MACHINE_FILES
from planning.kinds.placement.calibration.model import Calibration

router = APIRouter(prefix="/v1")

JSON = "application/json"


class ZipResponse(Response):
    media_type = "application/zip"


class MachineForm(UploadForm, MachineSettings):
    """A machine's own files, and whatever they do not say for themselves."""

    file: list[UploadFile] = Field(min_length=1, max_length=MAX_MACHINE_FILES)
    """A Charmhigh or Neoden program, or OpenPnP's configuration, job, panels and boards; or one zip of them."""


@router.post(
    "/machines/import",
    tags=["machines"],
    response_model=ImportedMachine,
    response_description="Updated, or a dry run.",
    responses={201: {"model": ImportedMachine, "description": "Created."}, **errors(412)},
    openapi_extra=IN_THE_ADDRESS,
)
async def import_machine(
    form: Annotated[MachineForm, File()],
    request: Request,
    condition: Conditional,
    services: Provided,
) -> Response:
    """Stores the machine, the board and the parts that the library lacks, and keeps the files for exports."""
    form = form.with_address(request)
    files = [await read_upload(file) for file in form.file]
    settings = MachineSettings(**{name: getattr(form, name) for name in MachineSettings.model_fields})
    saved = await services.subprocesses.run(handlers.import_machine, files, settings, condition, form.dry_run)
    return Response(saved.answer, 201 if saved.is_new else 200, {"ETag": saved.etag} if saved.etag else None, JSON)


@router.get("/jobs/{id}/export", tags=["jobs"], response_class=ZipResponse, responses=errors(404, 409, 413, 422))
async def export_job(
    id: JobId,
    services: Provided,
    format: Annotated[NewFormat | None, Query(description="By default that of each machine's own files.")] = None,
) -> Response:
    """The programs as their machines' files, and a page for the operator. Make the first board a dry run.

    Each is read back before it is given out. A plan that the files cannot express gets 422, with the reason.
    """
    packed = await services.subprocesses.run(handlers.export, id, format)
    # The job exists by now, so its id is no user's text.
    return ZipResponse(packed, headers={"Content-Disposition": f'attachment; filename="programs-{id[:8]}.zip"'})


@router.post(
    "/calibrations", tags=["machines"], response_model=Calibration, openapi_extra=json_body(CalibrationRequest)
)
async def calibrate_machine(request: Request, services: Provided) -> Response:
    """Fits a machine's time constants to programs as they were run and timed. Nothing is stored."""
    return Response(await services.subprocesses.run(handlers.calibration, await request.body()), media_type=JSON)
