"""The heuristic: rounds of annealing, each longer than the last and with penalties of its own."""

from collections.abc import Callable

import numpy as np

from planning.kinds.component_allocation.auto.moves import Choices, Line, Penalties, anneal
from planning.kinds.component_allocation.auto.program import Prices, time_grain
from planning.kinds.component_allocation.instance import Instance, legal, loads
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.rng import new_rng

FIRST_ROUND = 200
"""Moves for each part."""
ROUND_GROWTH = 1.3
HOT, COLD = (0.05, 1), (0.002, 0.02)
LATE_FINE, SLOT_FINE, REEL_FINE = (0.1, 1), (0.1, 2), (0.05, 2)
TRUST = (0.7, 1.3)
"""How far the dual prices are believed."""


class Annealer:
    def __init__(self, instance: Instance, prices: Prices, bound: float, seed: int, stream: int) -> None:
        self.instance, self.prices, self.bound = instance, prices, bound
        self.rng, self.dice = new_rng(seed, stream), np.random.default_rng([seed, stream])
        self.weight = np.maximum(prices.second, 0.3 / len(prices.second))
        charge = prices.second * instance.time * instance.placements[:, None] + prices.slot * instance.width[:, None]
        ranked = np.argsort(np.where(instance.able, charge, np.inf), axis=1, kind="stable")
        tickets = 1 + np.rint(0.5 * len(instance.width) * instance.placements / instance.placements.sum()).astype(
            np.int64
        )
        self.choices = Choices(np.repeat(np.arange(len(tickets)), tickets), ranked, instance.able.sum(axis=1))
        usual = np.take_along_axis(self.weight * instance.time, ranked[:, :1], axis=1)
        self.scale = float(np.median(usual)) or float(usual.mean()) or 1.0
        """The worth of one placement, by which temperatures and fines are set."""
        self.step = time_grain(instance) or 1e-5 * bound
        self.round_length = FIRST_ROUND * len(instance.width)
        self.slot_severity = self.reel_severity = 1.0

    def search(self, plan: Array, budget: Budget, longest: float, on_best: Callable[[float, Array], object]) -> Line:
        """Runs rounds of up to `longest` moves, from a plan that may overfill slots."""
        line = line_of(
            self.instance, plan, plan.copy(), loads(self.instance, plan).max() if legal(self.instance, plan) else np.inf
        )
        while not budget.over and self.round_length <= longest:
            self._round(line, budget, on_best)
            self.round_length = int(self.round_length * ROUND_GROWTH)
            self.slot_severity = _adapt(self.slot_severity, broken=bool(np.any(line.slots_used > self.instance.slots)))
            self.reel_severity = _adapt(self.reel_severity, broken=bool(line.extra_reels[0]))
            resumed = line.best_plan if line.best[0] < np.inf else line.plan
            line = line_of(self.instance, resumed, line.best_plan, line.best[0])
        return line

    def _round(self, line: Line, budget: Budget, on_best: Callable[[float, Array], object]) -> None:
        hot, cold = self.scale * self._between(*HOT), self.scale * self._between(*COLD)
        trust = self._between(*TRUST)
        penalties = Penalties(
            second=trust * self.prices.second,
            slot=trust * self.prices.slot,
            late_second=self._between(*LATE_FINE) * self.weight,
            extra_slot=self.slot_severity * self._between(*SLOT_FINE) * (self.prices.slot + self.scale),
            extra_reel=self.reel_severity * self._between(*REEL_FINE) * self.scale,
        )
        aim = self.bound + self.dice.uniform(0.3, 1.5) * (min(line.best[0], line.load.max()) - self.bound)
        cooling, done = (cold / hot) ** (1 / self.round_length), 0
        for moves in budget.slices(2000):
            if done >= self.round_length:
                return
            anneal(
                self.instance,
                penalties,
                self.choices,
                line,
                self.rng,
                moves,
                hot * cooling**done,
                cooling,
                aim,
                self.step,
            )
            on_best(line.best[0], line.best_plan)
            done += moves

    def _between(self, low: float, high: float) -> float:
        return float(low * (high / low) ** self.dice.random())


def _adapt(severity: float, *, broken: bool) -> float:
    return min(1e9, severity * 4) if broken else max(1.0, severity / 2)


def line_of(instance: Instance, plan: Array, best_plan: Array, best: float) -> Line:
    feeders = plan > 0
    reels = feeders.sum(axis=1)
    extra_reels = np.maximum(0, reels - instance.reels).sum(keepdims=True)
    return Line(
        plan.copy(), loads(instance, plan), instance.width @ feeders, reels, extra_reels, best_plan, np.array([best])
    )
