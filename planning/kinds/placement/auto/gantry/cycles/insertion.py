"""Rebuilds a cycle's routes in their spare version, after its cells or its reels have changed."""

from planning.kinds.placement.auto.gantry.cycles.routes import (
    best_stop,
    leg_between,
    measure_legs,
    reverse,
    strokes_time,
    travel,
)
from planning.kinds.placement.auto.gantry.cycles.state import Arm, Record
from planning.kinds.placement.auto.set_up import NONE
from planning.search.kernel import Array, inner, inner_inline


@inner_inline
def _along(reel: Record, offset: Record) -> float:
    """Where in a sweep the arm stands for a head's pick."""
    return float(reel.along - offset.x * reel.way_x - offset.y * reel.way_y)


@inner_inline
def _sort_in(heads: Array, reels: Array, picks: Array, size: int, way: float, head: int, item: int) -> None:
    """Adds a pick to a sweep. While it is built, `leg` holds each pick's place in the sweep."""
    reel, offset, index = reels[item], heads[head], size + 1
    x, y, along = reel.x - offset.x, reel.y - offset.y, way * _along(reel, offset)
    while index > 1 and picks[index - 1].leg > along:
        picks[index] = picks[index - 1]
        index -= 1
    stop = picks[index]
    stop.x, stop.y, stop.leg = x, y, along
    stop.item, stop.head, stop.layer = item, head, 0


@inner
def sweep_picks(arm: Arm, reels: Array, cells: Array, old: Array, old_size: int, new: Array, size: int) -> float:
    """Picks in one sweep along the banks, whichever way is quicker. Gives the time of the whole pick route."""
    # Going the old way leaves little to sort.
    heads, first, last = arm.heads, old[1], old[old_size]
    way = 1.0 if _along(reels[first.item], heads[first.head]) <= _along(reels[last.item], heads[last.head]) else -1.0
    count = 0
    for index in range(1, old_size + 1):
        head = old[index].head
        if cells[head].reel != NONE:
            _sort_in(heads, reels, new, count, way, head, cells[head].reel)
            count += 1
    for head in range(len(cells) if count < size else 0):
        if cells[head].reel != NONE and cells[head].pick == 0:
            _sort_in(heads, reels, new, count, way, head, cells[head].reel)
            count += 1
    new[0], new[size + 1] = old[0], old[old_size + 1]
    onward = travel(arm, new[0], new[1]) + travel(arm, new[size], new[size + 1])
    backward = travel(arm, new[0], new[size]) + travel(arm, new[1], new[size + 1])
    if backward < onward:
        reverse(new, 1, size)
    return min(onward, backward) + strokes_time(arm, new, size)[0]


@inner
def mend_places(arm: Arm, placements: Array, cells: Array, old: Array, old_size: int, new: Array) -> None:
    """Keeps the order of the placements that stay on their heads, and puts each other one where it adds least."""
    new[0], size = old[0], 0
    for index in range(1, old_size + 1):
        if cells[old[index].head].placement == old[index].item:
            size += 1
            new[size] = old[index]
    new[size + 1] = old[old_size + 1]
    measure_legs(arm, False, new, size)
    for head in range(len(cells)):
        item = cells[head].placement
        if item != NONE and item != cells[head].live_placement:
            _insert(arm, new, size, placements[item], item, head)
            size += 1


@inner_inline
def _insert(arm: Arm, places: Array, size: int, placement: Record, item: int, head: int) -> None:
    x, y, layer = placement.x - arm.heads[head].x, placement.y - arm.heads[head].y, placement.layer
    index = best_stop(arm, False, places, size, 0, x, y, item, layer)[1]
    for later in range(size + 1, index - 1, -1):
        places[later + 1] = places[later]
    stop = places[index]
    stop.x, stop.y, stop.item, stop.head, stop.layer = x, y, item, head, layer
    stop.leg = leg_between(arm, False, places[index - 1], stop)
    places[index + 1].leg = leg_between(arm, False, stop, places[index + 1])
