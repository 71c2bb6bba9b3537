"""A weighting local search, which holds the stops just below the best cost and tries to serve every location.

Each step serves one unserved location, by a new stop or a new reel, at the expense of the least needed one. Locations
that stay unserved gain weight until the search makes room for them.
"""

import math
from typing import NamedTuple

import numpy as np

from planning.kinds.radial_sequencer.auto.cover import (
    STOPS,
    Cover,
    add_weight,
    load_reel,
    own_stop,
    set_stop,
    unload_reel,
)
from planning.kinds.radial_sequencer.auto.simulated_annealing import Record, note, reweigh, spare
from planning.kinds.radial_sequencer.instance import EMPTY, Belt, widened
from planning.search.kernel import Array, inline_kernel, kernel
from planning.search.rng import below

TENURE = 3
"""Steps for which a stop or a slot rests after a change."""
HEAVIEST = 60
"""Weights are halved when their mean has risen this far, so that old troubles are forgotten."""


class Memory(NamedTuple):
    step: Array
    raises: Array
    """Weights raised since they were last halved."""
    stop_changed: Array
    """By offset: the step."""
    slot_changed: Array


def new_memory(belt: Belt) -> Memory:
    steps = (np.zeros(size, np.int64) for size in (len(belt.parts), belt.slots))
    return Memory(np.full(1, TENURE), np.zeros(1, np.int64), *steps)


@kernel
def squeeze(belt: Belt, cover: Cover, record: Record, memory: Memory, rng: Array, steps: int) -> None:
    note(cover, record)
    for _ in range(steps):
        memory.step[0] += 1
        unserved, gain = cover.unserved, 0.0
        if unserved.size[0]:
            gain = _serve(belt, cover, memory, unserved.items[below(rng, unserved.size[0])])
        note(cover, record)
        while cover.costs[STOPS] >= record.cost[0] * (1 - 1e-9) and cover.stops.size[0]:
            offset = _weakest_stop(belt, cover, memory)[0]
            _change_stop(belt, cover, memory, offset, cover.plan.stops[offset] - 1)
        if gain <= 0:
            for place in unserved.items[: unserved.size[0]]:
                add_weight(belt, cover, place, own_stop(belt, place))
            memory.raises[0] += unserved.size[0]
            if memory.raises[0] > HEAVIEST * len(belt.locations):
                memory.raises[0] //= 2
                reweigh(belt, cover, 1.0, 0.5)


@inline_kernel
def _serve(belt: Belt, cover: Cover, memory: Memory, place: int) -> float:
    """Makes the best move that serves a location, even at a loss, and gives its gain."""
    part = belt.parts[place]
    offset, stop_gain = _best_stop(belt, cover, memory, place)
    slot, leaving, reel_gain = _best_reel(belt, cover, memory, place)
    if slot != EMPTY and reel_gain > stop_gain:
        if leaving == slot or cover.loaded.size[0] == belt.reels:
            unload_reel(belt, cover, leaving)
        load_reel(belt, cover, slot, widened(part))
        memory.slot_changed[slot] = memory.slot_changed[leaving] = memory.step[0]
    elif offset != EMPTY:
        _change_stop(belt, cover, memory, offset, belt.levels[part])
    return max(stop_gain, reel_gain)


@inline_kernel
def _best_stop(belt: Belt, cover: Cover, memory: Memory, place: int) -> tuple[int, float]:
    part = belt.parts[place]
    rate = _weakest_stop(belt, cover, memory)[1]  # the weight that each second of the new stop will cost elsewhere
    chosen, best = EMPTY, -math.inf
    for copy in range(cover.copies[part]):
        offset = place - cover.homes[part, copy]
        if _rested(memory, memory.stop_changed[offset]):
            level, wanted = cover.plan.stops[offset], belt.levels[part]
            gain = -rate * belt.lots[offset] * (belt.level_delays[wanted] - belt.level_delays[level])
            for between in range(level, wanted):
                gain += cover.stop_stakes[offset, between]
            if gain > best:
                chosen, best = offset, gain
    return chosen, best


@inline_kernel
def _best_reel(belt: Belt, cover: Cover, memory: Memory, place: int) -> tuple[int, int, float]:
    """A slot from which a present stop would serve a location, the slot whose reel would go, and the gain."""
    part, weakest = belt.parts[place], _weakest_reel(cover, memory)
    level, stops = belt.levels[part], cover.plan.stops
    chosen, chosen_leaving, best = EMPTY, EMPTY, -math.inf
    for slot in range(belt.slots):
        if stops[place - slot] >= level and _rested(memory, memory.slot_changed[slot]):
            leaving = weakest if cover.plan.slots[slot] == EMPTY else slot
            if leaving != EMPTY and spare(cover, leaving, part):
                gain = -cover.reel_stakes[leaving]
                for other in cover.unserved.items[: cover.unserved.size[0]]:
                    if belt.parts[other] == part and stops[other - slot] >= level:
                        gain += cover.weights[other]
                if gain > best:
                    chosen, chosen_leaving, best = slot, leaving, gain
    return chosen, chosen_leaving, best


@inline_kernel
def _weakest_stop(belt: Belt, cover: Cover, memory: Memory) -> tuple[int, float]:
    """The stop whose top level holds the least weight for each second, the oldest on a tie, and that rate."""
    chosen, least = cover.stops.items[0], math.inf
    for offset in cover.stops.items[: cover.stops.size[0]]:
        level, changed = cover.plan.stops[offset], memory.stop_changed[offset]
        price = belt.lots[offset] * (belt.level_delays[level] - belt.level_delays[level - 1])
        rate = cover.stop_stakes[offset, level - 1] / price
        if rate <= least and _rested(memory, changed) and (rate < least or changed < memory.stop_changed[chosen]):
            chosen, least = offset, rate
    return chosen, least if least < math.inf else 0.0


@inline_kernel
def _weakest_reel(cover: Cover, memory: Memory) -> int:
    chosen, least = EMPTY, math.inf
    for slot in cover.loaded.items[: cover.loaded.size[0]]:
        if cover.reel_stakes[slot] < least and spare(cover, slot, EMPTY) and _rested(memory, memory.slot_changed[slot]):
            chosen, least = slot, cover.reel_stakes[slot]
    return chosen


@inline_kernel
def _change_stop(belt: Belt, cover: Cover, memory: Memory, offset: int, level: int) -> None:
    set_stop(belt, cover, widened(offset), level)
    memory.stop_changed[offset] = memory.step[0]


@inline_kernel
def _rested(memory: Memory, changed: int) -> bool:
    return bool(changed + TENURE < memory.step[0])
