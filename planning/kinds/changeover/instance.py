"""A problem as arrays. Slots count from 0 here, and only the parts that some job must find room for are numbered."""

import heapq
import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import takewhile

import numpy as np

from planning.kinds.changeover.check import free_stretches
from planning.kinds.changeover.model import ChangeoverProblem
from planning.kinds.changeover.setups.multi_tool_manager import NOWHERE, Bank
from planning.search.grain import grain_of
from planning.search.kernel import Array

Groups = list[list[int]]
"""The jobs of each set-up, in running order."""


class Instance:
    def __init__(self, problem: ChangeoverProblem) -> None:
        self.problem = problem
        self.jobs = len(problem.jobs)
        wanted = {part for job in problem.jobs for part in job.parts} - {f.part for f in problem.loaded if f.locked}
        self.parts = sorted((part for part in problem.parts if part.id in wanted), key=lambda part: -part.slots)
        """Widest first, which is the order in which every method places them."""
        number = {part.id: index for index, part in enumerate(self.parts)}
        self.width = np.array([part.slots for part in self.parts], np.int64)
        self.cost = np.array([part.cost for part in self.parts], float)
        self.needs = np.zeros((self.jobs, len(self.parts)), bool)
        for index, job in enumerate(problem.jobs):
            self.needs[index, [number[part] for part in job.parts if part in number]] = True
        self.free_start = not problem.count_first_load
        self.first_slot = np.full(len(self.parts), NOWHERE, np.int64)
        """Where each part is at the start. Nowhere, if the first step is free to load anything."""
        for feeder in problem.loaded:
            if feeder.part in number and not self.free_start:
                self.first_slot[number[feeder.part]] = feeder.slot - 1
        self.stretches = [np.array(stretch, np.int64) - 1 for stretch in free_stretches(problem)]
        self.grain = math.gcd(*self.width.tolist()) or 1
        """Every width is a multiple of it."""
        narrowest = self.width.min(initial=problem.slots)
        self.capacity = sum(len(s) - len(s) % self.grain for s in self.stretches if len(s) >= narrowest)
        """No set of parts that is wider than this fits on the bank."""
        self.precedence = self._precedence()
        """Rows of an earlier and a later job."""

    @cached_property
    def weight(self) -> Array:
        """The costs that searches go by. None is 0, so that no feeder is moved for nothing."""
        least = min((cost for cost in [*self.cost.tolist(), self.problem.stop_cost] if cost > 0), default=1.0)
        return np.where(self.cost > 0, self.cost, max(least, 1e-9) / (1 + self.needs.sum()))

    @cached_property
    def typical_load(self) -> float:
        return float(np.average(self.weight, weights=self.needs.sum(axis=0)))

    @cached_property
    def bank(self) -> Bank:
        reach = np.zeros(self.problem.slots, np.int64)
        for stretch in self.stretches:
            ring = self.problem.circular and len(stretch) == len(reach)
            reach[stretch] = len(reach) if ring else np.arange(len(stretch), 0, -1)
        return Bank(reach, self.width, self.weight, self.first_slot, self.free_start)

    @cached_property
    def differences(self) -> Array:
        """For each two jobs, the weight of the parts that only one needs. The last job is a dummy that needs none."""
        return differences(self.needs, self.weight)

    @cached_property
    def turns(self) -> list[int]:
        """The submitted order, as far as `after` allows."""
        return self.in_turn(range(self.jobs))

    @cached_property
    def ready(self) -> Array:
        """For each job, whether it can run on the bank as loaded. None can before a free first step."""
        return np.asarray(~self.needs[:, self.first_slot == NOWHERE].any(axis=1) & (not self.free_start))

    @cached_property
    def quantum(self) -> float:
        """Every plan's cost is a multiple of it; 0 if the costs have too many digits."""
        return grain_of(self.cost, self.problem.stop_cost)

    def unit_for(self, dearest: float) -> float:
        """What HiGHS is to count costs in, so that its tolerances are far below a quantum."""
        return min(dearest, 1000 * self.quantum or dearest) or 1.0

    @property
    def equal_widths(self) -> bool:
        return bool((self.width == self.grain).all())

    @property
    def equal_costs(self) -> bool:
        return bool((self.cost == self.cost.max(initial=0)).all())

    def needs_of(self, jobs: Sequence[int]) -> Array:
        return np.asarray(self.needs[list(jobs)].any(axis=0))

    def in_turn(self, order: Iterable[int]) -> list[int]:
        """The order, with each job held back until those that it must follow have run."""
        order = list(order)
        if not len(self.precedence):
            return order
        rank = np.argsort(order)
        follows = np.zeros((self.jobs, self.jobs), bool)
        follows[rank[self.precedence[:, 0]], rank[self.precedence[:, 1]]] = True
        waits = follows.sum(axis=0)
        ready, result = np.flatnonzero(waits == 0).tolist(), []
        while ready:
            place = heapq.heappop(ready)
            result.append(order[place])
            waits -= follows[place]
            for freed in np.flatnonzero(follows[place] & (waits == 0)).tolist():
                heapq.heappush(ready, freed)
        return result

    def filled(self, order: Iterable[int]) -> Groups:
        """The fewest set-ups for this order: the bank serves as it is while it can, then each group fills it."""
        order = list(order)
        ready = list(takewhile(self.ready.__getitem__, order))
        groups: Groups = []
        held = np.zeros(len(self.parts), bool)
        for job in order[len(ready) :]:
            held |= self.needs[job]
            if not groups or self.width[held].sum() > self.capacity:
                groups.append([])
                held = self.needs[job].copy()
            groups[-1].append(job)
        return [ready, *groups] if ready else groups

    def _precedence(self) -> Array:
        number = {job.id: index for index, job in enumerate(self.problem.jobs)}
        if self.problem.fixed_order:
            pairs = [(job, job + 1) for job in range(self.jobs - 1)]
        else:
            pairs = [(number[earlier], number[job.id]) for job in self.problem.jobs for earlier in job.after]
        return np.array(pairs, np.int64).reshape(-1, 2)


def _overlaps(needs: Array, weight: Array) -> Array:
    """For each two rows of `needs`, the weight of the parts that both have."""
    shared = np.zeros((len(needs), len(needs)))
    common = np.flatnonzero(needs.sum(axis=0) > 1)
    for parts in np.array_split(common, 1 + len(common) // 2048):  # in blocks, to bound the memory
        block = needs[:, parts].astype(np.float32)
        shared += (block * weight[parts].astype(np.float32)) @ block.T
    np.fill_diagonal(shared, [weight[row].sum() for row in needs])
    return shared


def differences(needs: Array, weight: Array) -> Array:
    """For each two rows of `needs`, and an empty last one, the weight of the parts that only one has."""
    shared = np.pad(_overlaps(needs, weight), (0, 1))
    shared = (shared + shared.T) / 2
    own = shared.diagonal()
    return np.asarray(own[:, None] + own[None, :] - 2 * shared)


def singly(order: Iterable[int]) -> Groups:
    return [[job] for job in order]
