"""The JSON of `production_plan`: orders on lines, from the schedule down to the programs."""

from typing import Literal, Self

from pydantic import AwareDatetime, Field, field_validator, model_validator

from planning.core.model import Id, Model, Money, Quantity, require_unique
from planning.factory import Board, Feeder, Line, LoadedFeeder, Parts, Side
from planning.factory.limits import MAX_MACHINES
from planning.kinds.placement.model import Program

MAX_ORDERS = 1_000
MAX_LINES = 32
MAX_PLAN_PLACEMENTS = 500_000
"""Over one panel of each order."""


class Order(Model):
    """A quantity of one board."""

    id: Id
    board: Board
    quantity: Quantity
    """Boards, not panels."""
    due: AwareDatetime | None = None
    """An RFC 3339 time; needs the problem's `starts_at`."""
    late_cost_per_hour: Money = 1000
    """In the factory's currency, for each hour past `due`."""
    lines: list[Id] | None = Field(default=None, max_length=MAX_LINES)
    """The lines that may run it; without any, all."""
    split: bool = False
    """Whether several lines may share it."""


class ProductionPlanProblem(Model):
    """Orders on lines. The objective is their cost, or the seconds until the last line is done."""

    kind: Literal["production_plan"]
    orders: list[Order] = Field(max_length=MAX_ORDERS)
    lines: list[Line] = Field(min_length=1, max_length=MAX_LINES)
    parts: Parts = []
    objective: Literal["cost", "makespan"] = "cost"
    starts_at: AwareDatetime | None = None
    """When the lines start, as an RFC 3339 time."""

    @field_validator("orders")
    @classmethod
    def _orders_within_limit(cls, orders: list[Order]) -> list[Order]:
        require_unique((order.id for order in orders), "order")
        if (total := sum(o.board.copies * len(o.board.placements) for o in orders)) > MAX_PLAN_PLACEMENTS:
            raise ValueError(f"the orders' boards have {total:,} placements; the limit is {MAX_PLAN_PLACEMENTS:,}")
        return orders

    @model_validator(mode="after")
    def _unique_lines(self) -> Self:
        require_unique((line.id for line in self.lines), "line")
        return self

    def due_in(self, order: Order) -> float | None:
        """Seconds from the start until the order is due."""
        return (order.due - self.starts_at).total_seconds() if order.due and self.starts_at else None


class PlannedRun(Model):
    """One side of some of an order."""

    order: Id
    side: Side
    quantity: Quantity
    """Boards, not panels."""
    programs: list[Program] = Field(max_length=MAX_MACHINES)
    """One for each machine of the line, in order."""


class LineSchedule(Model):
    """What a line runs, in order."""

    line: Id
    runs: list[PlannedRun] = Field(max_length=2 * MAX_ORDERS)


class ProductionPlanSolution(Model):
    """Each line's runs, with their programs."""

    lines: list[LineSchedule] = Field(max_length=MAX_LINES)


class MachineFeeder(Feeder):
    """A reel on one of a line's machines."""

    machine: str


class RunChangeover(Model):
    """What the operators do before a run."""

    time: float
    """Seconds."""
    take_off: list[MachineFeeder]
    load: list[MachineFeeder]


class RunFigures(Model):
    """One run on the clock."""

    line: str
    order: str
    side: Side
    quantity: int
    panels: int
    changeover: RunChangeover
    start: float
    """Seconds from the plan's start until the first panel, after the changeover."""
    end: float
    """Seconds from the plan's start until the last panel is done."""
    starts_at: AwareDatetime | None
    """`start` on the calendar, if the problem has `starts_at`."""
    ends_at: AwareDatetime | None
    """`end` on the calendar, if the problem has `starts_at`."""
    cycle_time: float
    """Seconds that the slowest machine takes for a panel, without the transfer."""
    bottleneck: str
    """The slowest machine."""
    machine_times: dict[str, float]
    """Seconds that each machine takes for a panel."""


class LineFigures(Model):
    """One line's use."""

    line: str
    runs: int
    production_time: float
    """Seconds."""
    changeover_time: float
    """Seconds."""
    total_time: float
    """Seconds."""
    use: float
    """The share of its `available_time` or, without one, of the makespan."""
    cost: float
    """In the factory's currency."""
    final_feeders: dict[str, list[LoadedFeeder]]
    """What each machine holds at the end: the next plan's `loaded`."""


class LateOrder(Model):
    """An order that ends after it is due."""

    order: str
    hours_late: float
    """Hours past `due`."""
    cost: float
    """In the factory's currency."""


class ReelNeed(Model):
    """One reel that a line picks from. A reel that is taken off and loaded again counts once."""

    line: str
    part: str
    reel: int
    """Numbers the reels of a part that the line holds at once."""
    quantity: int
    """The parts that it must hold, without allowance for waste."""
    fetch: bool
    """False if it is loaded already."""
    needed_at: float
    """Seconds from the plan's start until it must be at the line."""


class ProductionPlanBreakdown(Model):
    """Where the time and the cost go."""

    makespan: float
    """Seconds until the last line is done."""
    production_time: float
    """Seconds, over all lines."""
    changeover_time: float
    """Seconds, over all lines."""
    line_cost: float
    """In the factory's currency."""
    late_cost: float
    """In the factory's currency."""
    stops: int
    feeder_loads: int
    runs: list[RunFigures]
    lines: list[LineFigures]
    late_orders: list[LateOrder]
    reels: list[ReelNeed]
