"""Rebuilds a cycle's routes where the order of its stops has rules or costs that `insertion` does not know.

The stops that a move leaves alone keep their order. Each other one is timed in every position, and takes the best.
"""

import math

from planning.kinds.placement.arrays.drives import move_time
from planning.kinds.placement.auto.gantry.cycles.insertion import mend_places, sweep_picks
from planning.kinds.placement.auto.gantry.cycles.routes import copy_route, reverse, travel
from planning.kinds.placement.auto.gantry.cycles.state import PICKS, PLACES, Arm, State, live, spare
from planning.kinds.placement.auto.gantry.cycles.timing import fetch_time, may_open, placing_time
from planning.kinds.placement.auto.set_up import NONE, UNMOVED
from planning.search.kernel import inner, inner_inline


@inner
def rebuild_routes(arm: Arm, state: State, index: int) -> None:
    """In their spare version."""
    if arm.rising or arm.listed:
        _reinsert(arm, state, index, True, True)
        return
    cycle, cells, slow = state.cycles[index], state.cells[index], False
    for cell in cells:
        slow |= cell.placement != NONE and state.placements[cell.placement].slowness > 1
    old, new = live(state, index, PICKS), spare(state, index, PICKS)
    if not cycle.repick:
        copy_route(old, new, cycle.size)
    elif arm.sweeps and not slow:
        sweep_picks(arm, state.set_up.reels, cells, old, cycle.live_size, new, cycle.size)
    else:
        _reinsert(arm, state, index, True, False)
    old, new = live(state, index, PLACES), spare(state, index, PLACES)
    if not cycle.reroute:
        copy_route(old, new, cycle.size)
    elif not slow:
        mend_places(arm, state.placements, cells, old, cycle.live_size, new)
    else:
        _reinsert(arm, state, index, False, True)


@inner
def _reinsert(arm: Arm, state: State, index: int, picking: bool, placing: bool) -> None:
    """Rebuilds either route, or both in one order."""
    cells, old = state.cells[index], live(state, index, PICKS if picking else PLACES)
    size = kept = 0
    for stop in range(1, 0 if arm.rising else state.cycles[index].live_size + 1):
        head = old[stop].head
        cell = cells[head]
        same_pick = cell.reel == cell.live_reel and state.set_up.reels[cell.reel].was == UNMOVED
        if (same_pick or not picking) and (cell.placement == cell.live_placement or not placing):
            size, kept = size + 1, kept | 1 << head
            _write_stop(arm, state, index, size, head, picking, placing)
    for head, cell in enumerate(cells):
        if cell.placement != NONE and not kept >> head & 1:
            size += 1
            _write_stop(arm, state, index, size, head, picking, placing)
            if size > 1 and not arm.rising:
                _position_last_stop(arm, state, index, size, picking, placing)


@inner
def _write_stop(arm: Arm, state: State, index: int, number: int, head: int, picking: bool, placing: bool) -> None:
    cell, offset = state.cells[index, head], arm.heads[head]
    if picking:
        stop, reel = spare(state, index, PICKS)[number], state.set_up.reels[cell.reel]
        stop.x, stop.y = reel.x - offset.x, reel.y - offset.y
        stop.item, stop.head, stop.layer = cell.reel, head, 0
    if placing:
        stop, placement = spare(state, index, PLACES)[number], state.placements[cell.placement]
        stop.x, stop.y = placement.x - offset.x, placement.y - offset.y
        stop.item, stop.head, stop.layer = cell.placement, head, placement.layer


@inner_inline
def _position_last_stop(arm: Arm, state: State, index: int, size: int, picking: bool, placing: bool) -> None:
    """Passes it forward through the route, and then back to where it was best."""
    best, least = size, math.inf
    for position in range(size, 0, -1):
        time = _spare_time(arm, state, index, size, picking, placing)
        if time < least:
            best, least = position, time
        if position > 1:
            _swap_with_next(state, index, position - 1, picking, placing)
    for position in range(1, best):
        _swap_with_next(state, index, position, picking, placing)


@inner
def _swap_with_next(state: State, index: int, position: int, picking: bool, placing: bool) -> None:
    if picking:
        reverse(spare(state, index, PICKS), position, position + 1)
    if placing:
        reverse(spare(state, index, PLACES), position, position + 1)


@inner_inline
def _spare_time(arm: Arm, state: State, index: int, size: int, picking: bool, placing: bool) -> float:
    """Of the routes being rebuilt, with the moves from and to the live stops at either end."""
    cycle, picks, places = state.cycles[index], spare(state, index, PICKS), spare(state, index, PLACES)
    old_places = live(state, index, PLACES)
    time, x, y, slowness = 0.0, old_places[0].x, old_places[0].y, 1.0
    if picking:
        if not may_open(arm, state, cycle.before, picks[1].head):
            return math.inf
        time, x, y, slowness = fetch_time(arm, state, picks, size)
        time += travel(arm, live(state, index, PICKS)[0], picks[1])
    if not placing:
        return time + move_time(arm.drives, x - old_places[1].x, y - old_places[1].y) * slowness
    onward = travel(arm, places[size], old_places[cycle.live_size + 1])
    return time + placing_time(arm, state, places, size, x, y) + onward
