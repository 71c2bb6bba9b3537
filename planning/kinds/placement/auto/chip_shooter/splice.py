"""The one move of the sequence: two stretches of turns change places, and either may be reversed or empty.

A step pairs a table move with the carrier move `lead` turns on. Deep inside a stretch that keeps its direction, the
pairs stay as they are. So a trial lines up only the ends of long stretches, and takes no longer on a larger board.
"""

from typing import NamedTuple

from planning.kinds.placement.arrays.drives import longer
from planning.kinds.placement.auto.chip_shooter.state import Mechanics, State, carrier_time, in_ring, retime, table_time
from planning.search.kernel import inner, inner_inline


class Stretch(NamedTuple):
    start: int
    end: int
    backward: bool


@inner_inline
def _ends(state: State, placement: int, stretch: Stretch) -> tuple[int, int]:
    """The placements with which a stretch begins and ends."""
    first = state.turns[in_ring(state, placement, stretch.start)].placement
    last = state.turns[in_ring(state, placement, stretch.end - 1)].placement
    return (last, first) if stretch.backward else (first, last)


@inner_inline
def _last_placement(state: State, placement: int, ring: tuple[Stretch, ...]) -> int:
    last = placement
    for stretch in ring:
        if stretch.end > stretch.start:
            last = _ends(state, placement, stretch)[1]
    return last


@inner_inline
def _seams_time(mechanics: Mechanics, state: State, placement: int, ring: tuple[Stretch, ...]) -> float:
    """The moves from one stretch to the next, as if none of them could hide behind another."""
    before, time = _last_placement(state, placement, ring), 0.0
    for stretch in ring:
        if stretch.end > stretch.start:
            first, last = _ends(state, placement, stretch)
            time += table_time(mechanics, state, before, first)
            time += longer(mechanics.index_time, carrier_time(mechanics, state, before, first))
            before = last
    return time


@inner
def _ring_time(
    mechanics: Mechanics, state: State, placement: int, ring: tuple[Stretch, ...], whole: tuple[bool, ...]
) -> float:
    """The time of the stretches in this order, less the middle of those that need not be lined up `whole`."""
    before, line, size = _last_placement(state, placement, ring), state.scratch, 0
    for index, stretch in enumerate(ring):
        length = stretch.end - stretch.start
        if length > 0:
            first, last = _ends(state, placement, stretch)
            line[size].table = table_time(mechanics, state, before, first)
            line[size].carrier = carrier_time(mechanics, state, before, first)
            before, size, offset = last, size + 1, 1
            while offset < length:
                turn = stretch.end - offset if stretch.backward else stretch.start + offset
                line[size] = state.turns[in_ring(state, placement, turn)]
                size += 1
                offset = (
                    offset + 1 if whole[index] or offset != mechanics.lead else max(offset + 1, length - mechanics.lead)
                )
    time, ahead = 0.0, mechanics.lead if mechanics.lead < size else mechanics.lead % size
    for index in range(size):
        time += longer(line[index].table, line[ahead].carrier)
        ahead = ahead + 1 if ahead + 1 < size else 0
    return time


@inner
def _rewrite(mechanics: Mechanics, state: State, placement: int, start: int, stretches: tuple[Stretch, ...]) -> None:
    size = 0
    for stretch in stretches:
        for offset in range(stretch.end - stretch.start):
            turn = stretch.end - 1 - offset if stretch.backward else stretch.start + offset
            state.scratch[size].placement = state.turns[turn].placement
            size += 1
    for offset in range(size):
        state.turns[start + offset].placement = state.scratch[offset].placement
        state.placements[state.scratch[offset].placement].turn = start + offset
    for turn in range(start, start + size + 1):
        retime(mechanics, state, placement, turn)


@inner
def try_splice(mechanics: Mechanics, state: State, placement: int, one: Stretch, other: Stretch, limit: float) -> bool:
    """Makes the move, within the layer of `placement`, if it adds no more than `limit`."""
    own = state.placements[placement]
    early, late = (one, other) if one.end <= other.start else (other, one)
    if not own.layer_start <= early.start <= early.end <= late.start <= late.end <= own.layer_end:
        return False
    middle = Stretch(early.end, late.start, False)
    rest = Stretch(late.end, early.start + own.ring_end - own.ring_start, False)
    old = Stretch(early.start, early.end, False), middle, Stretch(late.start, late.end, False), rest
    new = late, middle, early, rest
    limit /= own.weight
    if (
        _seams_time(mechanics, state, placement, new) - _seams_time(mechanics, state, placement, old)
        > limit + mechanics.slack
    ):
        return False
    time = _ring_time(mechanics, state, placement, new, (late.backward, False, early.backward, False))
    if time - _ring_time(mechanics, state, placement, old, (early.backward, False, late.backward, False)) > limit:
        return False
    _rewrite(mechanics, state, placement, early.start, (late, middle, early))
    return True
