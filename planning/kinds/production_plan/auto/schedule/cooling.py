"""Cools a schedule. Costs may be seconds or money, in any amounts, so the walk itself sets the temperature.

It is held where a given share of the moves are climbs, and that share falls as the budget is spent.
"""

import math

from planning.kinds.placement.auto.cooling import equal_parts, moves_left
from planning.kinds.production_plan.auto.schedule.annealer import Annealer
from planning.search.budget import Budget
from planning.search.kernel import Array

FIRST_CLIMBS, LAST_CLIMBS = 0.02, 0.0002
QUENCH = 0.06
"""The share of the budget in which the best schedule is cooled the rest of the way."""
FIRST_SOFTNESS, LAST_SOFTNESS = 60.0, 5.0
"""Of the makespan, in temperatures for each line."""
AMPLE_MOVES = 3000
"""For each pair of runs: past this, an anneal gains less than another would."""
SLICE = 10_000
MOST_ANNEALS = 200


def anneal(annealer: Annealer, rng: Array, mix: Array, budget: Budget, heat: float = 1.0) -> None:
    """`heat` scales the share of climbs at the start."""
    count = min(MOST_ANNEALS, 1 + int(moves_left(budget) / (AMPLE_MOVES * (annealer.size + 2) ** 2)))
    for part in equal_parts(budget, count):
        _cool(annealer, rng, mix, part, max(2 * LAST_CLIMBS, heat * FIRST_CLIMBS))


def _cool(annealer: Annealer, rng: Array, mix: Array, budget: Budget, first_climbs: float) -> None:
    tables, score = annealer.state.tables, annealer.best_score
    hottest = 0.2 * (abs(score.cost) + tables.overtime_rate * score.overtime) + 1e-9
    temperature, per_line = 0.01 * hottest / annealer.size, len(tables.lines) / (tables.makespan_rate or 1)
    cooling = budget.part(1 - QUENCH)
    for number, moves in enumerate(cooling.slices(SLICE)):
        done = cooling.fraction
        softness = FIRST_SOFTNESS * (LAST_SOFTNESS / FIRST_SOFTNESS) ** done
        climbs = annealer.walk(rng, mix, temperature, softness * temperature * per_line, moves)
        wanted = moves * first_climbs * (LAST_CLIMBS / first_climbs) ** done
        step = (0.1 + 4 / (number + 4)) * max(-1.0, (wanted - climbs) / (wanted + 2))
        temperature = min(max(temperature * math.exp(step), 1e-12 * hottest), hottest * 0.01**done)
    annealer.go_to_best()
    quench = budget.part(1)
    for moves in quench.slices(SLICE):
        cold = temperature * 0.01**quench.fraction
        annealer.walk(rng, mix, cold, LAST_SOFTNESS * cold * per_line, moves)
