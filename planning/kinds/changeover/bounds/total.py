"""Proven lower bounds. A plan pays for each part's first load, for its reloads and for its stops; each has a bound."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from planning.kinds.changeover.bounds.reloads import Tree, explore
from planning.kinds.changeover.instance import Instance
from planning.kinds.changeover.loads.bitsets import classify, new_prefixes, new_sets
from planning.kinds.changeover.loads.keep_needed_soonest import Classes, Sets, score
from planning.kinds.changeover.model import ChangeoverProblem, ChangeoverSolution
from planning.kinds.changeover.setups.multi_tool_manager import NOWHERE
from planning.search.budget import Budget
from planning.search.grain import round_up
from planning.search.run import Run

ChangeoverRun = Run[ChangeoverProblem, ChangeoverSolution]

MOST_CORE_JOBS = 40


class Bounds:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._first_loads = _first_loads(instance)
        self._reload_cost = float(min(instance.cost / instance.width * instance.grain, default=0))
        self.loads = self._first_loads
        """On the cost of all loads."""
        self.stops = _fewest_stops(instance)
        self.whole = 0.0
        """On loads and stops together, from the exact program."""
        if instance.problem.fixed_order and instance.equal_widths and instance.parts:
            self._raise_reloads(reloads_as_submitted(instance))

    @property
    def total(self) -> float:
        return round_up(
            max(self.whole, self.loads + self.stops * self._instance.problem.stop_cost), self._instance.quantum
        )

    def met_by(self, objective: float) -> bool:
        return objective <= self.total + self._instance.quantum / 2

    def report(self, run: ChangeoverRun) -> None:
        run.raise_bound(self.total)

    def prove_reloads(self, objective: float, budget: Budget) -> None:
        """Solves ever more of the largest jobs exactly. Adding the others back can only add reloads."""
        instance = self._instance
        if self._reload_cost < 1e-9 * objective:
            return
        unexplained = objective - self._first_loads - self.stops * instance.problem.stop_cost
        enough, known = math.ceil(unexplained / self._reload_cost - 1e-9), 0
        for core in _cores(instance):
            fewest = _fewest_reloads(instance, core, enough, known, budget)
            if fewest is None or known >= enough:
                return
            known = fewest
            self._raise_reloads(known)

    def _raise_reloads(self, reloads: int) -> None:
        self.loads = max(self.loads, self._first_loads + reloads * self._reload_cost)


def reloads_as_submitted(instance: Instance) -> int:
    """The fewest reloads of pieces if the jobs run in the order given."""
    classes, sets = _in_pieces(instance, range(instance.jobs))
    loads = score(classes, sets, new_prefixes(classes, sets), 1, instance.jobs)
    return int(loads - instance.width[instance.first_slot == NOWHERE].sum() // instance.grain)


def _first_loads(instance: Instance) -> float:
    """Each part that is not on the bank is loaded once, but for the most that a free first step could hold."""
    if not instance.free_start:
        return float(instance.cost[instance.first_slot == NOWHERE].sum())
    dearest = np.argsort(-instance.cost / instance.width)
    width = instance.width[dearest]
    beyond = np.clip((np.cumsum(width) - instance.capacity) / width, 0, 1)
    return float(instance.cost[dearest] @ beyond)


def _fewest_stops(instance: Instance) -> int:
    if not instance.parts:
        return 0
    if instance.problem.fixed_order:
        return len(instance.filled(instance.turns)) - int(instance.free_start or instance.ready[0])
    width = int(instance.width[instance.needs[~instance.ready].any(axis=0)].sum())
    return -(-width // instance.capacity) - instance.free_start


def _cores(instance: Instance) -> Iterator[list[int]]:
    largest = np.argsort([-instance.width[needs].sum() for needs in instance.needs], kind="stable").tolist()
    for size in range(1, min(instance.jobs, MOST_CORE_JOBS) + 1):
        yield largest[:size]


def _in_pieces(instance: Instance, jobs: Sequence[int]) -> tuple[Classes, Sets]:
    """The jobs with each feeder cut into pieces of one width, which may sit anywhere and cost 1 to load."""
    parts = np.flatnonzero(instance.needs_of(jobs))
    pieces = np.repeat(parts, instance.width[parts] // instance.grain)
    classes, bit_of = classify(np.ones_like(pieces), np.ones(len(pieces)), instance.capacity // instance.grain, 0)
    return classes, new_sets(
        classes, bit_of, instance.needs[np.ix_(np.array(jobs), pieces)], instance.first_slot[pieces] != NOWHERE
    )


def _fewest_reloads(instance: Instance, core: list[int], enough: int, known: int, budget: Budget) -> int | None:
    """The fewest reloads of pieces in any order of the core, or `enough` if that is less. None if time runs out."""
    classes, sets = _in_pieces(instance, core)
    prefixes, size = new_prefixes(classes, sets), len(core)
    tree = Tree(
        waits_for=np.zeros(size, np.int64),
        tried=np.zeros(size + 1, np.int64),
        done=np.zeros(size + 1, np.int64),
        seen=np.tile(sets.bits[size], (size + 1, 1)),
        first_loads=np.zeros(size + 1, np.int64),
    )
    for earlier, later in instance.precedence[np.isin(instance.precedence, core).all(axis=1)].tolist():
        tree.waits_for[core.index(later)] |= 1 << core.index(earlier)
    step, fewest = 1, enough
    for nodes in budget.slices(1000):
        step, fewest = explore(classes, sets, prefixes, tree, step, fewest, known, nodes)
        if step == 0:
            return fewest
    return None
