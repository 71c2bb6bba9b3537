"""Searches for a program that beats the best so far, and raises the bound by what that rules out."""

import numpy as np

from planning.factory import ChipShooter
from planning.kinds.placement import auto
from planning.kinds.placement.arrays.sites import Sites
from planning.kinds.placement.bounds.gantry import gantry_bounds
from planning.kinds.placement.model import PlacementProblem, Program
from planning.kinds.placement.plain import plain_program, plain_set_up
from planning.kinds.placement.published.exact.chip_shooter import chip_shooter
from planning.kinds.placement.published.exact.formulation import Formulation
from planning.kinds.placement.published.exact.multi_head import multi_head
from planning.kinds.placement.published.exact.one_head import one_head
from planning.kinds.placement.task import Task
from planning.search.budget import Budget
from planning.search.run import Run

HEURISTIC_SHARE, HEURISTIC_MOVES = 0.2, 200_000
UNITS = 1000
"""Times are scaled so that the best plan takes this many, which keeps HiGHS's tolerances far below ours."""
TOLERANCE = 1e-3
"""In those units: what an unfinished search's bound may be too high by."""


def solve(run: Run[PlacementProblem, Program]) -> None:
    """Saves a plan from `auto` first, both to fall back on and to cut the search off with."""
    task, budget = Task.of(run.problem), run.budget
    first = run.best or plain_program(task, plain_set_up(task, budget))
    run.offer(first)
    if task.placements:
        seconds = budget.remaining * (HEURISTIC_SHARE if budget.iterations is None else 1)
        auto.improve(task, first, Budget(seconds, HEURISTIC_MOVES, budget.halted), run.seed, 1, run.offer)
    prove(run, task)


def warm_up() -> None:
    auto.warm_up()


def prove(run: Run[PlacementProblem, Program], task: Task) -> None:
    """The run must hold a plan."""
    if run.objective == 0 or run.budget.interrupted:
        return
    machine, sites, unit = task.machine, Sites(task), run.objective / UNITS
    if isinstance(machine, ChipShooter):
        run.raise_bound(_least_time(run, chip_shooter(machine, sites, unit), unit))
    elif machine.heads == 1:
        run.raise_bound(_least_time(run, one_head(machine, sites.for_one_head(), unit), unit))
    else:
        # More cycles than the fewest can be quicker, so each number that its bound leaves in question has its turn.
        bounds = gantry_bounds(machine, sites)
        for index in np.argsort(bounds, kind="stable").tolist():
            if bounds[index] < run.objective and not run.budget.over:
                formulation = multi_head(machine, sites, index + 1, unit)
                bounds[index] = max(bounds[index], _least_time(run, formulation, unit))
        run.raise_bound(min(bounds.min(), run.objective))


def _least_time(run: Run[PlacementProblem, Program], formulation: Formulation, unit: float) -> float:
    """Seconds that none of the formulation's programs beats. It offers those that it finds."""
    cutoff = run.objective
    outcome = formulation.mip.solve(
        run.budget,
        on_solution=lambda values: run.offer(formulation.program(values)),
        seed=run.seed,
        objective_bound=(cutoff - formulation.standing_time) / unit,
    )
    if outcome.status in ("infeasible", "optimal"):
        return min(cutoff, run.objective)
    # Above the cutoff, HiGHS searches nothing, and its own bound means nothing.
    return min(cutoff, (outcome.bound - TOLERANCE) * unit + formulation.standing_time)
