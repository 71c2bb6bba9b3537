"""One solve, measured in a process of its own, so that no run inherits another's memory or threads."""

import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import cache
from itertools import count
from multiprocessing import get_context
from typing import Any

import planning
from app.collector import collect_rarely
from planning.core.result import Result
from planning.core.solve import warm_up
from planning.search.run import NO_PLAN_IN_TIME

RESTART_SEEDS = 100_000
"""Each trial's restarts have this many seeds to themselves."""


@dataclass(frozen=True)
class Trial:
    kind: str
    case: str
    reference: float | None
    method: str
    seed: int
    time_limit: float
    threads: int
    peers: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Outcome:
    unit: str
    objective: float
    lower_bound: float | None
    optimal: bool
    baseline: float | None
    solve_time: float
    first_plan_time: float
    peak_megabytes: float
    history: list[tuple[float, float]]
    """The time and objective of each better plan."""
    warnings: list[str]

    @property
    def own_plan(self) -> bool:
        """False where the method found none, and the result is the baseline."""
        return not any(NO_PLAN_IN_TIME in warning for warning in self.warnings)


Record = tuple[Trial, Outcome | str]
"""A trial with its outcome, or with why it failed."""


def run_trial(trial: Trial, problem: dict[str, Any], options: dict[str, Any], restarts: bool) -> Outcome | str:
    try:
        _fill_kernel_cache(trial.kind, trial.method)
        with _fresh_process() as process:
            return process.submit(_measure, problem, options, restarts).result()
    except Exception as error:  # one method's crash should not lose the rest of a long benchmark
        return f"{type(error).__name__}: {error}"


def _fresh_process() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, get_context("spawn"))


@cache
def _fill_kernel_cache(kind: str, method: str) -> None:
    """Apart from any trial, whose peak memory would otherwise be the compiler's."""
    with _fresh_process() as process:
        process.submit(warm_up, kind, method).result()


def _best_of_restarts(problem: dict[str, Any], options: dict[str, Any], first: Result[Any, Any]) -> Result[Any, Any]:
    """A method that ends early starts again with other seeds until it has had its whole time, and keeps its best."""
    best, used, seeds = first, first.solve_time, count(options["seed"] * RESTART_SEEDS + RESTART_SEEDS)
    while not best.optimal and (left := options["time_limit"] - used) > first.solve_time:
        again = planning.solve(problem, options | {"seed": next(seeds), "time_limit": left})
        used += max(again.solve_time, 0.001)
        if again.objective < best.objective and not any(NO_PLAN_IN_TIME in warning for warning in again.warnings):
            best = again
    return best.model_copy(update={"solve_time": used})


def _measure(problem: dict[str, Any], options: dict[str, Any], restarts: bool) -> Outcome:
    collect_rarely()
    result = planning.solve(problem, options)
    if restarts:
        result = _best_of_restarts(problem, options, result)
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return Outcome(
        unit=result.unit,
        objective=result.objective,
        lower_bound=result.lower_bound,
        optimal=result.optimal,
        baseline=result.baseline,
        solve_time=result.solve_time,
        first_plan_time=result.history[0].time,
        peak_megabytes=resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit / 1e6,
        history=[(step.time, step.objective) for step in result.history],
        warnings=result.warnings,
    )
