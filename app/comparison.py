"""Production plans side by side, as clients see them."""

from typing import Any

from pydantic import AwareDatetime

from app.job import Status
from planning.core.model import Model

MAX_PLANS = 8


class PlanTotals(Model):
    """Times are in seconds, and costs in the factory's currency."""

    cost: float
    line_cost: float
    late_cost: float
    makespan: float
    production_time: float
    changeover_time: float
    stops: int
    feeder_loads: int
    late_orders: int
    hours_late: float
    shortages: int


class ComparedPlan(Model):
    """A job's best plan so far."""

    job: str
    name: str | None
    parent: str | None
    status: Status
    objective: float
    unit: str
    starts_at: AwareDatetime | None
    ends_at: AwareDatetime | None
    totals: PlanTotals


class Difference(Model):
    """Something in which the problems differ."""

    subject: str
    """Such as `line L1, machine M1, bank front`; empty for the problem itself."""
    field: str
    """Such as `slots`; `present` where some problems lack the subject."""
    values: list[Any]
    """One for each plan, and null where it lacks the subject. A long list is described in words."""


class OrderEnd(Model):
    """When an order ends in one plan."""

    end: float
    """Seconds from that plan's start."""
    ends_at: AwareDatetime | None
    due: AwareDatetime | None
    hours_late: float
    lines: list[str]


class ComparedOrder(Model):
    """An order that some of the plans build."""

    order: str
    ends: list[OrderEnd | None]
    """One for each plan, and null where it has no run of the order."""


class Comparison(Model):
    """Plans side by side, in the order in which they were asked for."""

    plans: list[ComparedPlan]
    differences: list[Difference]
    """The first 500."""
    more_differences: int
    orders: list[ComparedOrder]
