"""The plain reasons why a line cannot build an order: nozzles, slots, layers and time."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable
from functools import cache
from typing import NamedTuple

from planning.factory import Line, Machine, Part, Side
from planning.kinds.placement.check import listed, nozzle_shortage
from planning.kinds.placement.tooling.banks import gaps
from planning.kinds.production_plan.least_time import LeastTimes
from planning.kinds.production_plan.model import Order
from planning.kinds.production_plan.work import Work

SLACK = 1e-3
"""Seconds that are put down to floating point."""


class PartNeeds(NamedTuple):
    slots: dict[int, int]
    machines: frozenset[int]
    fewest_slots: int


class LineFit:
    def __init__(self, work: Work, line: Line) -> None:
        self._work, self._line, self._least = work, line, LeastTimes(work)
        self._gaps = [gaps(machine, work.parts, machine.locked) for machine in line.machines]
        self._locked = [{feeder.part for feeder in m.pickable(m.locked, work.parts)} for m in line.machines]
        self._locked_reels = Counter(feeder.part for machine in line.machines for feeder in machine.locked)
        self._needs = cache(self._part_needs)
        self._alike: dict[Hashable, PartNeeds] = {}
        self._obstacles: dict[tuple[Side, frozenset[str]], str | None] = {}

    def slots_for(self, part: str) -> dict[int, int]:
        """The machines that can place a part, by index, with the fewest free slots that its reel takes there."""
        return self._needs(part).slots

    def free_slots(self, machine: int) -> int:
        return sum(gap.slots for gap in self._gaps[machine])

    def obstacle(self, order: Order) -> str | None:
        """What keeps the line from building all of an order or, where it may be shared, one panel."""
        obstacles = (self.side_obstacle(order, side) for side in self._work.sides(order))
        return next(filter(None, obstacles), None) or self._time_obstacle(order)

    def side_obstacle(self, order: Order, side: Side) -> str | None:
        parts = self._work.counts[order.id, side]
        if (key := (side, frozenset(parts))) not in self._obstacles:
            self._obstacles[key] = self._room_obstacle(side, parts) or self._layer_obstacle(parts)
        return self._obstacles[key]

    def _time_obstacle(self, order: Order) -> str | None:
        work, line = self._work, self._line
        if math.isinf(limit := work.time_limit(line)):
            return None
        shared = order.split and len(work.allowed_lines(order)) > 1
        least = sum(self._least.run(line, order, side, 1 if shared else None) for side in work.sides(order))
        if (released := work.released(line, order)) + least <= limit + SLACK:
            return None
        has = "has {:.0f} s available" if limit == line.available_time else "its calendar is open for {:.0f} s"
        after = " after the release" if work.problem.release_in(order) else ""
        return f"{line.id} would need at least {least:.0f} s, and {has.format(max(0, limit - released))}{after}"

    def _part_needs(self, name: str) -> PartNeeds:
        """Most parts are alike in all that matters here."""
        part = self._work.parts[name]
        shape = part.feeder_width, part.size, part.supply, part.manual, tuple(part.nozzles), tuple(part.banks)
        if (key := name if name in self._locked_reels else shape) not in self._alike:
            found = {index: self._least_slots(index, m, part) for index, m in enumerate(self._line.machines)}
            slots = {index: width for index, width in found.items() if width is not None}
            self._alike[key] = PartNeeds(slots, frozenset(slots), min(slots.values(), default=0))
        return self._alike[key]

    def _least_slots(self, index: int, machine: Machine, part: Part) -> int | None:
        if not machine.can_place(part) or nozzle_shortage(machine, [part]):
            return None
        if part.id in self._locked[index]:
            return 0
        if self._locked_reels[part.id] >= part.max_feeders:
            return None
        return min((gap.bank.slots_for(part) for gap in self._gaps[index] if gap.holds(part)), default=None)

    def _room_obstacle(self, side: Side, parts: Collection[str]) -> str | None:
        name = self._line.id
        by_machines = defaultdict(list)
        for part in parts:
            by_machines[self._needs(part).machines].append(part)
        if stuck := by_machines.get(frozenset()):
            return f"{name} has no machine with a nozzle and room for {listed(stuck)}"
        for machines in sorted({frozenset(range(len(self._line.machines))), *by_machines}, key=sorted):
            confined = [part for able, own in by_machines.items() if able <= machines for part in own]
            where = " and ".join(self._line.machines[index].id for index in sorted(machines))
            if (needed := self._slots_needed(confined)) > (room := sum(map(self.free_slots, machines))):
                return f"on {name} the {side} side needs {needed} slots of {where}, where {room} are free"
            if len(machines) == 1:
                only = self._line.machines[min(machines)]
                if reason := nozzle_shortage(only, [self._work.parts[part] for part in confined]):
                    return f"on {name} {reason}"
        return self._supply_obstacle(side, parts)

    def _supply_obstacle(self, side: Side, parts: Collection[str]) -> str | None:
        by_supply = defaultdict(list)
        for part in parts:
            by_supply[self._work.parts[part].supply].append(part)
        for supply, own in by_supply.items():
            room = sum(gap.slots for free in self._gaps for gap in free if supply in gap.bank.supplies)
            if (needed := self._slots_needed(own)) > room:
                return f"on {self._line.id} the {side} side needs {needed} {supply} slots, where {room} are free"
        return None

    def _slots_needed(self, parts: Collection[str]) -> int:
        return sum([self._needs(part).fewest_slots for part in parts])

    def _layer_obstacle(self, parts: Collection[str]) -> str | None:
        """A board never goes back up the line, so no layer can start before the machine where the last one ends."""
        layers = sorted({self._work.parts[part].layer for part in parts})
        reached, blocker = 0, ""
        for layer in layers if len(layers) > 1 else ():
            earliest = {}
            for part in (part for part in parts if self._work.parts[part].layer == layer):
                if max(self.slots_for(part)) < reached:
                    return f"on {self._line.id} {part} lies above {blocker}, which only a later machine can place"
                earliest[part] = min(machine for machine in self.slots_for(part) if machine >= reached)
            if max(earliest.values()) > reached:
                blocker, reached = max(earliest.items(), key=lambda entry: entry[1])
        return None
