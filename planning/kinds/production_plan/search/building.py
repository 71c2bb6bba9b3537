"""Builds a schedule's set-ups: divides the parts, lays out the reels at their prices, and makes the programs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from planning.factory import Feeder, PanelPlacement
from planning.kinds.placement.auto.cooling import moves_left, shares_of
from planning.kinds.placement.auto.instance import Batch, Instance
from planning.kinds.placement.auto.search import best_programs
from planning.kinds.placement.model import Program
from planning.kinds.placement.plain import plain_program
from planning.kinds.production_plan.search.allocation import Allocation, Division, Fit
from planning.kinds.production_plan.search.forecast import Forecast
from planning.kinds.production_plan.search.mounting import cheapest_feeders
from planning.kinds.production_plan.search.plan import LinePlan, Lot, SetUp, Share
from planning.kinds.production_plan.search.prices import Prices
from planning.kinds.production_plan.search.shop import Floor
from planning.search.budget import Budget
from planning.search.kernel import Array

TRIALS, TRIAL_SHARE = 2, 0.1
LEAST_MOVES = 2500
"""For each placement, below which a set-up's time is too short for trials."""
INERTIA = 0.002
"""After a trial, the share of the set-up's time that a part must save to change machine. The correction was measured on
the division as it is, and holds less well the more it changes."""
MOVES_A_PART = 300
PROHIBITIVE = 1e9
"""Seconds: a price for loading that no gain in a program can meet."""


class Halted(Exception):
    """The search was stopped with set-ups still to build."""


@dataclass(frozen=True)
class Builder:
    forecast: Forecast
    load_weight: float
    rng: Array
    threads: int = 1

    def build(self, line: LinePlan, budget: Budget) -> None:
        """The heaviest set-up first, so that the lighter ones adapt to it."""
        known = self._split_impossible(line)
        weights = [self.weight(line.floor, set_up.lots) for set_up in line.set_ups]
        heaviest_first = sorted(range(len(weights)), key=lambda index: -weights[index])
        for index, part in zip(heaviest_first, shares_of(budget, sorted(weights, reverse=True)), strict=True):
            if budget.halted():
                raise Halted
            line.set_ups[index] = self._best_set_up(line, index, known[index], part)

    def build_plainly(self, line: LinePlan) -> None:
        """Each keeps what it can of the one before, and has the plain programs."""
        for index, lots in enumerate(set_up.lots for set_up in line.set_ups):
            just_before = LinePlan(line.floor, line.set_ups[max(0, index - 1) : index + 1])
            line.set_ups[index] = self._programmed(
                lots, self._solo(line.floor, lots[0]), self.prices(just_before, min(index, 1)), None
            )

    def weight(self, floor: Floor, lots: Sequence[Lot]) -> float:
        """Seconds of the line that depend on how well a set-up is built."""
        running = sum(lot.panels * self.forecast.cycle_time(floor, lot.job) for lot in lots)
        return running + 0.2 * floor.line.feeder_time * max(len(lot.job.parts) for lot in lots) + 1e-9

    def prices(self, line: LinePlan, index: int) -> Prices:
        # A reel that gains nothing by moving stays, even where loading takes no time.
        return Prices(line, index, max(line.floor.line.feeder_time, 1e-3) * self.load_weight)

    def _split_impossible(self, line: LinePlan) -> list[Fit]:
        """The schedule only counts slots; layers, nozzles or wide reels may still keep runs from sharing a set-up."""
        waiting, line.set_ups, fits = line.set_ups[::-1], [], []
        while waiting:
            lots = waiting.pop().lots
            allocation = Allocation(line.floor, [lot.job for lot in lots], [lot.panels for lot in lots])
            if len(lots) == 1:
                fits.append(self._solo(line.floor, lots[0])._replace(allocation=allocation))
            elif division := self._divide(allocation):
                fits.append(Fit(allocation, division, None))
            else:
                waiting += [SetUp(lots[len(lots) // 2 :]), SetUp(lots[: len(lots) // 2])]
                continue
            line.set_ups.append(SetUp(lots))
        return fits

    def _divide(self, allocation: Allocation, **terms: Array) -> Division | None:
        paces = self.forecast.paces.of(allocation.floor)
        division = allocation.anneal(paces, self.rng, MOVES_A_PART * len(allocation.parts), **terms)
        return division if allocation.possible(division.portions) else None

    def _best_set_up(self, line: LinePlan, index: int, fit: Fit, budget: Budget) -> SetUp:
        """If all its parts are loaded already, a first set-up may do without the stop."""
        floor, lots = line.floor, line.set_ups[index].lots
        loaded = {feeder.part for machine in floor.machines for feeder in machine.loaded}
        if index > 0 or not self.load_weight or not loaded.issuperset(fit.allocation.ids):
            return self._balanced(lots, fit, self.prices(line, index), budget)
        alone = LinePlan(floor, [SetUp(lots)])
        as_loaded = self._balanced(lots, fit, Prices(alone, 0, PROHIBITIVE), budget.part(0.5))
        retuned = self._balanced(lots, fit, self.prices(line, index), budget.part(1))
        return min(as_loaded, retuned, key=lambda set_up: LinePlan(floor, [set_up]).cost(self.load_weight))

    def _balanced(self, lots: Sequence[Lot], fit: Fit, prices: Prices, budget: Budget) -> SetUp:
        """Short trials show how far off the estimate is on each machine, and the parts are divided again."""
        allocation, price = fit.allocation, prices.of_machines(fit.allocation.ids)
        if not self.forecast.budget.interrupted and (division := self._divide(allocation, price=price)):
            fit = Fit(allocation, division, None)
        trials = len(allocation.floor.machines) > 1 and moves_left(budget) > LEAST_MOVES * allocation.counts.sum()
        corrections = []
        for _ in range(TRIALS * trials):
            trial, division = self._programmed(lots, fit, prices, budget.part(TRIAL_SHARE)), fit.division
            corrections.append(np.array([[share.time for share in run] for run in trial.shares]) - division.times)
            inertia = INERTIA * (allocation.panels @ division.times.max(axis=1)) * (division.portions == 0)
            terms = {"start": division.portions, "price": price + inertia, "correction": np.mean(corrections, axis=0)}
            if division := self._divide(allocation, **terms):
                fit = Fit(allocation, division, None)
        return self._programmed(lots, fit, prices, budget.part(1))

    def _solo(self, floor: Floor, lot: Lot) -> Fit:
        solo = self.forecast.solo(floor, lot.job)
        assert solo is not None, "schedules send a job only to a line that can build it"
        return solo

    def _programmed(self, lots: Sequence[Lot], fit: Fit, prices: Prices, budget: Budget | None) -> SetUp:
        """Without a budget, the programs are the plain ones."""
        allocation, division = fit.allocation, fit.division
        floor, placements = allocation.floor, allocation.placements(division.portions)
        weights = allocation.panels[:, None] * pacing(division.times)
        limits = allocation.reel_limits(division.portions)
        efforts = (weights * allocation.shares(division.portions).sum(axis=0)).sum(axis=0) + 1e-9
        feeders, shares = [], []
        for machine, part in enumerate(shares_of(budget, efforts.tolist()) if budget else [None] * len(efforts)):
            mounted = (
                fit.feeders[machine] if fit.feeders else cheapest_feeders(floor, machine, list(limits[machine]), prices)
            )
            own = [run[machine] for run in placements]
            programs = self._programs(floor, machine, own, weights[:, machine], mounted, limits[machine], prices, part)
            feeders.append(programs[0].feeders)
            shares.append([Share(floor.task(machine, s), p) for s, p in zip(own, programs, strict=True)])
        return SetUp(lots, feeders, list(zip(*shares, strict=True)))

    def _programs(
        self,
        floor: Floor,
        index: int,
        placements: Sequence[Sequence[PanelPlacement]],
        weights: Array,
        feeders: Sequence[Feeder],
        limits: Mapping[str, int],
        prices: Prices,
        budget: Budget | None,
    ) -> list[Program]:
        """One machine's, for each run."""
        machine, parts = floor.machines[index], floor.shop.work.parts
        if budget is None or self.forecast.budget.interrupted or not any(placements):
            return [plain_program(floor.task(index, own), feeders) for own in placements]
        batches = [Batch(own, weight) for own, weight in zip(placements, weights.tolist(), strict=True) if own]
        locked = {feeder.key for feeder in machine.locked}
        instance = Instance(machine, parts, batches, feeders, locked, limits, partial(prices.of_slots, index))
        found = best_programs(instance, None, self.rng, self.threads, budget)
        idle = Program(feeders=found[0].feeders, cycles=[])
        return [found.pop(0) if own else idle for own in placements]


def pacing(times: Array) -> Array:
    """How much a second on each machine slows its run: most on the slowest, and little on those far quicker."""
    near = (times / np.maximum(times.max(axis=-1, keepdims=True), 1e-9)) ** 4 + 0.01
    return near / near.sum(axis=-1, keepdims=True)  # type: ignore[no-any-return]
