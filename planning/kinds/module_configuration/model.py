"""One set-up of a modular placement machine, shared by several boards."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from planning.core.model import Count, Id, Model, Position, Quantity, require_unique

MAX_MODULES = 40
MAX_SLOTS = 500
MAX_HEAD_TYPES = 32
MAX_CAPACITY = 40
MAX_NOZZLE_TYPES = 60
MAX_PARTS = 2_000
MAX_BOARDS = 100
MAX_BOARD_ROWS = 20_000
"""Entries of `placements`, over all boards."""
MAX_COUNT = 100_000
MAX_LOADS = 500_000

StepSeconds = Annotated[float, Field(ge=0, le=1e6)]


class ModuleHead(Model):
    """A type of head, of which there are enough for every module."""

    id: Id
    capacity: int = Field(ge=1, le=MAX_CAPACITY)
    """How many nozzles it holds."""
    place_time: StepSeconds
    """Seconds to pick and place one part."""
    travel_time: StepSeconds
    """Seconds for one trip from the feeders to the board and back."""
    nozzles: list[Id] = Field(max_length=MAX_NOZZLE_TYPES)
    """The nozzle types that fit it."""


class ModulePart(Model):
    """A part, of which there are enough reels for every module."""

    id: Id
    slots: int = Field(default=1, ge=1, le=MAX_SLOTS)
    """Feeder slots that one reel takes."""
    nozzles: list[Id] = Field(max_length=MAX_NOZZLE_TYPES)
    """The nozzle types that can hold it."""


class ModuleBoard(Model):
    """A type of board."""

    id: Id
    batch: Count = 1
    """How many are made."""
    placements: dict[Id, Annotated[int, Field(ge=0, le=MAX_COUNT)]] = Field(max_length=MAX_PARTS)
    """Placements of each part on one board."""


class ModuleConfigurationProblem(Model):
    """Choose each module's head, nozzles and reels once, for all the boards."""

    kind: Literal["module_configuration"]
    modules: int = Field(ge=1, le=MAX_MODULES)
    """How many modules the machine has."""
    slots: int = Field(ge=0, le=MAX_SLOTS)
    """Feeder slots on each module."""
    heads: list[ModuleHead] = Field(min_length=1, max_length=MAX_HEAD_TYPES)
    parts: list[ModulePart] = Field(max_length=MAX_PARTS)
    boards: list[ModuleBoard] = Field(max_length=MAX_BOARDS)

    @field_validator("heads", "parts", "boards")
    @classmethod
    def _ids_are_unique(cls, items: list[ModuleHead | ModulePart | ModuleBoard]) -> object:
        require_unique((item.id for item in items), "the id")
        return items

    def used_parts(self) -> list[ModulePart]:
        used = {part for board in self.boards for part, count in board.placements.items() if count}
        return [part for part in self.parts if part.id in used]


class ModuleSetup(Model):
    """What one module carries."""

    head: Id
    nozzles: list[Id] = Field(max_length=10 * MAX_CAPACITY)
    """The nozzle type at each position of the head."""
    parts: list[Id] = Field(max_length=MAX_PARTS)
    """The reels in its feeder slots."""


class ModuleLoad(Model):
    """The placements of one part that one nozzle makes on one board."""

    board: Id
    module: Position
    """Counts from 1."""
    position: Position
    """In the module's `nozzles`, counting from 1."""
    part: Id
    count: Quantity


class SuperPcbGap(Model):
    """How a plan compares with one imaginary board that has the placements of all the batches."""

    bound: float
    """Seconds that this board is proven to need at least. No plan for the real boards is faster."""
    gap: float
    """`(objective - bound) / objective`, as a fraction."""


class ModuleConfigurationSolution(Model):
    """The set-up, and who places what on each board."""

    modules: list[ModuleSetup] = Field(max_length=10 * MAX_MODULES)
    loads: list[ModuleLoad] = Field(max_length=MAX_LOADS)
    super_pcb: SuperPcbGap | None = None
    """Given by the solver, and ignored in a plan that is sent in."""


class ModuleWork(Model):
    """What one module does on one board."""

    placements: int
    trips: int
    """The load of its busiest position."""
    time: float
    """Seconds."""


class ModuleBoardTime(Model):
    """How long one type of board takes."""

    board: str
    cycle_time: float
    """Seconds for one board: the slowest module's time."""
    batch_time: float
    """Seconds for the whole batch."""
    bottleneck: int
    """The first of the slowest modules, counting from 1."""
    modules: list[ModuleWork]


class ModuleConfigurationBreakdown(Model):
    """Where the time goes."""

    boards: list[ModuleBoardTime]
    slots_used: list[int]
    """On each module."""
    utilisation: list[float]
    """The fraction of the total time for which each module works."""
