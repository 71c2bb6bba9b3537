"""A move edits cells and reels; here its exact cost is found, and it is kept or undone."""

import math

from planning.kinds.placement.arrays.drives import move_time
from planning.kinds.placement.auto.gantry.cycles.exact_insertion import rebuild_routes
from planning.kinds.placement.auto.gantry.cycles.insertion import mend_places, sweep_picks
from planning.kinds.placement.auto.gantry.cycles.routes import (
    copy_route,
    measure_legs,
    plain_time,
    strokes_time,
    travel,
)
from planning.kinds.placement.auto.gantry.cycles.state import PICKS, PLACES, Arm, Record, State, live, spare
from planning.kinds.placement.auto.gantry.cycles.timing import may_follow, whole_time
from planning.kinds.placement.auto.log import append, clear, entries
from planning.kinds.placement.auto.set_up import NONE, keep_reels, price_change, undo_reels
from planning.search.kernel import inner, inner_inline

FEW_CYCLES = 3


@inner_inline
def touch(state: State, index: int, repick: bool, reroute: bool) -> None:
    """Notes that a cycle is part of the move, and which of its routes must be rebuilt."""
    cycle = state.cycles[index]
    cycle.repick |= repick
    cycle.reroute |= reroute
    if not cycle.touched:
        cycle.touched = True
        append(state.touched, index)


@inner
def edit(state: State, index: int, head: int, placement: int, reel: int) -> None:
    cell = state.cells[index, head]
    touch(state, index, reel != cell.reel, placement != cell.placement)
    state.cycles[index].size += int(placement != NONE) - int(cell.placement != NONE)
    cell.placement, cell.reel = placement, reel


@inner_inline
def _cycle_time(arm: Arm, state: State, index: int) -> float:
    picks, places, size = live(state, index, PICKS), live(state, index, PLACES), state.cycles[index].size
    return plain_time(arm, picks, places, size) if arm.plain else whole_time(arm, state, index, picks, places, size)


@inner
def link_time(arm: Arm, state: State, before: int, after: int) -> float:
    """From the last placement of one cycle to the first pick of another, by way of the changer if need be."""
    last, first = live(state, before, PLACES)[state.cycles[before].size], live(state, after, PICKS)[1]
    if last.layer > live(state, after, PLACES)[1].layer:
        return math.inf
    if not arm.plain and not may_follow(arm, state, before, after, first.head):
        return math.inf
    has_changer, x, y = arm.changer
    if has_changer and state.cycles[before].phase != state.cycles[after].phase:
        return move_time(arm.drives, last.x - x, last.y - y) + move_time(arm.drives, first.x - x, first.y - y)
    return travel(arm, last, first)


@inner_inline
def _set_end(end: Record, via: tuple[bool, float, float], stop: Record, layer: int) -> None:
    end.x, end.y = (via[1], via[2]) if via[0] else (stop.x, stop.y)
    end.item, end.layer = NONE, layer


@inner
def refresh_link(arm: Arm, state: State, index: int) -> None:
    """Brings up to date all that depends on how a cycle follows the one before."""
    cycle = state.cycles[index]
    before = state.cycles[cycle.before]
    picks, places, earlier = live(state, index, PICKS), live(state, index, PLACES), live(state, cycle.before, PLACES)
    cycle.link = link_time(arm, state, cycle.before, index)
    via = arm.changer[0] and before.phase != cycle.phase, arm.changer[1], arm.changer[2]
    _set_end(picks[0], via, earlier[before.size], 0)
    _set_end(earlier[before.size + 1], via, picks[1], places[1].layer)
    places[0].layer = earlier[before.size].layer
    approach = travel(arm, picks[0], picks[1]) + arm.pick_time
    cycle.picking += approach - picks[1].leg
    picks[1].leg = approach
    earlier[before.size + 1].leg = travel(arm, earlier[before.size], earlier[before.size + 1])


@inner
def refresh_cycle(arm: Arm, state: State, index: int) -> None:
    """Brings up to date all that follows from a cycle's live routes, but for its links."""
    cycle, cells = state.cycles[index], state.cells[index]
    picks, places, size = live(state, index, PICKS), live(state, index, PLACES), cycle.size
    for cell in cells:
        if cell.reel != cell.live_reel:
            if cell.live_reel != NONE:
                state.set_up.reels[cell.live_reel].uses -= 1
            if cell.reel != NONE:
                state.set_up.reels[cell.reel].uses += 1
        cell.live_placement, cell.live_reel, cell.pick, cell.place = cell.placement, cell.reel, 0, 0
    seen = arm.plain
    for stop in range(1, size + 1):
        seen = seen or state.set_up.reels[picks[stop].item].vision != 0
        cells[picks[stop].head].pick, cells[places[stop].head].place = stop, stop
        placement = state.placements[places[stop].item]
        placement.cycle, placement.head = index, places[stop].head
    camera = arm.camera[0] and seen, arm.camera[1], arm.camera[2]
    _set_end(picks[size + 1], camera, places[1], 0)
    _set_end(places[0], camera, picks[size], places[0].layer)
    measure_legs(arm, True, picks, size)
    measure_legs(arm, False, places, size)
    cycle.live_size, cycle.time = size, _cycle_time(arm, state, index)
    cycle.picking = picks[1].leg + picks[size + 1].leg - 2 * arm.pick_time + strokes_time(arm, picks, size)[0]


@inner_inline
def _rebuild_picks(arm: Arm, state: State, limit: float) -> bool:
    """Gives up as soon as the picks alone cost more than `limit`."""
    change = 0.0
    for index in entries(state.touched):
        cycle = state.cycles[index]
        if cycle.size == 0:
            return False
        if cycle.repick:
            old, new = live(state, index, PICKS), spare(state, index, PICKS)
            picking = sweep_picks(arm, state.set_up.reels, state.cells[index], old, cycle.live_size, new, cycle.size)
            change += cycle.weight * (picking - cycle.picking)
            if change > limit:
                return False
    return True


@inner_inline
def _rebuild_places(arm: Arm, state: State) -> None:
    for index in entries(state.touched):
        cycle, old, new = state.cycles[index], live(state, index, PLACES), spare(state, index, PLACES)
        if not cycle.repick:
            copy_route(live(state, index, PICKS), spare(state, index, PICKS), cycle.size)
        if cycle.reroute:
            mend_places(arm, state.placements, state.cells[index], old, cycle.live_size, new)
        else:
            copy_route(old, new, cycle.size)


@inner
def _rebuild_exactly(arm: Arm, state: State, limit: float) -> bool:
    """Where many cycles are touched, gives up as soon as those so far cost more than `limit`."""
    change, touched = 0.0, entries(state.touched)
    for done, index in enumerate(touched):
        cycle = state.cycles[index]
        if cycle.size == 0 or (done >= FEW_CYCLES and change > limit):
            return False
        rebuild_routes(arm, state, index)
        if len(touched) > FEW_CYCLES:
            picks, places = spare(state, index, PICKS), spare(state, index, PLACES)
            old_picks, old_places = live(state, index, PICKS), live(state, index, PLACES)
            start, end = old_picks[0], old_places[cycle.live_size + 1]
            time = whole_time(arm, state, index, picks, places, cycle.size) - cycle.time
            time += travel(arm, start, picks[1]) - travel(arm, start, old_picks[1])
            change += cycle.weight * (time + travel(arm, places[cycle.size], end) - end.leg)
    return True


@inner_inline
def _flip(state: State) -> None:
    for index in entries(state.touched):
        state.cycles[index].live ^= 1


@inner_inline
def _exact_change(arm: Arm, state: State) -> float:
    change = 0.0
    for index in entries(state.touched):
        cycle = state.cycles[index]
        time = _cycle_time(arm, state, index)
        change += cycle.weight * (time - cycle.time + link_time(arm, state, cycle.before, index) - cycle.link)
        after = state.cycles[cycle.after]
        if not after.touched:
            change += after.weight * (link_time(arm, state, index, cycle.after) - after.link)
    return change


@inner_inline
def _release(state: State) -> None:
    for index in entries(state.touched):
        cycle = state.cycles[index]
        cycle.touched = cycle.repick = cycle.reroute = False
    clear(state.touched)


@inner
def undo(state: State) -> None:
    for index in entries(state.touched):
        state.cycles[index].size = state.cycles[index].live_size
        for cell in state.cells[index]:
            cell.placement, cell.reel = cell.live_placement, cell.live_reel
    _release(state)
    if len(entries(state.set_up.moved)):
        undo_reels(state.set_up)


@inner
def try_spare_routes(arm: Arm, state: State, limit: float) -> bool:
    """Makes the touched cycles' spare routes live if they add no more than `limit`, and else undoes the move."""
    _flip(state)
    if not _exact_change(arm, state) <= limit:
        _flip(state)
        undo(state)
        return False
    for index in entries(state.touched):
        refresh_cycle(arm, state, index)
    for index in entries(state.touched):
        refresh_link(arm, state, index)
        refresh_link(arm, state, state.cycles[index].after)
    _release(state)
    keep_reels(state.set_up)
    return True


@inner
def try_edits(arm: Arm, state: State, allowed: float) -> bool:
    """Keeps the edits if they add no more than is `allowed` for each time that their heaviest cycle counts."""
    weight = 0.0
    for index in entries(state.touched):
        weight = max(weight, state.cycles[index].weight)
    limit = allowed * weight - price_change(state.set_up)
    hopeless = limit + arm.slack * weight
    if arm.plain and _rebuild_picks(arm, state, hopeless):
        _rebuild_places(arm, state)
    elif arm.plain or not _rebuild_exactly(arm, state, hopeless):
        undo(state)
        return False
    return try_spare_routes(arm, state, limit)


@inner
def complete(arm: Arm, state: State) -> None:
    """Completes a new state, whose routes hold their stops in some order."""
    for index in range(len(state.cycles)):
        if not state.cycles[index].home:
            refresh_cycle(arm, state, index)
    for index in range(len(state.cycles)):
        refresh_link(arm, state, index)
