"""Proven lower bounds on a plan's objective. docs/kinds/production_plan-bounds.md gives the arguments in words.

`lots` has the least that each side of each order takes on each line, by counts and distances at first, and then by
`side_time`, which shares a side's placements between the machines at the `placement_prices`. `line_shares` divides the
lots between the lines. `time_indexed` makes them queue for their due dates: its `ascent` starts from `time_prices`, and
its kernel is `shortest_schedule`. Both read the wall clock from `open_time`.
"""

from planning.kinds.placement.bounds import nozzle_cases
from planning.kinds.production_plan.bounds import time_indexed
from planning.kinds.production_plan.bounds.line_shares import least_line_cost, least_makespan
from planning.kinds.production_plan.bounds.lots import Lots
from planning.kinds.production_plan.bounds.side_time import side_times
from planning.kinds.production_plan.model import ProductionPlanProblem, ProductionPlanSolution
from planning.kinds.production_plan.work import Work
from planning.search.budget import Budget
from planning.search.run import Run

SHARE = 0.15
"""Of the time limit, for `tighten`. Its steps are counted from this and not timed, so that the bound repeats."""
SECONDS_A_LOT = 5e-4
"""For each order and line. With less, `tighten` would be over before it had its tables."""


def first_bound(work: Work) -> float:
    """Raises `Impossible` if the lines have too little time even for the least times."""
    return _without_queues(Lots(work)) if any(map(work.sides, work.problem.orders)) else 0.0


def tighten(work: Work, run: Run[ProductionPlanProblem, ProductionPlanSolution], budget: Budget) -> None:
    """Raises the run's bound, with its best plan as a guide."""
    seconds = SHARE * run.budget.seconds
    budget = Budget(min(seconds, budget.remaining), halted=budget.halted)
    if budget.interrupted or seconds < SECONDS_A_LOT * len(work.orders) * len(work.lines):
        return
    lots = Lots(work)
    queues = work.problem.objective == "cost" and bool(lots.late_rate.any())
    share = 0.6 if queues else 0.9
    if cycle_times := side_times(lots, share * seconds, budget.part(share)):
        seconds *= 1 - share
        lots.raise_cycle_times(cycle_times)
        run.raise_bound(_without_queues(lots))
    if queues and run.best is not None and not budget.interrupted:
        for_makespan = _makespan_cost(lots)
        target = run.objective - for_makespan
        run.raise_bound(time_indexed.least_cost(lots, run.best, target, seconds, budget) + for_makespan)


def warm_up() -> None:
    nozzle_cases.warm_up()
    time_indexed.warm_up()


def _without_queues(lots: Lots) -> float:
    """Each order is late only as far as it would be with its lines to itself."""
    if lots.work.problem.objective == "makespan":
        return least_makespan(lots)
    lateness = float(lots.lateness(lots.soonest.min(axis=1)).sum())
    return least_line_cost(lots) + lateness + _makespan_cost(lots)


def _makespan_cost(lots: Lots) -> float:
    rate = lots.work.problem.makespan_cost_per_hour
    return rate and rate / 3600 * least_makespan(lots)
