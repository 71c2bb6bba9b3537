"""The gantry's stages: plan the nozzles, sketch the strokes, route the placements."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from planning.factory import Gantry
from planning.kinds.placement.auto.cooling import Cooling, cool, moves_left, shares_of
from planning.kinds.placement.auto.gantry.annealer import Annealer
from planning.kinds.placement.auto.gantry.bundles import smaller
from planning.kinds.placement.auto.gantry.geometry import Geometry
from planning.kinds.placement.auto.gantry.moves.mix import mix
from planning.kinds.placement.auto.gantry.sketch import first_sketch
from planning.kinds.placement.auto.gantry.solution import Solution, programs_of, solution_of, with_placements
from planning.kinds.placement.auto.instance import Instance, example_instance
from planning.kinds.placement.example import example_machine
from planning.kinds.placement.model import Program
from planning.kinds.placement.tooling.nozzle_plan import Demands, NozzlePlan
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.rng import below, new_rng

SKETCH_HOT, SKETCH_WARM, SKETCH_COLD = 1.0, 0.3, 0.1
"""In strokes. The largest bundles are annealed from hot, and each smaller size from cooler, the last from warm."""
SKETCH_DROP = 4
"""By how much each size but the last cools."""
FINEST = 8
"""A sketch ends once its bundles are this many times smaller than at first."""
ROUTE_HOT, ROUTE_COLD = 0.65, 0.03
"""In legs."""
PLACEMENTS_A_PART = 20
"""With more than this, routes matter more than reels, and the sketch gets less of the time."""
FIRST_SHARE = 1.5
"""Of a sketch's time for its largest bundles, against each other size's."""
AMPLE_ROUTING = 2000
"""Moves for each placement."""
LONGEST_SKETCH = 0.8
ORDERS_A_PLAN = 3
"""Orders of the heads that are tried with each nozzle plan."""


@dataclass(frozen=True)
class Configuration:
    """What the annealer cannot change, and so has to be tried several ways."""

    plans: list[NozzlePlan]
    further_reels: bool = True
    """Once mounted, such a reel draws picks by chance alone, and stays even where it only crowds the good slots."""

    def outline(self) -> object:
        return self.further_reels, *(plan.outline() for plan in self.plans)


class GantrySearch:
    def __init__(self, instance: Instance, machine: Gantry) -> None:
        self._geometry = geometry = Geometry(instance, machine)
        cycle_cost = geometry.round_trip
        self._demands = [Demands(task, machine, cycle_cost, geometry.changer_detour) for task in instance.tasks]
        crowding = min(1, PLACEMENTS_A_PART * len(instance.part_ids) / len(instance.placements))
        self._sketch_share = max(0.05, 0.7 * crowding if geometry.in_line else 0)
        self._mix = cache(partial(mix, geometry))

    def configurations(self, rng: Array, most: int, budget: Budget) -> list[Configuration]:
        """Different ones, beginning with the best guess. Raises `NoPlanFound` if it finds no legal nozzles."""
        found: dict[object, Configuration] = {}
        plans: list[NozzlePlan] = []
        # Heads in line pick from further reels in one stroke. Without that gain, it is open whether they pay.
        reels_in_doubt = self._geometry.instance.has_further_reels and not self._geometry.in_line
        for attempt in range(12 + 4 * most):
            if attempt % ORDERS_A_PLAN == 0:
                plans = [demands.plan(rng, float(attempt > 0)) for demands in self._demands]
            own = [demands.reordered(plan, rng) for demands, plan in zip(self._demands, plans, strict=True)]
            for _ in range(1 + below(rng, 2) if attempt > 5 and below(rng, 12) == 0 else 0):
                own = [plan.with_spare_cycle(rng) for plan in own]
            configuration = Configuration(own, not (reels_in_doubt and attempt % 2))
            found.setdefault(configuration.outline(), configuration)
            if len(found) == most or budget.interrupted or attempt > 30 + 8 * len(found):
                break
        return list(found.values())

    def variants(self, candidates: Sequence[Configuration], rng: Array, most: int) -> list[Configuration]:
        """The first of the candidates with its heads in other orders, unless those are candidates already."""
        seen, found = {configuration.outline() for configuration in candidates}, {}
        for attempt in range(4 * most):
            vary = Demands.reordered if attempt % 2 else Demands.with_heads_swapped
            plans = [vary(demands, plan, rng) for demands, plan in zip(self._demands, candidates[0].plans, strict=True)]
            configuration = replace(candidates[0], plans=plans)
            if configuration.outline() not in seen:
                found[configuration.outline()] = configuration
        return list(found.values())[:most]

    def attempt(self, configuration: Configuration, rng: Array, budget: Budget) -> Solution:
        share, machine = self._sketch_share, self._geometry.machine
        if self._geometry.in_line and machine.pick_tolerance is not None:
            # Strokes decide the time here, and gain from a longer sketch long after the routes have stopped gaining.
            routing = AMPLE_ROUTING * len(self._geometry.instance.placements) / max(1, moves_left(budget))
            share = max(share, min(LONGEST_SKETCH, 1 - routing))
        sketch = self._sketch(configuration, rng, budget.part(share))
        return self._route(sketch, rng, budget.part(1), configuration.further_reels, 1.0)

    def refine(self, solution: Solution, rng: Array, budget: Budget, heat: float = 1.0) -> Solution:
        return self._route(solution, rng, budget, True, heat)

    def programs(self, solution: Solution) -> list[Program]:
        return programs_of(self._geometry, solution)

    def read(self, programs: list[Program]) -> Solution:
        return Annealer(self._geometry, solution_of(self._geometry, programs)).solution()

    def _sketch(self, configuration: Configuration, rng: Array, budget: Budget) -> Solution:
        solution = first_sketch(self._geometry, self._demands, configuration.plans, rng)
        sizes = [int(solution.repeats.max())]
        while sizes[-1] > max(1, sizes[0] / FINEST):
            sizes.append(smaller(sizes[-1]))
        heats = np.geomspace(SKETCH_HOT, SKETCH_WARM, len(sizes)).tolist()
        parts = shares_of(budget, [FIRST_SHARE] + [1] * (len(sizes) - 1))
        for size, hot, part in zip(sizes, heats, parts, strict=True):
            if size == sizes[0] or not part.over:
                cold = SKETCH_COLD if size == sizes[-1] else hot / SKETCH_DROP
                heat = hot * self._geometry.stroke, cold * self._geometry.stroke
                solution = self._anneal(solution.split(size), rng, part, configuration.further_reels, *heat)
        return with_placements(self._geometry, solution)

    def _route(self, solution: Solution, rng: Array, budget: Budget, further_reels: bool, heat: float) -> Solution:
        leg = self._geometry.leg
        return self._anneal(solution, rng, budget, further_reels, heat * ROUTE_HOT * leg, ROUTE_COLD * leg)

    def _anneal(
        self, solution: Solution, rng: Array, budget: Budget, further_reels: bool, hot: float, cold: float
    ) -> Solution:
        annealer = Annealer(self._geometry, solution)
        cool(annealer, rng, Cooling(self._mix(annealer.routed, further_reels, annealer.placements), hot, cold), budget)
        return annealer.solution()


def warm_up() -> None:
    machine, rng, budget = Gantry.model_validate(example_machine()), new_rng(0), Budget(math.inf, iterations=100)
    search = GantrySearch(example_instance(machine), machine)
    search.attempt(search.configurations(rng, 1, budget)[0], rng, budget)
