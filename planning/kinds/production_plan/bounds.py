"""A proven lower bound: a linear program in which any order may be shared between its lines, at the least times."""

import numpy as np

from planning.core.errors import Impossible
from planning.kinds.production_plan.least_time import least_cycle_time
from planning.kinds.production_plan.search.shop import Floor, Shop
from planning.kinds.production_plan.work import panels
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.mip import Mip

SECONDS = 10
"""The program is small and takes milliseconds, so it is solved even if the time is up."""


def lower_bound(shop: Shop) -> float:
    """Raises `Impossible` if even so the lines have too little time."""
    able = np.array([[floor.may_build(order) for floor in shop.floors] for order in shop.orders])
    unlike = {(floor.model, floor.line.transfer_time): floor for floor in shop.floors}
    least = {alike: _least_times(shop, floor) for alike, floor in unlike.items()}
    whole = np.array([least[floor.model, floor.line.transfer_time] for floor in shop.floors]).T
    for_cost = shop.problem.objective == "cost"
    mip = Mip()
    share = mip.variables(able.shape, upper=able)
    available = [
        np.inf if floor.line.available_time is None else floor.line.available_time + 1e-3 for floor in shop.floors
    ]
    totals = mip.variables(
        len(available), upper=available, cost=[for_cost * floor.line.cost_per_hour for floor in shop.floors]
    )
    longest, loads = mip.variables(1, cost=not for_cost), mip.variables(len(available))
    for row in share:
        mip.row((row, 1), lower=1, upper=1)
    loaded = {feeder.part for machine in shop.work.machines for feeder in machine.loaded}
    mip.row((loads, 1), lower=len(set(shop.part_ids) - loaded))
    for index, floor in enumerate(shop.floors):
        mip.row(
            (share[:, index], whole[:, index]), (loads[index], _least_load_time(floor)), (totals[index], -1), upper=0
        )
        mip.row((totals[index], 1), (longest, -1), upper=0)
    outcome = mip.solve(Budget(SECONDS))
    if outcome.status == "infeasible":
        raise Impossible("the orders need more time than their lines have available, even at the machines' top speed")
    soonest = [
        _soonest_end(order.split, times[lines]) for order, times, lines in zip(shop.orders, whole, able, strict=True)
    ]
    if not for_cost:
        return max(outcome.bound, *soonest)
    dues = [shop.problem.due_in(order) for order in shop.orders]
    late = sum(
        order.late_cost_per_hour * max(0.0, end - due)
        for order, end, due in zip(shop.orders, soonest, dues, strict=True)
        if due is not None
    )
    return (max(0.0, outcome.bound) + late) / 3600


def _least_times(shop: Shop, floor: Floor) -> list[float]:
    return [
        panels(order, order.quantity)
        * sum(least_cycle_time(floor.line, job.placements) + floor.line.transfer_time for job in shop.jobs_of[order.id])
        for order in shop.orders
    ]


def _least_load_time(floor: Floor) -> float:
    """A stop can load no more reels than the line has slots."""
    return floor.line.feeder_time + floor.line.stop_time / sum(machine.slots for machine in floor.machines)


def _soonest_end(split: bool, times: Array) -> float:
    return float(1 / (1 / times).sum() if split and times.all() else times.min())
