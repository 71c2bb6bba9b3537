"""A quicker walk for the classic problem: one width, one cost, no stop cost and up to 128 parts.

`longest_path` prices a change from its joints, and only those that pass are scored in full. The price is too
high only now and then, for pieces so short that their ends describe steps beyond them.
"""

from typing import NamedTuple

import numpy as np

from planning.kinds.changeover.auto.metropolis import Population
from planning.kinds.changeover.auto.moves import copy, exchange, reverse, swap
from planning.kinds.changeover.loads.keep_needed_soonest import SHORT_WORDS, Classes, Sets
from planning.kinds.changeover.loads.longest_path import (
    Spans,
    added_by_joining,
    extend,
    new_spans,
    read_backward,
    read_forward,
)
from planning.search.kernel import Array, inline_kernel, kernel
from planning.search.rng import allowance, below

REVERSALS, SWAPS, INSERTIONS, BLOCKS = 4, 1, 3, 2
"""How often each change is tried."""
TRIES = 6
"""One kind of change is tried this often in a row, which the processor can foresee."""
SHORT_BLOCK = 3
"""A longer block is priced by its two ends, and not job by job."""
HOPELESS = 10
"""In temperatures. A change that adds more would pass once in 20,000 times, and is not worth a random number."""


class Splicer(NamedTuple):
    spans: Spans
    known: Array
    trial: Array
    """Between changes, the same order as `known`."""
    precedence: Array
    step_of: Array
    """Scratch."""
    load_cost: float
    first_filling: int
    """The loads that go into empty slots, which are the same for every order."""


def new_splicer(classes: Classes, sets: Sets, precedence: Array, free_start: bool) -> Splicer | None:
    """None if the problem is not the classic one."""
    jobs, bits = len(sets.bits) - 2, sets.bits.copy()
    if jobs < 2 or classes.stop_cost or len(classes.width) > 1 or bits.shape[1] > SHORT_WORDS:
        return None
    parts = int(np.bitwise_count(np.bitwise_or.reduce(bits)).sum())
    first_filling = 0 if free_start else min(classes.capacity, parts) - int(sets.width[jobs])
    if free_start:
        bits[jobs] = 0
    order, step_of = np.array([jobs, *range(jobs), jobs + 1], np.uint32), np.zeros(jobs, np.int64)
    spans = new_spans(bits, classes.capacity)
    return Splicer(spans, order, order.copy(), precedence, step_of, float(classes.cost[0]), first_filling)


@inline_kernel
def _note_steps(order: Array, step_of: Array) -> None:
    for step in range(1, len(order) - 1):
        step_of[order[step]] = step


@inline_kernel
def _keeps_precedence(splicer: Splicer) -> bool:
    precedence, step_of = splicer.precedence, splicer.step_of
    if len(precedence):
        _note_steps(splicer.trial, step_of)
        for pair in range(len(precedence)):
            if step_of[precedence[pair, 0]] > step_of[precedence[pair, 1]]:
                return False
    return True


@kernel
def _settle(splicer: Splicer, first: int, last: int, allowed: float) -> bool:
    """Adopts the trial order, which differs in these steps, if it is legal and adds no more than is allowed."""
    spans, known, trial = splicer.spans, splicer.known, splicer.trial
    if _keeps_precedence(splicer):
        ceiling = spans.forward.loads[-1] + allowed
        if read_forward(spans, trial, first, last) <= ceiling:
            read_backward(spans, trial, first, last)
            copy(trial, first, last, known, first)
            return True
        read_forward(spans, known, first, last)
    copy(known, first, last, trial, first)
    return False


@inline_kernel
def _allowed(price: int, temperature: float, rng: Array) -> float:
    """How many loads a change may add."""
    return allowance(rng, temperature) if price <= HOPELESS * temperature else 0.0


@inline_kernel
def _added_between(spans: Spans, order: Array, before: int, head: int, tail: int, after: int) -> int:
    """For putting the block from step `head` to step `tail`, which may run backwards, between two steps."""
    up_to, onward = spans.forward.ends, spans.backward.ends
    if abs(tail - head) >= SHORT_BLOCK:
        front, back = (onward[head], up_to[tail]) if head < tail else (up_to[head], onward[tail])
        return added_by_joining(spans, up_to[before], front) + added_by_joining(spans, back, onward[after])
    extend(spans, up_to[before], order[head])
    while head != tail:
        head += 1 if head < tail else -1
        extend(spans, spans.spare_end, order[head])
    return added_by_joining(spans, spans.spare_end, onward[after])


@inline_kernel
def _added_by_closing(spans: Spans, first: int, size: int) -> int:
    return added_by_joining(spans, spans.forward.ends[first - 1], spans.backward.ends[first + size])


@inline_kernel
def _two_steps(splicer: Splicer, rng: Array) -> tuple[int, int]:
    one, other = 1 + below(rng, len(splicer.step_of)), 1 + below(rng, len(splicer.step_of) - 1)
    return (one, other + 1) if other >= one else (other, one)


@inline_kernel
def _try_reversals(splicer: Splicer, temperature: float, rng: Array) -> None:
    spans = splicer.spans
    for _ in range(TRIES):
        first, last = _two_steps(splicer, rng)
        price = added_by_joining(spans, spans.forward.ends[first - 1], spans.forward.ends[last])
        price += added_by_joining(spans, spans.backward.ends[first], spans.backward.ends[last + 1])
        allowed = _allowed(price, temperature, rng)
        if price <= allowed:
            reverse(splicer.known, splicer.trial, first, last)
            _settle(splicer, first, last, allowed)


@inline_kernel
def _try_swaps(splicer: Splicer, temperature: float, rng: Array) -> None:
    for _ in range(TRIES):
        first, last = _two_steps(splicer, rng)
        price = _added_between(splicer.spans, splicer.known, first - 1, last, last, first + 1)
        price += _added_between(splicer.spans, splicer.known, last - 1, first, first, last + 1)
        allowed = _allowed(price, temperature, rng)
        if price <= allowed:
            swap(splicer.known, splicer.trial, first, last)
            _settle(splicer, first, last, allowed)


@inline_kernel
def _try_places(splicer: Splicer, size: int, temperature: float, rng: Array) -> None:
    """Tries to move one block of jobs, perhaps turned round."""
    spans, known, places = splicer.spans, splicer.known, len(splicer.step_of) + 1 - size
    first, turn = 1 + below(rng, places), below(rng, 2) == 1
    closing = _added_by_closing(spans, first, size)
    for _ in range(TRIES):
        place, last = 1 + below(rng, places - 1), first + size - 1
        later = place >= first
        place += later
        head, tail = (last, first) if turn else (first, last)
        gap = place - 1 + size * later
        price = closing + _added_between(spans, known, gap, head, tail, gap + 1)
        allowed = _allowed(price, temperature, rng)
        if price <= allowed:
            low, high = min(first, place), max(first, place) + size - 1
            exchange(known, splicer.trial, low, high, size, later, turn)
            if _settle(splicer, low, high, allowed):
                first, closing = place, _added_by_closing(spans, place, size)


@inline_kernel
def _try_changes(splicer: Splicer, temperature: float, rng: Array) -> None:
    how = below(rng, REVERSALS + SWAPS + INSERTIONS + BLOCKS)
    if how < REVERSALS:
        _try_reversals(splicer, temperature, rng)
    elif how < REVERSALS + SWAPS:
        _try_swaps(splicer, temperature, rng)
    else:
        size = 1 if how < REVERSALS + SWAPS + INSERTIONS else 1 + below(rng, len(splicer.step_of) // 2)
        _try_places(splicer, size, temperature, rng)


@kernel
def splice(splicer: Splicer, population: Population, moves: int, temperature: float, rng: Array) -> None:
    """Tries `moves` changes on each order of two jobs or more."""
    spans, order, steps = splicer.spans, splicer.known, len(splicer.step_of)
    for walker in range(len(population.cost)):
        for job, step in enumerate(population.step_of[walker]):
            order[step] = splicer.trial[step] = job
        read_forward(spans, order, 1, steps)
        read_backward(spans, order, 1, steps)
        for _ in range(0, moves, TRIES):
            _try_changes(splicer, temperature / splicer.load_cost, rng)
            population.cost[walker] = splicer.load_cost * (splicer.first_filling + spans.forward.loads[-1])
            if population.cost[walker] < population.best_cost[walker]:
                population.best_cost[walker] = population.cost[walker]
                _note_steps(order, population.best_step_of[walker])
        _note_steps(order, population.step_of[walker])
