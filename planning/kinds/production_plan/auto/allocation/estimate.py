"""A machine's time for a board, from counts alone. It takes nanoseconds where a program takes a second."""

import math

from planning.kinds.production_plan.auto.allocation.state import PORTIONS, State
from planning.search.kernel import Array, inner, inner_inline

SLACK_WEIGHT = 0.2
"""What a second counts on a machine that is not the slowest: the estimate may be wrong about which one is."""
UNDER_STATION = 0.05
"""What a second counts where a station is slower than every machine."""
FORBIDDEN = 10.0
"""How many times as long a machine is taken to need for more nozzle changes than it may make."""


@inner_inline
def _changes(loads: Array, heads: int, cycles: int, rests: Array) -> int:
    """The fewest nozzle changes with which the heads do their placements in so many cycles.

    Each nozzle fills whole heads, and the largest rests get a head each. A head that takes several rests changes
    once for each.
    """
    count = 0
    for load in loads:
        heads -= load // cycles
        rest = load % cycles
        if rest:
            index, count = count, count + 1
            while index > 0 and rests[index - 1] > rest:
                rests[index], index = rests[index - 1], index - 1
            rests[index] = rest
    if count <= heads:
        return 0
    shared = 0
    for index in range(count):
        shared += rests[index]
        mixed = index + 1 - (count - heads)
        if mixed > 0 and shared <= mixed * cycles:
            return index + mixed
    return count + heads - 1


@inner
def trips_time(state: State, run: int, machine: int) -> float:
    """The cycles and the nozzle changes, where they cost the least together."""
    speed, loads = state.speeds[machine], state.on_nozzle[run, machine]
    total = fewest = kinds = 0
    for nozzle, load in enumerate(loads):
        if load:
            total, kinds = total + load, kinds + 1
            fewest = max(fewest, (load - 1) // state.stock[machine, nozzle] + 1)
    fewest = max(fewest, (total + speed.heads - 1) // speed.heads)
    if kinds < 2:
        return float(fewest * speed.cycle)
    cycles, least = fewest, math.inf
    while cycles * speed.cycle < least and cycles <= 2 * total:
        changes = _changes(loads, speed.heads, cycles, state.scratch)
        time = cycles * speed.cycle + changes * speed.change + min(changes, kinds) * speed.change_stop
        least = min(least, time if changes <= speed.most_changes else FORBIDDEN * (time + 1))
        if changes == 0:
            break
        cycles += 1 + (cycles - fewest) // 4
    return least


@inner
def count_placements(state: State, use: int, sign: int) -> None:
    """Adds the placements of a part in one set-up to the machines, or takes them out. `use` is its first reel's."""
    first, totals, before = state.reels[state.uses[use].reel], state.totals[0], 0
    for sibling in range(first.of_part):
        own = state.uses[use + sibling * first.uses]
        zone = state.zones[own.zone]
        machine = zone.machine
        speed, nozzle = state.speeds[machine], state.nozzle[own.reel, machine]
        each = speed.placement + zone.distance + state.extra[own.reel, machine]
        once = speed.part + speed.slot * max(0, state.width[own.reel, own.zone] - 1)
        for index in range(own.first_count, own.end_count if own.portion else 0):
            run, whole = state.counts[index].run, state.counts[index].placements
            count = whole * (before + own.portion) // PORTIONS - whole * before // PORTIONS
            if count:
                repeats = max(0.0, count - state.usual_cycles[run, machine])
                state.handling[run, machine] += sign * (each * count + once + speed.repeat * repeats)
                state.on_nozzle[run, machine, nozzle] += sign * count
                state.in_layer[run, first.layer, machine] += sign * count
                if not state.runs[run].touched:
                    state.runs[run].touched, state.touched[totals.touched] = True, run
                    totals.touched += 1
        before += own.portion


@inner
def misordered(state: State, run: int) -> int:
    """The placements that come after a machine that places a higher layer."""
    in_layer, reached, broken = state.in_layer[run], 0, 0
    for layer in range(len(in_layer) if len(in_layer) > 1 else 0):
        furthest = reached
        for machine, count in enumerate(in_layer[layer]):
            broken += count if machine < reached else 0
            furthest = max(furthest, machine) if count else furthest
        reached = furthest
    return broken


@inner
def run_cost(state: State, run: int) -> float:
    slowest = total = 0.0
    for machine in range(len(state.speeds)):
        state.times[run, machine] = trips_time(state, run, machine) + state.handling[run, machine]
        time = state.times[run, machine] + state.correction[run, machine]
        slowest, total = max(slowest, time), total + time
    cycle_time, own = slowest + SLACK_WEIGHT * (total / len(state.speeds) - slowest), state.runs[run]
    return float(own.panels * max(cycle_time, own.station_time + UNDER_STATION * (cycle_time - own.station_time)))
