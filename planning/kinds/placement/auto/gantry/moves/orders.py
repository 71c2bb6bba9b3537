"""Moves that change only an order: of a route's stops, or of the cycles. Each is tried at once."""

from planning.kinds.placement.auto.gantry.cycles.routes import copy_route, leg_between, reverse
from planning.kinds.placement.auto.gantry.cycles.state import PICKS, Arm, State, live, spare
from planning.kinds.placement.auto.gantry.cycles.trial import link_time, refresh_link, touch, try_spare_routes
from planning.kinds.placement.auto.gantry.moves.choices import cycle_of_family
from planning.search.kernel import Array, inner, inner_inline
from planning.search.rng import below

LONGEST_STRETCH = 6


@inner
def reorder_stops(arm: Arm, state: State, rng: Array, index: int, route: int, allowed: float) -> bool:
    """Reverses a stretch of stops, or lets two stretches change places."""
    cycle, stops, picking = state.cycles[index], live(state, index, route), route == PICKS
    one, other = 1 + below(rng, cycle.size), 1 + below(rng, cycle.size)
    first, last = min(one, other), max(one, other)
    if first == last:
        return False
    middle = first + below(rng, last - first) if below(rng, 2) else last
    before, after = stops[first - 1], stops[last + 1]
    change = -stops[first].leg - after.leg
    if middle == last:
        change += leg_between(arm, picking, before, stops[last]) + leg_between(arm, picking, stops[first], after)
    else:
        change += leg_between(arm, picking, before, stops[middle + 1]) + leg_between(arm, picking, stops[middle], after)
        change += leg_between(arm, picking, stops[last], stops[first]) - stops[middle + 1].leg
    # A stroke depends on which pick leads it, so its legs do not add up; nor do those of an arm that is not plain.
    if change > allowed and arm.plain and not (picking and arm.tolerance > 0):
        return False
    touch(state, index, False, False)
    for each in range(2):
        copy_route(live(state, index, each), spare(state, index, each), cycle.size)
        if each == route or arm.listed:
            if middle != last:
                reverse(spare(state, index, each), first, middle)
                reverse(spare(state, index, each), middle + 1, last)
            reverse(spare(state, index, each), first, last)
    return try_spare_routes(arm, state, allowed * cycle.weight)


@inner_inline
def _in_phase(state: State, cycle: int, phase: int) -> bool:
    return not state.cycles[cycle].home and state.cycles[cycle].phase == phase


@inner_inline
def _join(arm: Arm, state: State, before: int, after: int) -> None:
    state.cycles[before].after, state.cycles[after].before = after, before
    refresh_link(arm, state, after)


@inner
def relocate_cycles(arm: Arm, state: State, rng: Array, first: int, allowed: float) -> bool:
    """Moves a stretch of cycles to another place among those with the same nozzles, so that no change is added."""
    cycles, phase = state.cycles, state.cycles[first].phase
    target = cycle_of_family(state, rng, cycles[first].family)
    left, right = (target, cycles[target].after) if below(rng, 2) else (cycles[target].before, target)
    last = first
    for _ in range(below(rng, below(rng, LONGEST_STRETCH) + 1)):
        if last != left and _in_phase(state, cycles[last].after, phase):
            last = cycles[last].after
    before, after = cycles[first].before, cycles[last].after
    if cycles[target].phase != phase or last == left or right == first:
        return False
    if not (_in_phase(state, before, phase) or _in_phase(state, after, phase)):
        return False
    added = link_time(arm, state, before, after) + link_time(arm, state, left, first)
    added += link_time(arm, state, last, right)
    if not added - cycles[first].link - cycles[after].link - cycles[right].link <= allowed:
        return False
    _join(arm, state, before, after)
    _join(arm, state, left, first)
    _join(arm, state, last, right)
    return True
