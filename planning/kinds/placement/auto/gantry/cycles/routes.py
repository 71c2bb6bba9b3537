"""The time of a cycle's routes on a plain arm, and where a stop fits into one best."""

import math

from planning.kinds.placement.arrays.drives import move_time
from planning.kinds.placement.auto.gantry.cycles.state import Arm, Record
from planning.kinds.placement.auto.set_up import NONE
from planning.search.kernel import Array, inner, inner_inline


@inner_inline
def travel(arm: Arm, a: Record, b: Record) -> float:
    return move_time(arm.drives, a.x - b.x, a.y - b.y)


@inner_inline
def leg_time(arm: Arm, picking: bool, stop: Record, x: float, y: float, item: int) -> float:
    """Between a stop and another point of its route. Two picks in one stroke cost nothing."""
    dx, dy = stop.x - x, stop.y - y
    if not picking:
        return move_time(arm.drives, dx, dy)
    together = (abs(dx) <= arm.tolerance) & (abs(dy) <= arm.tolerance) & (stop.item != item)
    return 0.0 if together & (stop.item != NONE) & (item != NONE) else move_time(arm.drives, dx, dy) + arm.pick_time


@inner_inline
def leg_between(arm: Arm, picking: bool, a: Record, b: Record) -> float:
    return leg_time(arm, picking, a, b.x, b.y, b.item)


@inner_inline
def measure_legs(arm: Arm, picking: bool, route: Array, size: int) -> None:
    for index in range(1, size + 2):
        route[index].leg = leg_between(arm, picking, route[index - 1], route[index])


@inner_inline
def strokes_time(arm: Arm, picks: Array, size: int) -> tuple[float, int]:
    """From the first pick to the last, by the evaluator's rule, and the stop at which the arm then stands."""
    time, stroke = arm.pick_time, 1
    for index in range(2, size + 1):
        dx, dy = picks[index].x - picks[stroke].x, picks[index].y - picks[stroke].y
        joins = abs(dx) <= arm.tolerance and abs(dy) <= arm.tolerance
        if joins:
            for earlier in range(stroke, index):
                joins &= picks[earlier].item != picks[index].item
        if not joins:
            time += move_time(arm.drives, dx, dy) + arm.pick_time
            stroke = index
    return time, stroke


@inner_inline
def plain_time(arm: Arm, picks: Array, places: Array, size: int) -> float:
    """From the first pick to the last placement, less the dwell on the board, which no move changes."""
    time, stroke = strokes_time(arm, picks, size)
    time += arm.camera_time
    x, y = picks[stroke].x, picks[stroke].y
    has_camera, camera_x, camera_y = arm.camera
    if has_camera:
        time += move_time(arm.drives, x - camera_x, y - camera_y)
        x, y = camera_x, camera_y
    time += move_time(arm.drives, x - places[1].x, y - places[1].y)
    for index in range(2, size + 1):
        if places[index].layer < places[index - 1].layer:
            return math.inf
        time += travel(arm, places[index - 1], places[index])
    return time


@inner_inline
def best_stop(
    arm: Arm, picking: bool, route: Array, size: int, leaving: int, x: float, y: float, item: int, layer: int
) -> tuple[float, int]:
    """The least that a new stop adds to a route once stop `leaving` (0 for none) is gone, and the stop it goes before.

    With `item` NONE nothing is added. It is an estimate, as the ends of the route may move too.
    """
    bridge = saved = 0.0
    if leaving:
        bridge = leg_between(arm, picking, route[leaving - 1], route[leaving + 1])
        saved = route[leaving].leg + route[leaving + 1].leg - bridge
    if item == NONE:
        return -saved, 0
    least, best = math.inf, 1
    there, lowest = leg_time(arm, picking, route[0], x, y, item), route[0].layer
    for index in range(1, size + 2):
        if index != leaving:
            stop = route[index]
            back = leg_time(arm, picking, stop, x, y, item)
            added = there + back - (bridge if leaving and index == leaving + 1 else stop.leg)
            if (added < least) & (lowest <= layer) & (layer <= stop.layer):
                least, best = added, index
            there, lowest = back, stop.layer
    return least - saved, best


@inner
def reverse(route: Array, first: int, last: int) -> None:
    while first < last:
        a, b = route[first], route[last]
        a.x, b.x, a.y, b.y = b.x, a.x, b.y, a.y
        a.item, b.item, a.head, b.head, a.layer, b.layer = b.item, a.item, b.head, a.head, b.layer, a.layer
        first, last = first + 1, last - 1


@inner
def copy_route(source: Array, target: Array, size: int) -> None:
    for index in range(size + 2):
        target[index] = source[index]
