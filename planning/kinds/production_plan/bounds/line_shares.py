"""Bounds from dividing the lots between the lines in any proportion.

Give each line a price for a second of its time. Whatever the plan, each lot pays at least what its cheapest line asks,
and no line sells more time than it has. That holds for any prices, so HiGHS only proposes them, and its tolerances
never enter a bound.
"""

import numpy as np

from planning.core.errors import Impossible
from planning.kinds.production_plan.bounds.lots import Lots
from planning.kinds.production_plan.bounds.open_time import OpenTime
from planning.kinds.production_plan.line_fit import SLACK
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.mip import Mip

SECONDS = 10
"""The programs are small, so they are solved even if the time is up."""
ROUNDS = 3
"""With calendars the best prices depend on the makespan, and that on them."""


def least_line_cost(lots: Lots) -> float:
    _require_time(lots)
    time, cost = lots.by_lot(lots.time), lots.by_lot(lots.cost)
    cheapest = cost.argmin(axis=1)
    load = np.bincount(cheapest, time[np.arange(len(time)), cheapest], len(lots.lines))
    if (load <= lots.limit).all():
        return float(cost.min(axis=1).sum())
    prices = _prices(time, lots.limit + SLACK, cost)
    return float((cost + _priced(time, prices)).min(axis=1).sum() - _priced(lots.limit + SLACK, prices, 0).sum())


def least_makespan(lots: Lots) -> float:
    _require_time(lots)
    time, prices = lots.by_lot(lots.time), np.ones(len(lots.lines))
    least = float(lots.soonest.min(axis=1).max())
    uneven = any(line.calendar or line.available_time is not None for line in lots.lines)
    for rounds_left in reversed(range(1 + (ROUNDS if uneven else 1) * (len(prices) > 1))):
        least = max(least, float(OpenTime(lots.work, prices).wall(_priced(time, prices).min(axis=1).sum())))
        if rounds_left and np.isfinite(least):
            prices = _prices(time, np.array([clock.working(least) for clock in lots.open_times]))
    return least


def _require_time(lots: Lots) -> None:
    time = lots.by_lot(lots.time)
    confined = time[~np.isfinite(time[:, np.isinf(lots.limit)]).any(axis=1)]
    if (np.bincount(confined.argmin(axis=1), confined.min(axis=1), len(lots.lines)) <= lots.limit).all():
        return
    prices = _prices(confined, lots.limit)
    if _priced(confined, prices).min(axis=1).sum() > _priced(lots.limit + SLACK, prices, 0).sum():
        raise Impossible("the orders need more time than their lines have available, even at the machines' top speed")


def _priced(time: Array, prices: Array, endless: float = np.inf) -> Array:
    return np.where(np.isfinite(time), np.where(np.isfinite(time), time, 0) * prices, endless)


def _prices(time: Array, limit: Array, cost: Array | None = None) -> Array:
    """The duals of the lines' limits: for the least cost or, without costs, for the least overrun on any line."""
    able, limited = np.isfinite(time), np.flatnonzero(np.isfinite(limit))
    time_unit = time[able].max() or 1.0
    cost_unit = time_unit if cost is None else cost[able].max() or 1.0
    mip = Mip()
    share = mip.variables(time.shape, upper=able, cost=0 if cost is None else np.where(able, cost, 0) / cost_unit)
    overrun = mip.variables(1, lower=-np.inf, cost=1) if cost is None else mip.variables(1, upper=0)
    mip.rows(len(share), (np.arange(len(share))[:, None], share, 1), lower=1, upper=1)
    each = np.arange(len(limited))
    load = (each, share[:, limited], np.where(able, time, 0)[:, limited] / time_unit)
    rows = mip.rows(len(limited), load, (each, overrun, -1), upper=limit[limited] / time_unit)
    prices, duals = np.zeros(len(limit)), mip.solve(Budget(SECONDS)).duals
    prices[limited] = float(cost is None) if duals is None else np.maximum(0, -duals[rows]) * cost_unit / time_unit
    return prices
