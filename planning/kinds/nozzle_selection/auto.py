"""Finds the best purchase for a budget, and remembers every purchase and bound on the way for the curve."""

from collections.abc import Callable

import numpy as np

from planning.kinds.nozzle_selection.evaluate import PRICE_TOLERANCE
from planning.kinds.nozzle_selection.greedy import buy, worth_list
from planning.kinds.nozzle_selection.instance import Ladders, Purchase
from planning.kinds.nozzle_selection.program import Program
from planning.kinds.nozzle_selection.published.one_board import bnsa
from planning.search.budget import Budget


class PurchaseSearch:
    def __init__(self, ladders: Ladders, seed: int, on_purchase: Callable[[Purchase], object]) -> None:
        self.ladders, self.program, self._on_purchase = ladders, Program(ladders, seed), on_purchase
        self._shopping_list = worth_list(ladders)
        self.least, self.ideal = self.program.least, ladders.purchase(ladders.free_arms().max(axis=0, initial=0))
        self._seen = [self.least]
        self._bounds = {np.inf: float(self.ideal.steps)}
        self.note(self.ideal)

    def note(self, purchase: Purchase) -> None:
        self._seen.append(purchase)
        self._on_purchase(purchase)

    def best(self, money: float) -> Purchase:
        affordable = (purchase for purchase in self._seen if purchase.price <= money)
        return min(affordable, key=lambda purchase: purchase.rank, default=self.least)

    def bound(self, money: float) -> float:
        """Steps that every purchase at this price or less is proven to take."""
        return max(steps for price, steps in self._bounds.items() if price >= money)

    def proven(self, purchase: Purchase) -> bool:
        return purchase.steps <= self.bound(purchase.price)

    def search(self, money: float, budget: Budget) -> None:
        ladders = self.ladders
        if self.best(money).steps <= self.bound(money):
            return
        if len(ladders.batch) == 1:
            copies = bnsa(ladders.placements[0].tolist(), ladders.capacity, ladders.prices.tolist(), money)
            self.note(ladders.purchase(np.array(copies)))
            self._bounds[money] = self.best(money).steps
        else:
            self.note(buy(ladders, self._shopping_list, money))
            if not budget.over:
                self._bounds[money] = self.program.fewest_steps(money, self.best(money), budget, self.note)

    def economise(self, money: float, budget: Budget) -> bool:
        """Makes the best purchase the cheapest of its speed, and says whether that is proven."""
        best = self.best(money)
        if len(self.ladders.batch) == 1 or best.steps in (self.ideal.steps, self.least.steps):
            return True  # only one set of arms is this fast with no copy to spare
        return not budget.over and self.program.cheapest(best, budget, self.note)

    def curve(self, money: float, points: int, budget: Budget) -> list[Purchase]:
        """The best purchases for `money` and for even steps from the ideal purchase's price down to the least."""
        grid = (np.linspace(self.ideal.price, self.least.price, points) + PRICE_TOLERANCE / 2).tolist()
        for index, price in enumerate(grid):
            if not budget.interrupted:
                self.search(price, budget.part(min(1.0, 2 / (points - index))))
        by_steps = {purchase.steps: purchase for purchase in map(self.best, sorted([*grid, money]))}
        return list(by_steps.values())
