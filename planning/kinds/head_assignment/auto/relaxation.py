"""A relaxation that forgets which head is which, and so escapes the symmetry that stalls the full program.

A head is either dedicated to one nozzle or mixed. The heads dedicated to a nozzle pool their time, and so do all the
mixed heads, less their changes. Every plan gives a solution of this with the same suitability.
"""

from math import floor, inf, isfinite
from typing import NamedTuple

import numpy as np

from planning.kinds.head_assignment.evaluate import tidy
from planning.kinds.head_assignment.front import Front
from planning.kinds.head_assignment.instance import Instance
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.mip import QUICK, Mip

NODES = 300
NEAR = 3
"""Grades. A limit that misses its level by so few is worked out again with whole placements, which is slower."""


class Sketch(NamedTuple):
    """A solution of the relaxation. Its nozzles make a good start for annealing."""

    workload: float
    suitability: float
    dedicated: Array
    """By nozzle: heads."""
    mounts: Array
    """By nozzle: the mixed heads that have it."""
    mixed_time: Array
    mixed: int


def most_suitability(
    instance: Instance, workload: float, budget: Budget, *, whole: bool
) -> tuple[float, Sketch | None]:
    """A proven limit on the suitability of any plan with this workload or less; -1 if there is no such plan."""
    heads, (parts, nozzles), (part, nozzle) = (
        len(instance.change_time),
        instance.grade.shape,
        np.nonzero(instance.grade),
    )
    every_nozzle, pair, grades = np.arange(nozzles), np.arange(len(part)), instance.grade[part, nozzle]
    change_time, workload = instance.change_time.min(), workload * (1 + 1e-9)
    mip = Mip()
    placed = mip.variables(len(part), cost=0 if instance.per_head else -grades, integer=whole)
    dedicated, mounts = (mip.variables(nozzles, upper=heads, integer=True) for _ in range(2))
    mixed, mixed_time = mip.variables(1, upper=heads, integer=True), mip.variables(nozzles)
    mip.rows(parts, (part, placed, 1), lower=instance.placements, upper=instance.placements)
    mip.row((dedicated, 1), (mixed, 1), upper=heads)
    mip.row((mounts, 1), (mixed, -2), lower=0)
    mip.rows(nozzles, (every_nozzle, mounts, 1), (every_nozzle, mixed, -1), upper=0)
    supply = (every_nozzle, dedicated, -workload), (every_nozzle, mixed_time, -1)
    mip.rows(nozzles, (nozzle, placed, instance.time[part]), *supply, upper=0)
    mip.rows(nozzles, (every_nozzle, mixed_time, 1), (every_nozzle, mounts, -max(0, workload - change_time)), upper=0)
    mip.row((mixed_time, 1), (mounts, change_time), (mixed, -workload - change_time), upper=0)
    reach = instance.placements[part]
    mip.rows(len(part), (pair, placed, 1), (pair, dedicated[nozzle], -reach), (pair, mounts[nozzle], -reach), upper=0)
    if instance.per_head:
        holders = mip.variables(len(part), cost=-grades, integer=whole)
        mip.rows(parts, (part, holders, 1), upper=heads)
        mip.rows(len(part), (pair, holders, 1), (pair, placed, -1), upper=0)
        on_mixed = mip.variables(len(part))
        mip.rows(len(part), (pair, holders, 1), (pair, dedicated[nozzle], -1), (pair, on_mixed, -1), upper=0)
        mip.rows(len(part), (pair, on_mixed, 1), (pair, mounts[nozzle], -1), upper=0)
        mip.rows(parts, (part, on_mixed, 1), (np.arange(parts), mixed, -1), upper=0)
    outcome = mip.solve(budget, mip_max_nodes=NODES, **QUICK)
    if outcome.status == "infeasible":
        return -1, None
    limit, found = floor(1e-3 - outcome.bound) if isfinite(outcome.bound) else inf, outcome.values
    if found is None:
        return limit, None
    counts = found[dedicated].astype(int), found[mounts].astype(int)
    return limit, Sketch(workload, -outcome.objective, *counts, found[mixed_time], int(found[mixed][0]))


def lay_out(sketch: Sketch, heads: int, dice: np.random.Generator) -> Array:
    """Nozzles by head: the mixed heads get theirs so as to be about equally busy."""
    mounted, load = np.zeros((heads, len(sketch.mounts)), np.bool_), np.zeros(sketch.mixed)
    share = (sketch.mixed_time + 1e-9) / np.maximum(1, sketch.mounts) * dice.uniform(0.5, 1.5, len(sketch.mounts))
    for nozzle in np.argsort(-share):
        idlest = np.argsort(load)[: sketch.mounts[nozzle]]
        mounted[idlest, nozzle] = True
        load[idlest] += share[nozzle]
    nozzles = np.repeat(np.arange(len(share)), sketch.dedicated)
    mounted[sketch.mixed + np.arange(len(nozzles)), nozzles] = True
    return mounted


class Relaxation:
    """Raises the front's bounds, and collects sketches on the way."""

    def __init__(self, instance: Instance, front: Front) -> None:
        self.instance, self.front = instance, front
        self.sketches: list[Sketch] = []
        self._limits: dict[tuple[float, bool], float] = {}

    def try_floor(self, budget: Budget) -> None:
        """The least workload is often the plain mean, and a sketch is the likeliest way to reach it."""
        self._limit(self.front.lower_bound(0), budget, whole=False)

    def raise_floor(self, level: int, budget: Budget, tries: int, *, whole: bool) -> None:
        """Tries to prove the best plan at a level; failing that, halves the gap under it a few times."""
        front = self.front
        high = front.goal(level) - front.grain
        if 0 <= self._limit(high, budget, whole=False) - level < (inf if whole else NEAR):
            self._limit(high, budget, whole=True)
        for _ in range(tries):
            if (low := front.lower_bound(level)) > high - front.step / 2:
                return
            workload = low + (high - low) / 2 // front.step * front.step
            if self._limit(workload, budget, whole=whole) >= level:
                high = workload

    def _limit(self, workload: float, budget: Budget, *, whole: bool) -> float:
        key = tidy(workload), whole
        if key not in self._limits and not budget.over:
            limit, sketch = most_suitability(self.instance, workload, budget, whole=whole)
            self.sketches += [sketch] if sketch else []
            if limit < self.front.top:
                self.front.prove(int(limit) + 1, workload + self.front.grain)
            if not budget.interrupted:
                self._limits[key] = limit
        return self._limits.get(key, inf)
