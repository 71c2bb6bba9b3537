"""Boards, parts and orders from the files that engineers export."""

from typing import Annotated, Any

from fastapi import APIRouter, File, Response, UploadFile
from pydantic import Field, model_validator

from app.handlers import imports as handlers
from app.services import Provided
from planning.core.model import Id, Model
from planning.factory.board import Side
from planning.formats import ImportedBoard, Upload
from planning.formats.model import AnyUnitSpelling, BottomRotation
from planning.formats.upload import MAX_FILES

router = APIRouter(prefix="/v1")

JSON = "application/json"


class _TableForm(Model):
    encoding: Id | None = None
    """For text that is neither Unicode nor cp1252, such as `gbk`."""
    columns: str | None = None
    """A JSON object from a field to its column's header, or to its number from 1."""

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, given: Any) -> Any:
        """Browsers send the fields that were left empty."""
        if not isinstance(given, dict):
            return given
        return {name: value for name, value in given.items() if value != "" and getattr(value, "filename", "-") != ""}

    def settings(self) -> dict[str, Any]:
        return {name: value for name, value in self if value is not None and name not in ("file", "bom", "dry_run")}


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
    dry_run: bool = False
    """Answer, but store nothing."""


class PartsForm(_TableForm):
    """A table with a part on each row."""

    file: UploadFile
    dry_run: bool = False
    """Answer, but store nothing."""


class OrdersForm(_TableForm):
    """A table with an order on each row."""

    file: UploadFile
    timezone: Id | None = None
    """Such as `Europe/Berlin`, for due times that carry no offset; by default UTC."""


@router.post(
    "/boards/import",
    tags=["boards"],
    response_model=ImportedBoard,
    response_description="Replaced, or a dry run.",
    responses={201: {"model": ImportedBoard, "description": "Created."}},
)
async def import_board(form: Annotated[BoardForm, File()], services: Provided) -> Response:
    """Stores the board, and adds the parts that the library lacks. It never changes a part."""
    files, bom = [await _read(file) for file in form.file], await _read(form.bom) if form.bom else None
    saved = await services.subprocesses.run(handlers.import_board, files, bom, form.settings(), form.dry_run)
    return Response(saved.answer, 201 if saved.is_new else 200, {"ETag": saved.etag} if saved.etag else None, JSON)


@router.post("/parts/import", tags=["parts"], response_model=handlers.ImportedParts)
async def import_parts(form: Annotated[PartsForm, File()], services: Provided) -> Response:
    """Creates or replaces the parts of a CSV file or a workbook, all or none."""
    answer = await services.subprocesses.run(
        handlers.import_parts, await _read(form.file), form.settings(), form.dry_run
    )
    return Response(answer, media_type=JSON)


@router.post("/orders/import", tags=["jobs"], response_model=handlers.ImportedOrders)
async def import_orders(form: Annotated[OrdersForm, File()], services: Provided) -> Response:
    """Reads the `orders` of a production plan from a CSV file or a workbook. Nothing is stored."""
    answer = await services.subprocesses.run(handlers.import_orders, await _read(form.file), form.settings())
    return Response(answer, media_type=JSON)


async def _read(file: UploadFile) -> Upload:
    return Upload(file.filename or "", await file.read())
