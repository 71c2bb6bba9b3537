"""Cools a schedule. Costs may be seconds or money, in any amounts, so the walk itself sets the temperature.

It is held where a given share of the moves are climbs, and that share falls as the budget is spent.
"""

import math

from planning.kinds.placement.auto.cooling import equal_parts, moves_left
from planning.kinds.production_plan.auto.schedule.annealer import Annealer
from planning.search.budget import Budget
from planning.search.kernel import Array

FIRST_CLIMBS, LAST_CLIMBS = 1.0, 0.006
"""In as many moves as there are runs."""
QUENCH = 0.06
"""The share of an anneal in which the best schedule is cooled the rest of the way."""
FIRST_SOFTNESS, LAST_SOFTNESS = 500.0, 30.0
"""Of the makespan, in temperatures for each line."""
SHORT_ANNEAL = 600
"""Moves for each pair of runs."""
MOST_SHORT_ANNEALS = 40
MELT, REHEAT, REHEATS = 2.5, 0.12, 3
"""The heat that forgets a schedule, and one that keeps its outline."""
SLICE = 1000


def ample_moves(runs: int) -> float:
    return SHORT_ANNEAL * (runs + 2) ** 2


def anneal(annealer: Annealer, rng: Array, mix: Array, budget: Budget, heat: float = 1.0) -> None:
    """`heat` scales the share of climbs at the start.

    Some problems need many fresh starts, and others one slow cooling, so with time enough it tries both.
    """
    affordable = moves_left(budget) / ample_moves(annealer.size)
    if (count := min(MOST_SHORT_ANNEALS, int(affordable / 2))) < 3:
        _cool(annealer, rng, mix, budget, heat)
        return
    for turn, part in enumerate(equal_parts(budget.part(0.45), count)):
        _cool(annealer, rng, mix, part, REHEAT if turn % 3 == 2 else MELT * heat)
    _cool(annealer, rng, mix, budget.part(0.7), heat)
    for part in equal_parts(budget, REHEATS):
        _cool(annealer, rng, mix, part, REHEAT)


def _cool(annealer: Annealer, rng: Array, mix: Array, budget: Budget, heat: float) -> None:
    tables, score = annealer.state.tables, annealer.best_score
    hottest = 0.2 * (abs(score.cost) + tables.overtime_rate * score.overtime) + 1e-9
    temperature, per_line = 0.01 * hottest / annealer.size, len(tables.lines) / (tables.makespan_rate or 1)
    cooling = budget.part(1 - QUENCH)
    for number, moves in enumerate(cooling.slices(SLICE)):
        done = cooling.fraction
        softness = FIRST_SOFTNESS * (LAST_SOFTNESS / FIRST_SOFTNESS) ** done
        climbs = annealer.walk(rng, mix, temperature, softness * temperature * per_line, moves)
        wanted = moves / (annealer.size + 10) * (heat * FIRST_CLIMBS) ** (1 - done) * LAST_CLIMBS**done
        step = (0.1 + 4 / (number + 4)) * max(-1.0, (wanted - climbs) / (wanted + 2))
        temperature = min(max(temperature * math.exp(step), 1e-12 * hottest), hottest * 0.01**done)
    annealer.go_to_best()
    quench = budget.part(1)
    for moves in quench.slices(SLICE):
        cold = temperature * 0.01**quench.fraction
        annealer.walk(rng, mix, cold, LAST_SOFTNESS * cold * per_line, moves)
