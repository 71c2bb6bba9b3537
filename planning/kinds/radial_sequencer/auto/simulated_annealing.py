"""Simulated annealing over stops and reels together.

A location may go unserved, at a weight well below the cost of a stop. Only stops that serve many locations then pay,
and the reels settle into the tape's patterns. Weights can also adapt: they rise while a location is unserved, and fade.
"""

from typing import NamedTuple

import numpy as np

from planning.kinds.radial_sequencer.auto.cover import (
    STOPS,
    UNSERVED,
    Cover,
    add_weight,
    load_reel,
    own_stop,
    set_stop,
    unload_reel,
)
from planning.kinds.radial_sequencer.instance import EMPTY, Belt, Plan, widened
from planning.search.kernel import Array, inline_kernel, kernel
from planning.search.rng import below

SLACKS = -np.log((np.arange(4096) + 0.5) / 4096)
"""The Metropolis test's allowances at temperature 1. A logarithm for each move would cost more than the move."""
HOPELESS = 6.0
"""A move that needs a larger allowance is not worth a random number."""
TRIFLE = 1e-3
FADE_EVERY = 16
RIVALS = 4
"""A reel for an empty slot displaces the least needed of this many."""


class Temperatures(NamedTuple):
    """All are relative to the cost of one stop."""

    stop_heat: float
    reel_heat: float
    weight: float
    """What weights fade to."""
    rise: float
    """For each sweep that a location spends unserved."""
    fade: float
    """The fraction of the way to `weight` that a sweep covers."""


class Record(NamedTuple):
    """The best plan seen."""

    plan: Plan
    cost: Array


@kernel
def anneal(
    belt: Belt, cover: Cover, record: Record, rng: Array, gains: Array, temperatures: Temperatures, sweeps: int
) -> None:
    typical = 0.0
    for place in belt.locations:
        typical += own_stop(belt, place) / len(belt.locations)
    for sweep in range(sweeps):
        if sweep % FADE_EVERY == 0:
            reweigh(belt, cover, temperatures.weight, min(1.0, temperatures.fade * min(FADE_EVERY, sweeps - sweep)))
        _sweep_stops(belt, cover, rng, temperatures.stop_heat)
        note(cover, record)
        if temperatures.reel_heat:
            for slot in range(belt.slots):
                _try_reel(belt, cover, rng, gains, slot, temperatures.reel_heat * typical)
            note(cover, record)
        if temperatures.rise:
            for place in cover.unserved.items[: cover.unserved.size[0]]:
                add_weight(belt, cover, place, temperatures.rise * own_stop(belt, place))


@kernel
def reweigh(belt: Belt, cover: Cover, weight: float, fraction: float) -> None:
    for place in belt.locations:
        add_weight(belt, cover, place, fraction * (weight * own_stop(belt, place) - cover.weights[place]))


@kernel
def note(cover: Cover, record: Record) -> None:
    cost = cover.costs[STOPS] + cover.costs[UNSERVED]
    if cost < record.cost[0]:
        record.cost[0] = cost
        for slot in range(len(cover.plan.slots)):
            record.plan.slots[slot] = cover.plan.slots[slot]
        for offset in range(len(cover.plan.stops)):
            record.plan.stops[offset] = cover.plan.stops[offset]


@inline_kernel
def _slack(rng: Array) -> float:
    return float(SLACKS[below(rng, len(SLACKS))])


@inline_kernel
def _sweep_stops(belt: Belt, cover: Cover, rng: Array, heat: float) -> None:
    """Offers every offset another level."""
    top = len(belt.level_delays) - 1
    if top == 1:  # the usual case, spelt out so that the compiler can simplify it
        for offset in range(len(belt.parts) - belt.slots):
            _try_stop(belt, cover, rng, offset, 0, 1, heat)
    else:
        for offset in range(len(belt.parts) - belt.slots):
            level, other = widened(cover.plan.stops[offset]), below(rng, top)
            other += other >= level
            _try_stop(belt, cover, rng, offset, min(level, other), max(level, other), heat)


@inline_kernel
def _try_stop(belt: Belt, cover: Cover, rng: Array, offset: int, low: int, high: int, heat: float) -> None:
    """Takes a stop that has one of two levels to the other, if that passes the Metropolis test."""
    stake = 0.0
    for level in range(low, high):
        stake += cover.stop_stakes[offset, level]
    full_price = belt.lots[offset] * belt.level_delays[high]
    price = full_price - belt.lots[offset] * belt.level_delays[low]
    if cover.plan.stops[offset] == high:
        if stake - price < heat * full_price * _slack(rng):
            set_stop(belt, cover, offset, widened(low))
        return
    promising = stake > max(TRIFLE * price, price - HOPELESS * heat * full_price)
    if promising and price - stake < heat * full_price * _slack(rng):
        set_stop(belt, cover, offset, widened(high))


@inline_kernel
def _try_reel(belt: Belt, cover: Cover, rng: Array, gains: Array, slot: int, heat: float) -> None:
    """Offers a slot the part that would serve the most, with noise."""
    part, gain = _best_part(belt, cover, rng, gains, slot, heat)
    if part == EMPTY:
        return
    leaving = slot
    if cover.plan.slots[slot] == EMPTY:
        if cover.loaded.size[0] < belt.reels:
            load_reel(belt, cover, slot, part)
            return
        leaving = _rival(cover, rng, part)
    if leaving == EMPTY or gain <= cover.reel_stakes[leaving]:
        return
    if spare(cover, leaving, part):
        unload_reel(belt, cover, leaving)
        load_reel(belt, cover, slot, part)
    else:
        _try_swap(belt, cover, rng, slot, part, gain - cover.reel_stakes[slot])


@inline_kernel
def _best_part(belt: Belt, cover: Cover, rng: Array, gains: Array, slot: int, heat: float) -> tuple[int, float]:
    for part in range(len(gains)):
        gains[part] = 0.0
    if cover.unserved.size[0] < cover.stops.size[0]:  # the same sum either way, so go through the shorter list
        for place in cover.unserved.items[: cover.unserved.size[0]]:
            part = belt.parts[place]
            gains[part] += cover.weights[place] * (cover.plan.stops[place - slot] >= belt.levels[part])
    else:
        for offset in cover.stops.items[: cover.stops.size[0]]:
            place, part = offset + slot, belt.parts[offset + slot]
            if part != EMPTY and cover.servers[place] == 0 and cover.plan.stops[offset] >= belt.levels[part]:
                gains[part] += cover.weights[place]
    chosen, best, outsider = EMPTY, -1.0, below(rng, len(gains))
    for part in range(len(gains)):
        if (gains[part] > 0 or part == outsider) and part != cover.plan.slots[slot]:
            gain = gains[part] + heat * _slack(rng)
            if gain > best:
                chosen, best = part, gain
    return chosen, best


@inline_kernel
def spare(cover: Cover, slot: int, part: int) -> bool:
    """Whether every part keeps a reel, if this slot's gives way to one of `part`."""
    return bool(cover.plan.slots[slot] == part or cover.copies[cover.plan.slots[slot]] > 1)


@inline_kernel
def _rival(cover: Cover, rng: Array, part: int) -> int:
    """A loaded slot that can give way: the least needed of a few, or failing those one that holds the part itself."""
    chosen = EMPTY
    for _ in range(RIVALS):
        slot = cover.loaded.items[below(rng, cover.loaded.size[0])]
        if spare(cover, slot, part) and (chosen == EMPTY or cover.reel_stakes[slot] < cover.reel_stakes[chosen]):
            chosen = slot
    return cover.homes[part, below(rng, cover.copies[part])] if chosen == EMPTY else chosen


@kernel
def _try_swap(belt: Belt, cover: Cover, rng: Array, slot: int, part: int, gain: float) -> None:
    """A part's only reel cannot leave, but it can change places with a reel of the newcomer."""
    other, resident = widened(cover.homes[part, below(rng, cover.copies[part])]), cover.plan.slots[slot]
    if gain > cover.reel_stakes[other]:
        unload_reel(belt, cover, slot)
        unload_reel(belt, cover, other)
        load_reel(belt, cover, slot, part)
        load_reel(belt, cover, other, resident)


@kernel
def open_best_stops(belt: Belt, cover: Cover) -> None:
    """Opens stops greedily, in a few passes from those that save the most."""
    top = len(belt.level_delays) - 1
    wanted = float(belt.reels)
    while wanted > 1:
        for offset in range(len(belt.parts) - belt.slots):
            stake = 0.0
            for level in range(cover.plan.stops[offset], top):
                stake += cover.stop_stakes[offset, level]
                if stake >= wanted * belt.lots[offset] * belt.level_delays[level + 1]:
                    set_stop(belt, cover, offset, level + 1)
                    stake = 0.0
        wanted *= 0.85
