"""Boards, parts and orders from the files that engineers export."""

from typing import Annotated

from fastapi import APIRouter, File, Request, Response, UploadFile
from pydantic import Field

from app.handlers import imports as handler
from app.http.conditions import Conditional
from app.http.openapi import errors
from app.routes.uploads import IN_THE_ADDRESS, UploadForm, read_upload
from app.services import Provided
from planning.core.model import Id
from planning.factory.board import Side
from planning.formats import ImportedBoard
from planning.formats.model import AnyUnitSpelling, BottomRotation
from planning.formats.tables.dates import DateOrder
from planning.formats.upload import MAX_FILES

router = APIRouter(prefix="/v1")

JSON = "application/json"


class _TableForm(UploadForm):
    encoding: Id | None = None
    """For text that is neither Unicode nor cp1252, such as `gbk`."""
    columns: str | None = None
    """A JSON object from a field to its column's header, or to its number from 1."""


class BoardForm(_TableForm):
    """Placement files, their BOM, and whatever they do not say for themselves."""

    file: list[UploadFile] = Field(min_length=1, max_length=MAX_FILES)
    """One placement file, or one for each side."""
    bom: UploadFile | None = None
    id: Id | None = None
    """The board's id; by default the first file's name without its extension."""
    units: AnyUnitSpelling | None = None
    """The unit of coordinates that carry none in their own cell."""
    side: Side | None = None
    """The side of rows that state none."""
    bom_columns: str | None = None
    """As `columns`, for the BOM."""
    mirrored_bottom: bool | None = None
    """Whether the file negates x on the bottom side; by default the coordinates decide."""
    bottom_rotation: BottomRotation | None = None
    """From where the file sees the angles of the bottom side; by default the format decides."""
    clockwise: bool | None = None
    """Whether a table's angles run clockwise; by default only if its header or a comment says so."""


class PartsForm(_TableForm):
    """A table with a part on each row."""

    file: UploadFile
    merge: bool = False
    """Change only the fields that the file has a column for, instead of replacing each part."""


class OrdersForm(_TableForm):
    """A table with an order on each row."""

    file: UploadFile
    timezone: Id | None = None
    """Such as `Europe/Berlin`, for due times that carry no offset; by default UTC."""
    date_order: DateOrder | None = None
    """The order of day, month and year, for a column of dates that does not show it."""
    boards: str | None = None
    """A JSON object from a product to its board's id, or to null to leave its rows out."""
    store: bool = False
    """Also store the open orders, and close the stored ones that are done or cancelled."""


@router.post(
    "/boards/import",
    tags=["boards"],
    response_model=ImportedBoard,
    response_description="Replaced, or a dry run.",
    responses={201: {"model": ImportedBoard, "description": "Created."}, **errors(409, 412)},
    openapi_extra=IN_THE_ADDRESS,
)
async def import_board(
    form: Annotated[BoardForm, File()], request: Request, condition: Conditional, services: Provided
) -> Response:
    """Stores the board, and adds the parts that the library lacks. It never changes a part."""
    form = form.with_address(request)
    files, bom = [await read_upload(file) for file in form.file], await read_upload(form.bom) if form.bom else None
    saving = handler.Saving(form.dry_run, condition)
    saved = await services.subprocesses.run(handler.import_board, files, bom, form.settings(), saving)
    return Response(saved.answer, 201 if saved.is_new else 200, {"ETag": saved.etag} if saved.etag else None, JSON)


@router.post(
    "/parts/import",
    tags=["parts"],
    response_model=handler.ImportedParts,
    responses=errors(412),
    openapi_extra=IN_THE_ADDRESS,
)
async def import_parts(
    form: Annotated[PartsForm, File()], request: Request, condition: Conditional, services: Provided
) -> Response:
    """Creates, replaces or merges the parts of a part library or a stock list, all or none."""
    form = form.with_address(request)
    file, saving = await read_upload(form.file), handler.Saving(form.dry_run, condition)
    answer = await services.subprocesses.run(handler.import_parts, file, form.settings(), form.merge, saving)
    return Response(answer, media_type=JSON)


@router.post(
    "/orders/import",
    tags=["orders"],
    response_model=handler.ImportedOrders,
    responses=errors(412),
    openapi_extra=IN_THE_ADDRESS,
)
async def import_orders(
    form: Annotated[OrdersForm, File()], request: Request, condition: Conditional, services: Provided
) -> Response:
    """Reads the open orders of an ERP's list, as a production plan takes them. Only `store` stores them."""
    form = form.with_address(request)
    saving = handler.Saving(form.dry_run, condition) if form.store else None
    answer = await services.subprocesses.run(
        handler.import_orders, await read_upload(form.file), form.settings(), saving
    )
    return Response(answer, media_type=JSON)
