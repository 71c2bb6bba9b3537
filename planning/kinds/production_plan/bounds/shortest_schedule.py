"""The dynamic program of `time_indexed`: the cheapest sequence of orders on one line, less their prices.

A sequence may leave orders out and repeat them, but never at once. Where an order is the only one of its process,
it may not come back after one other order either. For that, each process keeps two values at each time: the best, with
a `barred` order that must not follow it, and the best that this order may follow.
"""

from typing import NamedTuple

import numpy as np

from planning.search.kernel import Array, inner, kernel

NONE = -1


class Queue(NamedTuple):
    """One line's orders. Times are whole steps. The last process stands for the line as it is at the start."""

    length: Array
    """By order, like the next five; at least 1."""
    process: Array
    cost: Array
    late_rate: Array
    due: Array
    soonest: Array
    only_order: Array
    """By process: its order, if it has just one."""
    change_time: Array
    """By new and old process."""
    change_cost: Array
    wall: Array
    """By time: the wall clock."""


class Values(NamedTuple):
    """By the last order's process and the time at which it ends."""

    best: Array
    barred: Array
    second: Array
    second_order: Array
    arrival: Array
    """Room for the least and the second least value on which one order can follow, by time."""
    arrival_after: Array


def values_for(queue: Queue) -> Values:
    shape = len(queue.only_order), len(queue.wall)
    orders = [np.zeros(shape, np.int64) for _ in range(2)]
    return Values(np.zeros(shape), orders[0], np.zeros(shape), orders[1], np.zeros((2, shape[1])), orders[0][0].copy())


@kernel
def cheapest_sequence(queue: Queue, values: Values, prices: Array, visits: Array) -> float:
    """Gives its value, and adds to `visits` how often it runs each order."""
    values.best.fill(np.inf)
    values.second.fill(np.inf)
    values.barred.fill(NONE)
    values.best[-1, 0] = 0.0
    # Times that are closer than the shortest order do not depend on each other, so they are done side by side.
    steps, block = len(queue.wall), queue.length.min()
    for first in range(1, steps, block):
        for order in range(len(queue.length)):
            _arrive(queue, values, order, first, min(first + block, steps))
            _finish(queue, values, order, prices[order], first, min(first + block, steps))
    least, process, time = 0.0, NONE, 0
    for last in range(len(values.best) - 1):
        for end in range(steps):
            if values.best[last, end] < least:
                least, process, time = values.best[last, end], last, end
    _walk_back(queue, values, process, time, visits)
    return least


@inner
def _arrive(queue: Queue, values: Values, order: int, first: int, stop: int) -> None:
    new = queue.process[order]
    values.arrival[:, first:stop].fill(np.inf)
    for old in range(len(queue.only_order)):
        lead, before = queue.length[order] + queue.change_time[new, old], queue.only_order[old]
        begin = max(first, lead)
        if before == order or begin >= stop or (old == len(queue.only_order) - 1 and begin > lead):
            continue
        cost, earlier = queue.change_cost[new, old], slice(begin - lead, stop - lead)
        best, barred, second = values.best[old, earlier], values.barred[old, earlier], values.second[old, earlier]
        least, next_least = values.arrival[0, begin:stop], values.arrival[1, begin:stop]
        after = values.arrival_after[begin:stop]
        for step in range(stop - begin):
            free, other, so_far, came = best[step], second[step], least[step], after[step]
            value = cost + (other if barred[step] == order else free)
            next_least[step] = min(next_least[step], max(value, so_far))
            after[step] = before if value < so_far else came
            least[step] = min(value, so_far)


@inner
def _finish(queue: Queue, values: Values, order: int, price: float, first: int, stop: int) -> None:
    process = queue.process[order]
    best, barred, second = values.best[process], values.barred[process], values.second[process]
    for time in range(first, stop):
        late = max(queue.wall[time], queue.soonest[order]) - queue.due[order]
        own = queue.cost[order] + queue.late_rate[order] * max(0.0, late) - price
        value = values.arrival[0, time] + own
        if queue.only_order[process] == order:
            best[time], barred[time], second[time] = value, values.arrival_after[time], values.arrival[1, time] + own
        elif value < best[time]:
            second[time], values.second_order[process, time] = best[time], barred[time]
            best[time], barred[time] = value, order
        elif value < second[time]:
            second[time], values.second_order[process, time] = value, order


@inner
def _walk_back(queue: Queue, values: Values, process: int, time: int, visits: Array) -> None:
    following = len(queue.length)
    while time > 0:
        order, barred = queue.only_order[process], following
        if order == NONE:
            order, barred = values.barred[process, time], len(queue.length)
            if order == following:
                order = values.second_order[process, time]
        visits[order] += 1
        new, start, least = process, time - queue.length[order], np.inf
        time = 0
        for old in range(len(queue.only_order)):
            end = start - queue.change_time[new, old]
            if end >= 0 and queue.only_order[old] != order and queue.only_order[old] != barred:
                value = values.second[old, end] if values.barred[old, end] == order else values.best[old, end]
                if value + queue.change_cost[new, old] < least:
                    least, process, time = value + queue.change_cost[new, old], old, end
        following = order
