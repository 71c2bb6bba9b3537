"""Orders to lines, by Ho and Ji's line assignment model in HiGHS, with a full changeover before every run."""

import numpy as np

from planning.core.errors import Impossible, NoPlanFound, PlanningError
from planning.kinds.production_plan.model import Order
from planning.kinds.production_plan.search.forecast import Forecast
from planning.kinds.production_plan.search.plan import OVERTIME, LinePlan, Lot, SetUp, lots_of, overtime
from planning.kinds.production_plan.search.shop import Floor, Shop
from planning.kinds.production_plan.work import panels
from planning.search.budget import Budget
from planning.search.mip import Mip

EVEN_LOADS = 0.02
"""What the longest line counts beside the cost. Among lines alike the model would otherwise pile all on one."""


def by_due_date(shop: Shop) -> list[Order]:
    return sorted(shop.orders, key=lambda order: (order.due is None, shop.problem.due_in(order) or 0))


def order_times(forecast: Forecast, floor: Floor, order: Order) -> tuple[float, float]:
    """Seconds for each panel, and for loading every reel before each side."""
    jobs, line = forecast.shop.jobs_of[order.id], floor.line
    each = sum(forecast.cycle_time(floor, job) + line.transfer_time for job in jobs)
    return each, sum(line.stop_time + line.feeder_time * len(job.parts) for job in jobs)


def assign_lines(forecast: Forecast, budget: Budget) -> list[LinePlan] | None:
    """A set-up for each run, in the order of due dates. None if HiGHS finds nothing in the time."""
    shop, orders = forecast.shop, by_due_date(forecast.shop)
    times = np.array([[order_times(forecast, floor, order) for floor in shop.floors] for order in orders])
    able = np.isfinite(times[..., 0])
    each, changeover = np.where(able, times[..., 0], 0), times[..., 1]
    demand = np.array([panels(order, order.quantity) for order in orders])
    for_cost = shop.problem.objective == "cost"
    rates = np.array([floor.line.cost_per_hour for floor in shop.floors]) + 1e-9
    weights = rates / rates.mean() if for_cost else np.full(len(rates), EVEN_LOADS / len(rates))
    mip = Mip()
    runs = mip.binaries(able.shape, cost=changeover * weights, allowed=able)
    made = mip.variables(able.shape, cost=each * weights, integer=True)
    longest, overrun = mip.variables(1, cost=EVEN_LOADS if for_cost else 1), mip.variables(len(rates), cost=OVERTIME)
    for index, order in enumerate(orders):
        mip.row((made[index], 1), lower=demand[index], upper=demand[index])
        for lot, run in zip(made[index], runs[index], strict=True):
            mip.row((lot, 1), (run, -demand[index]), lower=-np.inf if order.split else 0, upper=0)
    for index, floor in enumerate(shop.floors):
        busy = (made[:, index], each[:, index]), (runs[:, index], changeover[:, index])
        mip.row(*busy, (longest, -1), upper=0)
        if floor.line.available_time is not None:
            mip.row(*busy, (overrun[index], -1), upper=floor.line.available_time)
    values = mip.solve(budget, mip_rel_gap=5e-4).values
    if values is None or (values[made].sum(axis=1) != demand).any():
        return None
    plan = [LinePlan(floor) for floor in shop.floors]
    for order, counts in zip(orders, values[made].astype(int).tolist(), strict=True):
        for line, lots in zip(plan, lots_of(shop, order, counts), strict=True):
            line.set_ups += [SetUp([lot]) for lot in lots]
    return plan


def first_free(forecast: Forecast) -> list[LinePlan]:
    """What a person would do: each order, as it falls due, goes whole to the first free line with time for it."""
    shop = forecast.shop
    plan, busy = [LinePlan(floor) for floor in shop.floors], [0.0] * len(shop.floors)
    for order in by_due_date(shop):
        floors = sorted(shop.floors, key=lambda floor: busy[floor.number])
        ends: dict[Floor, float] = {}
        for floor in (floor for floor in floors if forecast.can_build(floor, order)):
            each, changeover = order_times(forecast, floor, order)
            ends[floor] = busy[floor.number] + changeover + each * panels(order, order.quantity)
            if not overtime(floor, ends[floor]):
                break
        if not ends:
            raise _unbuildable(forecast, order)
        floor = min(ends, key=lambda floor: overtime(floor, ends[floor]))
        busy[floor.number] = ends[floor]
        plan[floor.number].set_ups += [SetUp([Lot(job, order.quantity)]) for job in shop.jobs_of[order.id]]
    return plan


def _unbuildable(forecast: Forecast, order: Order) -> PlanningError:
    if forecast.all_proven:
        return Impossible(f"no line can hold the reels and nozzles of {order.id} with its layers in order")
    return NoPlanFound(f"no way to fit the reels of {order.id} on a line was found in the time")
