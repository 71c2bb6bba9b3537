"""Random choices that the moves share. They favour what stands a chance."""

import math

from planning.kinds.placement.auto.gantry.cycles.state import PICKS, PLACES, Arm, State, live
from planning.kinds.placement.auto.set_up import NONE
from planning.search.kernel import Array, inner_inline
from planning.search.rng import below


@inner_inline
def placement_of_part(state: State, rng: Array, part: int, family: int) -> int:
    first, end = state.first_placement[part, family], state.first_placement[part, family + 1]
    return NONE if first == end else int(first + below(rng, end - first))


@inner_inline
def cycle_of_family(state: State, rng: Array, family: int) -> int:
    first = state.first_cycle[family]
    return int(first + below(rng, state.first_cycle[family + 1] - first))


@inner_inline
def route_mate(state: State, rng: Array, cycle: int) -> int:
    """One of a cycle's placements."""
    return int(live(state, cycle, PLACES)[1 + below(rng, state.cycles[cycle].size)].item)


@inner_inline
def slot_under_head(arm: Arm, state: State, rng: Array, cycle: int, head: int, width: int) -> int:
    """Where a reel would begin for `head` to reach it during another of the cycle's picks, or just beside."""
    mate = live(state, cycle, PICKS)[1 + below(rng, state.cycles[cycle].size)]
    reel = state.set_up.reels[mate.item]
    slot = state.set_up.slots[reel.slot]
    dx, dy = arm.heads[head].x - arm.heads[mate.head].x, arm.heads[head].y - arm.heads[mate.head].y
    offset = (dx * slot.way_x + dy * slot.way_y) / slot.step_along
    if offset == 0 or below(rng, 8) == 0:
        offset += below(rng, 5) - 2
    wanted = math.floor(reel.slot + (reel.width - width) / 2 + offset + 0.5)
    return wanted if slot.row_start <= wanted < slot.row_end else NONE


@inner_inline
def holds(state: State, cycle: int, head: int, placement: int) -> bool:
    """Whether a head's nozzle fits a placement's part. Any head can stay idle."""
    return placement == NONE or bool(state.placements[placement].fits & state.cells[cycle, head].nozzle)
