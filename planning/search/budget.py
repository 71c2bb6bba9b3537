"""How much searching is left."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from time import monotonic
from typing import TypeVar

T = TypeVar("T")

SLICE_SECONDS = 0.02
"""Kernels return this often, so that stops, signals and heartbeats are not kept waiting."""
SHORTEST_SLICE = 0.001
"""Below this, calling a kernel would take longer than running it."""
LEAST_SLICES = 200
"""The steps of a cooling schedule, unless they would be too short."""


class Budget:
    """A deadline and, optionally, a count of iterations.

    With a count, the count alone measures the search and the clock only cuts it short, so that a seed repeats exactly.
    """

    def __init__(
        self, seconds: float, iterations: int | None = None, halted: Callable[[], bool] = lambda: False
    ) -> None:
        self.seconds = seconds
        self.iterations = iterations
        self.halted = halted
        self.spent = 0
        self._began = monotonic()
        self._whole: Budget | None = None

    @property
    def elapsed(self) -> float:
        return monotonic() - self._began

    @property
    def remaining(self) -> float:
        return max(0.0, self.seconds - self.elapsed)

    @property
    def interrupted(self) -> bool:
        """Whether to return at once, even from work that is not counted in iterations."""
        return self.halted() or self.elapsed >= self.seconds

    @property
    def over(self) -> bool:
        return self.interrupted or (self.iterations is not None and self.spent >= self.iterations)

    @property
    def fraction(self) -> float:
        """How much is used, from 0 to 1."""
        used, whole = (self.elapsed, self.seconds) if self.iterations is None else (self.spent, self.iterations)
        return min(1.0, used / whole) if whole > 0 else 1.0

    def spend(self, iterations: int = 1) -> None:
        self.spent += iterations
        if self._whole is not None:
            self._whole.spend(iterations)

    def part(self, share: float) -> "Budget":
        """A share of what is left, starting now. What it does not use stays with this budget."""
        if self.iterations is None:
            part = Budget(self.remaining * share, None, self.halted)
        else:
            part = Budget(self.remaining, round(max(0, self.iterations - self.spent) * share), self.halted)
        part._whole = self
        return part

    def slices(self, size: int) -> Iterator[int]:
        """Yields how many iterations to run next, until the budget is over. Read `fraction` to cool by.

        `size` is a cautious guess at what runs in a few milliseconds. Against the clock it adapts; against a count it
        must not.
        """
        while not self.over:
            if self.iterations is not None:
                count = min(size, -(-self.iterations // LEAST_SLICES), self.iterations - self.spent)
                yield count
            else:
                count, began = size, monotonic()
                yield count
                wanted = min(SLICE_SECONDS, max(SHORTEST_SLICE, self.seconds / LEAST_SLICES))
                size = max(1, int(size * min(2.0, wanted / max(monotonic() - began, 1e-6))))
            self.spend(count)

    def side_by_side(self, threads: int, search: Callable[[int, "Budget"], T]) -> list[T]:
        """Runs `search(index, budget)` on each of several threads, each with all that is left of this budget."""
        if threads == 1:
            return [search(0, self)]
        budgets = [self.part(1.0) for _ in range(threads)]
        for budget in budgets[1:]:
            budget._whole = None  # they run at the same time, so only one of them is charged
        with ThreadPoolExecutor(threads) as pool:
            return list(pool.map(search, range(threads), budgets))
