"""The reels of a sequencer, and the tapes that it fills for a radial inserter."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from planning.core.model import Count, Id, Model, Position, require_unique

MAX_SLOTS = 500
MAX_SPACING = 8
MAX_PARTS = 5_000
MAX_TAPES = 200
MAX_LOCATIONS = 50_000
"""Over all tapes."""


class SequencerPart(Model):
    """A part, of which there are enough reels for every slot."""

    id: Id
    delay: float = Field(default=0, ge=0, le=1e6)
    """Seconds for which the tape must stop to take it. A part with a delay is called slow."""


class SequencerTape(Model):
    """The parts of one board, in the order of insertion."""

    id: Id
    lot: Count = 1
    """How many times the tape is made."""
    parts: list[Id] = Field(max_length=MAX_LOCATIONS)
    """The part at each location."""


class RadialSequencerProblem(Model):
    """Choose each slot's reel, and the slot that fills each tape location, so that the tape stops least."""

    kind: Literal["radial_sequencer"]
    slots: int = Field(ge=0, le=MAX_SLOTS)
    """How many reels the sequencer holds."""
    slow_slots: Count | None = None
    """The most slots that may hold slow parts; without it, all may."""
    spacing: int = Field(default=2, ge=1, le=MAX_SPACING)
    """Tape locations from one slot to the next."""
    parts: list[SequencerPart] = Field(max_length=MAX_PARTS)
    tapes: list[SequencerTape] = Field(max_length=MAX_TAPES)

    @field_validator("parts", "tapes")
    @classmethod
    def _ids_are_unique(cls, items: list[SequencerPart | SequencerTape]) -> object:
        require_unique((item.id for item in items), "the id")
        return items

    def used_parts(self) -> list[SequencerPart]:
        used = {part for tape in self.tapes for part in tape.parts}
        return [part for part in self.parts if part.id in used]


class RadialSequencerSolution(Model):
    """The reels, and where each tape location gets its part."""

    slots: list[Id | None] = Field(max_length=10 * MAX_SLOTS)
    """The part in each slot, or null."""
    sources: dict[Id, Annotated[list[Position], Field(max_length=MAX_LOCATIONS)]] = Field(max_length=MAX_TAPES)
    """For each tape, the slot that fills each location, counting from 1."""


class SequencerTapeDelay(Model):
    """How long one tape stands still."""

    tape: str
    slow_locations: int
    """Locations with a slow part: the stops, if none were shared."""
    stops: int
    """Stops that have a delay."""
    delay: float
    """Seconds for one tape."""
    lot_delay: float
    """Seconds for the whole lot."""


class RadialSequencerBreakdown(Model):
    """Where the delay comes from."""

    tapes: list[SequencerTapeDelay]
    stops: int
    """Over all tapes, each counted `lot` times."""
    slots_used: int
    slow_slots_used: int
