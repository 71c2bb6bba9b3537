"""One thread's annealing search on one problem."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from planning.kinds.module_configuration.auto.moves import BEST, CURRENT, Walk, anneal
from planning.kinds.module_configuration.auto.reel_repair import new_stock, restock, take_stock
from planning.kinds.module_configuration.balance.cycle_time import total_time
from planning.kinds.module_configuration.balance.trips import new_workspace
from planning.kinds.module_configuration.instance import Instance, Setup, any_bit, clone, copy_setup, new_setup
from planning.search.budget import Budget
from planning.search.kernel import Array

STOCKING_TRIES = 20
FIRST_SLICE = 2
STEPS = 40


class Cooling(NamedTuple):
    hot: float
    """The first temperature, as a fraction of the objective."""
    cold: float
    reel_share: float
    """The fraction of moves that change a reel, and not a head or nozzles."""


class Annealer:
    def __init__(self, instance: Instance, rng: Array) -> None:
        self.instance, self._rng = instance, rng
        self._stock, self._workspace = new_stock(instance), new_workspace(instance)
        boards = len(instance.batch)
        setups = (new_setup(instance), new_setup(instance), new_setup(instance))
        self._walk = Walk(*setups, np.zeros(boards), np.zeros(boards), np.full(2, math.inf))

    @property
    def total(self) -> float:
        """The least objective since `begin`."""
        return float(self._walk.totals[BEST])

    @property
    def best(self) -> Setup:
        return clone(self._walk.best)

    def begin(self, start: Setup, *, with_reels: bool = True) -> bool:
        """Starts from a set-up, or only from its heads and nozzles. False if no reels were found for them."""
        instance, walk, setup = self.instance, self._walk, self._walk.current
        walk.totals[:] = math.inf
        setup.heads[:], setup.nozzles[:] = start.heads, start.nozzles
        positions = np.arange(setup.nozzles.shape[1]) < instance.capacity[setup.heads, None]
        for module, position in np.argwhere(positions & (setup.nozzles == 0)):
            setup.nozzles[module, position] = any_bit(self._rng, instance.head_nozzles[setup.heads[module]])
        for _ in range(STOCKING_TRIES):
            setup.reels[:] = start.reels if with_reels else False
            take_stock(instance, setup, self._stock)
            if restock(instance, setup, self._stock, self._rng):
                total = total_time(
                    instance, setup, *self._workspace, np.zeros(len(instance.batch)), 0.0, math.inf, walk.times
                )
                walk.totals[CURRENT] = walk.totals[BEST] = total
                copy_setup(setup, walk.best)
                break
        return self.total < math.inf

    def cool(self, cooling: Cooling, moves: int, budget: Budget, enough: Callable[[], bool]) -> None:
        """Anneals for a number of moves, or faster if the budget is short. Asks `enough` between slices."""
        done = 0
        for offered in budget.slices(FIRST_SLICE):
            if done >= moves or enough():
                return
            fraction = max(done / moves, budget.fraction)
            heat = self.total * cooling.hot * (cooling.cold / cooling.hot) ** fraction
            count = min(offered, max(FIRST_SLICE, moves // STEPS))
            anneal(self.instance, self._walk, self._stock, *self._workspace, self._rng, count, heat, cooling.reel_share)
            done += count
