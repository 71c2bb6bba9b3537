"""The least cycle time of a side on a whole line.

For a line of one machine that is `placement`'s bound. On a longer one, a small integer program shares the placements
between the machines at their `placement_prices`. It knows what a machine that has only some of the work cannot avoid:
all the picks of a part with one reel, and a head for each kind of nozzle or else nozzle changes.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from planning.factory import Gantry, Line, Machine, Part
from planning.kinds.placement import bounds as placement
from planning.kinds.placement.arrays.sites import Sites
from planning.kinds.placement.bounds.nozzle_cases import bound_by_cases
from planning.kinds.placement.task import Task
from planning.kinds.production_plan.bounds.lots import CycleTimes, Lots
from planning.kinds.production_plan.bounds.placement_prices import Prices, gantry_prices
from planning.kinds.production_plan.least_time import LeastTimes
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.mip import QUICK, Mip

LEAST_SECONDS = 0.12
"""Sides that would get less are left out, for the sake of those that weigh more."""
PRICES_SHARE = 0.8
DIVISION_SECONDS = 0.006
"""For the integer program and the tables, times the root of the placements."""
STATION_MARGIN = 3
"""A side is left out if a station takes this many times its least cycle time: the station is likely the bottleneck."""
BUSIEST_PARTS, NODES, GAP, TOLERANCE = 4, 60, 0.005, 1e-5


def side_times(lots: Lots, seconds: float, budget: Budget) -> CycleTimes:
    """Gives each side a share of the seconds by its least production time. Equal sides on like lines are done once."""
    kinds = [tuple(map(_kind, line.machines)) for line in lots.lines]
    alike: dict[int, dict[tuple[str, ...], list[tuple[int, int]]]] = defaultdict(lambda: defaultdict(list))
    weight: Counter[int] = Counter()
    for number, index in np.argwhere(lots.able).tolist():
        (order, side), line, least = lots.sides[number], lots.lines[index], lots.cycle_time[number, index]
        if STATION_MARGIN * least + line.transfer_time > max(line.transfer_time, line.station_time(order.board)):
            key = id(lots.work.placements[order.id, side])
            alike[key][kinds[index]].append((number, index))
            weight[key] += lots.panels[number] * least / lots.able[number].sum()
    # A side gains nothing until it is done on all its lines, since the bound sends it to the cheapest.
    found: dict[tuple[int, int], float] = {}
    weight_left, least_times = weight.total(), LeastTimes(lots.work)
    for key, own in weight.most_common():
        each = max(LEAST_SECONDS, seconds * own / max(own, weight_left) / len(alike[key]))
        weight_left -= own
        if seconds - each * len(alike[key]) <= -LEAST_SECONDS:
            continue
        for places in alike[key].values():
            if not budget.interrupted:
                time, effort = _side_time(lots, least_times, *places[0], each, budget)
                found |= dict.fromkeys(places, time)
                seconds -= effort
    return found


def _kind(machine: Machine) -> str:
    return machine.model_copy(update={"id": "", "loaded": machine.locked}).model_dump_json()


def _side_time(
    lots: Lots, least: LeastTimes, number: int, index: int, seconds: float, budget: Budget
) -> tuple[float, float]:
    """The bound, and how many of the seconds count as spent."""
    (order, side), line, fit, parts = lots.sides[number], lots.lines[index], lots.fits[index], lots.work.parts
    placements = lots.work.placements[order.id, side]
    if len(line.machines) == 1:
        task = Task(machine := line.machines[0], parts, placements)
        by_cases = bound_by_cases(machine, Sites(task), seconds, budget) if isinstance(machine, Gantry) else 0.0
        return max(placement.lower_bound(task), by_cases), seconds
    able = np.array([[at in fit.slots_for(each.part) for at in range(len(line.machines))] for each in placements])
    keys = [(_kind(machine), own.tobytes()) for machine, own in zip(line.machines, able.T, strict=True)]
    prices: dict[tuple[str, bytes], Prices] = {}
    for machine, own, key in zip(line.machines, able.T, keys, strict=True):
        if key not in prices:
            task = Task(machine, parts, [each for each, held in zip(placements, own, strict=True) if held])
            share = PRICES_SHARE * seconds / len(set(keys))
            found = gantry_prices(machine, task, share, budget) if isinstance(machine, Gantry) and own.any() else None
            prices[key] = found or Prices(np.full(own.sum(), least.placement(machine, order, side)), 0.0)
    division = _Division(line, [parts[each.part] for each in placements], able)
    for at, key in enumerate(keys):
        division.add(at, prices[key])
    effort = sum(own.effort for own in prices.values()) + DIVISION_SECONDS * len(placements) ** 0.5
    return division.least_time(budget), effort


class _Division:
    """A part with one reel goes to one machine. Each placement of any other goes where it will."""

    def __init__(self, line: Line, parts: Sequence[Part], able: Array) -> None:
        self._line, self._able = line, able
        locked = Counter(feeder.part for machine in line.machines for feeder in machine.locked)
        reels = {part.id: max(part.max_feeders, locked[part.id]) for part in parts}
        keys = [part.id if reels[part.id] == 1 else number for number, part in enumerate(parts)]
        number_of = {key: number for number, key in enumerate(dict.fromkeys(keys))}
        self._group = np.array([number_of[key] for key in keys])
        _, first, self._size = np.unique(self._group, return_index=True, return_counts=True)
        self._parts = [parts[number] for number in first]
        self._busiest = [
            group for group in np.argsort(-self._size, kind="stable")[:BUSIEST_PARTS] if self._size[group] > 1
        ]
        self._mip = mip = Mip()
        self._time = mip.variables(1, cost=1)
        self._share = np.array(
            [
                mip.variables(len(line.machines), upper=able[at], integer=g in self._busiest)
                for g, at in enumerate(first)
            ]
        )
        mip.rows(len(first), (np.arange(len(first))[:, None], self._share, 1), lower=1, upper=1)

    def add(self, index: int, prices: Prices) -> None:
        mip, machine, share, size = self._mip, self._line.machines[index], self._share[:, index], self._size
        cycles, repeats, changes = mip.variables(1, integer=True), mip.variables(1), mip.binaries(1)
        mip.row((share, size), (cycles, -machine.heads), upper=0)
        mip.row((share, size), (cycles, -1), lower=0)
        for group in self._busiest:
            mip.row((share[group], size[group]), (cycles, -1), (repeats, -1), upper=0)
        if prices.nozzle_changes:
            self._keep_nozzles(machine, share, cycles, changes)
        placing = np.bincount(self._group[self._able[:, index]], prices.placement, len(size))
        rest = (cycles, prices.cycle), (repeats, prices.repeat), (changes, prices.nozzle_changes)
        mip.row((share, placing), *rest, (self._time, -1), upper=0)

    def least_time(self, budget: Budget) -> float:
        outcome = self._mip.solve(Budget(budget.remaining, NODES, budget.halted), mip_rel_gap=GAP, **QUICK)
        return max(0.0, outcome.bound * (1 - TOLERANCE) - TOLERANCE) if np.isfinite(outcome.bound) else 0.0

    def _keep_nozzles(self, machine: Machine, share: Array, cycles: Array, changes: Array) -> None:
        """Without changes, a kind of nozzle that is used at all has a head to itself in every cycle."""
        mip, most = self._mip, self._size.sum()
        of_part = machine.fitting_nozzles(self._parts)
        fitting = [of_part[part.id] for part in self._parts]
        kinds: list[frozenset[str]] = []
        for nozzles in sorted(set(fitting) - {frozenset()}, key=lambda nozzles: (len(nozzles), sorted(nozzles))):
            if not any(nozzles & kind for kind in kinds):
                kinds.append(nozzles)
        if len(kinds) < 2:
            return
        used, head_cycles = mip.binaries(len(kinds)), mip.variables(len(kinds))
        for kind, is_used, taken in zip(kinds, used, head_cycles, strict=True):
            groups = np.flatnonzero([nozzles == kind for nozzles in fitting])
            each = np.arange(len(groups))
            mip.rows(len(groups), (each, share[groups], 1), (each, is_used, -1), upper=0)
            mip.row((share[groups], self._size[groups]), (taken, -1), upper=0)
            mip.row((cycles, 1), (is_used, most), (changes, -most), (taken, -1), upper=most)
        mip.row((head_cycles, 1), (cycles, -machine.heads), upper=0)
