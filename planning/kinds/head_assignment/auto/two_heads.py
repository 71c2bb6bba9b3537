"""Shares two heads' parts out again by dynamic programming.

Near the least workload the heads have almost no time to spare, and only a trade of several parts at once fits.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from planning.kinds.head_assignment.auto.state import (
    SUITABILITY,
    UNHELD_PLACEMENTS,
    Heads,
    Records,
    gain_of,
    keep_records,
    lateness,
    shift,
)
from planning.kinds.head_assignment.instance import Instance
from planning.search.kernel import Array, inline_kernel, kernel
from planning.search.rng import below, shuffle, uniform

PARTS = 16
"""The most parts in a trade."""
COUNT = 3
"""The most placements of each."""
REACH = 2.5
"""The most work that a trade moves at any stage, in usual placements."""
FINEST, COARSE = 1000, 100
"""Cells to a usual placement: the most that exact times may need, and how many if times have to be rounded."""
FINE_RISE, FINE_RELIEF = 1.02, 0.5
TIE_NOISE = 0.5


class Table(NamedTuple):
    cell: float
    """Seconds."""
    reach: int
    """Cells."""
    order: Array
    """All parts, to be shuffled."""
    parts: Array
    gain: Array
    """By the number of `parts` considered and by `reach` plus the cells given: the best gain in suitability."""


def new_table(parts: int, usual_time: float, grain: float) -> Table:
    cell = grain if grain * FINEST >= usual_time else usual_time / COARSE
    reach = int(REACH * usual_time / cell) + 10
    gain = np.zeros((PARTS + 1, 2 * reach + 1), np.float32)
    return Table(cell, reach, np.arange(parts), np.zeros(PARTS, np.int64), gain)


@kernel
def rebalance(
    instance: Instance,
    heads: Heads,
    records: Records,
    table: Table,
    rng: Array,
    fines: Array,
    target: float,
    trades: int,
) -> None:
    """A head's fine rises while it is late, which drives its excess on until it reaches a head with time to spare."""
    for _ in range(trades):
        giver, taker = below(rng, len(fines)), below(rng, len(fines))
        if heads.load[giver] <= records.ceiling:  # a second draw favours the late heads
            giver = below(rng, len(fines))
        if giver != taker:
            _trade(instance, heads, table, rng, fines, giver, taker, target)
        if not heads.totals[UNHELD_PLACEMENTS]:
            keep_records(heads, records)
        on_time = True
        for head in range(len(fines)):
            if heads.load[head] > records.ceiling:
                fines[head], on_time = min(1e12, fines[head] * FINE_RISE), False
        if on_time:
            for head in range(len(fines)):
                fines[head] = max(1e-3, fines[head] * FINE_RELIEF)


@kernel
def _trade(
    instance: Instance, heads: Heads, table: Table, rng: Array, fines: Array, giver: int, taker: int, target: float
) -> None:
    stages = _choose_parts(heads, table, rng, giver, taker)
    table.gain[0, :] = -inf
    table.gain[0, table.reach] = 0
    for stage in range(stages):
        _add_part(instance, heads, table, stage, giver, taker)
    best, end = -inf, table.reach
    for state in range(2 * table.reach + 1):
        seconds = (state - table.reach) * table.cell
        fine = fines[giver] * lateness(heads.load[giver], -seconds, target)
        fine += fines[taker] * lateness(heads.load[taker], seconds, target)
        value = table.gain[stages, state] - fine
        if value + TIE_NOISE > best:
            value += TIE_NOISE * uniform(rng)
            if value > best:
                best, end = value, state
    for stage in range(stages - 1, -1, -1):
        end = _move_part(instance, heads, table, rng, stage, giver, taker, end)


@inline_kernel
def _choose_parts(heads: Heads, table: Table, rng: Array, giver: int, taker: int) -> int:
    shuffle(rng, table.order)
    found = 0
    for part in table.order:
        if found < PARTS and _movable(heads, part, giver, taker) + _movable(heads, part, taker, giver):
            table.parts[found] = part
            found += 1
    return found


@inline_kernel
def _movable(heads: Heads, part: int, giver: int, taker: int) -> int:
    return min(COUNT, heads.placed[giver, part]) if heads.grade[taker, part] > 0 else 0


@inline_kernel
def _gain(instance: Instance, heads: Heads, part: int, giver: int, taker: int, count: int) -> int:
    """A count below zero goes the other way."""
    if count < 0:
        return gain_of(instance, heads, part, taker, giver, -count)
    return gain_of(instance, heads, part, giver, taker, count) if count else 0


@inline_kernel
def _cells(instance: Instance, part: int, count: int, table: Table) -> int:
    return int(np.rint(max(-3.0 * table.reach, min(3.0 * table.reach, count * instance.time[part] / table.cell))))


@kernel
def _add_part(instance: Instance, heads: Heads, table: Table, stage: int, giver: int, taker: int) -> None:
    part, before, after = table.parts[stage], table.gain[stage], table.gain[stage + 1]
    after[:] = -inf
    for count in range(-_movable(heads, part, taker, giver), _movable(heads, part, giver, taker) + 1):
        cells, gain = (
            _cells(instance, part, count, table),
            np.float32(_gain(instance, heads, part, giver, taker, count)),
        )
        sources, ends = before[max(0, -cells) :], after[max(0, cells) :]
        for state in range(min(len(sources), len(ends))):
            ends[state] = max(ends[state], sources[state] + gain)


@kernel
def _move_part(
    instance: Instance, heads: Heads, table: Table, rng: Array, stage: int, giver: int, taker: int, end: int
) -> int:
    """Makes one of the moves that reach a state at its best gain, and gives the state before."""
    part, chosen, ties = table.parts[stage], 0, 0
    for count in range(-_movable(heads, part, taker, giver), _movable(heads, part, giver, taker) + 1):
        source, gain = end - _cells(instance, part, count, table), _gain(instance, heads, part, giver, taker, count)
        if 0 <= source <= 2 * table.reach and table.gain[stage, source] + gain == table.gain[stage + 1, end]:
            ties += 1
            chosen = count if below(rng, ties) == 0 else chosen
    heads.totals[SUITABILITY] += _gain(instance, heads, part, giver, taker, chosen)
    shift(instance, heads, part, giver, taker, chosen)
    return end - _cells(instance, part, chosen, table)
