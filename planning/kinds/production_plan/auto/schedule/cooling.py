"""Cools a schedule. Costs may be seconds or money, in any amounts, so the walk itself sets the temperature.

It is held where a given share of the moves are climbs, and that share falls as the budget is spent.
"""

import math
from itertools import count

from planning.kinds.placement.auto.cooling import equal_parts, moves_left
from planning.kinds.production_plan.auto.schedule.annealer import Annealer
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.rng import below

FIRST_CLIMBS, LAST_CLIMBS = 1.0, 0.006
"""In as many moves as there are runs."""
QUENCH = 0.06
"""The share of an anneal in which the best schedule is cooled the rest of the way."""
FIRST_SOFTNESS, LAST_SOFTNESS = 500.0, 30.0
"""Of the makespan, in temperatures for each line."""
SHORT_ANNEAL, WITHOUT_LOADS = 600, 20
"""Moves for each pair of runs."""
MOST_SHORT_ANNEALS = 24
REHEAT, REHEATS = 0.12, 3
"""A heat that keeps a schedule's outline."""
HEATS = (4, 2.5, 4, REHEAT)
"""Of the short anneals in turn."""
DESCENT, KICKS_IN_A_ROW = 2, 8
"""Moves for each pair of runs, and how often the search goes back to its best."""
SLICE = 1000


def ample_moves(runs: int) -> float:
    return SHORT_ANNEAL * (runs + 2) ** 2


def anneal(annealer: Annealer, rng: Array, mix: Array, budget: Budget, heat: float = 1.0) -> None:
    """`heat` scales the share of climbs at the start.

    Some problems need many fresh starts, and others one slow cooling, so with time enough it tries both.
    """
    affordable = moves_left(budget) / ample_moves(annealer.size)
    has_loads = annealer.state.tables.lines["has_loads"].any()
    anneals = min(MOST_SHORT_ANNEALS, int(affordable / 2 * (1 if has_loads else SHORT_ANNEAL / WITHOUT_LOADS)))
    if anneals < 3:
        _cool(annealer, rng, mix, budget, heat)
        return
    for turn, part in enumerate(equal_parts(budget.part(0.45), anneals)):
        _cool(annealer, rng, mix, part, max(REHEAT, heat * HEATS[turn % len(HEATS)]))
    if not has_loads:  # where moves are cheap; and most where changeovers are all alike, and so guide no move
        _kick(annealer, rng, mix, budget.part(0.1 if annealer.state.near.before.size else 0.85))
    annealer.go_to_best()
    _cool(annealer, rng, mix, budget.part(0.7), heat)
    for part in equal_parts(budget, REHEATS):
        annealer.go_to_best()
        _cool(annealer, rng, mix, part, REHEAT)


def _hottest(annealer: Annealer) -> float:
    score = annealer.best_score
    return 0.2 * (abs(score.cost) + annealer.state.tables.overtime_rate * score.overtime) + 1e-9


def _walk(annealer: Annealer, rng: Array, mix: Array, temperature: float, softness: float, moves: int) -> int:
    tables = annealer.state.tables
    return annealer.walk(
        rng, mix, temperature, softness * temperature * len(tables.lines) / (tables.makespan_rate or 1), moves
    )


def _kick(annealer: Annealer, rng: Array, mix: Array, budget: Budget) -> None:
    """Iterated local search: a few moves at random, and then downhill. It finds basins too narrow for annealing."""
    descent = DESCENT * annealer.size**2
    for turn in count():
        if budget.over:
            return
        if turn % KICKS_IN_A_ROW == 0:
            annealer.go_to_best()
        _walk(annealer, rng, mix, _hottest(annealer), FIRST_SOFTNESS, 4 + below(rng, annealer.size // 2))
        left = descent + SLICE
        while left > 0 and not budget.interrupted:
            _walk(annealer, rng, mix, 1e-9 * _hottest(annealer), LAST_SOFTNESS, min(left, 20 * SLICE))
            left -= 20 * SLICE
        budget.spend(descent + SLICE)


def _cool(annealer: Annealer, rng: Array, mix: Array, budget: Budget, heat: float) -> None:
    hottest, cooling = _hottest(annealer), budget.part(1 - QUENCH)
    temperature = 0.01 * hottest / annealer.size
    for number, moves in enumerate(cooling.slices(SLICE)):
        done = cooling.fraction
        climbs = _walk(annealer, rng, mix, temperature, FIRST_SOFTNESS ** (1 - done) * LAST_SOFTNESS**done, moves)
        wanted = moves / (annealer.size + 10) * (heat * FIRST_CLIMBS) ** (1 - done) * LAST_CLIMBS**done
        step = (0.1 + 4 / (number + 4)) * max(-1.0, (wanted - climbs) / (wanted + 2))
        temperature = min(max(temperature * math.exp(step), 1e-12 * hottest), hottest * 0.01**done)
    annealer.go_to_best()
    quench = budget.part(1)
    for moves in quench.slices(SLICE):
        _walk(annealer, rng, mix, temperature * 0.01**quench.fraction, LAST_SOFTNESS, moves)
