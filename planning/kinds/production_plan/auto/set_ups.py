"""Builds the set-ups of one line's schedule: first their allocation, and then one by one their programs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from planning.kinds.placement.auto.cooling import moves_left, shares_of
from planning.kinds.production_plan.auto.allocation.allocator import Allocator
from planning.kinds.production_plan.auto.allocation.division import Division
from planning.kinds.production_plan.auto.allocation.state import Rates
from planning.kinds.production_plan.auto.cycle_times import CycleTimes
from planning.kinds.production_plan.auto.instance import NumberedLine
from planning.kinds.production_plan.auto.plan import Run, SetUp
from planning.kinds.production_plan.auto.programs import Builder, times_of
from planning.kinds.production_plan.auto.slot_prices import SlotPrices, rates_of
from planning.search.budget import Budget
from planning.search.kernel import Array

ALLOCATION_SHARE = 0.12
LEAST_MOVES, AMPLE_MOVES = 40, 2500
"""Of the allocation, for each part of each set-up."""
SLOWER = 3
"""An allocation's move takes about as long as so many of the placement search."""
PLAIN_SECONDS = 3e-5
"""To write and time the plain program of one placement."""
PROHIBITIVE = 1e6
"""Seconds: a price for loading that no gain in a program can meet."""


class Halted(Exception):
    """The search was stopped with set-ups still to build."""


@dataclass(frozen=True)
class LineBuilder:
    times: CycleTimes
    line: NumberedLine
    load_weight: float
    rng: Array
    threads: int = 1

    @property
    def rates(self) -> Rates:
        return rates_of(self.line, self.load_weight)

    def builder(self, prices: SlotPrices) -> Builder:
        return Builder(self.line, self.times.speeds[self.line.equipment], prices, self.rng, self.threads)

    def build_plainly(self, schedule: Sequence[SetUp]) -> list[SetUp]:
        """For set-ups of one run. Each keeps what it can of the one before, and has the plain programs."""
        set_ups = list(schedule)
        for index, set_up in enumerate(schedule):
            if not set_up.is_verbatim:
                prices = SlotPrices(self.line, set_ups[: index + 1], index, self.rates, horizon=1)
                set_ups[index] = self.builder(prices).plainly(set_up, self._alone(set_up.runs[0]))
        return set_ups

    def build(self, schedule: Sequence[SetUp], budget: Budget, is_plain: bool = False) -> list[SetUp]:
        """The heaviest set-up first, so that the lighter ones adapt to it. With plain programs, in their order."""
        set_ups, planned = self._allocate(schedule, budget.part(ALLOCATION_SHARE))
        waiting = [index for index, set_up in enumerate(set_ups) if not set_up.is_verbatim]
        waiting.sort(key=lambda index: 0 if is_plain else -self.at_stake(set_ups[index].runs))
        efforts = [self.effort(set_ups[index].runs) for index in waiting]
        real, estimated = (np.full(len(self.line.equipment.machines), 1e-9) for _ in range(2))
        for index, part in zip(waiting, shares_of(budget, efforts), strict=True):
            if budget.halted():
                raise Halted
            set_up, division = set_ups[index], planned[index]
            rates = (
                self.rates._replace(load=PROHIBITIVE) if self._needs_no_stop(set_ups, planned, index) else self.rates
            )
            builder = self.builder(SlotPrices(self.line, set_ups, index, rates, planned))
            if is_plain or self._is_out_of_time(budget):
                set_ups[index] = builder.plainly(set_up, division)
                continue
            if len(real) > 1 and index != waiting[0]:
                division = (
                    builder.redivided(set_up, division, division.times * (real / estimated - 1), part) or division
                )
            set_ups[index] = builder.balanced(set_up, division, part)
            real, estimated = real + times_of(set_ups[index]).sum(axis=0), estimated + division.times.sum(axis=0)
        return set_ups

    def at_stake(self, runs: Sequence[Run]) -> float:
        """Seconds of the line that depend on how well some runs are built."""
        total = 1e-9
        for run in runs:
            time = run.program.cycle_time if run.program else self.times.expected(self.line, run.side)
            exposed = self.line.panel_time(run.side, 1.15 * time) - self.line.panel_time(run.side, 0.95 * time)
            total += run.panels * max(exposed / 0.2, 0.02 * time)
        return total + 0.1 * self.line.line.feeder_time * max(len(run.side.product.parts) for run in runs)

    def effort(self, runs: Sequence[Run]) -> float:
        """A search gains with the logarithm of its moves, but needs some for each placement to gain at all."""
        return float(self.at_stake(runs) ** 0.75 * sum(len(run.side.product.placements) for run in runs) ** 0.25)

    def _is_out_of_time(self, budget: Budget) -> bool:
        """Even a search without moves takes some, so at last there is only time to complete the plan plainly."""
        return budget.remaining == 0 and self.times.budget.remaining <= PLAIN_SECONDS * self.times.instance.placements

    def _needs_no_stop(self, set_ups: Sequence[SetUp], planned: Sequence[Division], index: int) -> bool:
        if index > 0 or set_ups[0].carts or not self.rates.stop:
            return False
        loaded = {(place.part, self.line.equipment.zone_of[place.slot]) for place in self.line.loaded}
        return all(reel.locked or (reel.part, reel.zone) in loaded for reel in planned[0].reels)

    def _alone(self, run: Run) -> Division:
        division = self.times.alone(self.line, run.side)
        assert division is not None, "schedules send a side only to a line that can build it"
        return division

    def _allocate(self, schedule: Sequence[SetUp], budget: Budget) -> tuple[list[SetUp], list[Division]]:
        """Runs that are frozen with their programs part the line into stretches, which are allocated one by one."""
        set_ups: list[SetUp] = []
        divisions: list[Division] = []
        for is_verbatim, group in groupby(schedule, lambda set_up: set_up.is_verbatim):
            own = list(group)
            if is_verbatim:
                found = own, [Division(self.line.equipment, [], [], np.zeros(0))] * len(own)
            else:
                share = len(own) / (len(schedule) - len(set_ups))
                found = self._allocate_stretch(own, set_ups[-1] if set_ups else None, budget.part(share))
            set_ups, divisions = set_ups + found[0], divisions + found[1]
        return set_ups, divisions

    def _allocate_stretch(
        self, set_ups: list[SetUp], after: SetUp | None, budget: Budget
    ) -> tuple[list[SetUp], list[Division]]:
        """The schedule only counts slots; layers, nozzles or wide reels may still keep runs from sharing a set-up."""
        while True:
            allocator = Allocator(self.line, self.times.speeds[self.line.equipment], set_ups, self.rates)
            allocator.start_loaded(*((after.places, []) if after else (self.line.loaded, self.line.spare)))
            uses = len(allocator.state.uses)
            moves = int(np.clip(moves_left(budget) / SLOWER, LEAST_MOVES * uses, AMPLE_MOVES * uses))
            allocator.anneal(self.rng, moves, budget)
            budget.spend(SLOWER * moves)
            set_ups, divisions = allocator.set_ups(), allocator.divisions()
            if all(division.is_possible or len(division.products) == 1 for division in divisions):
                pairs = zip(set_ups, divisions, strict=True)
                return set_ups, [own if own.is_possible else self._alone(set_up.runs[0]) for set_up, own in pairs]
            pairs = zip(set_ups, divisions, strict=True)
            set_ups = [half for set_up, own in pairs for half in ([set_up] if own.is_possible else _halves(set_up))]


def _halves(set_up: SetUp) -> list[SetUp]:
    middle = len(set_up.runs) // 2
    return [replace(set_up, runs=runs) for runs in (set_up.runs[:middle], set_up.runs[middle:]) if runs]
