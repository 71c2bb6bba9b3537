"""Which machine of a line places how many of each part: Ho and Ji's component allocation problem, with feeders."""

from typing import Literal

from pydantic import Field

from planning.core.model import Count, Id, Model, Quantity, Seconds

MAX_MACHINES = 32
MAX_PARTS = 5_000
MAX_SLOTS = 100_000


class AllocationMachine(Model):
    """A machine, as far as this problem cares."""

    id: Id
    setup_time: Seconds = 0
    """Seconds for each board, such as loading it and reading its fiducials, even if the machine places nothing."""
    slots: int | None = Field(default=None, ge=0, le=MAX_SLOTS)
    """Its feeder slots; without it, there are enough."""


class AllocationPart(Model):
    """A part and its placements on the board."""

    id: Id
    count: Count
    times: dict[Id, Seconds] = Field(max_length=MAX_MACHINES)
    """Seconds for one placement, on each machine that can place it."""
    slots: int = Field(default=1, ge=0, le=MAX_SLOTS)
    """The slots that its feeder takes."""
    max_feeders: int | None = Field(default=None, ge=1, le=MAX_SLOTS)
    """How many machines may hold a reel of it; without it, all."""


class ComponentAllocationProblem(Model):
    """Share a board's placements among a line's machines, so that the slowest is as fast as it can be."""

    kind: Literal["component_allocation"]
    machines: list[AllocationMachine] = Field(min_length=1, max_length=MAX_MACHINES)
    parts: list[AllocationPart] = Field(max_length=MAX_PARTS)


class Allocation(Model):
    """Placements of one part by one machine."""

    machine: Id
    part: Id
    count: Quantity


class ComponentAllocationSolution(Model):
    allocations: list[Allocation] = Field(max_length=MAX_MACHINES * MAX_PARTS)


class MachineShare(Model):
    """One machine's share of the board."""

    machine: str
    placements: int
    feeders: int
    slots_used: int
    slots: int | None
    setup_time: float
    """Seconds."""
    place_time: float
    """Seconds."""
    time: float
    """Seconds: set-up and placing."""


class ComponentAllocationBreakdown(Model):
    bottleneck: str
    """The slowest machine."""
    balance: float
    """The machines' mean time over the slowest's; 1 is a line on which nothing waits."""
    machines: list[MachineShare]
