"""The bound for several heads, by cases. A program changes nozzles, or else each head keeps one throughout.

The first pays for two changes at least, since the next board starts as this one ends. In the second, each choice of
nozzles keeps most placements off most heads, which lengthens the `cycle_paths`. The bound is the least of the cases,
so the work always goes to that one.
"""

from collections.abc import Iterator
from heapq import heapify, heapreplace
from itertools import product

import numpy as np

from planning.factory import Gantry
from planning.kinds.placement.arrays.sites import Array, Sites
from planning.kinds.placement.bounds.cycle_paths import Ascent, CyclePaths
from planning.kinds.placement.bounds.gantry import gantry_bounds, picking_and_standing
from planning.kinds.placement.bounds.nozzles import fewest_changes
from planning.kinds.placement.example import example
from planning.kinds.placement.task import Task
from planning.search.budget import Budget

MOVES_A_SECOND = 1e10
"""What a common processor weighs. Steps are counted by it and not timed, so that the bound repeats."""
MOVES_A_STEP = 3e6
"""What a step costs apart from its moves."""
FEWEST_STEPS, SHARED_STEPS, CASE_STEPS = 8, 100, 60
MAX_CHOICES = 5_000
MAX_CELLS = 3_000_000
"""Choices of nozzles, times placements."""


def bound_by_cases(machine: Gantry, sites: Sites, seconds: float, budget: Budget) -> float:
    """Works for about so many seconds at most. Gives 0 where that is too little."""
    cycles, counts = CyclePaths(machine, sites), np.arange(1, len(sites.target) + 1)
    if machine.heads == 1 or not cycles.fit_in_memory:
        return 0.0
    steps = seconds * MOVES_A_SECOND / (len(cycles.moves.state) * len(counts) ** 2 + MOVES_A_STEP)
    if steps < FEWEST_STEPS or budget.interrupted:
        return 0.0
    known, rest = gantry_bounds(machine, sites), picking_and_standing(machine, sites)
    changes = fewest_changes(machine, sites, counts)
    stops = 2 * (machine.nozzle_stop_time + cycles.changer_detour()) if machine.nozzles else np.inf
    changing = rest + np.maximum(2, changes) * machine.nozzle_change_time + stops
    keeping = np.where(changes == 0, rest, np.inf)

    shared = Ascent(cycles, cycles.first_prices(), np.zeros(len(counts)), min(int(steps), SHARED_STEPS), True)
    while shared.steps_left and not budget.interrupted:
        shared.step(np.minimum(changing, keeping))
        steps -= 1
    # A case that allows every placement on every head has little to add to the shared ascent.
    cases = [
        (
            shared if np.all(allowed) else Ascent(cycles, shared.prices, shared.travel, CASE_STEPS, allowed),
            times,
            float(np.mean(allowed)),
        )
        for allowed, times in [(True, changing), *_kept_nozzles(cycles, keeping)]
    ]

    def least(number: int) -> tuple[float, int]:
        ascent, times, _ = cases[number]
        return float(np.maximum(known, ascent.travel + times).min()), number

    heapify(queue := [least(number) for number in range(len(cases))])
    while steps > 0 and cases[weakest := queue[0][1]][0].steps_left and not budget.interrupted:
        ascent, times, share = cases[weakest]
        ascent.step(times)
        steps -= share
        heapreplace(queue, least(weakest))
    return queue[0][0]


def warm_up() -> None:
    task = Task.of(example())
    assert isinstance(task.machine, Gantry)
    bound_by_cases(task.machine, Sites(task), FEWEST_STEPS * 2 * MOVES_A_STEP / MOVES_A_SECOND, Budget(np.inf))


def _kept_nozzles(cycles: CyclePaths, times: Array) -> Iterator[tuple[Array | bool, Array]]:
    """For each choice of nozzles: where placements are allowed, and the times, less the numbers of cycles too few."""
    sites, heads = cycles.sites, cycles.machine.heads
    fits = np.unique(sites.fits().T, axis=0) if cycles.machine.nozzles else np.ones((1, len(sites.parts)), bool)
    # A nozzle that fits only some of another's parts needs no case of its own.
    fits = fits[(fits[:, None] <= fits).all(axis=2).sum(axis=1) == 1]
    choices = len(fits) ** heads
    if len(cycles.offsets) < heads or choices > MAX_CHOICES or choices * len(times) > MAX_CELLS:
        yield True, times
        return
    kinds, kind = np.unique(fits, axis=1, return_inverse=True)
    work = np.bincount(kind.ravel(), sites.counts)
    for choice in map(list, product(range(len(fits)), repeat=heads)):
        if (able := kinds[choice].sum(axis=0)).all():
            enough = np.arange(1, len(times) + 1) >= (work / able).max()
            yield fits[choice][:, sites.part], np.where(enough, times, np.inf)
