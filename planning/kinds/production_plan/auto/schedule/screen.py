"""Turns away, unscored, most moves that put runs beside others with very different parts.

How different is too different is learnt from the moves that pass, so where parts matter little it lets all through.
"""

from planning.kinds.production_plan.auto.schedule.state import NONE, State
from planning.search.kernel import Array, inner, inner_inline
from planning.search.numba_internals import popcount
from planning.search.rng import below

PROBE_ONE_IN = 32
"""How often a move is scored however unpromising it looks, to keep the screen honest."""
SCREENED_SHARE = 0.15
"""The share of acceptable moves that the screen may turn away."""
STEP = 0.02

Block = tuple[int, int, int]
"""A line, a position on it, and the position after the block."""


@inner_inline
def _product_at(state: State, line: int, position: int) -> int:
    if not 0 <= position < state.schedule.totals[line].runs:
        return NONE
    return int(state.tables.sides[state.schedule.runs[line, position].side].product)


@inner_inline
def _difference(state: State, line: int, one: int, other: int) -> int:
    bits, first, count = state.part_sets.bits, line * (state.part_sets.products + 1), 0
    for word in range(bits.shape[1] if one != NONE and other != NONE else 0):
        count += popcount(bits[first + one, word] ^ bits[first + other, word])
    return count


@inner
def variety_added(state: State, old: Block, new: Block, backwards: bool) -> int:
    """By how many parts neighbours differ more, once a block has taken the place of another. Either may be empty."""
    line = old[0]
    if state.is_built or not state.tables.lines[line].has_loads:
        return 0
    before, after, added = _product_at(state, line, old[1] - 1), _product_at(state, line, old[2]), 0
    for sign, (source, first, end) in ((-1, old), (1, new)):
        if first == end:
            added += sign * _difference(state, line, before, after)
        else:
            head, tail = _product_at(state, source, first), _product_at(state, source, end - 1)
            head, tail = (tail, head) if backwards and sign > 0 else (head, tail)
            added += sign * (_difference(state, line, before, head) + _difference(state, line, tail, after))
    return added


@inner_inline
def passes(state: State, rng: Array, variety: int) -> bool:
    screen = state.schedule.screen[0]
    screen.variety, screen.is_asked = variety, True
    return bool(variety <= screen.most_variety or below(rng, PROBE_ONE_IN) == 0)


@inner_inline
def learn(state: State) -> None:
    """For when the move in hand has been accepted."""
    screen = state.schedule.screen[0]
    if screen.is_asked and screen.variety > screen.most_variety:
        screen.most_variety += STEP * PROBE_ONE_IN * (1 - SCREENED_SHARE)
    elif screen.is_asked:
        screen.most_variety = max(0.0, screen.most_variety - STEP * SCREENED_SHARE)
