"""Wires the first plan, the bound and the chosen method together."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from planning.core.errors import PlanningError
from planning.kinds.placement import solve as placement
from planning.kinds.production_plan import bounds
from planning.kinds.production_plan.auto import search as auto
from planning.kinds.production_plan.auto.instance import Instance
from planning.kinds.production_plan.auto.plan import Plan
from planning.kinds.production_plan.auto.planner import Planner
from planning.kinds.production_plan.auto.set_ups import Halted
from planning.kinds.production_plan.auto.solution import read_plan
from planning.kinds.production_plan.model import ProductionPlanProblem, ProductionPlanSolution
from planning.kinds.production_plan.published import hierarchical
from planning.kinds.production_plan.replan.mended_plan import mended
from planning.kinds.production_plan.work import Work
from planning.search.budget import Budget
from planning.search.run import Run

BOUND_SHARE = 0.15
"""Of what is left after the first plan, at most."""
RESERVE = 1.0
"""Kept back at the end to complete a plan, write it out and evaluate it: so many times what the first plan took."""


class Method(NamedTuple):
    search: Callable[[Planner, Plan], None]
    load_weight: float
    """What a second of feeder work counts, where any other second of a line counts 1."""


METHODS = {
    "auto": Method(auto.search, 1.0),
    "hierarchical": Method(hierarchical.search, 0.0),
    "fewest_swaps": Method(auto.search, 1e3),
}


def solve(run: Run[ProductionPlanProblem, ProductionPlanSolution]) -> None:
    work, method, budget = Work.of(run.problem), METHODS[run.method], run.budget.part(1)
    instance = Instance(work)
    if not instance.sides:
        run.set_baseline(ProductionPlanSolution(lines=[]))
        run.offer(ProductionPlanSolution(lines=[]))
        run.raise_bound(0.0)
        return
    planner = Planner(instance, budget, method.load_weight, run.seed, run.threads, run.offer)
    planner.after_first_plan = lambda: bounds.tighten(work, run, budget.part(BOUND_SHARE))
    if (given := run.start or _carried_on(run)) is not None:
        planner.keep(start := read_plan(instance, given))
    elif (plain := _if_in_time(planner, start := planner.plain())) is not None:
        run.set_baseline(plain)
    budget.seconds -= min(RESERVE * budget.elapsed, budget.remaining / 2)
    run.raise_bound(bounds.first_bound(work))
    if not budget.interrupted:
        with suppress(Halted):
            method.search(planner, start)


def _if_in_time(planner: Planner, plan: Plan) -> ProductionPlanSolution | None:
    return None if planner.overruns(plan) else planner.solution(plan)


def _carried_on(run: Run[ProductionPlanProblem, ProductionPlanSolution]) -> ProductionPlanSolution | None:
    """A replan's old plan, mended where it must be. It is the baseline, and every method's first plan."""
    if (plan := mended(run.problem, plain_plan)) is not None:
        run.set_baseline(plan)
        if run.method != "auto":
            run.offer(plan)
    return plan


def plain_plan(problem: ProductionPlanProblem) -> ProductionPlanSolution | None:
    """The baseline's plan, or None if that overruns a line's time or finds no line for an order."""
    instance = Instance(Work.of(problem))
    if not instance.sides:
        return ProductionPlanSolution(lines=[])
    planner = Planner(instance, Budget(1.0))
    try:
        return _if_in_time(planner, planner.plain())
    except PlanningError:
        return None


def kernel_sets(method: str) -> list[Callable[[], None]]:
    """Warm-ups that share no large kernel, so that workers can compile them side by side. The longest first."""
    return [*placement.kernel_sets("auto"), auto.warm_up, bounds.warm_up]


def warm_up(method: str) -> None:
    for kernels in kernel_sets(method):
        kernels()
