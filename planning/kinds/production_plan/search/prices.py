"""What it costs, in seconds of changeover, to have a reel in each slot during one set-up.

A reel is free where it already is, and earns a load where a later set-up wants it. A slot costs the load of any reel
that could otherwise wait there. Set-ups that are not built yet count by the chance that they leave such a reel alone.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planning.kinds.production_plan.search.plan import LinePlan, SetUp
from planning.search.kernel import Array

CHANCE_OF_REUSE = 0.8
"""That a set-up yet to be built picks from a reel where it finds it."""
HORIZON = 12
"""Set-ups looked through, either way."""


class Place(NamedTuple):
    machine: int
    slots: range
    part: str


class Prices:
    def __init__(self, line: LinePlan, index: int, load_time: float) -> None:
        self._floor, self._load_time = line.floor, load_time
        floor, set_ups = line.floor, line.set_ups
        loaded = [[f for f in m.loaded if f.part in floor.shop.part_number] for m in floor.machines]
        earlier = [*reversed(set_ups[:index]), SetUp([], loaded)][:HORIZON]
        (behind, used_behind), (ahead, used_ahead) = self._look(earlier), self._look(set_ups[index + 1 :][:HORIZON])
        self._homes: dict[str, list[tuple[int, range, float]]] = {}
        rents = [np.zeros(machine.slots) for machine in floor.machines]
        own = self._parts_of(set_ups[index])
        for found, opposite, used_opposite in ((behind, ahead, used_ahead), (ahead, behind, used_behind)):
            for place, chance in found.items():
                machine, slots, part = place
                if part in own:
                    self._homes.setdefault(part, []).append((machine, slots, chance))
                elif onward := opposite.get(place, 0.0) / 2 + used_opposite.get(part, 0.0):
                    rents[machine][slots.start : slots.stop] += load_time * chance * onward / len(slots)
        self._rent_before = [np.concatenate([[0], np.cumsum(rent)]) for rent in rents]

    def of_slots(self, machine: int, part: str) -> Array:
        """For a reel that begins in each of a machine's slots."""
        loads = max(1.0, sum(chance for _, _, chance in self._homes.get(part, [])))
        rent = self._rent_before[machine]
        price: Array = rent[self._floor.ends_of(machine, part)[0]] - rent[:-1] + self._load_time * loads
        for slots, worth in self.homes_on(machine, part):
            price[slots.start] -= worth
        return price

    def of_machines(self, parts: Sequence[str]) -> Array:
        """By part and machine, counted from a reel that has to be loaded."""
        machines = range(len(self._floor.machines))
        return -np.array([[max((w for _, w in self.homes_on(m, p)), default=0.0) for m in machines] for p in parts])

    def homes_on(self, machine: int, part: str) -> list[tuple[range, float]]:
        """Where a part's reel would save a load, and what that is worth."""
        return [(slots, self._load_time * chance) for m, slots, chance in self._homes.get(part, []) if m == machine]

    def _look(self, set_ups: Sequence[SetUp]) -> tuple[dict[Place, float], dict[str, float]]:
        """Outward from our set-up: each reel that could wait for it, and each part that an unbuilt set-up needs first.

        Both come with the chance that the wait succeeds.
        """
        found: dict[Place, float] = {}
        used: dict[str, float] = {}
        taken: list[set[int]] = [set() for _ in self._floor.machines]
        placed: set[str] = set()
        chance = 1.0
        for set_up in set_ups:
            if not set_up.feeders:
                parts = self._parts_of(set_up)
                used |= dict.fromkeys(parts - used.keys() - placed, chance * CHANCE_OF_REUSE)
                chance *= self._room_beside(parts)
                continue
            for machine, own in enumerate(set_up.feeders):
                for feeder in own:
                    slots = self._floor.slots_of(machine, feeder)
                    if feeder.part not in placed and taken[machine].isdisjoint(slots):
                        found[Place(machine, slots, feeder.part)] = max(
                            chance, used.get(feeder.part, 0) * CHANCE_OF_REUSE
                        )
                    taken[machine].update(slots)
            placed |= {feeder.part for own in set_up.feeders for feeder in own}
        return found, used

    def _parts_of(self, set_up: SetUp) -> set[str]:
        return {self._floor.shop.part_ids[part] for lot in set_up.lots for part in lot.job.parts.tolist()}

    def _room_beside(self, parts: set[str]) -> float:
        floor = self._floor
        slots = floor.width[[floor.shop.part_number[part] for part in parts]].max(axis=1).sum()
        return float(np.clip(1.5 * (1 - slots / max(1, floor.capacity.sum())), 0.1, 0.95))
