"""Moves that rearrange reels. Each edits the set-up and says whether the result is worth a trial."""

import math

from planning.kinds.placement.auto.gantry.cycles.state import Arm, State
from planning.kinds.placement.auto.gantry.cycles.trial import edit, touch
from planning.kinds.placement.auto.gantry.moves.cells import exchange
from planning.kinds.placement.auto.gantry.moves.choices import holds, slot_under_head
from planning.kinds.placement.auto.log import entries
from planning.kinds.placement.auto.set_up import NONE, far_slot, lift, mount_spare, move_block, move_reel, other_reel
from planning.search.kernel import Array, inner, inner_inline
from planning.search.rng import below

MOST_RIVALS = 12
"""Placements of a part up to which they are paired with care. More would seldom all find a good cell."""


@inner_inline
def reel_of(state: State, placement: int) -> int:
    return int(state.cells[state.placements[placement].cycle, state.placements[placement].head].live_reel)


@inner_inline
def placement_by_reel(state: State, rng: Array) -> int:
    """A placement chosen so that every reel is as likely, since a busy reel is slow to try and seldom moves."""
    part = state.set_up.reels[below(rng, len(state.set_up.reels))].part
    first, end = state.first_placement[part, 0], state.first_placement[part, -1]
    return NONE if first == end else int(first + below(rng, end - first))


@inner
def touch_moved_reels(state: State) -> None:
    for index in entries(state.set_up.moved):
        reel = state.set_up.reels[index]
        if reel.slot != reel.was:
            for placement in range(state.first_placement[reel.part, 0], state.first_placement[reel.part, -1]):
                if reel_of(state, placement) == index:
                    touch(state, state.placements[placement].cycle, True, False)


@inner_inline
def align_reel(arm: Arm, state: State, rng: Array, placement: int) -> bool:
    """Moves a placement's reel to where its head picks along with another; now and then, to anywhere."""
    reel, own = reel_of(state, placement), state.placements[placement]
    to = slot_under_head(arm, state, rng, own.cycle, own.head, state.set_up.reels[reel].width)
    if below(rng, 4) == 0:
        to = far_slot(state.set_up, rng, reel)
    return to != NONE and move_reel(state.set_up, reel, to, below(rng, 4) != 0)


@inner_inline
def shift_reels(state: State, rng: Array, placement: int) -> bool:
    """Moves a block of reels, or a comb of those that the heads reach together."""
    set_up, heads = state.set_up, state.cells.shape[1]
    slot = set_up.reels[reel_of(state, placement)].slot
    stride = max(1, round(abs(set_up.slots[slot].stride))) if below(rng, 2) else 1
    span = stride * (1 + below(rng, 2 * heads + 2)) + 1
    start = max(set_up.slots[slot].row_start, slot - stride * below(rng, span // stride))
    if below(rng, 16) == 0:
        start, span = set_up.slots[slot].row_start, set_up.slots[slot].row_end - set_up.slots[slot].row_start
    if set_up.slots[slot].stride == 0 and below(rng, 3) == 0:
        return move_block(set_up, start, span, 1, start, True, True)
    to = below(rng, len(set_up.slots)) if below(rng, 3) == 0 else start + (1 + below(rng, 3)) * (2 * below(rng, 2) - 1)
    return move_block(set_up, start, span, stride, to, False, True)


@inner_inline
def _is_unpaired(state: State, placement: int, reel: int) -> bool:
    cell = state.cells[state.placements[placement].cycle, state.placements[placement].head]
    return bool(cell.placement == placement and cell.reel == reel)


@inner_inline
def _best_pair(state: State, placement: int, reel: int, first: int, end: int) -> int:
    """Of a reel's placements in a range, the one whose cell suits this one best: in its cycle, or else nearest."""
    own, best, least = state.placements[placement], NONE, math.inf
    for other in range(first, end):
        rival = state.placements[other]
        apart = -1.0 if rival.cycle == own.cycle else abs(rival.x - own.x) + abs(rival.y - own.y)
        if apart < least and _is_unpaired(state, other, reel):
            best, least = other, apart
    return best


@inner
def relabel(state: State, placement: int, other: int) -> bool:
    """Two parts exchange both their reels' slots and their cells, as far as they pair up, so the strokes stay."""
    one, two = state.placements[placement], state.placements[other]
    reel_a, reel_b = reel_of(state, placement), reel_of(state, other)
    fit = holds(state, one.cycle, one.head, other) and holds(state, two.cycle, two.head, placement)
    if one.part == two.part or not fit or not move_reel(state.set_up, reel_a, state.set_up.reels[reel_b].slot, True):
        return False
    for family in range(len(state.first_cycle) - 1):
        first, end = state.first_placement[two.part, family], state.first_placement[two.part, family + 1]
        rivals = MOST_RIVALS if end - first <= MOST_RIVALS else 1
        for a in range(state.first_placement[one.part, family], state.first_placement[one.part, family + 1]):
            while first < end and not _is_unpaired(state, first, reel_b):
                first += 1
            b = _best_pair(state, a, reel_b, first, min(end, first + rivals))
            if b != NONE and _is_unpaired(state, a, reel_a):
                left, right = state.placements[a], state.placements[b]
                exchange(state, left.cycle, left.head, right.cycle, right.head)
    return True


@inner_inline
def switch_reel(arm: Arm, state: State, rng: Array, placement: int) -> bool:
    """Picks a placement from another reel of its part, which is mounted for it if need be. An idle reel comes off."""
    set_up, cycle, head = state.set_up, state.placements[placement].cycle, state.placements[placement].head
    old = reel_of(state, placement)
    new = other_reel(set_up, rng, old)
    if new == NONE:
        return False
    if set_up.reels[new].slot == NONE:
        to = slot_under_head(arm, state, rng, cycle, head, set_up.reels[old].width)
        if not mount_spare(set_up, new, to if below(rng, 4) else far_slot(set_up, rng, new)):
            return False
    if set_up.reels[old].uses == 1 and not set_up.reels[old].locked:
        lift(set_up, old)
    edit(state, cycle, head, placement, new)
    return True
