"""Cooling schedules, and the mixes of moves that the annealers go round."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from planning.search.budget import Budget
from planning.search.kernel import Array

M = TypeVar("M", bound=int)

SLICE = 2000
"""Moves that take a millisecond or so."""
QUENCH = 15
"""Moves for each placement."""
LONGEST_QUENCH = 100_000
MOVES_A_SECOND = 3e6


class Anneals(Protocol):
    placements: int

    def run(self, rng: Array, mix: Array, temperature: float, moves: int) -> int: ...


class Cooling(NamedTuple):
    mix: Array
    hot: float
    cold: float


def mix_of(shares: Mapping[M, float], length: int = 1000) -> Array:
    """Each move about as often as its share, evenly spread, and any with a share at least once."""
    total = sum(shares.values())
    counts = {move: max(1, round(length * share / total)) for move, share in shares.items() if share > 0}
    when = np.concatenate([(np.arange(count) + 0.5) / count for count in counts.values()])
    return np.repeat(np.array(list(counts), np.int64), list(counts.values()))[np.argsort(when, kind="stable")]


def cool(annealer: Anneals, rng: Array, cooling: Cooling, budget: Budget) -> None:
    """Cools geometrically over the budget, and then goes only downhill for a moment, even if the time is up."""
    for moves in budget.slices(SLICE):
        annealer.run(rng, cooling.mix, cooling.hot * (cooling.cold / cooling.hot) ** budget.fraction, moves)
    if not budget.halted():
        annealer.run(rng, cooling.mix, 0.0, min(QUENCH * annealer.placements + budget.spent // 100, LONGEST_QUENCH))


def moves_left(budget: Budget) -> float:
    """Roughly, so as to choose between many short anneals and a few long ones."""
    return budget.remaining * MOVES_A_SECOND if budget.iterations is None else budget.iterations - budget.spent


def equal_parts(budget: Budget, count: int) -> Iterator[Budget]:
    """At least one, and no more once the budget is over."""
    for done in range(count):
        if done == 0 or not budget.over:
            yield budget.part(1 / (count - done))


def shares_of(budget: Budget, weights: Sequence[float]) -> Iterator[Budget]:
    """A part for each weight, in proportion. What one leaves or overruns is shared by the rest."""
    left = sum(weights)
    for weight in weights:
        yield budget.part(weight / left if left > weight else 1)
        left -= weight
