"""Improves a built line on its true times, set-up by set-up, and keeps each change that lowers the plan's cost."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from planning.kinds.placement.auto.cooling import moves_left, shares_of
from planning.kinds.production_plan.auto.allocation.allocator import Allocator
from planning.kinds.production_plan.auto.plan import Plan, SetUp, runs_of
from planning.kinds.production_plan.auto.programs import Builder, places_of, times_of, with_programs
from planning.kinds.production_plan.auto.schedule.annealer import Scheduler, Score
from planning.kinds.production_plan.auto.set_ups import PROHIBITIVE, LineBuilder
from planning.kinds.production_plan.auto.slot_prices import SlotPrices
from planning.search.budget import Budget
from planning.search.rng import below

LEAST_MOVES = 400
"""For each placement: a shorter search seldom gains."""
OUT_OF_BALANCE, REBALANCING_MOVES = 0.02, 3000
"""New programs make up for such a share of idle time, given so many moves for each placement."""
SLACK_WEIGHT = 0.1
"""What a second counts on a machine that does not set the run's time."""


class Improver:
    def __init__(self, scheduler: Scheduler, builder: LineBuilder, plan: Plan) -> None:
        self._scheduler, self._builder, self._line = scheduler, builder, builder.line
        self._plan = [list(set_ups) for set_ups in plan]
        self.set_ups = self._plan[builder.line.number]
        self._score = self._scored()

    def improve(self, budget: Budget) -> None:
        """Time goes to each set-up by what it has at stake. Those whose share would be too short take turns."""
        efforts = {i: self._builder.effort(s.runs) for i, s in enumerate(self.set_ups) if not s.is_verbatim}
        moves = moves_left(budget) / (sum(efforts.values()) or 1)
        chosen = {}
        for index, effort in efforts.items():
            least = LEAST_MOVES * self.set_ups[index].placements / max(moves, 1e-9)
            if below(self._builder.rng, 1000) < 1000 * effort / least:
                chosen[index] = max(effort, least)
        for index, part in zip(chosen, shares_of(budget, list(chosen.values())), strict=True):
            if not budget.over:
                self._improve(index, part)

    def _improve(self, index: int, budget: Budget) -> None:
        rates = self._builder.rates
        prices = SlotPrices(self._line, self.set_ups, index, rates)
        if (
            rates.stop
            and below(self._builder.rng, 2)
            and self._builder.builder(prices).loading(self.set_ups[index]) == 0
        ):
            prices = SlotPrices(self._line, self.set_ups, index, rates._replace(load=PROHIBITIVE))
        builder, shared = self._builder.builder(prices), len(self.set_ups[index].runs) > 1
        if self._imbalance(self.set_ups[index]) > OUT_OF_BALANCE * self._coarseness(self.set_ups[index], budget):
            self._rebalance(builder, index, budget.part(0.75))
        self._tune_machines(builder, index, budget.part(0.4 if shared else 0.0))
        self._tune_runs(builder, index, budget.part(1))

    def _imbalance(self, set_up: SetUp) -> float:
        """The share of a set-up's time that machines of equal times would save."""
        even = sum(
            run.panels * self._line.panel_time(run.side, mean)
            for run, mean in zip(set_up.runs, times_of(set_up).mean(axis=1), strict=True)
        )
        return float(1 - even / (set_up.production_time(self._line) or 1))

    def _coarseness(self, set_up: SetUp, budget: Budget) -> float:
        """How much worse than usual a new search with this budget would be."""
        return float((REBALANCING_MOVES * set_up.placements / (moves_left(budget) + 1)) ** 0.5)

    def _rebalance(self, builder: Builder, index: int, budget: Budget) -> None:
        set_up = self.set_ups[index]
        division = Allocator(self._line, builder.speeds, [SetUp(set_up.runs)]).as_built()
        correction = times_of(set_up) - division.times
        if (other := builder.redivided(set_up, division, correction, budget)) and other.wanted != division.wanted:
            self._consider(index, builder.searched(set_up, other, budget, correction))

    def _tune_machines(self, builder: Builder, index: int, budget: Budget) -> None:
        """Each machine's reels and programs together, for the runs that it slows."""
        everyone = range(len(self.set_ups[index].runs))
        for machine, part in enumerate(shares_of(budget, [1] * len(self._line.equipment.machines))):
            if not part.over and moves_left(part) > 0:
                self._consider(index, self._tuned(builder, self.set_ups[index], everyone, machine, part, True))

    def _tune_runs(self, builder: Builder, index: int, budget: Budget) -> None:
        """Each run's slowest machine, among the reels that the other runs need."""
        runs = self.set_ups[index].runs
        efforts = [self._builder.effort([run]) for run in runs]
        for number, own in enumerate(shares_of(budget, efforts)):
            if moves_left(own) < LEAST_MOVES * len(runs[number].side.product.placements) / 2:
                continue
            for refines, part in zip((False, True), shares_of(own, [2, 1]), strict=True):
                slowest = int(times_of(self.set_ups[index])[number].argmax())
                if not part.over:
                    self._consider(index, self._tuned(builder, self.set_ups[index], [number], slowest, part, refines))

    def _tuned(
        self, builder: Builder, set_up: SetUp, runs: Sequence[int], machine: int, budget: Budget, refines: bool
    ) -> SetUp:
        equipment = self._line.equipment
        by_machine = [list(own) for own in zip(*(run.built.machines for run in set_up.runs), strict=True)]
        programs, weights = by_machine[machine], builder.weights(set_up.runs, times_of(set_up))[runs, machine]
        start, places = [programs[run] for run in runs], places_of(programs)
        elsewhere = Counter(place.part for place in set_up.places if place not in places)
        locked = Counter(feeder.part for feeder in equipment.machines[machine].locked)
        limits = {
            part: locked[part] + int(equipment.free_reels[number]) - elsewhere[number]
            for part, number in ((p.part, equipment.part_number[p.part]) for own in start for p in own.placements)
        }
        pinned = places_of([program for run, program in enumerate(programs) if run not in runs])
        placements = [own.placements for own in start]
        found = builder.on_machine(machine, placements, weights, places, limits, budget, start, pinned, refines)
        for run, program in zip(runs, found, strict=True):
            programs[run] = program
        return with_programs(set_up, by_machine)

    def _consider(self, index: int, set_up: SetUp) -> None:
        before, self.set_ups[index] = self.set_ups[index], set_up
        if (score := self._scored()) <= self._score:
            self._score = score
        else:
            self.set_ups[index] = before

    def _scored(self) -> Score:
        overtime, cost = self._scheduler.score(self._plan)
        busy = sum(run.panels * np.mean([own.time for own in run.built.machines]) for run in runs_of(self.set_ups))
        return Score(overtime, cost + SLACK_WEIGHT * self._line.worth * float(busy))
