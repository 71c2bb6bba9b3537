"""One thread's runs of the two local searches, and the grafts that it starts them from."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from planning.kinds.radial_sequencer.auto.cover import new_cover, reset
from planning.kinds.radial_sequencer.auto.simulated_annealing import (
    Record,
    Temperatures,
    anneal,
    open_best_stops,
    reweigh,
)
from planning.kinds.radial_sequencer.auto.weighting_search import new_memory, squeeze
from planning.kinds.radial_sequencer.instance import EMPTY, Belt, Plan
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.rng import new_rng

STEPS = 25
"""A run's temperatures changes at least this often."""
FIRST_SLICE = 16
STEPS_A_SWEEP = 10
GRAFT_SITES = 20
"""A graft goes to the least harmful of this many."""


class Scored(NamedTuple):
    cost: float
    plan: Plan


class Schedule(NamedTuple):
    """Every figure moves geometrically from its first value to its last."""

    first: Temperatures
    last: Temperatures

    def at(self, fraction: float) -> Temperatures:
        return Temperatures(*(float(a ** (1 - fraction) * b**fraction) for a, b in zip(*self, strict=True)))


def _scored(record: Record) -> Scored:
    return Scored(float(record.cost[0]), record.plan)


class LocalSearch:
    def __init__(self, belt: Belt, seed: int, stream: int, report: Callable[[Scored], None]) -> None:
        self.belt, self._report = belt, report
        self.random = np.random.default_rng([seed, stream])
        self._rng, self._cover, self._gains = new_rng(seed, stream), new_cover(belt), np.zeros(len(belt.delays))

    def anneal(self, start: Plan, schedule: Schedule, sweeps: int, budget: Budget) -> Scored:
        """Anneals for a number of sweeps, or faster if the budget is short."""
        record = self._begin(start, schedule.first.weight, budget)
        for count, fraction in self._slices(record, sweeps, budget):
            anneal(self.belt, self._cover, record, self._rng, self._gains, schedule.at(fraction), count)
        return _scored(record)

    def squeeze(self, start: Plan, sweeps: int, budget: Budget) -> Scored:
        """Runs the weighting search for about as long as that many sweeps take."""
        record, memory = self._begin(start, 1.0, budget), new_memory(self.belt)
        for count, _ in self._slices(record, sweeps, budget):
            squeeze(self.belt, self._cover, record, memory, self._rng, count * STEPS_A_SWEEP)
        return _scored(record)

    def _begin(self, start: Plan, weight: float, budget: Budget) -> Record:
        """A start without stops gets greedy ones."""
        if not budget.over:
            reset(self.belt, self._cover, start)
            if not start.stops.any():
                open_best_stops(self.belt, self._cover)
            reweigh(self.belt, self._cover, float(weight), 1.0)
        return Record(Plan(start.slots.copy(), start.stops.copy()), np.full(1, math.inf))

    def _slices(self, record: Record, sweeps: int, budget: Budget) -> Iterator[tuple[int, float]]:
        """Yields how many sweeps to run next, and how far on the run is."""
        done = 0
        for offered in budget.slices(max(1, min(FIRST_SLICE, 30_000 // len(self.belt.parts)))):
            if done == sweeps:
                break
            count = min(offered, sweeps - done, max(FIRST_SLICE, sweeps // STEPS))
            yield count, max(done / sweeps, budget.fraction)
            done += count
            self._report(_scored(record))

    def graft(self, plan: Plan) -> Plan:
        """Lays a stretch of a tape over the reels, or moves a stretch of them. Annealing cannot do so reel by reel."""
        belt, random, slots = self.belt, self.random, plan.slots.copy()
        longest = belt.slots if random.random() < 0.2 else -(-belt.slots // 2)
        length = int(random.integers(1 + belt.slots // 12, longest + 1))
        source = random.integers(belt.slots - length + 1)
        if random.random() < 0.7:
            pattern = belt.parts[random.choice(belt.locations) :][:length]
        else:
            pattern = plan.slots[source : source + length]
            slots[source : source + length] = EMPTY
        reset(belt, self._cover, plan)
        need = self._cover.reel_stakes * random.uniform(0.5, 1, belt.slots) * (slots != EMPTY)
        filled = np.flatnonzero(pattern != EMPTY)
        targets = random.integers(belt.slots - length + 1, size=(GRAFT_SITES, 1)) + filled
        harm = (need[targets] * np.where(slots[targets] == pattern[filled], -1, 1)).sum(axis=1)
        laid = targets[harm.argmin()]
        slots[laid], need[laid] = pattern[filled], math.inf
        self._make_legal(slots, need)
        return Plan(slots, np.zeros_like(plan.stops))

    def _make_legal(self, slots: Array, need: Array) -> None:
        """Unloads the least needed spare reels until the rest are within the limit, with one of every part."""
        copies = np.bincount(slots[slots != EMPTY], minlength=len(self.belt.delays))
        missing = np.flatnonzero(copies == 0)
        excess = copies.sum() + len(missing) - self.belt.reels
        for slot in np.argsort(need, kind="stable").tolist():
            if excess <= 0:
                break
            if slots[slot] != EMPTY and copies[slots[slot]] > 1:
                copies[slots[slot]] -= 1
                slots[slot], excess = EMPTY, excess - 1
        slots[self.random.choice(np.flatnonzero(slots == EMPTY), len(missing), replace=False)] = missing
