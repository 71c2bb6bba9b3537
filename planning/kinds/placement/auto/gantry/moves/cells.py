"""Moves that pass placements between heads and cycles. Each edits the cells and says if that is worth a trial."""

from planning.kinds.placement.auto.gantry.cycles.routes import best_stop
from planning.kinds.placement.auto.gantry.cycles.state import PICKS, PLACES, Arm, State, live
from planning.kinds.placement.auto.gantry.cycles.trial import edit
from planning.kinds.placement.auto.gantry.moves.choices import (
    cycle_of_family,
    holds,
    placement_of_part,
    route_mate,
    slot_under_head,
)
from planning.kinds.placement.auto.neighbours import neighbour
from planning.kinds.placement.auto.set_up import NONE
from planning.search.kernel import Array, inner, inner_inline
from planning.search.rng import below


@inner
def _pick_change(arm: Arm, state: State, cycle: int, head: int, item: int) -> float:
    """About what it adds to have a head pick from another reel."""
    reel, leaving = state.set_up.reels[max(item, 0)], state.cells[cycle, head].pick
    x, y, size = reel.x - arm.heads[head].x, reel.y - arm.heads[head].y, state.cycles[cycle].size
    return best_stop(arm, True, live(state, cycle, PICKS), size, leaving, x, y, item, 0)[0]


@inner
def _place_change(arm: Arm, state: State, cycle: int, head: int, item: int) -> float:
    """About what it adds to have a head place another placement."""
    placement, leaving = state.placements[max(item, 0)], state.cells[cycle, head].place
    x, y, size = placement.x - arm.heads[head].x, placement.y - arm.heads[head].y, state.cycles[cycle].size
    return best_stop(arm, False, live(state, cycle, PLACES), size, leaving, x, y, item, placement.layer)[0]


@inner_inline
def _places_change(arm: Arm, state: State, a: int, head_a: int, b: int, head_b: int) -> float:
    placement_a, placement_b = state.cells[a, head_a].placement, state.cells[b, head_b].placement
    return _place_change(arm, state, a, head_a, placement_b) + _place_change(arm, state, b, head_b, placement_a)


@inner
def exchange(state: State, a: int, head_a: int, b: int, head_b: int) -> bool:
    """Exchanges two cells' placements, with their reels, if the nozzles allow."""
    placement_a, reel_a = state.cells[a, head_a].placement, state.cells[a, head_a].reel
    placement_b, reel_b = state.cells[b, head_b].placement, state.cells[b, head_b].reel
    if not (holds(state, a, head_a, placement_b) and holds(state, b, head_b, placement_a)):
        return False
    edit(state, a, head_a, placement_b, reel_b)
    edit(state, b, head_b, placement_a, reel_a)
    return True


@inner_inline
def trade_placements(arm: Arm, state: State, placement: int, other: int, allowed: float) -> bool:
    """Two heads that pick the same part exchange where they place it."""
    a, head_a = state.placements[placement].cycle, state.placements[placement].head
    b, head_b = state.placements[other].cycle, state.placements[other].head
    if a == b and (placement == other or arm.heads_alike):
        return False
    if a != b and _places_change(arm, state, a, head_a, b, head_b) > allowed + arm.margin:
        return False
    edit(state, a, head_a, other, state.cells[a, head_a].reel)
    edit(state, b, head_b, placement, state.cells[b, head_b].reel)
    return True


@inner
def _waits_for_feeder(state: State, placement: int) -> bool:
    own = state.placements[placement]
    cell, picks = state.cells[own.cycle, own.head], live(state, own.cycle, PICKS)
    again = picks[cell.pick - 1].item == cell.reel or picks[cell.pick + 1].item == cell.reel
    return bool(again and state.set_up.slots[state.set_up.reels[cell.reel].slot].feed_time > 0)


@inner
def _legs_tell(state: State, placement: int, other: int) -> bool:
    """Whether a swap leaves each cycle's speed and camera as they are, and saves no wait for a feeder."""
    if other == NONE or state.placements[placement].handling != state.placements[other].handling:
        return False
    return not (_waits_for_feeder(state, placement) or _waits_for_feeder(state, other))


@inner_inline
def swap_cells(arm: Arm, state: State, placement: int, b: int, head_b: int, allowed: float) -> bool:
    """A placement changes cells with another placement, or with an idle head."""
    a, head_a = state.placements[placement].cycle, state.placements[placement].head
    one, other = state.cells[a, head_a], state.cells[b, head_b]
    if one.reel == other.reel or (a == b and arm.heads_alike and one.nozzle == other.nozzle):
        return False  # the first is a trade, and the second changes nothing
    if not (holds(state, a, head_a, other.placement) and holds(state, b, head_b, placement)):
        return False
    # Within one cycle, or with one stop, the estimates do not add up.
    if a != b and state.cycles[a].size > 1 and (arm.plain or _legs_tell(state, placement, other.placement)):
        change = _pick_change(arm, state, a, head_a, other.reel) + _pick_change(arm, state, b, head_b, one.reel)
        if change > allowed + arm.slack:
            return False
        if change + _places_change(arm, state, a, head_a, b, head_b) > allowed + arm.margin:
            return False
    return exchange(state, a, head_a, b, head_b)


@inner_inline
def placement_picked_alongside(arm: Arm, state: State, rng: Array, placement: int) -> int:
    """A placement whose reel this placement's head passes over anyway."""
    cycle = state.placements[placement].cycle
    slot = slot_under_head(arm, state, rng, cycle, state.placements[placement].head, 1)
    if slot == NONE or state.set_up.slots[slot].reel == NONE:
        return NONE
    reel = state.set_up.reels[state.set_up.slots[slot].reel]
    return placement_of_part(state, rng, reel.part, state.cycles[cycle].family)


@inner_inline
def placement_placed_alongside(state: State, rng: Array, placement: int) -> int:
    """A placement near one that this placement's cycle places."""
    return neighbour(state.near, rng, route_mate(state, rng, state.placements[placement].cycle))


@inner
def rotate_heads(state: State, rng: Array, cycle: int) -> bool:
    """Shifts the parts on a range of heads by one head, which keeps the strokes within it."""
    heads = state.cells.shape[1]
    first, last = (0, heads - 1) if below(rng, 2) else (below(rng, heads), below(rng, heads))
    if below(rng, 2):
        first, last = last, first
    step = 1 if first < last else -1
    for head in range(first, last, step):
        if not exchange(state, cycle, head, cycle, head + step):
            return False
    return first != last


@inner
def cross_cycles(state: State, rng: Array, a: int) -> bool:
    """Two cycles exchange the parts on a range of heads, often a whole stroke."""
    heads, b = state.cells.shape[1], cycle_of_family(state, rng, state.cycles[a].family)
    count = min(heads, 2 + below(rng, max(1, heads // 2)))
    first_a = below(rng, heads - count + 1)
    first_b = first_a if below(rng, 2) else below(rng, heads - count + 1)
    for offset in range(count if a != b else 0):
        if not exchange(state, a, first_a + offset, b, first_b + offset):
            return False
    return a != b


@inner
def cross_routes(state: State, rng: Array, placement: int, other: int, route: int) -> bool:
    """Two cycles exchange the parts on a few stops in a row, from those of two placements."""
    a, b = state.placements[placement].cycle, state.placements[other].cycle
    one, two = state.cells[a, state.placements[placement].head], state.cells[b, state.placements[other].head]
    stop_a, stop_b = (one.pick, two.pick) if route == PICKS else (one.place, two.place)
    way_a, way_b, count = 2 * below(rng, 2) - 1, 2 * below(rng, 2) - 1, 2 + below(rng, 1 + below(rng, 5))
    if a == b or not 1 <= stop_a + way_a * (count - 1) <= state.cycles[a].size:
        return False
    if not 1 <= stop_b + way_b * (count - 1) <= state.cycles[b].size:
        return False
    for offset in range(count):
        head_a, head_b = (
            live(state, a, route)[stop_a + way_a * offset].head,
            live(state, b, route)[stop_b + way_b * offset].head,
        )
        if not exchange(state, a, head_a, b, head_b):
            return False
    return True
