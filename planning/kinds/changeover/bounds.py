"""Proven lower bounds. A plan pays for each part's first load, for its reloads and for its stops; each has a bound."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from planning.kinds.changeover.bitsets import classify, new_sets, new_trail
from planning.kinds.changeover.model import ChangeoverProblem, ChangeoverSolution
from planning.kinds.changeover.reloads import Tree, explore
from planning.kinds.changeover.scoring import Classes, Sets, score
from planning.kinds.changeover.shop import Shop
from planning.kinds.changeover.storage import NOWHERE
from planning.search.budget import Budget
from planning.search.grain import round_up
from planning.search.run import TOLERANCE, Run

ChangeoverRun = Run[ChangeoverProblem, ChangeoverSolution]

MOST_CORE_JOBS = 40


class Bounds:
    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self._first_loads = _first_loads(shop)
        self._reload_cost = float(min(shop.cost / shop.width * shop.grain, default=0))
        self.loads = self._first_loads
        """On the cost of all loads."""
        self.stops = _fewest_stops(shop)
        self.whole = 0.0
        """On loads and stops together, from the exact program."""
        if shop.problem.fixed_order and shop.equal_widths and shop.parts:
            self._raise_reloads(reloads_as_submitted(shop))

    @property
    def total(self) -> float:
        return round_up(max(self.whole, self.loads + self.stops * self._shop.problem.stop_cost), self._shop.quantum)

    def met_by(self, objective: float) -> bool:
        return objective <= self.total + self._shop.quantum / 2

    def report(self, run: ChangeoverRun) -> None:
        """A run calls a plan optimal within `TOLERANCE` of its bound, and large costs can differ by less than that.

        Such a bound is understated until a plan truly meets it.
        """
        bound, quantum = self.total, self._shop.quantum
        if quantum and not self.met_by(run.objective):
            bound -= quantum * math.floor(2 * TOLERANCE * bound / quantum)
        run.raise_bound(bound)

    def prove_reloads(self, objective: float, budget: Budget) -> None:
        """Solves ever more of the largest jobs exactly. Adding the others back can only add reloads."""
        shop = self._shop
        if self._reload_cost < 1e-9 * objective:
            return
        unexplained = objective - self._first_loads - self.stops * shop.problem.stop_cost
        enough, known = math.ceil(unexplained / self._reload_cost - 1e-9), 0
        for core in _cores(shop):
            fewest = _fewest_reloads(shop, core, enough, known, budget)
            if fewest is None or known >= enough:
                return
            known = fewest
            self._raise_reloads(known)

    def _raise_reloads(self, reloads: int) -> None:
        self.loads = max(self.loads, self._first_loads + reloads * self._reload_cost)


def reloads_as_submitted(shop: Shop) -> int:
    """The fewest reloads of pieces if the jobs run in the order given."""
    classes, sets = _in_pieces(shop, range(shop.jobs))
    loads = score(classes, sets, new_trail(classes, sets), 1, shop.jobs)
    return int(loads - shop.width[shop.first_slot == NOWHERE].sum() // shop.grain)


def _first_loads(shop: Shop) -> float:
    """Each part that is not on the bank is loaded once, but for the most that a free first step could hold."""
    if not shop.free_start:
        return float(shop.cost[shop.first_slot == NOWHERE].sum())
    dearest = np.argsort(-shop.cost / shop.width)
    width = shop.width[dearest]
    beyond = np.clip((np.cumsum(width) - shop.capacity) / width, 0, 1)
    return float(shop.cost[dearest] @ beyond)


def _fewest_stops(shop: Shop) -> int:
    if not shop.parts:
        return 0
    if shop.problem.fixed_order:
        return len(shop.filled(shop.turns)) - int(shop.free_start or shop.ready[0])
    width = int(shop.width[shop.needs[~shop.ready].any(axis=0)].sum())
    return -(-width // shop.capacity) - shop.free_start


def _cores(shop: Shop) -> Iterator[list[int]]:
    largest = np.argsort([-shop.width[needs].sum() for needs in shop.needs], kind="stable").tolist()
    for size in range(1, min(shop.jobs, MOST_CORE_JOBS) + 1):
        yield largest[:size]


def _in_pieces(shop: Shop, jobs: Sequence[int]) -> tuple[Classes, Sets]:
    """The jobs with each feeder cut into pieces of one width, which may sit anywhere and cost 1 to load."""
    parts = np.flatnonzero(shop.needs_of(jobs))
    pieces = np.repeat(parts, shop.width[parts] // shop.grain)
    classes, bit_of = classify(np.ones_like(pieces), np.ones(len(pieces)), shop.capacity // shop.grain, 0)
    return classes, new_sets(
        classes, bit_of, shop.needs[np.ix_(np.array(jobs), pieces)], shop.first_slot[pieces] != NOWHERE
    )


def _fewest_reloads(shop: Shop, core: list[int], enough: int, known: int, budget: Budget) -> int | None:
    """The fewest reloads of pieces in any order of the core, or `enough` if that is less. None if time runs out."""
    classes, sets = _in_pieces(shop, core)
    trail, size = new_trail(classes, sets), len(core)
    tree = Tree(
        waits_for=np.zeros(size, np.int64),
        tried=np.zeros(size + 1, np.int64),
        done=np.zeros(size + 1, np.int64),
        seen=np.tile(sets.bits[size], (size + 1, 1)),
        first_loads=np.zeros(size + 1, np.int64),
    )
    for earlier, later in shop.precedence[np.isin(shop.precedence, core).all(axis=1)].tolist():
        tree.waits_for[core.index(later)] |= 1 << core.index(earlier)
    step, fewest = 1, enough
    for nodes in budget.slices(1000):
        step, fewest = explore(classes, sets, trail, tree, step, fewest, known, nodes)
        if step == 0:
            return fewest
    return None
