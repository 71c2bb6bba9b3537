"""First solutions (heuristics 2 and 3), and the evolutionary operators (4.3.5)."""

import math

from planning.kinds.placement.arrays.drives import travel
from planning.kinds.placement.published.evolution.layout import FREE, Banks, cover, reel_width
from planning.kinds.placement.published.hea.cycles import IDLE, Instance
from planning.search.kernel import Array, inner, kernel
from planning.search.rng import below, uniform

ANYWHERE = -1


@kernel
def mount_reels(banks: Banks, targets: Array, choices: Array, layout: Array, occupant: Array, rng: Array) -> bool:
    """Each reel takes the slot that it targets for; failing that a random one of `choices`; failing that any other.

    False if one finds no room.
    """
    occupant.fill(FREE)
    for reel in range(banks.movable):
        slot = targets[reel]
        if slot == ANYWHERE or not _has_room(banks, occupant, reel, slot):
            slot, seen, seen_choice = ANYWHERE, 0, False
            for free in range(len(occupant)):
                if _has_room(banks, occupant, reel, free) and choices[free] >= seen_choice:
                    seen = seen + 1 if choices[free] == seen_choice else 1
                    slot, seen_choice = free if below(rng, seen) == 0 else slot, choices[free]
        if slot == ANYWHERE:
            return False
        layout[reel] = slot
        cover(banks, occupant, reel, slot, reel)
    return True


@inner
def _has_room(banks: Banks, occupant: Array, reel: int, slot: int) -> bool:
    end = slot + reel_width(banks, reel, slot)
    if end - slot > banks.room[slot]:
        return False
    while slot < end and occupant[slot] == FREE:
        slot += 1
    return slot == end


@kernel
def differential_targets(
    own: Array, best: Array, other: Array, slots: int, rate: float, targets: Array, rng: Array
) -> None:
    """The discrete differential step, on three layouts."""
    for reel in range(len(own)):
        targets[reel] = (own[reel] + best[reel] - other[reel]) % slots if uniform(rng) < rate else own[reel]


@kernel
def load_heads(
    instance: Instance, pools: Array, waiting: Array, pool_starts: Array, pool_ends: Array, rng: Array
) -> None:
    """Replaces each cell's pool with a placement from it: a cycle's first at random, then always the nearest.

    A pool is the placements of one layer and nozzle. `waiting` lists them pool by pool, and is used up.
    """
    for cycle in range(len(pools)):
        arm, started = 0j, False
        for head, pool in enumerate(pools[cycle]):
            if pool != IDLE:
                start, end, least = pool_starts[pool], pool_ends[pool], math.inf
                chosen = start + below(rng, end - start)
                for index in range(start, end if started else start):
                    time = travel(
                        instance.drive, arm, instance.placements[waiting[index]].target - instance.offsets[head]
                    )
                    if time < least:
                        chosen, least = index, time
                pools[cycle, head], started = waiting[chosen], True
                arm = instance.placements[waiting[chosen]].target - instance.offsets[head]
                waiting[chosen], pool_ends[pool] = waiting[end - 1], end - 1


@kernel
def cycle_crossover(one: Array, other: Array, place_in_one: Array, start: int) -> None:
    """Two orders of the same genes trade the cycle of places that runs through `start`."""
    place = start
    while True:
        one[place], other[place] = other[place], one[place]
        place = place_in_one[one[place]]
        if place == start:
            return
