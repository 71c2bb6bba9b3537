"""Which nozzles to buy, and which to mount for each board: Raduly-Baka et al.'s nozzle selection problems."""

from typing import Annotated, Literal

from pydantic import Field

from planning.core.model import Id, Model, Money

MAX_CAPACITY = 256
MAX_NOZZLES = 100
MAX_BOARDS = 1_000
MAX_CURVE_POINTS = 100

Amount = Annotated[int, Field(ge=0, le=10**6)]
PerNozzle = Annotated[dict[Id, Amount], Field(max_length=MAX_NOZZLES)]


class PricedNozzle(Model):
    """A type of nozzle."""

    id: Id
    price: Money = 0
    """Of one copy."""


class NozzleBoard(Model):
    """A board, as far as this problem cares."""

    id: Id
    batch: Amount = 1
    """How many are made."""
    placements: PerNozzle
    """How many of its placements need each nozzle."""


class NozzleSelectionProblem(Model):
    """Buy and mount nozzles so that the boards take the fewest pick-up steps."""

    kind: Literal["nozzle_selection"]
    capacity: int = Field(ge=0, le=MAX_CAPACITY)
    """How many nozzles the arm holds."""
    nozzles: list[PricedNozzle] = Field(max_length=MAX_NOZZLES)
    budget: Money | None = None
    """The most that the purchase may cost; without it, there is no limit."""
    boards: list[NozzleBoard] = Field(max_length=MAX_BOARDS)


class BudgetPoint(Model):
    """What one amount of money buys."""

    price: float = Field(ge=0)
    """Of the purchase, in the problem's currency."""
    steps: int = Field(ge=0)
    """Pick-up steps for all batches."""
    purchase: PerNozzle
    proven: bool = False
    """Whether it is proven that no purchase at this price or less takes fewer steps."""


class NozzleSelectionSolution(Model):
    purchase: PerNozzle
    """Copies bought of each nozzle."""
    arms: dict[Id, PerNozzle] = Field(max_length=MAX_BOARDS)
    """For each board, the copies of each nozzle on the arm."""
    curve: list[BudgetPoint] = Field(default=[], max_length=MAX_CURVE_POINTS)
    """Steps against budget, by rising price, below and above the problem's budget. Evaluation ignores it."""


class BoardSteps(Model):
    """One board's share of the steps."""

    board: str
    batch: int
    steps: int
    """Pick-up steps for one board."""
    total_steps: int
    """For the batch."""
    mounted: int
    """Nozzles on the arm."""
    bottleneck: str | None
    """A nozzle that is busy in every step; null for a board without placements."""


class NozzleSelectionBreakdown(Model):
    price: float
    """Of the purchase."""
    boards: list[BoardSteps]
