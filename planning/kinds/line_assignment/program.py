"""The integer program: Ho and Ji's model M5-1, with a set-up variable for each lot."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from planning.kinds.line_assignment.instance import Array, Lots
from planning.search.budget import Budget
from planning.search.mip import Mip, Outcome

FEW_UNITS = 20
"""Lots this small stay whole in the fractional program, since rounding them would cost too much."""


class Prices(NamedTuple):
    """What the linear relaxation says."""

    outcome: Outcome
    plan: Array
    regret: Array
    """For each lot, how much dearer it is than its product's best, with line time charged at its dual price."""


def solve_program(
    lots: Lots,
    budget: Budget,
    *,
    fractional: bool,
    start: Array | None,
    on_plan: Callable[[Array], object],
    seed: int,
    **options: Any,
) -> Outcome:
    """With `fractional`, large lots may hold part of a unit. That is a relaxation, and HiGHS solves it far sooner."""
    mip, every = Mip(), np.arange(len(lots))
    whole = lots.largest <= (FEW_UNITS if fractional else np.inf)
    units = np.zeros(len(lots), int)
    for chosen, integer in ((whole, True), (~whole, False)):
        upper, cost = lots.largest[chosen], lots.cost[chosen]
        units[chosen] = mip.variables(len(cost), upper=upper, cost=cost, integer=integer)
    set_up = mip.binaries(len(lots), cost=lots.setup_cost)
    mip.rows(len(lots.quantity), (lots.product, units, 1), lower=lots.quantity, upper=lots.quantity)
    time_terms = (lots.line, units, lots.time), (lots.line, set_up, lots.setup_time)
    mip.rows(len(lots.available), *time_terms, upper=lots.available)
    mip.rows(len(lots), (every, units, 1), (every, set_up, -lots.largest), upper=0)
    values = None
    if start is not None:
        values = np.zeros(mip.size)
        values[units], values[set_up] = start, start > 0
    return mip.solve(budget, start=values, on_solution=lambda found: on_plan(_tidy(found[units])), seed=seed, **options)


def relax(lots: Lots, budget: Budget) -> Prices:
    """The linear relaxation, in which each unit bears its share of the largest lot's set-up."""
    time, cost = lots.time + lots.setup_time / lots.largest, lots.cost + lots.setup_cost / lots.largest
    mip = Mip()
    units = mip.variables(len(lots), upper=lots.largest, cost=cost)
    mip.rows(len(lots.quantity), (lots.product, units, 1), lower=lots.quantity, upper=lots.quantity)
    time_rows = mip.rows(len(lots.available), (lots.line, units, time), upper=lots.available)
    outcome = mip.solve(budget)
    charged = cost if outcome.duals is None else cost - outcome.duals[time_rows][lots.line] * time
    best = np.full(len(lots.quantity), np.inf)
    np.minimum.at(best, lots.product, charged)
    plan = np.zeros(len(lots)) if outcome.values is None else _tidy(outcome.values)
    return Prices(outcome, plan, (charged - best[lots.product]) * lots.largest)


def _tidy(plan: Array) -> Array:
    return np.where(np.abs(plan - np.rint(plan)) < 1e-5, np.rint(plan), plan)
