"""Repeats a method's runs within the budget, on each thread, and offers the best program as it goes."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from planning.kinds.placement.arrays.sites import Array
from planning.kinds.placement.methods import further_times
from planning.kinds.placement.model import PlacementProblem, Program
from planning.kinds.placement.task import Task
from planning.kinds.placement.tooling.banks import plain_feeders
from planning.search.budget import Budget
from planning.search.rng import new_rng
from planning.search.run import Run


class Found(NamedTuple):
    seconds: float
    program: Callable[[], Program]
    """Must give the same program however far the search has moved on."""


Evolution = Callable[[Array, Budget], Iterator[Found | None]]
"""One run, from a random state. It yields every few milliseconds, and spends an iteration on each generation."""


def compile_kernels(evolution: Evolution) -> None:
    """Goes through a whole run and reads a program from it, which compiles every kernel."""
    plans = [found for found in evolution(new_rng(0), Budget(math.inf)) if found]
    plans[-1].program()


class _Outcome(NamedTuple):
    """Of one thread."""

    best: Found | None
    generations: int
    """Of its longest run."""
    whole_runs: int


def repeat(run: Run[PlacementProblem, Program], prepare: Callable[[Task], Evolution | None]) -> None:
    """`prepare` gives None if time ran out. The method's parameters include `runs` and `generations`."""
    task = Task.of(run.problem)
    if not task.placements:
        run.offer(Program(feeders=plain_feeders(task.machine.locked), cycles=[]))
        return
    if unknown := further_times(task):
        run.warn(f"{run.method} searches without regard to {', '.join(unknown)}, but its program is timed in full")
    outcomes = [_Outcome(None, 0, 0)]
    if evolution := prepare(task):
        outcomes = run.budget.side_by_side(run.threads, partial(_search, run, evolution))
    for best, _, _ in outcomes:
        if best is not None:
            run.offer(best.program())
    generations, whole_runs = max(o.generations for o in outcomes), sum(o.whole_runs for o in outcomes)
    run.warn(
        f"{run.method} finished {generations:,} of {run.parameters.generations:,} generations in its longest run;"
        f" runs that came to their end: {whole_runs:,}"
    )


def _search(run: Run[PlacementProblem, Program], evolution: Evolution, thread: int, budget: Budget) -> _Outcome:
    rng, offer_time = new_rng(run.seed, thread), 0.0
    best: Found | None = None
    longest = whole_runs = 0
    while whole_runs != run.parameters.runs:
        spent_before = budget.spent
        for found in evolution(rng, budget):
            longest = max(longest, budget.spent - spent_before)
            if found is not None and (best is None or found.seconds < best.seconds):
                best = found
            if budget.over or budget.remaining < offer_time:  # the last offer needs its time too
                return _Outcome(best, longest, whole_runs + (budget.spent - spent_before == run.parameters.generations))
            if best is not None:
                began = budget.elapsed
                run.offer_if_due(best.seconds, best.program)
                offer_time = max(offer_time, budget.elapsed - began)
        whole_runs += 1
    return _Outcome(best, longest, whole_runs)
