"""Which stops serve which locations, kept up to date as stops and reels come and go.

Every location has a weight, the price of leaving it unserved. A stop's or reel's stake is the weight that hangs on it.
"""

from typing import NamedTuple

import numpy as np

from planning.kinds.radial_sequencer.instance import EMPTY, Belt, Plan, widened
from planning.search.kernel import Array, inline_kernel, kernel

STOPS, UNSERVED = 0, 1


class Bag(NamedTuple):
    """A set of numbers. Its members are the first `size[0]` items."""

    items: Array
    position: Array
    """By number: where it is among the items."""
    size: Array


class Cover(NamedTuple):
    plan: Plan
    copies: Array
    """By part: how many reels it has."""
    homes: Array
    """By part and copy: the slot."""
    loaded: Bag
    stops: Bag
    unserved: Bag
    servers: Array
    """By place: how many stops serve it."""
    server_slots: Array
    """By place: the sum of the slots that serve it. With one server, that is its slot."""
    weights: Array
    stop_stakes: Array
    """By offset and level less one: the weight of the locations that it can serve and no other stop does."""
    reel_stakes: Array
    """By slot: the weight of the locations that it alone serves."""
    costs: Array
    """Seconds for the STOPS, and for a stop at each UNSERVED location."""


def new_cover(belt: Belt) -> Cover:
    def bag(size: int) -> Bag:
        return Bag(np.zeros(size, np.int32), np.zeros(size, np.int32), np.zeros(1, np.int64))

    places, parts = len(belt.parts), len(belt.delays)
    return Cover(
        plan=Plan(np.full(belt.slots, EMPTY, np.int64), np.zeros(places, np.int8)),
        copies=np.zeros(parts, np.int64),
        homes=np.zeros((parts, belt.slots), np.int32),
        loaded=bag(belt.slots),
        stops=bag(places),
        unserved=bag(places),
        servers=np.zeros(places, np.int32),
        server_slots=np.zeros(places, np.int32),
        weights=np.zeros(places),
        stop_stakes=np.zeros((places, len(belt.level_delays) - 1)),
        reel_stakes=np.zeros(belt.slots),
        costs=np.zeros(2),
    )


def reset(belt: Belt, cover: Cover, plan: Plan) -> None:
    """Builds the cover of a plan afresh, with each location weighing what a stop of its own would cost."""
    for array in (cover.plan.stops, cover.copies, cover.servers, cover.server_slots, cover.stop_stakes):
        array.fill(0)
    for array in (cover.reel_stakes, cover.costs, cover.loaded.size, cover.stops.size, cover.unserved.size):
        array.fill(0)
    cover.plan.slots.fill(EMPTY)
    _fill(belt, cover, plan)


@kernel
def _fill(belt: Belt, cover: Cover, plan: Plan) -> None:
    for place in belt.locations:
        cover.weights[place] = own_stop(belt, place)
        cover.costs[UNSERVED] += cover.weights[place]
        _add(cover.unserved, place)
    for slot in range(belt.slots):
        if plan.slots[slot] != EMPTY:
            load_reel(belt, cover, slot, plan.slots[slot])
    for offset in range(len(plan.stops)):
        if plan.stops[offset]:
            set_stop(belt, cover, offset, widened(plan.stops[offset]))


@inline_kernel
def own_stop(belt: Belt, place: int) -> float:
    return float(belt.lots[place] * belt.level_delays[belt.levels[belt.parts[place]]])


@kernel
def set_stop(belt: Belt, cover: Cover, offset: int, level: int) -> None:
    before = cover.plan.stops[offset]
    for slot in cover.loaded.items[: cover.loaded.size[0]]:
        part = cover.plan.slots[slot]
        if belt.parts[offset + slot] == part:
            if before < belt.levels[part] <= level:
                _serve(belt, cover, offset + slot, slot)
            elif level < belt.levels[part] <= before:
                _desert(belt, cover, offset + slot, slot)
    if before == 0:
        _add(cover.stops, offset)
    if level == 0:
        _remove(cover.stops, offset)
    cover.plan.stops[offset] = level
    cover.costs[STOPS] += belt.lots[offset] * (belt.level_delays[level] - belt.level_delays[before])


@kernel
def load_reel(belt: Belt, cover: Cover, slot: int, part: int) -> None:
    for offset in cover.stops.items[: cover.stops.size[0]]:
        if belt.parts[offset + slot] == part and cover.plan.stops[offset] >= belt.levels[part]:
            _serve(belt, cover, offset + slot, slot)
    _offer_unserved(belt, cover, slot, part, 1.0)
    cover.plan.slots[slot] = part
    cover.homes[part, cover.copies[part]] = slot
    cover.copies[part] += 1
    _add(cover.loaded, slot)


@kernel
def unload_reel(belt: Belt, cover: Cover, slot: int) -> None:
    part = cover.plan.slots[slot]
    _remove(cover.loaded, slot)
    cover.copies[part] -= 1
    for copy in range(cover.copies[part]):
        if cover.homes[part, copy] == slot:
            cover.homes[part, copy] = cover.homes[part, cover.copies[part]]
    cover.plan.slots[slot] = EMPTY
    _offer_unserved(belt, cover, slot, part, -1.0)
    for offset in cover.stops.items[: cover.stops.size[0]]:
        if belt.parts[offset + slot] == part and cover.plan.stops[offset] >= belt.levels[part]:
            _desert(belt, cover, offset + slot, slot)


@inline_kernel
def add_weight(belt: Belt, cover: Cover, place: int, weight: float) -> None:
    cover.weights[place] += weight
    _stake(belt, cover, place, weight)


@inline_kernel
def _stake(belt: Belt, cover: Cover, place: int, weight: float) -> None:
    """Adds to the stake of every stop that could serve an unserved location, or of its only server."""
    part = belt.parts[place]
    level = belt.levels[part] - 1
    if cover.servers[place] == 0:
        for copy in range(cover.copies[part]):
            cover.stop_stakes[place - cover.homes[part, copy], level] += weight
    elif cover.servers[place] == 1:
        cover.stop_stakes[place - cover.server_slots[place], level] += weight
        cover.reel_stakes[cover.server_slots[place]] += weight


@inline_kernel
def _serve(belt: Belt, cover: Cover, place: int, slot: int) -> None:
    _stake(belt, cover, place, -cover.weights[place])
    if cover.servers[place] == 0:
        _remove(cover.unserved, place)
        cover.costs[UNSERVED] -= own_stop(belt, place)
    cover.servers[place] += 1
    cover.server_slots[place] += slot
    _stake(belt, cover, place, cover.weights[place])


@inline_kernel
def _desert(belt: Belt, cover: Cover, place: int, slot: int) -> None:
    _stake(belt, cover, place, -cover.weights[place])
    cover.servers[place] -= 1
    cover.server_slots[place] -= slot
    if cover.servers[place] == 0:
        _add(cover.unserved, place)
        cover.costs[UNSERVED] += own_stop(belt, place)
    _stake(belt, cover, place, cover.weights[place])


@inline_kernel
def _offer_unserved(belt: Belt, cover: Cover, slot: int, part: int, sign: float) -> None:
    for place in cover.unserved.items[: cover.unserved.size[0]]:
        if belt.parts[place] == part:
            cover.stop_stakes[place - slot, belt.levels[part] - 1] += sign * cover.weights[place]


@inline_kernel
def _add(bag: Bag, item: int) -> None:
    bag.items[bag.size[0]], bag.position[item] = item, bag.size[0]
    bag.size[0] += 1


@inline_kernel
def _remove(bag: Bag, item: int) -> None:
    bag.size[0] -= 1
    last = bag.items[bag.size[0]]
    bag.items[bag.position[item]], bag.position[last] = last, bag.position[item]
