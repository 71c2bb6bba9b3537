"""How long each product would take on each line with a set-up of its own: estimated at first, and then measured."""

from collections import defaultdict

import numpy as np

from planning.kinds.production_plan.auto.allocation.allocator import Allocator
from planning.kinds.production_plan.auto.allocation.division import Division
from planning.kinds.production_plan.auto.allocation.integer_program import divide_exactly
from planning.kinds.production_plan.auto.allocation.speeds import Speeds
from planning.kinds.production_plan.auto.equipment import Equipment
from planning.kinds.production_plan.auto.instance import Instance, NumberedLine, OrderSide, Product
from planning.kinds.production_plan.auto.plan import Plan, Run, SetUp
from planning.search.budget import Budget
from planning.search.rng import new_rng

MOVES_A_PART = 25
WELL_SEARCHED = 0.96
"""What a long search makes of the estimate, whose constants come from short ones."""
TRUST = 0.3
"""In a product's measured time, which was taken on one set-up, and with the programs of one search."""
SAMPLE = 300
"""Placements of a middling product, from which a machine's typical moves are taken."""


class CycleTimes:
    def __init__(self, instance: Instance, budget: Budget) -> None:
        self.instance, self.budget = instance, budget
        middling = sorted(instance.products, key=lambda product: len(product.placements))[len(instance.products) // 2]
        models = dict.fromkeys(line.equipment for line in instance.lines)
        self.speeds = {equipment: Speeds(equipment, middling.placements[:SAMPLE]) for equipment in models}
        self.all_proven = True
        """Whether every product that was found not to fit a line was proven not to."""
        self._alone: dict[tuple[Equipment, Product], Division | None] = {}
        self._measured: dict[tuple[Equipment, Product], float] = {}
        self._scales = {equipment: WELL_SEARCHED if own.slowing else 1.0 for equipment, own in self.speeds.items()}

    def alone(self, line: NumberedLine, side: OrderSide) -> Division | None:
        """A way for a line to build a side on a set-up of its own."""
        if (line.equipment, side.product) not in self._alone:
            self._alone[line.equipment, side.product] = self._divide(line, side)
        return self._alone[line.equipment, side.product]

    def can_build(self, line: NumberedLine, side: OrderSide) -> bool:
        return (not side.order.lines or line.line.id in side.order.lines) and self.alone(line, side) is not None

    def expected(self, line: NumberedLine, side: OrderSide) -> float:
        division = self.alone(line, side)
        estimate = np.inf if division is None else float(division.times.max()) * self._scales[line.equipment]
        measured = self._measured.get((line.equipment, side.product), estimate)
        return estimate + TRUST * (measured - estimate) if self.speeds[line.equipment].slowing else measured

    def learn(self, plan: Plan, roughness: float = 1.0) -> None:
        """Takes the times of a plan's runs, and scales the other estimates to match.

        It allows for what sharing cost them, and for a `roughness` by which a longer search would be quicker. The
        machines' balance is taken from the estimate, since that is mended later.
        """
        ratios = defaultdict(list)
        for line, set_ups in zip(self.instance.lines, plan, strict=True):
            slowing = self.speeds[line.equipment].slowing * bool(line.line.stop_time or line.line.feeder_time)
            for set_up in set_ups:
                whole = sum(run.panels * run.built.cycle_time for run in set_up.runs) or 1
                for run in set_up.runs:
                    own, division = (
                        run.panels * run.built.cycle_time,
                        self._alone.get((line.equipment, run.side.product)),
                    )
                    time = run.built.cycle_time / (roughness * (1 + slowing * (1 - own / whole)))
                    if division and division.times.any():
                        busy = sum(machine.time for machine in run.built.machines) / (run.built.cycle_time or 1)
                        time *= min(1.0, busy * division.times.max() / division.times.sum())
                        ratios[line.equipment].append((time / division.times.max(), own + 1e-9))
                    self._measured[line.equipment, run.side.product] = time
        for equipment, found in ratios.items():
            each, weights = np.array(found).T
            self._scales[equipment] = float(np.quantile(each, 0.5, weights=weights, method="inverted_cdf"))

    def _divide(self, line: NumberedLine, side: OrderSide) -> Division | None:
        speeds, product = self.speeds[line.equipment], side.product
        if not np.isin(product.parts, speeds.reel_part).all():
            return None
        allocator = Allocator(line, speeds, [SetUp([Run(side, 1)])])
        allocator.state.runs["station_time"] = 0
        allocator.anneal(new_rng(product.number), MOVES_A_PART * len(product.parts), Budget(np.inf))
        if (division := allocator.divisions()[0]).is_possible:
            return division
        exact, proven = divide_exactly(speeds, product, self.budget)
        if exact is not None and exact.is_possible:
            return exact
        self.all_proven &= proven
        return None
