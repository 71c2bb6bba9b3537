"""What a search is given: one machine, the boards that share its set-up, and the reels that it may arrange."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from planning.factory import Bank, Feeder, Machine, PanelPlacement, Part
from planning.kinds.placement.arrays.drives import Drives, drives_of
from planning.kinds.placement.auto.log import new_log
from planning.kinds.placement.auto.neighbours import nearest
from planning.kinds.placement.auto.set_up import NONE, REEL, UNMOVED, SetUp, mount_all
from planning.kinds.placement.auto.slots import rows_of, slot_table
from planning.kinds.placement.example import example
from planning.kinds.placement.model import Program
from planning.kinds.placement.task import Task
from planning.kinds.placement.tooling.banks import mount
from planning.search.kernel import Array

SPARE_REELS = 2
"""Reels of a part are of use up to one for each head, and a few more at other places along the banks."""


@dataclass(frozen=True)
class Batch:
    """The placements that the machine makes on one side of a board, and how much a second on that side counts."""

    placements: Sequence[PanelPlacement]
    weight: float = 1.0


@dataclass(frozen=True)
class Instance:
    """Parts, reels, slots and placements are numbered here for the kernels; placements run through the batches."""

    machine: Machine
    parts: Mapping[str, Part]
    batches: Sequence[Batch]
    """None is empty."""
    feeders: Sequence[Feeder]
    """The set-up to start from, with a reel of every part. Those of other parts are dropped unless pinned."""
    pinned: Collection[tuple[str, int, str]] = ()
    """The keys of feeders that must stay."""
    reel_limits: Mapping[str, int] = field(default_factory=dict)
    """How many reels of a part it may mount; for a part not named, as many as it starts with."""
    prices: Callable[[str], Array] | None = None
    """For a part, what it costs to have its reel begin in each slot, bank after bank, in weighted seconds."""

    @cached_property
    def placements(self) -> list[PanelPlacement]:
        return [placement for batch in self.batches for placement in batch.placements]

    @cached_property
    def tasks(self) -> list[Task]:
        return [Task(self.machine, self.parts, batch.placements) for batch in self.batches]

    @cached_property
    def part_ids(self) -> list[str]:
        pinned = [feeder.part for feeder in self.feeders if feeder.key in self.pinned]
        return list(dict.fromkeys([placement.part for placement in self.placements] + pinned))

    @cached_property
    def part_number(self) -> dict[str, int]:
        return {part: number for number, part in enumerate(self.part_ids)}

    @property
    def has_further_reels(self) -> bool:
        """Whether any part may have more than one reel."""
        return len(self.blank.reels) > len(self.part_ids)

    @cached_property
    def part_of(self) -> Array:
        return np.array([self.part_number[placement.part] for placement in self.placements], np.int64)

    @cached_property
    def batch_of(self) -> Array:
        return np.repeat(np.arange(len(self.batches)), [len(batch.placements) for batch in self.batches])

    @cached_property
    def weights(self) -> Array:
        return np.array([batch.weight for batch in self.batches], float)

    @cached_property
    def xy(self) -> Array:
        return np.array([(placement.x, placement.y) for placement in self.placements], float)

    @cached_property
    def layers(self) -> Array:
        """Of each part, renumbered from 0."""
        return np.unique([self.parts[part].layer for part in self.part_ids], return_inverse=True)[1]

    @cached_property
    def near(self) -> Array:
        return nearest(self.xy[:, 0], self.xy[:, 1], self.batch_of)

    @cached_property
    def near_same_part(self) -> Array:
        """Each placement's nearest of the same part."""
        return nearest(self.xy[:, 0], self.xy[:, 1], self.batch_of * len(self.part_ids) + self.part_of)

    @cached_property
    def leg(self) -> float:
        """The time of a move from a placement to one of its further neighbours."""
        sample = slice(None, None, 1 + len(self.placements) // 100)
        pairs = zip(self.xy[sample].tolist(), self.xy[self.near[sample, -1]].tolist(), strict=True)
        return float(np.mean([self.machine.motion.time(a, b) for a, b in pairs]))

    @cached_property
    def drives(self) -> Drives:
        return drives_of(self.machine.motion)

    @cached_property
    def rows(self) -> list[list[Bank]]:
        return rows_of(self.machine)

    @cached_property
    def places(self) -> list[tuple[Bank, int]]:
        """The bank and slot for each slot's number."""
        return [(bank, slot) for row in self.rows for bank in row for slot in range(1, bank.slots + 1)]

    @cached_property
    def slot_number(self) -> dict[tuple[str, int], int]:
        return {(bank.id, slot): number for number, (bank, slot) in enumerate(self.places)}

    @cached_property
    def blank(self) -> SetUp:
        """The starting feeders, noted on their reels but not yet mounted."""
        reels, banks = self._reels(), self.machine.banks
        parts = [self.parts[part] for part in self.part_ids]
        reels["slowness"], reels["vision"] = np.array([(1 / part.speed, part.vision) for part in parts])[
            reels["part"]
        ].T
        price = np.zeros((len(parts), len(self.places)), np.float32)
        if self.prices:
            numbers = [self.slot_number[bank.id, slot] for bank in banks for slot in range(1, bank.slots + 1)]
            price[:, numbers] = [self.prices(part.id) for part in parts]
        alone = (price == price.min(axis=1, keepdims=True)).sum(axis=1) == 1
        reels["home"] = np.where(alone, price.argmin(axis=1), NONE)[reels["part"]]
        width = np.array([[bank.slots_for(part) for bank in banks] for part in parts], np.int32)
        takes = np.array([[bank.takes(part) for bank in banks] for part in parts])
        return SetUp(
            slots=slot_table(self.machine, self.rows),
            reels=reels,
            first_reel=np.searchsorted(reels["part"], np.arange(len(parts) + 1)),
            width=width,
            takes=takes & (width <= [bank.slots for bank in banks]),
            price=price,
            moved=new_log(len(reels)),
        )

    def first_mounted(self, slots: Array) -> Array:
        """For each part, the first of its reels that is on the machine, where it may be picked from."""
        blank = self.blank
        ready = (slots != NONE) & blank.takes[blank.reels["part"], blank.slots["bank"][slots]]
        return np.array([first + np.argmax(ready[first:]) for first in blank.first_reel[:-1]])

    def set_up(self, slots: Array, reel_of: Array, weight_of: Array) -> SetUp:
        """A set-up to search on, given each reel's slot, and each pick's reel and weight. Idle reels come off."""
        blank = self.blank
        reels = blank.reels.copy()
        reels["uses"] = np.bincount(reel_of, minlength=len(reels))
        reels["slot"] = np.where((reels["uses"] > 0) | (reels["locked"] > 0), slots, NONE)
        weight = np.zeros(len(self.part_ids))
        np.maximum.at(weight, reels["part"][reel_of], weight_of)
        reels["weight"] = weight[reels["part"]]
        set_up = blank._replace(slots=blank.slots.copy(), reels=reels, moved=blank.moved.copy())
        mount_all(set_up)
        return set_up

    def feeders_at(self, slots: Array) -> dict[int, Feeder]:
        """The feeder of each mounted reel, in the order of the slots."""
        mounted = sorted((slot, reel) for reel, slot in enumerate(slots.tolist()) if slot != NONE)
        parts = self.blank.reels["part"].tolist()
        return {
            reel: Feeder(bank=self.places[slot][0].id, slot=self.places[slot][1], part=self.part_ids[parts[reel]])
            for slot, reel in mounted
        }

    def picks_of(self, programs: Sequence[Program]) -> dict[tuple[int, str], tuple[int, int]]:
        """The placement and reel of each batch and reference, in programs on the starting set-up."""
        reel_at = {slot: reel for reel, slot in enumerate(self.blank.reels["slot"].tolist())}
        placement_of = {
            key: n for n, key in enumerate(zip(self.batch_of.tolist(), (s.ref for s in self.placements), strict=True))
        }
        return {
            (batch, pick.ref): (placement_of[batch, pick.ref], reel_at[self.slot_number[pick.bank, pick.slot]])
            for batch, program in enumerate(programs)
            for cycle in program.cycles
            for pick in cycle.picks
        }

    def _reels(self) -> Array:
        mounted: dict[str, list[Feeder]] = {part: [] for part in self.part_ids}
        pickable = {feeder.key for feeder in self.machine.pickable(self.feeders, self.parts)}
        for feeder in self.feeders:
            if feeder.key in pickable or feeder.key in self.pinned:
                mounted.get(feeder.part, []).append(feeder)
        counts = Counter(placement.part for placement in self.placements)
        rows = []
        for number, (part, feeders) in enumerate(mounted.items()):
            rows += [(number, self.slot_number[f.bank, f.slot], f.key in self.pinned) for f in feeders]
            pinned = sum(feeder.key in self.pinned for feeder in feeders)
            useful = min(self.reel_limits.get(part, 0), pinned + min(counts[part], self.machine.heads + SPARE_REELS))
            rows += [(number, NONE, False)] * (useful - len(feeders))
        reels = np.zeros(len(rows), REEL)
        reels["part"], reels["slot"], reels["locked"] = zip(*rows, strict=True)
        reels["was"] = UNMOVED
        return reels


def example_instance(machine: Machine) -> Instance:
    """A small one, to compile a machine's kernels on."""
    task = Task.of(example())
    return Instance(machine, task.parts, [Batch(task.placements)], mount(machine, task.parts, [], [*task.counts]) or [])
