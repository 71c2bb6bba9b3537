"""How long each job would take on each line with a set-up of its own, before any program is made."""

from collections.abc import Sequence

import numpy as np

from planning.kinds.production_plan.model import Order
from planning.kinds.production_plan.search.allocation import Allocation, Fit
from planning.kinds.production_plan.search.fitting import Unfit, fit_exactly
from planning.kinds.production_plan.search.paces import Paces
from planning.kinds.production_plan.search.plan import LinePlan
from planning.kinds.production_plan.search.shop import Floor, Job, Shop
from planning.search.budget import Budget
from planning.search.rng import new_rng

MOVES_A_PART = 25
SHARING_LOSS = 0.15
"""About how much slower a run is on a set-up made wholly for others."""


class Forecast:
    def __init__(self, shop: Shop, budget: Budget) -> None:
        self.shop, self.paces, self.budget = shop, Paces(shop), budget
        self.all_proven = True
        """Whether every job found not to fit a line was proven not to."""
        self._solos: dict[tuple[tuple[str, ...], int], Fit | None] = {}
        self._measured: dict[tuple[tuple[str, ...], int], float] = {}
        self._scales: dict[tuple[str, ...], float] = {}

    def solo(self, floor: Floor, job: Job) -> Fit | None:
        """A way for a line to build a job on a set-up of its own."""
        if (floor.model, job.number) not in self._solos:
            self._solos[floor.model, job.number] = self._divide(floor, job)
        return self._solos[floor.model, job.number]

    def can_build(self, floor: Floor, order: Order) -> bool:
        return floor.may_build(order) and all(self.solo(floor, job) for job in self.shop.jobs_of[order.id])

    def cycle_time(self, floor: Floor, job: Job) -> float:
        solo = self.solo(floor, job) if self.can_build(floor, job.order) else None
        if solo is None:
            return np.inf
        estimate = solo.division.times.max() * self._scales.get(floor.model, 1.0)
        return self._measured.get((floor.model, job.number), float(estimate))

    def learn(self, plan: Sequence[LinePlan]) -> None:
        """Takes the real times of a plan's runs, and scales the estimates on each model of line to match."""
        ratios: dict[tuple[str, ...], list[float]] = {}
        for line in plan:
            for set_up in line.set_ups:
                times = [lot.panels * set_up.cycle_time(run) for run, lot in enumerate(set_up.lots)]
                for run, lot in enumerate(set_up.lots):
                    alone = set_up.cycle_time(run) / (1 + SHARING_LOSS * (1 - times[run] / (sum(times) or 1)))
                    self._measured[line.floor.model, lot.job.number] = alone
                    solo = self.solo(line.floor, lot.job)
                    if solo and solo.division.times.any():
                        ratios.setdefault(line.floor.model, []).append(alone / solo.division.times.max())
        self._scales |= {model: float(np.median(found)) for model, found in ratios.items()}

    def forget_estimates(self) -> None:
        """For when the paces have changed. Jobs that fitted only just, or not at all, stay as they are."""
        self._solos = {key: solo for key, solo in self._solos.items() if solo is None or solo.feeders}

    def _divide(self, floor: Floor, job: Job) -> Fit | None:
        allocation, paces, rng = Allocation(floor, [job], [1]), self.paces.of(floor), new_rng(job.number)
        division = allocation.anneal(paces, rng, MOVES_A_PART * len(job.parts))
        if allocation.possible(division.portions):
            return Fit(allocation, division, None)
        try:
            portions, feeders = fit_exactly(allocation, self.budget)
        except Unfit as unfit:
            self.all_proven &= unfit.proven
            return None
        return Fit(allocation, allocation.anneal(paces, rng, 0, portions), feeders)
