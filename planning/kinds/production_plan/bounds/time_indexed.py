"""A bound on the cost of orders that queue for their due dates: the Lagrangian relaxation of a time-indexed model.

Take any plan, and on each line put each order's runs together where its last one stood. Shorten them to their least
times, rounded down to a grid, and close all gaps. No order ends later than it did, so this costs no more, even if no
order may count as ending before its release allows. Now drop the rule that each order runs exactly once, and pay a
price for each time that it does. The lines fall apart, and each one's best sequence is a shortest path through time.
The prices plus those paths bound the cost, whatever the prices are, and an ascent finds good ones.

After Abdul-Razaq and Potts (1988), "Dynamic programming state-space relaxation for single-machine scheduling", and,
for changes of process, Tanaka and Araki (2013). We stop at their first relaxation.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from planning.factory import Line
from planning.kinds.production_plan.bounds.ascent import Ascent
from planning.kinds.production_plan.bounds.lots import Lots
from planning.kinds.production_plan.bounds.open_time import OpenTime
from planning.kinds.production_plan.bounds.shortest_schedule import NONE, Queue, cheapest_sequence, labels_for
from planning.kinds.production_plan.bounds.time_prices import STARTS, Choices, first_prices
from planning.kinds.production_plan.line_fit import SLACK
from planning.kinds.production_plan.model import ProductionPlanSolution
from planning.search.budget import Budget
from planning.search.kernel import Array

CELLS_A_SECOND = 1.2e8
"""Pairs of an order and a time, on a common processor."""
PROCESSES_A_CELL = 15
"""With this many processes, a cell takes twice as long."""
FEWEST_STEPS, MOST_STEPS = 150, 1000
"""Of the ascent. The grid is as fine as allows the fewest."""
FEWEST_POINTS, MOST_POINTS, POINTS_AN_ORDER, MOST_CELLS = 200, 20_000, 400, 6e6
MAX_PROCESSES = 200
BEYOND_THE_PLAN = 1.15
"""Where the grid ends, against the plan's longest line."""
FIRST_SIZE, LAST_SIZE = 0.04, 0.004
"""Of a step, against a price."""
MOST_REPEATS, WARM_STEPS = 3, 100
CHANGE_SHARE = 0.5
"""Of the plan's mean change of process, for the first prices: the paths pick shorter changes than a plan can."""
ROUNDING = 1e-9
"""The share of the prices that is put down to floating point."""


class Resource(NamedTuple):
    """A line, or all lines as one. Arrays are by order; a time is infinite where it cannot take the order."""

    time: Array
    cost: Array
    soonest: Array
    clock: OpenTime
    limit: float
    sequence: list[int]
    """What it runs in the best plan so far."""
    process: Array
    changes: Array
    """Seconds, by new and old process. The last is the line's at the start."""
    rate: float


def least_cost(lots: Lots, plan: ProductionPlanSolution, target: float, seconds: float, budget: Budget) -> float:
    """Of lines, kitting and lateness. `target` is the plan's. Works for about so many seconds at most."""
    number = {order.id: index for index, order in enumerate(lots.orders)}
    planned = {schedule.line: [number[run.order] for run in schedule.runs] for schedule in plan.lines}
    sequences = [list(dict.fromkeys(reversed(planned.get(line.id, []))))[::-1] for line in lots.lines]
    views = [([_line(lots, index, own) for index, own in enumerate(sequences)], ~lots.shared)]
    if lots.shared.any():
        views.append(([_all_lines(lots, sequences)], np.ones(len(lots.orders), bool)))
    views = [(resources, queued) for resources, taken in views if (queued := taken & (lots.late_rate > 0)).any()]
    return max(
        _Relaxation(lots, resources, queued, seconds / len(views)).ascend(target, budget.part(1 / (len(views) - turn)))
        for turn, (resources, queued) in enumerate(views)
    )


def warm_up() -> None:
    one, lead = np.ones(1), np.ones((2, 1), np.int64)
    queue = Queue(np.zeros(1, np.int64), one, one, one, one, lead, 1.0 * lead, np.array([0, NONE]), np.zeros(2))
    cheapest_sequence(queue, labels_for(queue), one, np.zeros(1))


def _line(lots: Lots, index: int, sequence: list[int]) -> Resource:
    """Feeders are loaded while the process changes, so only one of the two may count: the one that takes longer."""
    line, rate = lots.lines[index], float(lots.rate[index])
    time, cost = lots.by_order(lots.time)[:, index], lots.by_order(lots.cost)[:, index]
    process, changes = _process_changes(lots, line)
    path = [len(changes) - 1, *process[sequence]]
    if changes[path[1:], path[:-1]].sum() > lots.by_order(lots.feeder_work)[sequence, index].sum():
        time = lots.by_order(lots.running)[:, index]
        cost = np.where(np.isfinite(time), time, 0) * rate
    else:
        process, changes = np.zeros(len(time), np.int64), np.zeros((2, 2))
    soonest = lots.soonest[:, index]
    time = np.where(np.isfinite(soonest), time, np.inf)
    return Resource(time, cost, soonest, lots.open_times[index], lots.limit[index], sequence, process, changes, rate)


def _process_changes(lots: Lots, line: Line) -> tuple[Array, Array]:
    """An order without a process hides the one before it, so the changes to and from it count as none."""
    names = list(dict.fromkeys(order.board.process for order in lots.orders))
    if not line.process_changes or len(names) > MAX_PROCESSES:
        return np.zeros(len(lots.orders), np.int64), np.zeros((2, 2))
    process = np.array([names.index(order.board.process) for order in lots.orders])
    names.append(line.set_for.process if line.set_for else None)
    return process, np.array([[lots.work.process_time(line, old, new) for old in names] for new in names])


def _all_lines(lots: Lots, sequences: Sequence[list[int]]) -> Resource:
    """By the time that an order ends, the lines together have made it and all that ended before, however shared."""
    with np.errstate(invalid="ignore"):
        speed = np.nan_to_num(lots.time.min(axis=1, keepdims=True) / lots.time, nan=1.0)
    weights = np.maximum(speed.sum(axis=0) / np.maximum(1, lots.able.sum(axis=0)), 1e-6)
    time, ends = lots.least_by_order(lots.time * weights), np.zeros(len(lots.orders))
    for sequence in sequences:
        ends[sequence] = np.maximum(ends[sequence], time[sequence].cumsum())
    clock, limit = OpenTime(lots.work, weights), float(weights @ lots.limit)
    cost, soonest, process = lots.least_by_order(lots.cost), lots.soonest.min(axis=1), np.zeros(len(time), np.int64)
    return Resource(time, cost, soonest, clock, limit, ends.argsort().tolist(), process, np.zeros((2, 2)), 0.0)


class _Relaxation:
    """An order that is not `queued`, or is shorter than a step of the grid, costs what it would alone."""

    def __init__(self, lots: Lots, resources: Sequence[Resource], queued: Array, seconds: float) -> None:
        self._lots, self._resources = lots, resources
        self._horizon = horizon = BEYOND_THE_PLAN * max(_ends(each, queued).max() for each in resources)
        orders = max(1, sum((queued & np.isfinite(each.time)).sum() for each in resources))
        processes = max(len(each.changes) for each in resources)
        affordable = seconds * CELLS_A_SECOND / orders / (1 + processes / PROCESSES_A_CELL)
        points = min(affordable / FEWEST_STEPS, MOST_POINTS, POINTS_AN_ORDER * queued.sum(), MOST_CELLS / orders)
        points = max(FEWEST_POINTS, points)
        # Whole seconds lose nothing to rounding where the times are whole seconds.
        self._step = step = math.ceil(horizon / points) if horizon > points / 8 else max(horizon / points, 1e-9)
        self._steps = int(min(MOST_STEPS, affordable * step / max(horizon, step), 25 * queued.sum() + 50))
        self._queued = queued & np.all([each.time >= step for each in resources], axis=0)
        alone = lots.least_by_order(lots.cost) + lots.lateness(lots.soonest.min(axis=1))
        self._others = float(alone[~self._queued].sum())
        self._highest = np.full(len(queued), np.inf)
        """No price may be above what an order would cost beyond the horizon, where the paths end."""
        self._queues = list(self._on_grid(step, horizon))

    def _on_grid(self, step: float, horizon: float) -> Iterator[tuple[Array, Queue]]:
        lots = self._lots
        for resource in self._resources:
            orders = np.flatnonzero(self._queued & np.isfinite(resource.time))
            if not len(orders):
                continue
            wall = resource.clock.wall(step * np.arange(min(horizon, resource.limit + SLACK) // step + 1))
            wall = np.minimum(wall, wall[np.isfinite(wall)].max())
            if resource.limit + SLACK > horizon:
                beyond = resource.cost + lots.lateness(np.maximum(wall[-1], resource.soonest))
                self._highest[orders] = np.minimum(self._highest, beyond)[orders]
            changes = self._by_way_of_runs_left_out(resource)
            process = resource.process[orders]
            only_order = np.full(len(changes), NONE)
            only_order[process] = np.where(np.bincount(process)[process] == 1, np.arange(len(orders)), NONE)
            change = np.ascontiguousarray(changes[process].T)
            lead = np.minimum((change + resource.time[orders]) // step, len(wall)).astype(np.int64)
            cost, late_rate, due, soonest = (
                each[orders] for each in (resource.cost, lots.late_rate, lots.due, resource.soonest)
            )
            yield orders, Queue(process, cost, late_rate, due, soonest, lead, change * resource.rate, only_order, wall)

    def _by_way_of_runs_left_out(self, resource: Resource) -> Array:
        """Between two orders of a sequence the plan may run others, and two short changes may replace a long one."""
        two_sided = self._lots.by_order(np.ones(len(self._lots.sides))) > 1
        changes = resource.changes
        for between in np.unique(resource.process[two_sided | ~self._queued]):
            changes = np.minimum(changes, changes[:, [between]] + changes[[between]])
        return changes

    def ascend(self, target: float, budget: Budget) -> float:
        """Subgradient steps with momentum, of a size for each price."""
        if not self._queues:
            return 0.0
        values = [labels_for(queue) for _, queue in self._queues]

        def bound(prices: Array) -> tuple[float, Array]:
            total, lacking = self._others + prices.sum() - ROUNDING * np.abs(prices).sum(), 1.0 * self._queued
            for (orders, queue), room in zip(self._queues, values, strict=True):
                visits = np.zeros(len(orders))
                total += cheapest_sequence(queue, room, prices[orders], visits)
                lacking[orders] -= visits
            return total, np.where(prices < self._highest, lacking, np.minimum(lacking, 0))

        prices, best = np.minimum(self._first_prices(budget), self._highest), 0.0
        length = np.where(self._queued, np.min([each.time for each in self._resources], axis=0), 0)
        ascent = Ascent((prices + length * prices.sum() / length.sum()) / 2, FIRST_SIZE, LAST_SIZE)
        for step in range(self._steps):
            value, slope = bound(prices)
            best = max(best, value)
            if budget.interrupted or best >= target or not slope.any():
                break
            # The clock has a say only if the steps are much slower than was reckoned.
            progress = max(step / self._steps, 1.1 * budget.fraction - 0.1)
            prices = np.minimum(prices + ascent.step(np.maximum(slope, -MOST_REPEATS), progress), self._highest)
        return best

    def _first_prices(self, budget: Budget) -> Array:
        lots, starts, lines = self._lots, np.linspace(0, self._horizon, STARTS), []
        for resource in self._resources:
            sequence = [order for order in resource.sequence if self._queued[order]]
            changing = max(0, _ends(resource, self._queued).max() - resource.time[sequence].sum()) / max(
                1, len(sequence)
            )
            able = np.isfinite(resource.time)
            length = (np.where(able, resource.time, 0) + CHANGE_SHARE * changing) // self._step * self._step
            ends = np.maximum(
                resource.clock.wall(np.minimum(starts[:, None] + length, resource.limit)), resource.soonest
            )
            cost = np.where(able, resource.cost + lots.lateness(ends), np.inf)
            lines.append(Choices(length[self._queued], cost[:, self._queued]))
        prices = np.zeros(len(self._queued))
        late_rate, steps = lots.late_rate[self._queued].sum(), min(WARM_STEPS, self._steps)
        prices[self._queued] = first_prices(starts, lines, late_rate, steps, budget)
        return prices


def _ends(resource: Resource, queued: Array) -> Array:
    """By order: the working time at which it ends in the plan's sequence of the queued orders."""
    sequence = [order for order in resource.sequence if queued[order] and np.isfinite(resource.time[order])]
    path, ends = [len(resource.changes) - 1, *resource.process[sequence]], np.zeros(len(queued))
    ends[sequence] = (resource.time[sequence] + resource.changes[path[1:], path[:-1]]).cumsum()
    return ends
