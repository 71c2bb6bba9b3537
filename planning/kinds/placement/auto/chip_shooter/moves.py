"""A chip shooter's moves. Each is tried at once, and says whether it was kept."""

from planning.kinds.placement.auto.chip_shooter.splice import Stretch, try_splice
from planning.kinds.placement.auto.chip_shooter.state import Mechanics, State, retime_around, table_time
from planning.kinds.placement.auto.log import entries
from planning.kinds.placement.auto.neighbours import neighbour
from planning.kinds.placement.auto.set_up import (
    NONE,
    far_slot,
    keep_reels,
    lift,
    mount_spare,
    move_block,
    move_reel,
    other_reel,
    price_change,
    undo_reels,
)
from planning.search.kernel import Array, inner, inner_inline
from planning.search.rng import below

LONGEST_STRETCH = 24
LONGEST_REVERSAL = 200
FURTHEST_SPLICE = 1000
"""Turns that a kept move may have to shift."""


@inner_inline
def placement_on_reel(state: State, rng: Array, reel: int, like: int) -> int:
    """A placement of a reel's part in the same batch as another placement."""
    part, batch = state.set_up.reels[reel].part, state.placements[like].batch
    first, end = state.first_placement[part, batch], state.first_placement[part, batch + 1]
    return NONE if first == end else int(first + below(rng, end - first))


@inner_inline
def partner(mechanics: Mechanics, state: State, rng: Array, placement: int) -> int:
    """A placement that could follow this one cheaply: close by, and from the same reel or one beside it."""
    if below(rng, 3) == 0:
        return neighbour(state.near_same_part, rng, placement)
    own = state.set_up.reels[state.placements[placement].reel]
    away = below(rng, below(rng, 8) + 1)
    slot = own.slot + own.width + away if below(rng, 2) else own.slot - 1 - away
    if below(rng, 32) == 0:
        slot = state.set_up.reels[state.placements[below(rng, len(state.placements))].reel].slot
    if not 0 <= slot < len(state.set_up.slots) or state.set_up.slots[slot].reel == NONE:
        return NONE
    one = placement_on_reel(state, rng, state.set_up.slots[slot].reel, placement)
    other = placement_on_reel(state, rng, state.set_up.slots[slot].reel, placement)
    return (
        one
        if one == other
        or table_time(mechanics, state, placement, one) <= table_time(mechanics, state, placement, other)
        else other
    )


@inner_inline
def bring_together(mechanics: Mechanics, state: State, rng: Array, placement: int, other: int, limit: float) -> bool:
    """Puts a stretch that ends in `placement` beside `other`: as an insertion, an exchange or a reversal."""
    here, there, behind, choice = (
        state.placements[placement].turn,
        state.placements[other].turn,
        below(rng, 2),
        below(rng, 8),
    )
    if here == there or abs(here - there) > (LONGEST_REVERSAL if choice == 0 else FURTHEST_SPLICE):
        return False
    if choice == 0:
        start, end = min(here, there) + behind, max(here, there) + behind
        return try_splice(mechanics, state, placement, Stretch(start, end, True), Stretch(end, end, False), limit)
    length = 1 + below(rng, 1 + below(rng, LONGEST_STRETCH)) * below(rng, 2)
    onward, displaced = below(rng, 2), (1 + below(rng, length) if choice < 3 else 0)
    start = here if onward else here + 1 - length
    cut = there + 1 if behind else there - displaced
    moving, giving_way = Stretch(start, start + length, onward != behind), Stretch(cut, cut + displaced, choice == 1)
    return try_splice(mechanics, state, placement, moving, giving_way, limit)


@inner
def _retime_reels(mechanics: Mechanics, state: State) -> float:
    change = 0.0
    for index in entries(state.set_up.moved):
        part = state.set_up.reels[index].part
        for placement in range(state.first_placement[part, 0], state.first_placement[part, -1]):
            change += retime_around(mechanics, state, placement)
    return change


@inner
def _restore_reels(mechanics: Mechanics, state: State) -> None:
    moved = len(entries(state.set_up.moved))
    undo_reels(state.set_up)
    state.set_up.moved[0] = moved  # the log still names the reels whose moves must be timed again
    _retime_reels(mechanics, state)
    keep_reels(state.set_up)


@inner
def _room_left(mechanics: Mechanics, state: State, allowed: float) -> float:
    """Times the rearranged reels, and gives what the rest of the move may still add."""
    weight = 0.0
    for index in entries(state.set_up.moved):
        weight = max(weight, state.set_up.reels[index].weight)
    return allowed * weight - price_change(state.set_up) - _retime_reels(mechanics, state)


@inner
def _settle(mechanics: Mechanics, state: State, keep: bool) -> bool:
    if keep:
        keep_reels(state.set_up)
    else:
        _restore_reels(mechanics, state)
    return keep


@inner
def _slide(state: State, reel: int, to: int) -> bool:
    """Moves a reel beside the one in slot `to`, and closes up those between."""
    own = state.set_up.reels[reel]
    if to > own.slot:
        start, beyond = own.slot + own.width, state.set_up.reels[state.set_up.slots[to].reel]
        return move_block(state.set_up, start, beyond.slot + beyond.width - start, 1, own.slot, False, True)
    return to < own.slot and move_block(state.set_up, to, own.slot - to, 1, to + own.width, False, True)


@inner
def shift_reels(mechanics: Mechanics, state: State, rng: Array, placement: int, allowed: float) -> bool:
    """Moves a reel, or a block of them, and leaves the sequence as it is."""
    set_up, choice = state.set_up, below(rng, 8)
    reel, step = state.placements[placement].reel, (1 + below(rng, 3)) * (2 * below(rng, 2) - 1)
    start, span = set_up.reels[reel].slot, 2 + below(rng, 1 + below(rng, len(set_up.slots)))
    if choice == 0:
        moved = move_block(set_up, start, span, 1, start + step, False, True)
    elif choice == 1:
        moved = move_block(set_up, start, 2 + below(rng, 6), 1, start, True, True)
    else:
        moved = move_reel(set_up, reel, far_slot(set_up, rng, reel) if choice == 2 else start + step, True)
    return _settle(mechanics, state, moved and _room_left(mechanics, state, allowed) >= 0)


@inner
def _run_of(state: State, placement: int, backward: bool) -> Stretch:
    """The turns in a row, round a placement's own, that pick from its reel."""
    own, turns = state.placements[placement], state.turns
    start, end = own.turn, own.turn + 1
    while start > own.layer_start and state.placements[turns[start - 1].placement].reel == own.reel:
        start -= 1
    while end < own.layer_end and state.placements[turns[end].placement].reel == own.reel:
        end += 1
    return Stretch(start, end, backward)


@inner
def carry_reel(mechanics: Mechanics, state: State, rng: Array, placement: int, other: int, allowed: float) -> bool:
    """Moves a reel beside another and its run of turns along with it."""
    reel, beside = state.placements[placement].reel, state.placements[other].reel
    run, target = _run_of(state, placement, below(rng, 2) == 0), _run_of(state, other, False)
    if reel == beside or abs(run.start - target.start) > FURTHEST_SPLICE:
        return False
    cut = target.start if below(rng, 2) else target.end
    if not _slide(state, reel, state.set_up.reels[beside].slot):
        return _settle(mechanics, state, False)
    room = _room_left(mechanics, state, allowed)
    return _settle(mechanics, state, try_splice(mechanics, state, placement, run, Stretch(cut, cut, False), room))


@inner
def _exchange_turns(mechanics: Mechanics, state: State, a: int, b: int) -> float:
    one, two = state.placements[a], state.placements[b]
    one.turn, two.turn = two.turn, one.turn
    state.turns[one.turn].placement, state.turns[two.turn].placement = a, b
    return retime_around(mechanics, state, a) + retime_around(mechanics, state, b)


@inner
def _exchange_parts(mechanics: Mechanics, state: State, a: int, b: int, shift: int) -> float:
    """Pairs off two parts' placements, which exchange turns. Doing it twice undoes it."""
    change = 0.0
    for batch in range(state.first_placement.shape[1] - 1):
        first_a, first_b = state.first_placement[a, batch], state.first_placement[b, batch]
        count_a, count_b = state.first_placement[a, batch + 1] - first_a, state.first_placement[b, batch + 1] - first_b
        for pair in range(min(count_a, count_b)):
            one, two = first_a + pair, first_b + (pair + shift) % count_b
            if state.placements[one].layer_start == state.placements[two].layer_start:
                change += _exchange_turns(mechanics, state, one, two)
    return change


@inner
def relabel(mechanics: Mechanics, state: State, rng: Array, placement: int, other: int, allowed: float) -> bool:
    """Two parts exchange both their slots and their turns, which leaves the carrier's moves much as they were."""
    one, two, shift = state.placements[placement], state.placements[other], below(rng, 4)
    if one.part == two.part or not move_reel(state.set_up, one.reel, state.set_up.reels[two.reel].slot, True):
        return _settle(mechanics, state, False)
    keep = _room_left(mechanics, state, allowed) >= _exchange_parts(mechanics, state, one.part, two.part, shift)
    if not keep:
        _exchange_parts(mechanics, state, one.part, two.part, shift)
    return _settle(mechanics, state, keep)


@inner
def _use_reel(mechanics: Mechanics, state: State, placement: int, reel: int) -> float:
    state.set_up.reels[state.placements[placement].reel].uses -= 1
    state.set_up.reels[reel].uses += 1
    state.placements[placement].reel = reel
    return retime_around(mechanics, state, placement)


@inner
def switch_reel(mechanics: Mechanics, state: State, rng: Array, placement: int, other: int, allowed: float) -> bool:
    """Picks from another reel of the part, in a turn beside `other` or where it is. An idle reel comes off."""
    set_up, old = state.set_up, state.placements[placement].reel
    new = other_reel(set_up, rng, old)
    if new == NONE:
        return False
    if set_up.reels[new].slot != NONE:
        other = placement_on_reel(state, rng, new, placement)
    elif not mount_spare(set_up, new, set_up.reels[state.placements[other].reel].slot + below(rng, 3) - 1):
        return _settle(mechanics, state, False)
    if set_up.reels[old].uses == 1 and not set_up.reels[old].locked:
        lift(set_up, old)
    room = (
        allowed * state.placements[placement].weight
        - _use_reel(mechanics, state, placement, new)
        + _room_left(mechanics, state, 0.0)
    )
    here, cut = state.placements[placement].turn, state.placements[other].turn + below(rng, 2)
    keep = room >= 0 or try_splice(
        mechanics, state, placement, Stretch(here, here + 1, False), Stretch(cut, cut, False), room
    )
    if not keep:
        _use_reel(mechanics, state, placement, old)
    return _settle(mechanics, state, keep)
