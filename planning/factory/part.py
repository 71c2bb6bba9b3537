"""Parts, as they come on reels."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from planning.core.model import Count, Id, Length, Model, Quantity, Text, require_unique
from planning.factory.limits import MAX_BANKS, MAX_PARTS, MAX_SLOTS

Supply = Literal["tape", "stick", "tray"]
Guessed = Literal["identity", "size", "feeder_width"]


class Part(Model):
    """One kind of component."""

    id: Id
    value: Text | None = None
    package: Text | None = None
    feeder_width: float = Field(default=8, ge=0.1, le=10_000)
    """The width of its feeder, in mm."""
    size: Length | None = None
    """The body's longest side, in mm."""
    nozzles: list[Id] = Field(default_factory=list, max_length=1000, json_schema_extra={"default": []})
    """The nozzles that fit it. Where empty, `size` decides."""
    layer: int = Field(default=0, ge=-1000, le=1000)
    """Every part of a lower layer is placed before any of a higher one."""
    max_feeders: int = Field(default=1, ge=1, le=MAX_SLOTS)
    """How many reels of it one line, or a lone machine, may hold at once."""
    manual: bool = False
    """Always placed by hand."""
    supply: Supply = "tape"
    """How it comes. Its feeder sits only on a bank that takes this."""
    banks: list[Id] = Field(default_factory=list, max_length=MAX_BANKS)
    """The banks that it may be picked from. Where empty, any that takes its supply."""
    vision: bool = True
    """False if it needs no camera."""
    speed: float = Field(default=1, ge=1e-6, le=1)
    """The share of full speed at which a gantry moves while it carries the part."""
    single_reel: bool = False
    """There is no second reel to kit while the line uses the first."""
    attrition: float = Field(default=0, ge=0, le=1)
    """The share lost to mispicks."""
    leader: Count = 0
    """Parts lost each time that a reel is put on a feeder."""
    per_reel: Quantity | None = None
    """Parts on a full reel."""
    stock: int | None = Field(default=None, ge=0, le=10**12)
    """Parts on hand."""
    attributes: dict[Id, Text] = Field(default_factory=dict, max_length=100)
    """What else its files said of it, such as `mpn` or `colour`. An import keeps apart rows that contradict these."""
    guessed: dict[Guessed, Text] = Field(default_factory=dict)
    """What an import had to guess, and why. Each mark stays until someone confirms or corrects it."""

    @model_validator(mode="after")
    def _one_reel_is_one_feeder(self) -> Self:
        if self.single_reel and self.max_feeders > 1:
            raise ValueError(f"part {self.id!r} is a single_reel, so max_feeders cannot be {self.max_feeders}")
        return self


def _unique(parts: list[Part]) -> list[Part]:
    require_unique((part.id for part in parts), "part")
    return parts


Parts = Annotated[list[Part], Field(max_length=MAX_PARTS), AfterValidator(_unique)]
