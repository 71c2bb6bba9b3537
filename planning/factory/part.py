"""Parts, as they come on reels."""

from typing import Annotated

from pydantic import AfterValidator, Field

from planning.core.model import Id, Length, Model, Text, require_unique
from planning.factory.limits import MAX_PARTS, MAX_SLOTS


class Part(Model):
    """One kind of component."""

    id: Id
    value: Text | None = None
    package: Text | None = None
    feeder_width: float = Field(default=8, ge=0.1, le=10_000)
    """The width of its feeder, in mm."""
    size: Length | None = None
    """The body's longest side, in mm."""
    nozzles: list[Id] = Field(default=[], max_length=1000)
    """The nozzles that fit it. Where empty, `size` decides."""
    layer: int = Field(default=0, ge=-1000, le=1000)
    """Every part of a lower layer is placed before any of a higher one."""
    max_feeders: int = Field(default=1, ge=1, le=MAX_SLOTS)
    """How many reels of it one line, or a lone machine, may hold at once."""
    manual: bool = False
    """Always placed by hand."""


def _unique(parts: list[Part]) -> list[Part]:
    require_unique((part.id for part in parts), "part")
    return parts


Parts = Annotated[list[Part], Field(max_length=MAX_PARTS), AfterValidator(_unique)]
