"""What every reader of placement files gives."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from planning.factory import Side
from planning.formats.model import BottomRotation
from planning.formats.parts.component import Component
from planning.formats.tables.numerals import Unit

Layer = Side | Literal["inner"]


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
    unused_columns: list[str] = field(default_factory=list)
