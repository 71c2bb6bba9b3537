"""The fewest loads of an order as a longest path, when all feeders have one width and one cost.

A span of steps that needs `n` different parts must load `n - capacity` of them after its first step. The fewest loads
are the most that a chain of spans forces, each starting on the step where the last one ended: that is the dual of
keep-needed-soonest. A chain reads the same backwards, so an order that is cut up and joined anew can be priced from
the ends of its pieces alone.
"""

from typing import NamedTuple

import numpy as np

from planning.search.kernel import Array, inline_kernel, kernel
from planning.search.numba_internals import VECTOR_WORDS, most_of_pairs, popcount

DEPTH = VECTOR_WORDS
"""How many steps of a piece its end describes."""
LOADS, LOW, HIGH = 0, 1, 2
"""An end's rows: loads, and two words of parts."""


class Reading(NamedTuple):
    """An order, read one way. It has a step before its jobs for the bank at the start, and an empty one after them."""

    loads: Array
    """Those that the steps read so far force."""
    start: Array
    """Where the best span to each step starts. It never moves against the reading."""
    ends: Array
    """`ends[step, :, depth]` has the loads at the step read `depth` before, and the parts needed from that one on."""


class Spans(NamedTuple):
    bits: Array
    capacity: int
    forward: Reading
    backward: Reading
    spare_end: Array


def new_spans(bits: Array, capacity: int) -> Spans:
    """`bits` has two words for each job, then for the bank at the start, then for the empty last step."""
    steps = len(bits)
    forward, backward = (
        Reading(np.zeros(steps, np.int64), np.full(steps, first), np.zeros((steps, 3, DEPTH), np.uint64))
        for first in (0, steps - 1)
    )
    forward.ends[0, LOW:] = bits[-2, :, None]
    return Spans(bits, capacity, forward, backward, np.zeros((3, DEPTH), np.uint64))


@inline_kernel
def _best_span(spans: Spans, reading: Reading, order: Array, step: int, stride: int) -> tuple[int, int]:
    """Where the best span to a step starts, and the loads of the chain that it ends."""
    bits, furthest = spans.bits, reading.start[step - stride]
    low, high = bits[order[step], 0], bits[order[step], 1]
    most, earlier, start = -1, step, step
    while earlier != furthest:
        earlier -= stride
        job = order[np.uint64(earlier)]
        low, high = low | bits[job, 0], high | bits[job, 1]
        forced = reading.loads[np.uint64(earlier)] + popcount(low) + popcount(high)
        start, most = earlier if forced > most else start, max(most, forced)
    return start, max(reading.loads[step - stride], most - spans.capacity)


@inline_kernel
def _read(spans: Spans, reading: Reading, order: Array, first: int, last: int, stride: int) -> None:
    """Stops once the reading falls into step with the old one, as it soon does after a change that adds nothing."""
    for step in range(first, len(order) if stride > 0 else -1, stride):
        start, loads = _best_span(spans, reading, order, step, stride)
        if (step - last) * stride > 0 and (start != reading.start[step] or loads != reading.loads[step]):
            last = step
        if (step - last) * stride >= DEPTH and (start - last) * stride > 0:
            return
        _deepen(reading.ends[step - stride], spans.bits[order[step], 0], spans.bits[order[step], 1], reading.ends[step])
        reading.start[step], reading.loads[step], reading.ends[step, LOADS, 0] = start, loads, loads


@kernel
def read_forward(spans: Spans, order: Array, first: int, last: int) -> int:
    """Takes in a change to some steps. Gives the loads of the whole order, less those that first fill the bank."""
    _read(spans, spans.forward, order, first, last, 1)
    return spans.forward.loads[-1]  # type: ignore[no-any-return]


@kernel
def read_backward(spans: Spans, order: Array, first: int, last: int) -> None:
    _read(spans, spans.backward, order, last, first, -1)


@inline_kernel
def _deepen(end: Array, low: np.uint64, high: np.uint64, longer: Array) -> None:
    for depth in range(DEPTH - 1, 0, -1):
        longer[LOADS, depth] = end[LOADS, depth - 1]
        longer[LOW, depth], longer[HIGH, depth] = end[LOW, depth - 1] | low, end[HIGH, depth - 1] | high
    longer[LOW, 0], longer[HIGH, 0] = low, high


@inline_kernel
def extend(spans: Spans, end: Array, job: int) -> None:
    """Makes `spare_end` the end of a piece with one more job, by the spans that start within its depth."""
    low, high = spans.bits[job, 0], spans.bits[job, 1]
    most = np.int64(end[LOADS, 0]) + spans.capacity
    for depth in range(DEPTH):
        parts = popcount(end[LOW, depth] | low) + popcount(end[HIGH, depth] | high)
        most = max(most, np.int64(end[LOADS, depth]) + parts)
    _deepen(end, low, high, spans.spare_end)
    spans.spare_end[LOADS, 0] = most - spans.capacity


@inline_kernel
def added_by_joining(spans: Spans, one: Array, other: Array) -> int:
    """By how much the best chain across a joint of two ends passes the loads of the order as it is."""
    return most_of_pairs(one, other) - spans.capacity - spans.forward.loads[-1]  # type: ignore[no-any-return]
