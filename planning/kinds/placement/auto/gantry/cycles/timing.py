"""A cycle's time under every rule of a real machine, and the rules that can forbid it.

`routes` is quicker, and is exact where the arm is `plain`.
"""

import math

from planning.kinds.placement.arrays.drives import longer, move_time
from planning.kinds.placement.auto.gantry.cycles.state import Arm, State
from planning.kinds.placement.auto.set_up import NONE
from planning.search.kernel import Array, inner, inner_inline


@inner
def fetch_time(arm: Arm, state: State, picks: Array, size: int) -> tuple[float, float, float, float]:
    """From the first pick until the camera is done; then where the arm stands, and how much its parts slow it."""
    time, slowness, stroke, stroke_before = 0.0, 1.0, 1, 1
    for index in range(1, size + 1):
        reel = state.set_up.reels[picks[index].item]
        slot, last_use = state.set_up.slots[reel.slot], 0
        for earlier in range(stroke_before, index):
            last_use = earlier if picks[earlier].item == picks[index].item else last_use
        dx, dy = picks[index].x - picks[stroke].x, picks[index].y - picks[stroke].y
        feeding = last_use >= stroke or (last_use > 0 and slot.feed_time > 0)
        if index == 1 or feeding or longer(abs(dx), abs(dy)) > arm.tolerance:
            time += longer(move_time(arm.drives, dx, dy) * slowness, slot.feed_time if last_use >= stroke else 0.0)
            time += arm.pick_time + slot.pick_delay
            stroke_before, stroke = stroke, index
        slowness = longer(slowness, reel.slowness)
    x, y = picks[stroke].x, picks[stroke].y
    for index in range(1, size + 1):
        if state.set_up.reels[picks[index].item].vision:
            if arm.camera[0]:
                head = arm.heads[picks[index].head]
                time += move_time(arm.drives, x - head.camera_x, y - head.camera_y) * slowness
                x, y = head.camera_x, head.camera_y
            time += arm.camera_time
            if not arm.camera_per_head:
                break
    return time, x, y, slowness


@inner
def placing_time(arm: Arm, state: State, places: Array, size: int, x: float, y: float) -> float:
    """From a point to the last placement. It goes backward, since each part slows the moves before its own."""
    time, slowness = 0.0, 1.0
    for index in range(size, 0, -1):
        stop, before = places[index], places[index - 1]
        if index > 1 and stop.layer < before.layer:
            return math.inf
        slowness = longer(slowness, state.placements[stop.item].slowness)
        dx, dy = (stop.x - before.x, stop.y - before.y) if index > 1 else (stop.x - x, stop.y - y)
        time += move_time(arm.drives, dx, dy) * slowness
    return time


@inner
def whole_time(arm: Arm, state: State, cycle: int, picks: Array, places: Array, size: int) -> float:
    """From the first pick to the last placement, less the dwell on the board."""
    if arm.rising and _skips_a_head(arm, state, cycle):
        return math.inf
    time, x, y, _ = fetch_time(arm, state, picks, size)
    return time + placing_time(arm, state, places, size, x, y)


@inner_inline
def _skips_a_head(arm: Arm, state: State, cycle: int) -> bool:
    idle_could_take = 0
    for head, cell in enumerate(state.cells[cycle]):
        if cell.placement == NONE:
            idle_could_take |= cell.nozzle if arm.heads[head].fixed else arm.heads[head].nozzles
        elif state.placements[cell.placement].fits & idle_could_take:
            return True
    return False


@inner_inline
def may_open(arm: Arm, state: State, before: int, head: int) -> bool:
    """Whether a head may pick first after a cycle."""
    return not arm.listed or state.cycles[before].home or state.cells[before, head].placement != NONE


@inner
def may_follow(arm: Arm, state: State, before: int, after: int, first_head: int) -> bool:
    if state.cycles[after].home:
        return True
    if not arm.idle_heads_change and state.cycles[before].phase != state.cycles[after].phase:
        earlier = state.cells[state.cycles[before].before if state.cycles[before].home else before]
        for head, cell in enumerate(state.cells[after]):
            if cell.placement == NONE and cell.nozzle != earlier[head].nozzle and cell.nozzle != arm.bare:
                return False
    return may_open(arm, state, before, first_head)
