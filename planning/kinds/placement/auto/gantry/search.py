"""The gantry's stages: plan the nozzles, sketch the strokes, route the placements."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from planning.factory import Gantry
from planning.kinds.placement.auto.cooling import Cooling, cool
from planning.kinds.placement.auto.gantry.annealer import Annealer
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

SKETCH_HOT, SKETCH_WARM, SKETCH_COLD = 1.2, 0.4, 0.1
"""In strokes. Bundles are annealed from hot, and once split again from warm."""
ROUTE_HOT, ROUTE_COLD = 0.65, 0.03
"""In legs."""
PLACEMENTS_A_PART = 20
"""With more than this, routes matter more than reels, and the sketch gets less of the time."""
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


class Stages(NamedTuple):
    sketching: Cooling
    routing: Cooling


def _stages(geometry: Geometry, further_reels: bool) -> Stages:
    return Stages(
        Cooling(mix(geometry, False, further_reels), SKETCH_HOT * geometry.stroke, SKETCH_COLD * geometry.stroke),
        Cooling(mix(geometry, True, further_reels), ROUTE_HOT * geometry.leg, ROUTE_COLD * geometry.leg),
    )


class GantrySearch:
    def __init__(self, instance: Instance, machine: Gantry) -> None:
        self._geometry = geometry = Geometry(instance, machine)
        cycle_cost = geometry.round_trip + geometry.stroke
        self._demands = [Demands(task, machine, cycle_cost, geometry.changer_detour) for task in instance.tasks]
        self._stages = {further_reels: _stages(geometry, further_reels) for further_reels in (False, True)}
        crowding = min(1, PLACEMENTS_A_PART * len(instance.part_ids) / len(instance.placements))
        self._sketch_share = max(0.05, 0.7 * crowding if geometry.in_line else 0)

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
        sketch = self.sketch(configuration, rng, budget.part(self._sketch_share))
        return self._anneal(sketch, rng, self._stages[configuration.further_reels].routing, budget.part(1))

    def sketch(self, configuration: Configuration, rng: Array, budget: Budget) -> Solution:
        solution = first_sketch(self._geometry, self._demands, configuration.plans, rng)
        bundle, cooling = int(solution.repeats.max()), self._stages[configuration.further_reels].sketching
        solution = self._anneal(solution, rng, cooling, budget.part(0.55 if bundle > 1 else 1))
        if bundle > 1:
            cooling = cooling._replace(hot=SKETCH_WARM * self._geometry.stroke)
            solution = self._anneal(solution.split(max(1, bundle // 8)), rng, cooling, budget.part(1))
        return with_placements(self._geometry, solution)

    def refine(self, solution: Solution, rng: Array, budget: Budget, heat: float = 1.0) -> Solution:
        cooling = self._stages[True].routing
        return self._anneal(solution, rng, cooling._replace(hot=cooling.hot * heat), budget)

    def programs(self, solution: Solution) -> list[Program]:
        return programs_of(self._geometry, solution)

    def read(self, programs: list[Program]) -> Solution:
        return Annealer(self._geometry, solution_of(self._geometry, programs)).solution()

    def _anneal(self, solution: Solution, rng: Array, cooling: Cooling, budget: Budget) -> Solution:
        annealer = Annealer(self._geometry, solution)
        cool(annealer, rng, cooling, budget)
        return annealer.solution()


def warm_up() -> None:
    machine, rng, budget = Gantry.model_validate(example_machine()), new_rng(0), Budget(math.inf, iterations=100)
    search = GantrySearch(example_instance(machine), machine)
    search.attempt(search.configurations(rng, 1, budget)[0], rng, budget)
