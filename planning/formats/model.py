"""What an import takes and gives."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from planning.core.model import Id, Model
from planning.factory import Board, Part, Side
from planning.formats.tables.dates import DateOrder
from planning.formats.tables.numerals import Unit, unit_named
from planning.formats.upload import MAX_COLUMNS

BottomRotation = Literal["from_top", "from_bottom"]

Columns = Annotated[dict[Id, Annotated[int, Field(ge=1, le=MAX_COLUMNS)] | Id], Field(max_length=50)]
AnyUnitSpelling = Annotated[
    Unit, BeforeValidator(lambda word: (unit_named(word) or word) if isinstance(word, str) else word)
]


class TableSettings(Model):
    """What a table does not say for itself."""

    encoding: Id | None = None
    """For text that is neither Unicode nor cp1252, such as `gbk`."""
    columns: Columns = {}
    """From a field to its column's header, or to its number from 1."""


class ImportSettings(TableSettings):
    """What a placement file does not say for itself."""

    id: Id | None = None
    """The board's id; by default the first file's name without its extension."""
    units: AnyUnitSpelling | None = None
    """The unit of coordinates that carry none in their own cell."""
    side: Side | None = None
    """The side of rows that state none."""
    bom_columns: Columns = {}
    """As `columns`, for the BOM."""
    mirrored_bottom: bool | None = None
    """Whether the file negates x on the bottom side; by default the coordinates decide."""
    bottom_rotation: BottomRotation | None = None
    """From where the file sees the angles of the bottom side; by default the format decides."""
    clockwise: bool | None = None
    """Whether a table's angles run clockwise; by default only if its header or a comment says so."""


class OrderSettings(TableSettings):
    """What a table of orders does not say for itself."""

    timezone: Id | None = None
    """Such as `Europe/Berlin`, for due times that carry no offset; by default UTC."""
    date_order: DateOrder | None = None
    """The order of day, month and year, for a column of dates that does not show it."""
    boards: Annotated[dict[Id, Id | None], Field(max_length=10_000)] = {}
    """From a product to its board's id, or to null to leave its rows out."""


class Guess(Model):
    """Something about a part that the files did not settle."""

    part: str
    about: Literal["identity", "package", "size"]
    """`package` is one that we do not know, and `size` one estimated from its family. Both bear on the tape too."""
    message: str
    refs: list[str] = []


class SplitPart(Model):
    """One side of a split."""

    part: str
    refs: list[str]
    """Empty for a part of the library that the board does not use."""
    says: dict[str, str]
    """Its own words for the things that differ."""


class Split(Model):
    """Parts of one name or number that were kept apart."""

    name: str
    differ_in: list[str]
    parts: list[SplitPart]
    message: str


class Conflict(Model):
    """Rows of which two sources say different things."""

    refs: list[str]
    about: str
    """Such as `value`, `package`, `fit`, `mounting` or `quantity`."""
    claims: dict[str, str]
    """What each source says: the `placement file` and the `BOM`, or the `files` and the `library`."""
    message: str


class ImportedBoard(Model):
    """A board, its parts, and how the files were read."""

    board: Board
    parts: list[Part]
    """Every part that the board names."""
    matched: list[str]
    """The ids of the parts that the library had."""
    created: list[str]
    """The ids of the parts that it lacked."""
    guessed: list[Guess]
    splits: list[Split]
    conflicts: list[Conflict]
    unused_columns: list[str]
    """The headers of columns that had no bearing on the board or its parts."""
    format: str
    """Such as `kicad-csv`. Here and in the next two fields, files that differ are joined by commas."""
    units: str
    """The unit that the coordinates were read in; the board's are millimetres."""
    encoding: str
    mirrored_bottom: bool
    """Whether the bottom side's x was taken as negated, and turned back."""
    warnings: list[str]
