"""The integer program for several boards: a knapsack of copies, in which a rung needs its copy and the rung below."""

from collections.abc import Callable

import numpy as np

from planning.kinds.nozzle_selection.instance import Array, Ladders, Purchase
from planning.search.budget import Budget
from planning.search.grain import round_up
from planning.search.mip import Mip, Outcome


class Program:
    def __init__(self, ladders: Ladders, seed: int) -> None:
        self.ladders, self.seed = ladders, seed
        self.board, self.rung = np.nonzero(ladders.copy)
        self.saving = (ladders.batch[:, None] * -np.diff(ladders.steps))[self.board, self.rung]
        wants = np.stack([ladders.nozzle[self.board, self.rung], ladders.copy[self.board, self.rung]])
        (self.nozzle, self.copy), self.wanted = np.unique(wants, axis=1, return_inverse=True)
        self.least = ladders.purchase(ladders.least)

    def fewest_steps(
        self, money: float, start: Purchase, budget: Budget, on_purchase: Callable[[Purchase], object]
    ) -> float:
        """Gives a proven bound on the steps of any purchase at this price or less."""
        outcome = self._solve(self._knapsack(money), start, budget, on_purchase)
        return self.least.steps + round_up(outcome.bound, 1)

    def relaxed_steps(self, money: float, budget: Budget) -> float:
        return self.least.steps + round_up(self._knapsack(money).solve(budget, relax=True).bound, 1)

    def cheapest(self, start: Purchase, budget: Budget, on_purchase: Callable[[Purchase], object]) -> bool:
        """Looks for the cheapest purchase that is as fast as the start, and says whether it is proven."""
        mip, _, climbed = self._ladders(self.ladders.prices[self.nozzle], 0)
        mip.row((climbed, self.saving), lower=self.least.steps - start.steps - 0.5)
        return self._solve(mip, start, budget, on_purchase).status == "optimal"

    def _knapsack(self, money: float) -> Mip:
        mip, bought, _ = self._ladders(0, -self.saving)
        mip.row((bought, self.ladders.prices[self.nozzle]), upper=max(0, money - self.least.price))
        return mip

    def _ladders(self, copy_cost: Array | float, rung_cost: Array | float) -> tuple[Mip, Array, Array]:
        mip = Mip()
        bought = mip.binaries(len(self.copy), cost=copy_cost)
        climbed = mip.variables(len(self.rung), upper=1, cost=rung_cost)
        higher_rungs, later_copies = np.flatnonzero(self.rung > 0), np.flatnonzero(self.copy > 2)
        for dependent, needed in (
            (climbed, bought[self.wanted]),
            (climbed[higher_rungs], climbed[higher_rungs - 1]),
            (bought[later_copies], bought[later_copies - 1]),
        ):
            rows = np.arange(len(dependent))
            mip.rows(len(rows), (rows, dependent, 1), (rows, needed, -1), upper=0)
        return mip, bought, climbed

    def _solve(self, mip: Mip, start: Purchase, budget: Budget, on_purchase: Callable[[Purchase], object]) -> Outcome:
        ladders = self.ladders
        climbed = ladders.climbed(start.copies)
        values = np.concatenate([start.copies[self.nozzle] >= self.copy, climbed[self.board, self.rung]])

        def take(found: Array) -> None:
            extra = np.bincount(self.nozzle[found[: len(self.copy)] > 0], minlength=len(ladders.least))
            on_purchase(ladders.purchase(ladders.least + extra))

        return mip.solve(budget, start=values.astype(float), on_solution=take, seed=self.seed)
