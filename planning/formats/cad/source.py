"""What every reader of placement files gives."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal, NamedTuple

from planning.factory import Side
from planning.formats.model import BottomRotation
from planning.formats.parts.marks import is_mark, says_no, says_not_fitted, says_yes
from planning.formats.tables.headers import RATING_UNITS, header_word
from planning.formats.tables.numerals import Unit
from planning.formats.tables.table import Table
from planning.formats.tables.text import keyword
from planning.formats.upload import MAX_CELL

Layer = Side | Literal["inner"]

THROUGH_HOLE = frozenset({"th", "tht", "thmt", "thd", "pth", "thru", "throughhole", "thruhole", "pressfit"})
NUMBERS = ("lcsc", "mpn", "supplier_number")
NOT_OF_THE_COMPONENT = frozenset({"ref", "bottom_ref", "x", "y", "unit", "rotation", "side", "mirror", "quantity"})
# A column headed "Type" holds these as often as SMT or THT.
CAPACITOR_TYPE = re.compile(r"tant|electrolytic|film|polymer", re.I)


class Component(NamedTuple):
    """What a file says about the thing on a spot, in its own words."""

    value: str = ""
    package: str = ""
    device: str = ""
    description: str = ""
    rating: str = ""
    numbers: tuple[str, ...] = ()
    """Manufacturers' and suppliers' part numbers, the surest first."""
    through_hole: bool = False
    fit: bool = True


@dataclass(slots=True)
class Row:
    """A placement in millimetres, otherwise as the file gave it."""

    ref: str
    x: float
    y: float
    rotation: float
    layer: Layer
    component: Component


class Format(NamedTuple):
    name: str
    bottom_rotation: BottomRotation | None = None
    """None where it varies with the tool that wrote the file."""
    negates_bottom: Literal["often", "seldom", "never"] = "seldom"
    bottom_zero: float = 0
    """The stored rotation of a bottom part that the file calls unturned, where the file sees it from the top."""


@dataclass
class Source:
    format: Format
    rows: list[Row]
    units: list[Unit]
    encoding: str = "utf-8"
    unit_assumed: bool = False
    warnings: list[str] = field(default_factory=list)


def component_reader(table: Table) -> Callable[[Sequence[str]], Component]:
    """For placement files and BOMs alike. Rows repeat, so each distinct one is read once."""
    names = [name for name in table.columns if name not in NOT_OF_THE_COMPONENT]
    fields = [(name, column) for name in names for column in table.columns[name]]
    columns = [column for _, column in fields]
    units = {column: RATING_UNITS.get(header_word(header), "") for column, header in enumerate(table.header)}
    asks_if_smd = keyword(table.heading("mounting")) in ("smd", "smt")

    @lru_cache(maxsize=4096)
    def read(cells: tuple[str, ...]) -> Component:
        texts: dict[str, list[str]] = {}
        for (name, column), cell in zip(fields, cells, strict=True):
            if cell:
                text = _rating(cell, units.get(column, "")) if name == "rating" else cell
                texts.setdefault(name, []).append(text[:MAX_CELL])
        value, package, device = texts.pop("value", [""]), texts.pop("package", [""]), texts.pop("device", [""])
        component = Component(value[0], package[0], device[0])
        return _with_details(component, texts, value[1:], asks_if_smd) if texts or value[1:] else component

    return lambda cells: read(tuple([cells[column] if column < len(cells) else "" for column in columns]))


def _with_details(named: Component, texts: dict[str, list[str]], comments: list[str], asks_if_smd: bool) -> Component:
    mounting = texts.get("mounting", [""])[0]
    numbers = tuple(number for name in NUMBERS for number in texts.get(name, ()))
    ratings = [*texts.get("rating", ()), mounting if CAPACITOR_TYPE.search(mounting) else ""]
    return named._replace(
        description=" ".join(texts.get("description", ()))[:MAX_CELL],
        rating=" ".join(filter(None, ratings))[:MAX_CELL],
        numbers=numbers,
        through_hole=keyword(mounting) in THROUGH_HOLE or (asks_if_smd and says_no(mounting)),
        fit=not (
            any(says_yes(cell) or is_mark(cell) for cell in texts.get("dnp", ()))
            or any(says_no(cell) or is_mark(cell) for cell in texts.get("fitted", ()))
            or any(map(is_mark, texts.get("note", ())))
            or any(map(says_not_fitted, (*comments, *numbers[:1], mounting)))
        ),
    )


def _rating(cell: str, unit: str) -> str:
    """A tolerance of 0.1 may be a workbook's 10%, so it gets no unit, and matches only its like."""
    if keyword(cell) in ("", "na", "none", "tbd", "unknown", "any") or cell.lower() in RATING_UNITS:
        return ""
    bare = re.fullmatch(r"\d+([.,]\d+)?", cell)
    return cell + unit if bare and not (unit == "%" and cell.startswith("0")) else cell
