"""The cycles that OpenPnP 2.6 makes of a job.

Exact for an `Unsorted` job that is run `FullyAsPlanned`, as exports are. For the orders that solve a travelling
salesman problem, the nearest next placement stands in.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, islice
from typing import Any, NamedTuple

import numpy as np

from planning.formats.machines.openpnp.configuration import Configuration
from planning.formats.machines.openpnp.job import JobPlacement
from planning.formats.machines.openpnp.tips import TipLists

RANK_WINDOW = 10
RANKS_A_CYCLE = 20
CANDIDATES = 200
"""How many placements a further nozzle looks through for the nearest."""
BY_ROUTE = ("PickPlaceLocation", "NozzleTips", "NozzleTipsByFlexibility")
LONGEST_ROUTE = 5000


class Load(NamedTuple):
    placement: JobPlacement
    tip: str


Loads = dict[int, Load]
"""One cycle, by head from 0."""


def job_order(configuration: Configuration, placements: Sequence[JobPlacement]) -> list[JobPlacement]:
    order = configuration.processor.get("job-order", "PartHeight" if configuration.processor else "NozzleTips")
    parts = {placement.part: configuration.part(placement.part) for placement in placements}
    heights = {id: part.figure("height") * part.scale("height-units") for id, part in parts.items()}
    tips = {part: configuration.tips_of_part(part) for part in parts}
    keys: dict[str, Callable[[JobPlacement], Any]] = {
        "Unsorted": lambda _: 0,
        "PartHeight": lambda p: (heights[p.part], p.part),
        "HeightPartBoard": lambda p: (heights[p.part], p.part, p.copy.key),
        "BoardPart": lambda p: (p.copy.key, p.part),
        "NozzleTips": lambda p: (tips[p.part], p.part),
        "NozzleTipsByFlexibility": lambda p: (len(tips[p.part]), tips[p.part], p.part),
    }
    ordered = sorted(placements, key=keys.get(order, lambda p: p.part))
    if order in BY_ROUTE:
        ordered = [p for _, same in groupby(ordered, lambda p: p.part) for p in _nearest_next(list(same))]
    return sorted(ordered, key=lambda placement: placement.rank)


def _nearest_next(placements: list[JobPlacement]) -> Iterator[JobPlacement]:
    if len(placements) > LONGEST_ROUTE:
        yield from placements
        return
    points, index = np.array([placement.at for placement in placements]), 0
    for _ in placements:
        yield placements[index]
        points[index] = np.inf
        index = int(np.abs(points - placements[index].at).argmin())


class Planner:
    """With `rising`, a cycle that our rule for heads forbids is made again from its first nozzle on."""

    def __init__(
        self, configuration: Configuration, tips: TipLists, placements: Sequence[JobPlacement], rising: bool = False
    ) -> None:
        self._configuration, self._tips, self._rising = configuration, tips, rising
        self._order = job_order(configuration, placements)
        self._heads = [configuration.nozzles.index(nozzle) for nozzle in configuration.in_file_order]
        self._mounted = list(configuration.mounted)
        self._strategy = configuration.processor.one("planner").get("strategy", "Minimize")
        self._seeks_nearest = (
            self._strategy != "FullyAsPlanned" and "optimize-multiple-nozzles" in configuration.processor.attributes
        )
        self._left: dict[tuple[str, ...], dict[int, None]] = defaultdict(dict)
        """Places in the order, by the tips that fit."""
        self._places = {placement: place for place, placement in enumerate(self._order)}
        for placement, place in self._places.items():
            self._left[tuple(tips.of_part(placement.part))][place] = None

    def cycles(self) -> Iterator[Loads]:
        """Some nozzle must be able to hold each part."""
        keeps_tips = self._strategy == "Minimize"
        while firsts := [next(iter(places)) for places in self._left.values() if places]:
            self._below = self._order[min(firsts)].rank + RANK_WINDOW
            loads = self._cycle(self._heads, keeps_tips)
            if self._rising and self._skipped(loads) is not None:
                loads = self._cycle(sorted(self._heads), keeps_tips=False)
                if (skipped := self._skipped(loads)) is not None:
                    loads = {head: load for head, load in loads.items() if head < skipped}
            for head, (placement, tip) in loads.items():
                del self._left[tuple(self._tips.of_part(placement.part))][self._places[placement]]
                self._mounted = [None if other == tip else other for other in self._mounted]
                self._mounted[head] = tip
            keeps_tips = self._strategy != "FullyAsPlanned"
            yield dict(sorted(loads.items()))

    def _cycle(self, heads: Sequence[int], keeps_tips: bool) -> Loads:
        loads: Loads = {}
        for head in heads if keeps_tips else ():
            if (tip := self._mounted[head]) and (placement := self._choice(tip, loads)):
                loads[head] = Load(placement, tip)
        for head in heads:
            used = {load.tip for load in loads.values()}
            free = [tip for tip in self._tips.of_head[head] if tip not in used]
            if head not in loads and (first := next(self._open(free, loads), None)):
                tip = next(tip for tip in free if tip in self._tips.of_part(first.part))
                loads[head] = Load(self._choice(tip, loads) or first, tip)
        return loads

    def _open(self, tips: Sequence[str], loads: Loads) -> Iterator[JobPlacement]:
        """In order, those that one of the tips can hold."""
        taken = {load.placement for load in loads.values()}
        for place in heapq.merge(*(places for fit, places in self._left.items() if any(tip in fit for tip in tips))):
            if self._order[place].rank >= self._below:
                return
            if self._order[place] not in taken:
                yield self._order[place]

    def _choice(self, tip: str, loads: Loads) -> JobPlacement | None:
        if not loads or not self._seeks_nearest:
            return next(self._open([tip], loads), None)
        first = next(iter(loads.values())).placement

        def detour(placement: JobPlacement) -> float:
            return abs(self._pick_point(placement) - self._pick_point(first)) + abs(placement.at - first.at)

        return min(islice(self._open([tip], loads), CANDIDATES), key=detour, default=None)

    def _pick_point(self, placement: JobPlacement) -> complex:
        return self._configuration.feeders_of[self._configuration.part_id(placement.part)][0].at

    def _skipped(self, loads: Loads) -> int | None:
        """The first empty head that could hold the part of a later one."""
        for head in range(max(loads)):
            later = {
                tip for other, load in loads.items() if other > head for tip in self._tips.of_part(load.placement.part)
            }
            if head not in loads and not later.isdisjoint(self._tips.of_head[head]):
                return head
        return None


def tips_by_cycle(cycles: Sequence[Loads], mounted: Sequence[str | None]) -> list[list[str | None]]:
    """From the second board on. An idle nozzle keeps its tip until another needs it; one never used names none."""
    used = {head for loads in cycles for head in loads}
    now, found = [tip if head in used else None for head, tip in enumerate(mounted)], []
    for loads in [*cycles, *cycles]:
        needed = {load.tip for load in loads.values()}
        now = [loads[head].tip if head in loads else None if tip in needed else tip for head, tip in enumerate(now)]
        found.append(now)
    return found[len(cycles) :]


def ranks_are_a_plan(placements: Sequence[JobPlacement]) -> bool:
    """Such as an export gives. Any others are the user's, and say what must be placed before what."""
    ranks = {placement.rank for placement in placements}
    cycles = {rank // RANKS_A_CYCLE for rank in ranks}
    heads_fit = all(0 < rank % RANKS_A_CYCLE <= RANK_WINDOW for rank in ranks)
    return len(ranks) == len(placements) and heads_fit and cycles == set(range(len(cycles)))
