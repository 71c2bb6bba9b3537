"""A line's machines in numbers. Its slots count from 0, through all the banks of all its machines."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planning.factory import Feeder, Line, Machine, Part
from planning.kinds.placement.tooling.banks import gaps
from planning.kinds.production_plan.line_fit import LineFit
from planning.kinds.production_plan.work import Work
from planning.search.kernel import Array

NONE = -1
FEW_BANKS = 4
MOST_CARTS = 62
"""A set of carts is a whole number with a bit for each. Further trolleys stay where they are."""


class Place(NamedTuple):
    """A feeder that is not locked."""

    slot: int
    width: int
    part: int
    cart: int

    @property
    def mask(self) -> int:
        """A bit for each of its slots."""
        return ((1 << self.width) - 1) << self.slot


def model_of(machine: Machine) -> str:
    """The same for machines that can run each other's programs."""
    hidden = {"id": True, "loaded": True, "banks": {"__all__": {"trolley": {"spare"}}}}
    return machine.model_dump_json(exclude=hidden) + repr(sorted(feeder.key for feeder in machine.locked))  # type: ignore[arg-type]


class Equipment:
    """Lines of the same machines share it. A zone is a bank or, where a machine has many, all those that are alike."""

    def __init__(self, work: Work, line: Line, parts: Sequence[Part], part_number: Mapping[str, int]) -> None:
        self.machines, self.parts, self.part_number, self.fit = line.machines, parts, part_number, LineFit(work, line)
        self.by_id = work.parts
        self.banks = [(index, bank) for index, machine in enumerate(line.machines) for bank in machine.banks]
        sizes = [bank.slots for _, bank in self.banks]
        self._first_slot = dict(zip(((i, b.id) for i, b in self.banks), np.cumsum([0, *sizes]).tolist(), strict=False))
        self.bank_of = np.repeat(np.arange(len(sizes)), sizes)
        ends = np.cumsum([0, *(machine.slots for machine in line.machines)]).tolist()
        self.slots_of = [slice(first, end) for first, end in pairwise(ends)]
        self._locked = [{feeder.key for feeder in machine.locked} for machine in line.machines]
        self.locked_reels = Counter(part for keys in self._locked for _, _, part in keys)
        locked_banks = {(index, bank) for index, keys in enumerate(self._locked) for bank, _, _ in keys}
        self.carts = [(i, b) for i, b in self.banks if b.trolley and (i, b.id) not in locked_banks][:MOST_CARTS]
        self.cart_number = {(index, bank.id): cart for cart, (index, bank) in enumerate(self.carts)}
        carts = [self.cart_number.get((index, bank.id), NONE) for index, bank in self.banks]
        self.cart_of = np.array(carts)[self.bank_of]
        named = {name for part in parts for name in part.banks}
        kinds = [
            (
                index,
                cart,
                bank.slot_width,
                tuple(bank.supplies),
                bank.id if bank.id in named or len(line.machines[index].banks) <= FEW_BANKS else "",
            )
            for (index, bank), cart in zip(self.banks, carts, strict=True)
        ]
        zones = {kind: number for number, kind in enumerate(dict.fromkeys(kinds))}
        self.zone_of = np.array([zones[kind] for kind in kinds])[self.bank_of]
        self.zone_machine, self.zone_cart = np.array([kind[:2] for kind in zones]).T
        self.room = np.zeros(len(self.bank_of), np.int64)
        """How many slots, from each one on, are clear of locked feeders and of the bank's end."""
        for index, machine in enumerate(line.machines):
            for bank, first, slots in gaps(machine, work.parts, machine.locked):
                start = self.slot(index, bank.id, first)
                self.room[start : start + slots] = np.arange(slots, 0, -1)
        self.zone_slots = np.bincount(self.zone_of, self.room > 0).astype(np.int64)
        self.free_reels = np.array([max(0, part.max_feeders - self.locked_reels[part.id]) for part in parts])
        self._feeders: dict[Place, tuple[int, Feeder]] = {}
        self._places: dict[tuple[int, tuple[str, int, str]], Place] = {}

    def slot(self, machine: int, bank: str, number: int) -> int:
        return self._first_slot[machine, bank] + number - 1  # type: ignore[no-any-return]

    def places(self, machine: int, keys: Iterable[tuple[str, int, str]]) -> list[Place]:
        """Those of some feeders that are not locked, and whose part is known."""
        found = []
        for key in keys:
            if (machine, key) not in self._places:
                if key in self._locked[machine] or key[2] not in self.part_number:
                    continue
                self._places[machine, key] = self.place(self.slot(machine, *key[:2]), self.part_number[key[2]])
            found.append(self._places[machine, key])
        return found

    def place(self, slot: int, part: int) -> Place:
        return Place(slot, self.banks[self.bank_of[slot]][1].slots_for(self.parts[part]), part, int(self.cart_of[slot]))

    def feeders(self, places: Iterable[Place]) -> list[list[Feeder]]:
        """Each machine's, after its locked ones."""
        found = [list(locked) for locked in self._locked_feeders]
        for place in sorted(places):
            if place not in self._feeders:
                machine, bank = self.banks[self.bank_of[place.slot]]
                number = place.slot - self.slot(machine, bank.id, 0)
                self._feeders[place] = machine, Feeder(bank=bank.id, slot=number, part=self.parts[place.part].id)
            machine, feeder = self._feeders[place]
            found[machine].append(feeder)
        return found

    @cached_property
    def widths(self) -> list[Array]:
        """For each part, the slots that a further reel takes from each slot on; 0 where it cannot begin."""
        alike: dict[object, Array] = {}
        found = []
        for part, free in zip(self.parts, self.free_reels, strict=True):
            able = tuple(self.fit.slots_for(part.id)) if free else ()
            kind = part.feeder_width, part.supply, tuple(part.banks), able
            if kind not in alike:
                each = np.array([bank.slots_for(part) * (i in able and bank.takes(part)) for i, bank in self.banks])
                alike[kind] = np.where(each[self.bank_of] <= self.room, each[self.bank_of], 0)
            found.append(alike[kind])
        return found

    @cached_property
    def zone_widths(self) -> Array:
        """By part and zone; `NONE` where no further reel can go."""
        alike = {id(widths): np.full(len(self.zone_slots), NONE) for widths in self.widths}
        for widths in {id(widths): widths for widths in self.widths}.values():
            np.maximum.at(alike[id(widths)], self.zone_of[widths > 0], widths[widths > 0])
        return np.array([alike[id(widths)] for widths in self.widths])

    @cached_property
    def zone_starts(self) -> list[int] | None:
        """Where the zones begin, if each is one stretch of free slots, so that reels fit if their widths add up."""
        starts = [int(np.argmax(self.room * (self.zone_of == zone))) for zone in range(len(self.zone_slots))]
        return starts if ((self.room[starts] == self.zone_slots) | (self.zone_slots == 0)).all() else None

    @cached_property
    def locked_zones(self) -> dict[int, list[int]]:
        """For each part, a zone on each machine that can pick it from a locked feeder."""
        found: dict[int, list[int]] = {}
        for index, machine in enumerate(self.machines):
            for part, feeder in {f.part: f for f in machine.pickable(machine.locked, self.by_id)}.items():
                if index in self.fit.slots_for(part):
                    zone = int(self.zone_of[self.slot(index, feeder.bank, feeder.slot)])
                    found.setdefault(self.part_number[part], []).append(zone)
        return found

    @cached_property
    def _locked_feeders(self) -> list[list[Feeder]]:
        return [[Feeder(bank=bank, slot=slot, part=part) for bank, slot, part in sorted(keys)] for keys in self._locked]
