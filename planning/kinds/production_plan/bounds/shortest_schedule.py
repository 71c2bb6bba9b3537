"""The dynamic program of `time_indexed`: the cheapest sequence of orders on one line, less their prices.

A sequence may leave orders out and repeat them, but never at once. Nor may two orders alternate if each is the only one
of its process. So a label, which stands for a sequence, has one `barred` order that must not follow it. No order is
cheaper for ending later, so a label is dropped where earlier ones of its process are as cheap for every follower.
"""

from typing import NamedTuple

import numpy as np

from planning.search.kernel import Array, inline_kernel, kernel

NONE = -1


class Queue(NamedTuple):
    """One line's orders. Times are whole steps. The last process stands for the line as it is at the start."""

    process: Array
    """By order, like the next four."""
    cost: Array
    late_rate: Array
    due: Array
    soonest: Array
    lead: Array
    """By the process before and the order: the steps for the change and the order, at least 1."""
    change_cost: Array
    """Likewise."""
    only_order: Array
    """By process: its order, if it has just one."""
    wall: Array
    """By time: the wall clock."""


class Labels(NamedTuple):
    arrival: Array
    """By rank, time and order: the two least values after which it ends then. Time wraps round."""
    arrival_from: Array
    """Their labels, which end on different processes."""
    best: Array
    """By rank and process: its least value so far, and the least that bars another order."""
    barred: Array
    """By process: what its best label bars."""
    order: Array
    """By label, like `parent`."""
    parent: Array


def labels_for(queue: Queue) -> Labels:
    orders, processes = len(queue.process), len(queue.only_order)
    ahead, most = (2, 1 << int(queue.lead.max()).bit_length(), orders), 2 * orders * len(queue.wall) + 1
    order, parent = np.empty((2, most), np.int32)
    best, barred = np.zeros((2, processes)), np.zeros(processes, np.int64)
    return Labels(np.full(ahead, np.inf), np.zeros(ahead, np.int32), best, barred, order, parent)


@kernel
def cheapest_sequence(queue: Queue, labels: Labels, prices: Array, visits: Array) -> float:
    """Gives its value, and adds to `visits` how often it runs each order."""
    labels.best.fill(np.inf)
    labels.order[0], count, least, last = NONE, 1, 0.0, 0
    for follower in range(len(prices)):
        _extend(queue, labels, 0, len(queue.only_order) - 1, 0, 0.0, follower)
    for time in range(1, len(queue.wall)):
        now = time & (labels.arrival.shape[1] - 1)
        for order in range(len(prices)):
            for rank in range(2):
                value = labels.arrival[rank, now, order]
                if value == np.inf:
                    break
                labels.arrival[rank, now, order] = np.inf
                late = max(queue.wall[time], queue.soonest[order]) - queue.due[order]
                value += queue.cost[order] + queue.late_rate[order] * max(0.0, late) - prices[order]
                if value < labels.best[1, queue.process[order]]:
                    labels.order[count], labels.parent[count] = order, labels.arrival_from[rank, now, order]
                    _admit(queue, labels, count, time, value)
                    if value < least:
                        least, last = value, count
                    count += 1
    while last:
        visits[labels.order[last]] += 1
        last = labels.parent[last]
    return least


@inline_kernel
def _admit(queue: Queue, labels: Labels, label: int, time: int, value: float) -> None:
    order = labels.order[label]
    process = queue.process[order]
    barred = _only_order_before(queue, labels, labels.parent[label]) if queue.only_order[process] == order else order
    if value < labels.best[0, process]:
        if barred != labels.barred[process]:
            labels.best[1, process] = labels.best[0, process]
        labels.best[0, process], labels.barred[process] = value, barred
        for follower in range(len(queue.process)):
            if follower != order and follower != barred:
                _extend(queue, labels, label, process, time, value, follower)
    elif barred != labels.barred[process]:
        labels.best[1, process] = value
        if labels.barred[process] != NONE:
            _extend(queue, labels, label, process, time, value, labels.barred[process])


@inline_kernel
def _extend(queue: Queue, labels: Labels, label: int, process: int, time: int, value: float, follower: int) -> None:
    end = time + queue.lead[process, follower]
    if end >= len(queue.wall):
        return
    then, value = end & (labels.arrival.shape[1] - 1), value + queue.change_cost[process, follower]
    arrival, source = labels.arrival[:, then, follower], labels.arrival_from[:, then, follower]
    if queue.only_order[queue.process[follower]] == NONE:
        if value < arrival[0]:
            arrival[0], source[0] = value, label
    elif value < arrival[1]:
        before = _only_order_before(queue, labels, label)
        alike = arrival[0] < np.inf and before == _only_order_before(queue, labels, source[0])
        if value < arrival[0]:
            if not alike:
                arrival[1], source[1] = arrival[0], source[0]
            arrival[0], source[0] = value, label
        elif not alike:
            arrival[1], source[1] = value, label


@inline_kernel
def _only_order_before(queue: Queue, labels: Labels, label: int) -> int:
    """A label's order, if that is the only one of its process."""
    return int(queue.only_order[queue.process[labels.order[label]]]) if label else NONE
