"""The problem as arrays.

A board only gets faster by another copy of its slowest nozzle, so its useful arms form a ladder with one copy to a
rung. A purchase takes each board up its ladder as far as the first copy that was not bought.
"""

from math import fsum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planning.kinds.nozzle_selection.evaluate import PRICE_TOLERANCE
from planning.kinds.nozzle_selection.model import NozzleSelectionProblem
from planning.kinds.nozzle_selection.published.one_board import onsa

Array = NDArray[Any]


class Purchase(NamedTuple):
    steps: int
    price: float
    copies: Array

    @property
    def rank(self) -> tuple[int, float]:
        return self.steps, self.price


class Ladders:
    def __init__(self, problem: NozzleSelectionProblem) -> None:
        boards, nozzles = problem.boards, problem.nozzles
        counts = [[board.placements.get(nozzle.id, 0) for nozzle in nozzles] for board in boards]
        self.placements = np.array(counts, np.int64).reshape(len(boards), len(nozzles))
        self.batch = np.array([board.batch for board in boards], np.int64)
        self.prices = np.array([nozzle.price for nozzle in nozzles], float)
        self.capacity = problem.capacity if nozzles else 0
        self.budget = np.inf if problem.budget is None else problem.budget + PRICE_TOLERANCE / 2
        self.least = np.asarray(self.placements.any(axis=0), np.int64)
        """One of each nozzle that is needed."""
        self.nozzle = np.zeros((len(boards), self.capacity), np.int64)
        self.copy = np.zeros_like(self.nozzle)
        """By board and rung: which copy of `nozzle` the rung adds, from 2; 0 above the ladder's top."""
        self.steps = np.zeros((len(boards), self.capacity + 1), np.int64)
        """By board: its steps after climbing so many rungs."""
        self._climb()

    def _climb(self) -> None:
        arms = (self.placements > 0).astype(np.int64)
        self.steps[:, 0] = self.board_steps(arms)
        for rung in range(self.capacity):
            boards = np.flatnonzero((arms.sum(axis=1) < self.capacity) & (self.steps[:, rung] > 1) & (self.batch > 0))
            self.steps[:, rung + 1] = self.steps[:, rung]
            if len(boards):
                slowest = (self.placements[boards] / np.maximum(1, arms[boards])).argmax(axis=1)
                arms[boards, slowest] += 1
                self.nozzle[boards, rung], self.copy[boards, rung] = slowest, arms[boards, slowest]
                self.steps[:, rung + 1] = self.board_steps(arms)

    def board_steps(self, arms: Array) -> Array:
        return np.asarray(np.ceil(self.placements / np.maximum(1, arms)).max(axis=1, initial=0), np.int64)

    def price(self, copies: Array) -> float:
        return fsum(self.prices * copies)

    def climbed(self, copies: Array) -> Array:
        """By board and rung: whether a purchase gets the board so far."""
        return np.logical_and.accumulate(copies[self.nozzle] >= self.copy, axis=1)

    def arms(self, copies: Array) -> Array:
        """Each board's fastest arm from a purchase, with no copy that it could do without."""
        rungs = self.climbed(copies).sum(axis=1)
        steps = self.steps[np.arange(len(rungs)), rungs]
        return np.asarray(-(-self.placements // np.maximum(1, steps)[:, None]))

    def purchase(self, copies: Array) -> Purchase:
        """Scores a purchase, less the copies that no arm uses."""
        arms = self.arms(copies)
        used = arms.max(axis=0, initial=0)
        return Purchase(int(self.batch @ self.board_steps(arms)), self.price(used), used)

    def free_arms(self) -> Array:
        """Each board's best arm where money is no object."""
        arms = [onsa(board, self.capacity) for board in self.placements.tolist()]
        return np.array(arms, np.int64).reshape(self.placements.shape)
