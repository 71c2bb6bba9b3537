"""One solve in progress: its budget, and the best plan and bound so far."""

import math
import warnings
from collections.abc import Callable
from threading import Event, RLock
from time import monotonic
from typing import Any, Generic, NamedTuple, cast

from planning.core.check import CheckedJob
from planning.core.errors import NoPlanFound, SolverFault
from planning.core.model import Model
from planning.core.result import Improvement, P, Result, S, StopReason
from planning.search.budget import Budget

ROUNDING = 1e-12
"""The relative difference between two ways to add up the same figures. Within it, a bound meets an objective."""
HIGHS_TOLERANCE = 1e-5
"""A bound that passes a legal plan by more than this share is a fault, and not HiGHS's inexactness."""
OFFER_INTERVAL = 0.25
OFFER_OVERHEAD = 0.02
"""The most of a search's time that goes into building and evaluating interim plans."""
MAX_HISTORY = 400
NO_PLAN_IN_TIME = "found no plan in the time; this is the plain plan"


class Scored(NamedTuple):
    objective: float
    solution: Model
    breakdown: Model


class Run(Generic[P, S]):
    """What a solver is handed. Plans reach the result only through the evaluator. Safe to share between threads."""

    def __init__(
        self, job: CheckedJob, stop: Event, on_progress: Callable[[Result[Any, Any]], None] | None = None
    ) -> None:
        self.problem = cast(P, job.problem)
        self.parameters: Any = job.parameters
        self.method, self.seed, self.threads = job.options.method, job.options.seed, job.options.threads
        self.budget = Budget(job.options.time_limit, job.options.iterations, self._halted)
        self.bound: float | None = None
        self.ends_at_bound = True
        """Turned off by a solver that has more to find than the least objective, such as a front."""
        self.start = cast(S | None, job.start)
        """The plan to improve on: the client's, or an interrupted solve's best."""
        self._kind, self._stop, self._stop_at, self._on_progress = job.kind, stop, job.options.stop_at, on_progress
        self._manual, self._warnings = job.kind.manual(job.problem), job.kind.warnings(job.problem)
        self._lock = RLock()
        self._best: Scored | None = None
        self._plain: Scored | None = None
        self._baseline: float | None = None
        self._history: list[Improvement] = []
        self._earlier_time = self._next_offer = 0.0
        if self.start is not None and (scored := self._score(self.start)):
            self._baseline = scored.objective
            self._keep(scored)

    @property
    def best(self) -> S | None:
        return None if self._best is None else cast(S, self._best.solution)

    @property
    def objective(self) -> float:
        return math.inf if self._best is None else self._best.objective

    @property
    def optimal(self) -> bool:
        return self._meets_bound(self.objective)

    def resume(self, earlier: Result[Any, Any]) -> None:
        self._baseline, self._history, self._earlier_time = earlier.baseline, list(earlier.history), earlier.solve_time
        self.start = earlier.solution
        self.offer(earlier.solution)

    def set_baseline(self, plain: S) -> None:
        """Records the plan that a person would make. `auto` starts from it; other methods only fall back on it."""
        self._plain = self._score(plain)
        if self._plain is not None and self._baseline is None:
            self._baseline = self._plain.objective
        if self._plain is not None and self.method == "auto" and self._plain.objective < self.objective:
            self._keep(self._plain)

    def offer(self, solution: S) -> bool:
        """Keeps a plan unless it is worse than the best. On a tie the later one wins."""
        scored = self._score(solution)
        return scored is not None and self._keep(scored)

    def offer_if_due(self, objective: float, build: Callable[[], S]) -> None:
        """For use between slices: builds and offers a better plan now and then, and at once if it ends the search."""
        began = monotonic()
        better = self._best is None or objective < self.objective - 1e-9 * max(1.0, self.objective)
        if better and (began >= self._next_offer or self._suffices(objective)):
            self.offer(build())
            self._next_offer = began + max(OFFER_INTERVAL, (monotonic() - began) / OFFER_OVERHEAD)

    def raise_bound(self, bound: float) -> None:
        """Records a proven lower bound. To declare the best plan optimal, raise the bound to its objective."""
        with self._lock:
            if math.isfinite(bound) and (self.bound is None or bound > self.bound):
                self.bound = float(bound)
                self._report()

    def warn(self, message: str) -> None:
        with self._lock:
            if message not in self._warnings:
                self._warnings.append(message)

    def finish(self) -> Result[Any, Any]:
        self._on_progress = None
        if self._best is None and self._plain is not None:
            self.warn(f"{self.method} {NO_PLAN_IN_TIME}")
            self._keep(self._plain)
        if self._best is None:
            raise NoPlanFound("the search ended without a plan, though one may exist")
        return self._result(self._best, self._stop_reason())

    def _score(self, solution: S) -> Scored | None:
        verdict = self._kind.evaluate(self.problem, solution)
        if verdict.objective is None or verdict.breakdown is None:
            warnings.warn(f"{self.method} made an illegal plan: {verdict.violations[:3]}", SolverFault, stacklevel=3)
            return None
        return Scored(verdict.objective, solution, verdict.breakdown)

    def _keep(self, scored: Scored) -> bool:
        with self._lock:
            if scored.objective > self.objective:
                return False
            self._best = scored
            if not self._history or scored.objective < self._history[-1].objective:
                if len(self._history) >= MAX_HISTORY:
                    self._history = self._history[::2]
                self._history.append(Improvement(time=round(self._time(), 3), objective=scored.objective))
            self._report()
            return True

    def _report(self) -> None:
        if self._on_progress is not None and self._best is not None:
            self._on_progress(self._result(self._best, None))

    def _time(self) -> float:
        return self._earlier_time + self.budget.elapsed

    def _meets_bound(self, objective: float) -> bool:
        return self.bound is not None and objective <= self.bound + ROUNDING * abs(self.bound)

    def _reaches_target(self, objective: float) -> bool:
        return self._stop_at is not None and objective <= self._stop_at

    def _suffices(self, objective: float) -> bool:
        return self._reaches_target(objective) or (self.ends_at_bound and self._meets_bound(objective))

    def _halted(self) -> bool:
        return self._stop.is_set() or self._suffices(self.objective)

    def _stop_reason(self) -> StopReason:
        reasons: list[tuple[StopReason, bool]] = [
            ("optimal", self.ends_at_bound and self.optimal),
            ("stop_at", self._reaches_target(self.objective)),
            ("stopped", self._stop.is_set()),
            ("time_limit", self.budget.remaining <= 0.02 * self.budget.seconds),
            ("iterations", self.budget.over),
        ]
        return next((reason for reason, holds in reasons if holds), "finished")

    def _sound_bound(self, objective: float) -> float | None:
        if self.bound is not None and self.bound > objective + HIGHS_TOLERANCE * max(1.0, objective):
            warnings.warn(f"bound {self.bound} is above a legal plan's {objective}", SolverFault, stacklevel=2)
            self.bound = None
        return objective if self._meets_bound(objective) else self.bound

    def _result(self, best: Scored, stop_reason: StopReason | None) -> Result[Any, Any]:
        bound = self._sound_bound(best.objective)
        return self._kind.result(
            kind=self._kind.name,
            method=self.method,
            objective=best.objective,
            unit=self._kind.unit(self.problem),
            lower_bound=bound,
            gap=None if bound is None else (1 - bound / best.objective if best.objective else 0.0),
            optimal=bound == best.objective,
            baseline=self._baseline,
            solution=best.solution,
            breakdown=best.breakdown,
            manual=self._manual,
            warnings=self._warnings,
            history=self._history,
            tables=list(self._kind.tables),
            solve_time=round(self._time(), 3),
            stop_reason=stop_reason,
        )
