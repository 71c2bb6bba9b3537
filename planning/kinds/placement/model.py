"""The JSON of `placement`: one side of a board on one machine."""

from typing import Annotated, Literal

from pydantic import Field

from planning.core.model import Id, Model, Position
from planning.factory import Board, Feeder, Machine, Parts, Side
from planning.factory.limits import MAX_HEADS, MAX_PLACEMENTS, MAX_SLOTS

Ref = Annotated[str, Field(min_length=1, max_length=310, pattern=r"^[^\x00]*$")]
"""A placement's reference, with room for a panel's `#n`."""


class PlacementProblem(Model):
    """One side of a board on one machine. The objective is the time for one board or panel, in seconds."""

    kind: Literal["placement"]
    board: Board
    machine: Machine
    side: Side = "top"
    parts: Parts = []


class Pick(Model):
    """A head takes a part from a feeder."""

    head: Position
    ref: Ref
    bank: Id
    slot: Position


class Cycle(Model):
    """One trip from the feeders to the board."""

    nozzles: list[Id | None] = Field(default=[], max_length=MAX_HEADS)
    """A nozzle, or null, for each head."""
    picks: list[Pick] = Field(max_length=MAX_HEADS)
    """In order."""
    places: list[Ref] = Field(max_length=MAX_HEADS)
    """The same references, in the order of placing."""


class Program(Model):
    """A machine's feeder set-up, and the order of every pick and placement."""

    feeders: list[Feeder] = Field(max_length=MAX_SLOTS)
    cycles: list[Cycle] = Field(max_length=MAX_PLACEMENTS)


class PlacementBreakdown(Model):
    """Where the time goes. The first five add up to the objective."""

    travel: float
    """Seconds that the arm moves or waits for a feeder; on a chip shooter, that the turret waits."""
    picking: float
    """Seconds in pick strokes."""
    placing: float
    """Seconds in placing; on a chip shooter, the turret's index time."""
    camera: float
    """Seconds at the camera."""
    nozzle_changes: float
    """Seconds in changing nozzles, without the trip to the changer."""
    cycles: int
    strokes: int
    """Pick strokes; heads that pick together count as one."""
    nozzles_changed: int
    placements: int
    placements_per_hour: float | None
    """Null for a program that takes no time."""

    @property
    def total(self) -> float:
        return self.travel + self.picking + self.placing + self.camera + self.nozzle_changes
