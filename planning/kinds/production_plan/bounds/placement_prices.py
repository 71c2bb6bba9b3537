"""What a machine takes at least for any share of a side: so much for each placement, and so much for each cycle.

`placement`'s `cycle_paths` gives prices under which no cycle's travel, less the prices of its placements, is below the
net time of the placement on which it ends. Take any level. A net time is at least the level, less what it falls short
of that, and a placement ends one cycle at most. So the level goes to the cycle, and each shortfall to its placement.
Leaving placements to other machines only takes paths away, so this holds for any share.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from planning.factory import Gantry
from planning.factory.machine import ROUNDING
from planning.kinds.placement.arrays.sites import Sites, travel_times
from planning.kinds.placement.bounds.cycle_paths import PRECISION, Ascent, CyclePaths
from planning.kinds.placement.bounds.distances import needs_camera
from planning.kinds.placement.bounds.nozzle_cases import FEWEST_STEPS, MOVES_A_SECOND, MOVES_A_STEP
from planning.kinds.placement.task import Task
from planning.search.budget import Budget
from planning.search.kernel import Array

MOST_STEPS = 100
SPARE_CYCLES = 1.08
"""The prices are made for this many times the fewest cycles, since nozzles and busy reels leave some heads empty."""
TRIP_SHARE = 0.6


class Prices(NamedTuple):
    placement: Array
    cycle: float
    repeat: float = 0.0
    """For each further pick from one reel within a cycle."""
    nozzle_changes: float = 0.0
    """For changing any nozzle at all."""
    effort: float = 0.0
    """The seconds that the search for these prices is counted as."""


def gantry_prices(machine: Gantry, task: Task, seconds: float, budget: Budget) -> Prices | None:
    """Works for about so many seconds at most. Gives None where that is too little."""
    sites = Sites(task)
    cycles, count = CyclePaths(machine, sites), len(sites.target)
    if machine.heads == 1 or count == 1 or not cycles.fit_in_memory:
        return None
    each = (len(cycles.moves.state) * count**2 + MOVES_A_STEP) / MOVES_A_SECOND
    if (steps := int(min(MOST_STEPS, seconds / each))) < FEWEST_STEPS:
        return None
    travel, level = _travel(cycles, steps, budget)
    stroke, seen = machine.pick_time + min(bank.pick_delay for bank in machine.banks), needs_camera(sites)
    together = machine.pick_tolerance is not None
    return Prices(
        placement=travel
        + machine.place_time
        + stroke * (not together)
        + machine.camera_per_head * machine.camera_time * seen,
        cycle=level + stroke * together + machine.camera_time * (seen.all() and not machine.camera_per_head),
        repeat=stroke * together + _to_next_head(machine),
        # The next board starts as this one ends, so a head that changes must also change back.
        nozzle_changes=2 * (machine.nozzle_change_time + machine.nozzle_stop_time + cycles.changer_detour()),
        effort=steps * each,
    )


def _travel(cycles: CyclePaths, steps: int, budget: Budget) -> tuple[Array, float]:
    paths, heads, count = cycles.paths, cycles.machine.heads, len(cycles.sites.target)
    aim = min(count, int(np.ceil(SPARE_CYCLES * count / heads)))
    first = cycles.first_prices() - TRIP_SHARE * (paths.out + paths.back).min() / heads
    ascent, best = Ascent(cycles, first, np.zeros(count), steps, True), (-np.inf, first, 0.0)
    while ascent.steps_left and not (budget.interrupted and ascent.steps_left < steps):
        prices = ascent.prices.astype(np.float32).astype(float)
        ascent.step(np.where(np.arange(1, count + 1) == aim, 0, np.inf))
        net = paths.net.astype(float) - PRECISION * heads * (paths.out.max() + paths.back.max() + abs(prices).max())
        level = float(np.sort(net)[aim - 1])
        travel = prices + np.minimum(0, net - level)
        if (total := travel.sum() + aim * level) > best[0]:
            best = total, travel, level
    return best[1:]


def _to_next_head(machine: Gantry) -> float:
    slack = 0.0 if machine.pick_tolerance is None else 2 * (machine.pick_tolerance + ROUNDING)
    apart = np.abs([np.subtract(*pair) for pair in combinations(machine.offsets, 2)])
    return float(travel_times(machine.motion, np.maximum(0, apart - slack) @ np.array([1, 1j])).min())
