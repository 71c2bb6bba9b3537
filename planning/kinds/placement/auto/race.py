"""Shares a budget between many short attempts and a few long ones.

Annealing gains most from length, but cannot change its configuration: the nozzles, above all. So the configurations
race. All get a short attempt; the best quarter, with some variants of the leader, get a longer one; and so on. The
winner has the rest.
"""

from collections.abc import Callable, Sequence
from typing import Generic, Protocol, TypeVar

from planning.core.errors import NoPlanFound
from planning.kinds.placement.auto.cooling import equal_parts, moves_left
from planning.kinds.placement.model import Program
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.rng import below, new_rng

FIRST_ROUND, LATER_ROUND, POLISH = 0.18, 0.14, 0.2
"""Shares of what is left."""
LEAST_MOVES = 1800
"""Times the placements to the power of 3/4, since bundles make large boards cheap: the shortest attempt that tells."""
AMPLE_MOVES = 60_000
"""For each placement: past this, an anneal gains less than another would."""
SMALL_BOARD = 50
"""Placements, below which fewer moves for each are ample."""
MOST_CONFIGURATIONS = 200
MOST_RUNS = 500
REHEAT = 0.6


class Costed(Protocol):
    @property
    def cost(self) -> float: ...


R = TypeVar("R")
D = TypeVar("D", bound=Costed)


class Search(Protocol[R, D]):
    """What the search for a type of machine offers."""

    def configurations(self, rng: Array, most: int, budget: Budget) -> list[R]: ...
    def variants(self, candidates: Sequence[R], rng: Array, most: int) -> list[R]: ...
    def attempt(self, configuration: R, rng: Array, budget: Budget) -> D: ...
    def refine(self, solution: D, rng: Array, budget: Budget, heat: float = 1.0) -> D: ...
    def programs(self, solution: D) -> list[Program]: ...
    def read(self, programs: list[Program]) -> D: ...


class Race(Generic[R, D]):
    def __init__(
        self,
        search: Search[R, D],
        placements: int,
        rng: Array,
        threads: int,
        start: list[Program] | None,
        on_better: Callable[[D], object] = lambda _: None,
    ) -> None:
        self._best = None if start is None else search.read(start)
        self._search, self._placements, self._on_better = search, placements, on_better
        self._rngs = [new_rng(below(rng, 2**31), thread) for thread in range(threads)]
        self._winners: list[R] = []

    @property
    def best(self) -> D:
        assert self._best is not None, "there is neither a start nor an attempt"
        return self._best

    def run(self, budget: Budget) -> None:
        """A later run lets the earlier winners enter again. With no way to begin afresh, it refines the start."""
        rng, threads = self._rngs[0], len(self._rngs)
        entrants = threads * FIRST_ROUND * moves_left(budget) / (LEAST_MOVES * self._placements**0.75)
        most = min(MOST_CONFIGURATIONS, max(1, round(entrants)))
        try:
            candidates = self._search.configurations(rng, most, budget.part(0.06))
        except NoPlanFound:
            if self._best is None:
                raise
            self.refine(budget)
            return
        share, candidates = FIRST_ROUND, candidates + self._winners if len(candidates) > 1 else candidates
        while len(candidates) > 1 and not budget.over:
            ranked = self._round(candidates, budget.part(share))
            survivors = max(1, (len(ranked) + 2) // 4)
            share, candidates = LATER_ROUND, ranked[:survivors] + self._search.variants(ranked, rng, survivors // 2)
        self._winners = candidates[:1]
        finals = budget.part(1 - POLISH)
        for part in equal_parts(finals, self._runs_in(finals)):
            self._round(self._winners, part)
        for part in equal_parts(budget, 0 if budget.over else 2 * self._runs_in(budget) - 1):
            self.refine(part)

    def refine(self, budget: Budget) -> None:
        """Anneals the best so far again, from a temperature that keeps its reels and strokes much as they are."""

        def on_thread(thread: int, own: Budget) -> D:
            return self._search.refine(self.best, self._rngs[thread], own, REHEAT)

        self._keep(min(budget.side_by_side(len(self._rngs), on_thread), key=lambda solution: solution.cost))

    def _runs_in(self, budget: Budget) -> int:
        ample = AMPLE_MOVES * self._placements * min(1, self._placements / SMALL_BOARD)
        return min(MOST_RUNS, 1 + int(moves_left(budget) / ample))

    def _round(self, candidates: Sequence[R], budget: Budget) -> list[R]:
        """Gives each configuration an attempt, and ranks them. Threads to spare attempt a configuration again."""
        threads = len(self._rngs)
        entries = [index % len(candidates) for index in range(threads * -(-len(candidates) // threads))]

        def on_thread(thread: int, own: Budget) -> list[tuple[int, D]]:
            turns = zip(entries[thread::threads], equal_parts(own, len(entries) // threads), strict=False)
            return [(index, self._search.attempt(candidates[index], self._rngs[thread], part)) for index, part in turns]

        results = sorted((r for own in budget.side_by_side(threads, on_thread) for r in own), key=lambda r: r[1].cost)
        self._keep(results[0][1])
        return [candidates[index] for index in dict.fromkeys(index for index, _ in results)]

    def _keep(self, solution: D) -> None:
        if self._best is None or solution.cost < self._best.cost:
            self._best = solution
            self._on_better(solution)
