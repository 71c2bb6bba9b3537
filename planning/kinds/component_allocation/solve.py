"""Solves a component allocation."""

from functools import partial

import numpy as np

from planning.core.errors import Impossible
from planning.kinds.component_allocation.auto.annealer import Annealer
from planning.kinds.component_allocation.auto.program import Prices, plain_bound, relax, solve_program, time_grain
from planning.kinds.component_allocation.example import example
from planning.kinds.component_allocation.instance import (
    Instance,
    instance_of,
    legal,
    loads,
    plain_plan,
    plan_of,
    solution_of,
)
from planning.kinds.component_allocation.model import ComponentAllocationProblem, ComponentAllocationSolution
from planning.kinds.component_allocation.published import matrix_of
from planning.search import matrix_ga
from planning.search.budget import Budget
from planning.search.grain import round_up
from planning.search.kernel import Array
from planning.search.mip import Outcome
from planning.search.run import Run

AllocationRun = Run[ComponentAllocationProblem, ComponentAllocationSolution]

LONGEST_FIRST_ROUND = 15_000
"""Moves for each part. It keeps a small problem from waiting long for HiGHS's proof."""


def solve(run: AllocationRun) -> None:
    instance = instance_of(run.problem)
    plain = plain_plan(instance)
    if legal(instance, plain):
        run.set_baseline(solution_of(run.problem, plain))
    run.raise_bound(round_up(plain_bound(instance), time_grain(instance)))
    if not plain.size:
        run.offer(solution_of(run.problem, plain))
        return
    relaxed, prices = relax(instance, run.budget.part(0.3))
    _record(run, instance, relaxed)
    if run.method == "ga":
        start = None if run.start is None else plan_of(run.problem, run.start).T
        matrix_ga.evolve(run, matrix_of(instance), start, lambda units: solution_of(run.problem, units.T))
    else:
        _auto(run, instance, prices, plain)


def warm_up(method: str) -> None:
    instance = instance_of(example())
    if method == "ga":
        matrix_ga.warm_up(matrix_of(instance))
    else:
        annealer = Annealer(instance, Prices(np.ones(len(instance.slots)), np.zeros(len(instance.slots))), 1.0, 0, 0)
        annealer.search(plain_plan(instance), Budget(np.inf, 1), np.inf, lambda *_: None)


def _auto(run: AllocationRun, instance: Instance, prices: Prices, plain: Array) -> None:
    """Anneals for a start, lets HiGHS improve on it or prove it, and anneals again if HiGHS has not finished."""
    annealers = [Annealer(instance, prices, run.bound or 0.0, run.seed, stream) for stream in range(run.threads)]

    def best() -> Array | None:
        return None if run.best is None else plan_of(run.problem, run.best)

    def offer(plan: Array) -> None:
        if legal(instance, plan) and loads(instance, plan).max() < run.objective:
            run.offer(solution_of(run.problem, plan))

    def report(cycle: float, plan: Array) -> None:
        if cycle < np.inf:
            run.offer_if_due(cycle, partial(solution_of, run.problem, plan))

    def anneal(whole: Budget, longest: float) -> None:
        start = plain if (plan := best()) is None else plan
        for line in whole.side_by_side(
            run.threads, lambda stream, budget: annealers[stream].search(start, budget, longest, report)
        ):
            offer(line.best_plan)

    anneal(run.budget.part(0.25), LONGEST_FIRST_ROUND * len(plain))
    _record(run, instance, solve_program(instance, run.budget.part(0.6), best(), offer, run.seed))
    anneal(run.budget, np.inf)


def _record(run: AllocationRun, instance: Instance, outcome: Outcome) -> None:
    if outcome.status == "infeasible" and run.best is None:
        raise Impossible("one feeder of each part cannot be packed into the slots of the machines that can place it")
    run.raise_bound(round_up(outcome.bound, time_grain(instance)))
