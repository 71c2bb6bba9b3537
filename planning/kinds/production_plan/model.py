"""The JSON of `production_plan`'s problem and solution: orders on lines, from the schedule down to the programs."""

from datetime import datetime
from typing import Literal, Self

from pydantic import AwareDatetime, ConfigDict, Field, ValidationInfo, field_validator, model_validator

from planning.core.model import Count, Id, Model, Money, Quantity, require_unique
from planning.factory import Board, Line, Parts, Side
from planning.factory.board import SIDES
from planning.factory.limits import MAX_BANKS, MAX_MACHINES
from planning.factory.working_clock import seconds_between
from planning.kinds.placement.model import Program

MAX_ORDERS = 1_000
MAX_LINES = 32
MAX_PLAN_PLACEMENTS = 500_000
"""Over one panel of each order."""


class Done(Model):
    """Boards whose side is finished. Where both sides have work, `top` is at most `bottom`."""

    bottom: Count = 0
    top: Count = 0

    def of(self, side: Side) -> int:
        return self.bottom if side == "bottom" else self.top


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
    release: AwareDatetime | None = None
    """Its first panel starts no earlier. An RFC 3339 time; needs the problem's `starts_at`."""
    done: Done = Done()

    @field_validator("done")
    @classmethod
    def _within_quantity(cls, done: Done, info: ValidationInfo) -> Done:
        for side in SIDES:
            if done.of(side) > (quantity := info.data.get("quantity", done.of(side))):
                raise ValueError(f"{done.of(side):,} {side} sides are done, but the order is for {quantity:,} boards")
        return done


class Exchange(Model):
    """A bank whose cart changes places with its spare."""

    machine: Id
    bank: Id


class PlannedRun(Model):
    """One side of some of an order."""

    order: Id
    side: Side
    quantity: Quantity
    """Boards, not panels."""
    programs: list[Program] = Field(max_length=MAX_MACHINES)
    """One for each machine of the line, in order."""
    exchanges: list[Exchange] = Field(default=[], max_length=MAX_MACHINES * MAX_BANKS)
    """The carts that are exchanged before it."""


class LineSchedule(Model):
    """What a line runs, in order."""

    line: Id
    runs: list[PlannedRun] = Field(max_length=2 * MAX_ORDERS)


class ProductionPlanSolution(Model):
    """Each line's runs, with their programs."""

    lines: list[LineSchedule] = Field(max_length=MAX_LINES)


class FrozenRun(Model):
    """A run that is decided already."""

    model_config = ConfigDict(from_attributes=True)

    order: Id
    side: Side
    quantity: Quantity
    """Boards, not panels."""
    programs: list[Program] | None = Field(default=None, max_length=MAX_MACHINES)
    """With them, the run keeps them and its `exchanges` exactly. Without, the plan chooses both."""
    exchanges: list[Exchange] = Field(default=[], max_length=MAX_MACHINES * MAX_BANKS)

    def planned(self) -> PlannedRun:
        """Without programs it has no exchanges either."""
        programs, exchanges = (self.programs, self.exchanges) if self.programs else ([], [])
        return PlannedRun(
            order=self.order, side=self.side, quantity=self.quantity, programs=programs, exchanges=exchanges
        )


class FrozenSchedule(Model):
    """The runs that a line begins with, in order. A solution's `lines` will do."""

    model_config = ConfigDict(from_attributes=True)

    line: Id
    runs: list[FrozenRun] = Field(max_length=2 * MAX_ORDERS)


class PreviousRun(FrozenRun):
    """What is left of a run of the old plan. It has no programs if the old ones no longer fit."""

    stays: bool = True
    """False if its line is down, or may no longer build it."""


class PreviousSchedule(Model):
    """What a line had yet to run, in order."""

    line: Id
    runs: list[PreviousRun] = Field(max_length=2 * MAX_ORDERS)


class PreviousPlan(Model):
    """What a replan keeps of the old plan. The search starts from it, but it binds nothing."""

    lines: list[PreviousSchedule] = Field(max_length=MAX_LINES)
    begun_lines: list[Id] = Field(default=[], max_length=MAX_LINES)
    """The lines whose feeders and product are those of a run that has begun."""
    warnings: list[str] = []
    """What the planner should know of how this problem was derived."""


class ProductionPlanProblem(Model):
    """Orders on lines. The objective is their cost, or the seconds until the last line is done."""

    kind: Literal["production_plan"]
    orders: list[Order] = Field(max_length=MAX_ORDERS)
    lines: list[Line] = Field(min_length=1, max_length=MAX_LINES)
    parts: Parts = []
    objective: Literal["cost", "makespan"] = "cost"
    starts_at: AwareDatetime | None = None
    """When the lines start, as an RFC 3339 time."""
    frozen: list[FrozenSchedule] = Field(default=[], max_length=MAX_LINES)
    makespan_cost_per_hour: Money = 0
    """Added to `cost` for each hour until the last line is done, which spreads the work."""
    previous: PreviousPlan | None = None
    """Set by a replan."""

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
        return self._seconds_to(order.due)

    def release_in(self, order: Order) -> float:
        """Seconds from the start until the order may begin."""
        return max(0.0, self._seconds_to(order.release) or 0.0)

    def _seconds_to(self, moment: datetime | None) -> float | None:
        return seconds_between(self.starts_at, moment) if moment and self.starts_at else None
