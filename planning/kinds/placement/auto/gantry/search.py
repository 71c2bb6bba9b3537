"""The gantry's stages: plan the nozzles, sketch the strokes, route the placements."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from planning.factory import Gantry
from planning.kinds.placement.auto.bench import Bench
from planning.kinds.placement.auto.gantry.annealer import Annealer
from planning.kinds.placement.auto.gantry.dealing import first_sketch
from planning.kinds.placement.auto.gantry.draft import Draft, draft_of, programs_of, with_placements
from planning.kinds.placement.auto.gantry.gauge import Gauge
from planning.kinds.placement.auto.gantry.menus import menu
from planning.kinds.placement.auto.gantry.tooling import Demands, NozzlePlan
from planning.kinds.placement.auto.schedule import Cooling, cool
from planning.kinds.placement.model import Program
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.rng import below

SKETCH_HOT, SKETCH_WARM, SKETCH_COLD = 1.2, 0.4, 0.1
"""In strokes. Bundles are annealed from hot, and once split again from warm."""
ROUTE_HOT, ROUTE_COLD = 0.65, 0.03
"""In legs."""
PLACEMENTS_A_PART = 20
"""With more than this, routes matter more than reels, and the sketch gets less of the time."""
ORDERS_A_PLAN = 3
"""Orders of the heads that are tried with each nozzle plan."""


@dataclass(frozen=True)
class Recipe:
    """What the annealer cannot change, and so has to be tried several ways."""

    plans: list[NozzlePlan]
    spare_cycles: int = 0
    further_reels: bool = True
    """Once mounted, such a reel draws picks by chance alone, and stays even where it only crowds the good slots."""

    def outline(self) -> object:
        return self.spare_cycles, self.further_reels, *(plan.outline() for plan in self.plans)


class Stages(NamedTuple):
    sketching: Cooling
    routing: Cooling


def _stages(gauge: Gauge, further_reels: bool) -> Stages:
    return Stages(
        Cooling(menu(gauge, False, further_reels), SKETCH_HOT * gauge.stroke, SKETCH_COLD * gauge.stroke),
        Cooling(menu(gauge, True, further_reels), ROUTE_HOT * gauge.leg, ROUTE_COLD * gauge.leg),
    )


class GantrySearch:
    def __init__(self, bench: Bench, machine: Gantry) -> None:
        self._gauge = gauge = Gauge(bench, machine)
        self._demands = [Demands(gauge, batch) for batch in range(len(bench.batches))]
        self._stages = {further_reels: _stages(gauge, further_reels) for further_reels in (False, True)}
        crowding = min(1, PLACEMENTS_A_PART * len(bench.part_ids) / len(bench.placements))
        self._sketch_share = max(0.05, 0.7 * crowding if gauge.in_line else 0)

    def recipes(self, rng: Array, most: int, budget: Budget) -> list[Recipe]:
        """Different ones, beginning with the best guess."""
        found: dict[object, Recipe] = {}
        plans: list[NozzlePlan] = []
        # Heads in line pick from further reels in one stroke. Without that gain, it is open whether they pay.
        reels_in_doubt = self._gauge.bench.has_further_reels and not self._gauge.in_line
        for attempt in range(12 + 4 * most):
            if attempt % ORDERS_A_PLAN == 0:
                plans = [demands.plan(rng, float(attempt > 0)) for demands in self._demands]
            else:
                plans = [demands.reordered(plan, rng) for demands, plan in zip(self._demands, plans, strict=True)]
            spare = attempt > 5 and self._gauge.machine.heads > 1 and below(rng, 12) == 0
            recipe = Recipe(plans, spare * (1 + below(rng, 2)), not (reels_in_doubt and attempt % 2))
            found.setdefault(recipe.outline(), recipe)
            if len(found) == most or budget.interrupted or attempt > 30 + 8 * len(found):
                break
        return list(found.values())

    def variants(self, field: Sequence[Recipe], rng: Array, most: int) -> list[Recipe]:
        """The first of the field with its heads in other orders, unless the field has those already."""
        seen, found = {recipe.outline() for recipe in field}, {}
        for attempt in range(4 * most):
            vary = Demands.reordered if attempt % 2 else Demands.with_heads_swapped
            plans = [vary(demands, plan, rng) for demands, plan in zip(self._demands, field[0].plans, strict=True)]
            recipe = replace(field[0], plans=plans)
            if recipe.outline() not in seen:
                found[recipe.outline()] = recipe
        return list(found.values())[:most]

    def attempt(self, recipe: Recipe, rng: Array, budget: Budget) -> Draft:
        sketch = self.sketch(recipe, rng, budget.part(self._sketch_share))
        return self._anneal(sketch, rng, self._stages[recipe.further_reels].routing, budget.part(1))

    def sketch(self, recipe: Recipe, rng: Array, budget: Budget) -> Draft:
        draft = first_sketch(self._gauge.bench, self._demands, recipe.plans, rng, recipe.spare_cycles)
        bundle, cooling = int(draft.repeats.max()), self._stages[recipe.further_reels].sketching
        draft = self._anneal(draft, rng, cooling, budget.part(0.55 if bundle > 1 else 1))
        if bundle > 1:
            cooling = cooling._replace(hot=SKETCH_WARM * self._gauge.stroke)
            draft = self._anneal(draft.split(max(1, bundle // 8)), rng, cooling, budget.part(1))
        return with_placements(self._gauge, draft)

    def refine(self, draft: Draft, rng: Array, budget: Budget, heat: float = 1.0) -> Draft:
        cooling = self._stages[True].routing
        return self._anneal(draft, rng, cooling._replace(hot=cooling.hot * heat), budget)

    def programs(self, draft: Draft) -> list[Program]:
        return programs_of(self._gauge, draft)

    def read(self, programs: list[Program]) -> Draft:
        return Annealer(self._gauge, draft_of(self._gauge, programs)).draft()

    def _anneal(self, draft: Draft, rng: Array, cooling: Cooling, budget: Budget) -> Draft:
        annealer = Annealer(self._gauge, draft)
        cool(annealer, rng, cooling, budget)
        return annealer.draft()
