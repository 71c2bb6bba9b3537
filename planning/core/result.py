"""What evaluating and solving give back."""

from typing import Generic, Literal, Self, TypeVar

from planning.core.errors import Violation
from planning.core.model import Model

P = TypeVar("P", bound=Model)
S = TypeVar("S", bound=Model)
B = TypeVar("B", bound=Model)

MAX_VIOLATIONS = 200

StopReason = Literal["optimal", "stop_at", "stopped", "time_limit", "iterations", "finished"]


class Evaluation(Model, Generic[B]):
    """The verdict on a solution."""

    feasible: bool
    objective: float | None
    """In the unit of the problem's kind; null if the solution breaks a rule."""
    breakdown: B | None
    """Where the time or cost goes; null if the solution breaks a rule."""
    violations: list[Violation]
    """The rules that it breaks, the first 200 at most."""

    @classmethod
    def legal(cls, objective: float, breakdown: B) -> Self:
        return cls(feasible=True, objective=objective, breakdown=breakdown, violations=[])

    @classmethod
    def illegal(cls, violations: list[Violation]) -> Self:
        return cls(feasible=False, objective=None, breakdown=None, violations=violations[:MAX_VIOLATIONS])


class ManualWork(Model):
    """A part left for hand placement."""

    part: str
    reason: str
    count: int
    """Placements of it on one board or panel."""
    refs: list[str] = []
    order: str | None = None
    side: Literal["top", "bottom"] | None = None


class Improvement(Model):
    """A moment at which the best plan got better."""

    time: float
    """Seconds since the solve began."""
    objective: float
    """In the result's `unit`."""


class Result(Model, Generic[S, B]):
    """A legal plan, with the evaluator's figures for it."""

    kind: str
    method: str
    objective: float
    """In `unit`; lower is better."""
    unit: str
    lower_bound: float | None
    """A proven bound on any plan's objective, in `unit`."""
    gap: float | None
    """`(objective - lower_bound) / objective`, as a fraction."""
    optimal: bool
    """True only where proven."""
    baseline: float | None
    """The objective of `start`, or of the plain plan that a person would make, in `unit`; null if there is none."""
    solution: S
    breakdown: B
    manual: list[ManualWork]
    warnings: list[str]
    history: list[Improvement]
    tables: list[str]
    """The names of the CSV tables."""
    solve_time: float
    """Seconds of wall time."""
    stop_reason: StopReason | None = None
    """Why the search ended; null while it runs."""
