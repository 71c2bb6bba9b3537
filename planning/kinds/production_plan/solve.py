"""Wires the baseline, the bound and the chosen method together."""

from contextlib import suppress
from threading import Event

from planning.core.check import check_job
from planning.kinds.placement import auto as placement
from planning.kinds.production_plan import strategies
from planning.kinds.production_plan.bounds import first_bound
from planning.kinds.production_plan.example import example
from planning.kinds.production_plan.model import ProductionPlanProblem, ProductionPlanSolution
from planning.kinds.production_plan.search.building import Halted
from planning.kinds.production_plan.search.calibration import calibrate
from planning.kinds.production_plan.search.planner import Planner
from planning.kinds.production_plan.search.shop import Shop
from planning.kinds.production_plan.work import Work
from planning.search.run import Run

METHODS = {"auto": strategies.auto, "hierarchical": strategies.hierarchical, "fewest_swaps": strategies.fewest_swaps}


def solve(run: Run[ProductionPlanProblem, ProductionPlanSolution]) -> None:
    shop = Shop(Work(run.problem))
    if not shop.jobs:
        run.set_baseline(ProductionPlanSolution(lines=[]))
        run.offer(ProductionPlanSolution(lines=[]))
        run.raise_bound(0.0)
        return
    planner = Planner(run, shop)
    if run.start is None:
        planner.set_baseline()
    run.raise_bound(first_bound(shop.work))
    if not planner.budget.interrupted:
        calibrate(planner.forecast, planner.rng(), planner.budget.part(0.02))
        with suppress(Halted):
            METHODS[run.method](planner)


def warm_up(method: str) -> None:
    """`auto` reaches every kernel that the other methods do."""
    placement.warm_up()
    solve(Run(check_job(example(), {"iterations": 1000, "time_limit": 3600}), Event()))
