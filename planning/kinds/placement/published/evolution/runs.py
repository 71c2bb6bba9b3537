"""Repeats a method's runs within the budget, on each thread, and offers the best program as it goes."""

import math
from collections.abc import Callable, Iterator
from itertools import chain, count
from typing import NamedTuple

from planning.kinds.placement.arrays.sites import Array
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


def repeat(run: Run[PlacementProblem, Program], prepare: Callable[[Task], Evolution | None], runs: int | None) -> None:
    """`prepare` gives None if time ran out."""
    task = Task.of(run.problem)
    if not task.placements:
        run.offer(Program(feeders=plain_feeders(task.machine.locked), cycles=[]))
        return
    if (evolution := prepare(task)) is None:
        return

    def search(thread: int, budget: Budget) -> Found | None:
        rng, best, offer_time = new_rng(run.seed, thread), None, 0.0
        for found in chain.from_iterable(evolution(rng, budget) for _ in (range(runs) if runs else count())):
            if found is not None and (best is None or found.seconds < best.seconds):
                best = found
            if budget.over or budget.remaining < offer_time:  # the last offer needs its time too
                break
            if best is not None:
                began = budget.elapsed
                run.offer_if_due(best.seconds, best.program)
                offer_time = max(offer_time, budget.elapsed - began)
        return best

    for best in run.budget.side_by_side(run.threads, search):
        if best is not None:
            run.offer(best.program())
