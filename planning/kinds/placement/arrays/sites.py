"""A task as arrays, for the bounds and the published methods: where each reel may stand, and where each part goes.

A point is the complex number `x + iy`. Slots are numbered from 0, through all the banks.
"""

from collections.abc import Iterable
from copy import copy
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from planning.factory import Axis, Feeder, Gantry, Motion, Point
from planning.kinds.placement.model import Pick
from planning.kinds.placement.task import Task
from planning.kinds.placement.tooling.banks import plain_feeders

Array = NDArray[Any]


class Sites:
    """Tables with two axes are indexed by part and by a reel's first slot."""

    def __init__(self, task: Task) -> None:
        machine = task.machine
        self.task = task
        self.parts = [task.parts[part] for part in task.counts]
        self.part_number = {part.id: number for number, part in enumerate(self.parts)}
        self.counts = np.array(list(task.counts.values()))
        self.reel_limit = np.array([task.reel_limit(part.id) for part in self.parts])

        origin = at(machine.board_origin) if isinstance(machine, Gantry) else 0j
        self.target = np.array([complex(placement.x, placement.y) for placement in task.placements]) + origin
        self.part = np.array([self.part_number[placement.part] for placement in task.placements])
        self.layer = np.unique([part.layer for part in self.parts], return_inverse=True)[1][self.part]
        """Of each placement, numbered from 0 without gaps."""

        self.slots = [(bank.id, slot) for bank in machine.banks for slot in range(1, bank.slots + 1)]
        self.slot_number = {slot: number for number, slot in enumerate(self.slots)}
        self.bank = np.repeat(np.arange(len(machine.banks)), [bank.slots for bank in machine.banks])
        self.width = np.array([[bank.slots_for(part) for bank in machine.banks] for part in self.parts])[:, self.bank]
        steps = np.array([slot - 1 for _, slot in self.slots]) + (self.width - 1) / 2
        first, pitch = np.array([(at(bank.first_slot), at(bank.pitch)) for bank in machine.banks])[self.bank].T
        self.point: Array = first + steps * pitch

        self.takes = np.array([[bank.takes(part) for bank in machine.banks] for part in self.parts])[:, self.bank]
        self.offsets = np.array([complex(*xy) for xy in machine.offsets] if isinstance(machine, Gantry) else [0j])
        """By head."""

        self.locked = np.zeros(self.width.shape, bool)
        self.room = np.array([bank.slots - slot for bank in machine.banks for slot in range(bank.slots)])
        """How many slots, from each one on, are clear of locked feeders and of the bank's end."""
        self._keep_clear_of_locked()
        self.spare_reels = self.reel_limit - self.locked.sum(axis=1)
        self.usable = self.locked | (self.takes & (self.width <= self.room) & (self.spare_reels > 0)[:, None])

    def feeder(self, part: int, slot: int) -> Feeder:
        bank, number = self.slots[slot]
        return Feeder(bank=bank, slot=number, part=self.parts[part].id)

    def set_up(self, reels: Iterable[tuple[int, int]]) -> list[Feeder]:
        """The locked feeders, and those of these parts and slots."""
        added = [self.feeder(part, slot) for part, slot in sorted(set(reels)) if not self.locked[part, slot]]
        return plain_feeders(self.task.machine.locked) + added

    def pick(self, placement: int, head: int, slot: int) -> Pick:
        bank, number = self.slots[slot]
        return Pick(head=head + 1, ref=self.task.placements[placement].ref, bank=bank, slot=number)

    def fits(self) -> Array:
        """By part and nozzle."""
        return np.array([[nozzle.fits(part) for nozzle in self.task.machine.nozzles] for part in self.parts], bool)

    def may_carry(self) -> Array:
        """By a gantry's head and nozzle."""
        machine = self.task.machine
        assert isinstance(machine, Gantry)
        return np.array([[machine.may_carry(h + 1, n) for n in machine.nozzles] for h in range(machine.heads)], bool)

    def for_one_head(self) -> Self:
        """With each point moved to where the arm stands when its first head is there."""
        moved = copy(self)
        moved.target, moved.point = self.target - self.offsets[0], self.point - self.offsets[0]
        return moved

    def _keep_clear_of_locked(self) -> None:
        for feeder in self.task.machine.locked:
            slot = self.slot_number[feeder.bank, feeder.slot]
            self.room[:slot] = np.minimum(self.room[:slot], np.arange(slot, 0, -1))
            bank = self.task.machine.banks[self.bank[slot]]
            self.room[slot : slot + bank.slots_for(self.task.parts[feeder.part])] = 0
            if feeder.part in self.part_number:
                part = self.part_number[feeder.part]
                self.locked[part, slot] = self.takes[part, slot]
                self.reel_limit[part] -= not self.takes[part, slot]  # a reel that cannot be picked from still counts


def at(point: Point) -> complex:
    return complex(point.x, point.y)


def travel_times(motion: Motion, offsets: Array) -> Array:
    """`Motion.time`, for many moves at once."""
    if motion.path == "straight":
        return axis_times(motion.x, np.abs(offsets))
    times: Array = np.maximum(axis_times(motion.x, np.abs(offsets.real)), axis_times(motion.y, np.abs(offsets.imag)))
    return times


def axis_times(axis: Axis, distances: Array) -> Array:
    if axis.acceleration is None:
        return distances / axis.speed
    ramps = np.minimum(distances, axis.speed**2 / axis.acceleration)
    times: Array = 2 * np.sqrt(ramps / axis.acceleration) + (distances - ramps) / axis.speed
    return times
