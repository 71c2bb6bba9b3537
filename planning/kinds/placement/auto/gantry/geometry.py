"""A gantry's constants for the kernels, and the typical times that set the search's temperatures."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import median

import numpy as np

from planning.factory import Bank, Gantry, Part, Point
from planning.factory.machine import ROUNDING
from planning.factory.motion import XY
from planning.kinds.placement.auto.gantry.cycles.state import HEAD, Arm
from planning.kinds.placement.auto.instance import Instance
from planning.kinds.placement.tooling.nozzle_plan import nozzle_set
from planning.search.kernel import Array

TINY = 1e-9


@dataclass(frozen=True)
class Geometry:
    instance: Instance
    machine: Gantry

    def arm(self, routed: bool) -> Arm:
        """A sketch leaves out the trips to the changer, which its bundles of cycles would multiply."""
        machine, heads, free = self.machine, self.heads, self.machine.head_order == "free"
        return Arm(
            drives=self.instance.drives,
            heads=heads,
            pick_time=float(machine.pick_time),
            camera_time=float(machine.camera_time),
            tolerance=-1.0 if machine.pick_tolerance is None else machine.pick_tolerance + ROUNDING,
            camera=(machine.camera is not None, float(heads["camera_x"].mean()), float(heads["camera_y"].mean())),
            changer=_station(machine.nozzle_changer if routed else None),
            slack=0.6 * self.stroke,
            margin=0.0 if self.plain else 0.3 * self.leg,
            plain=self.plain,
            sweeps=self._sweeps,
            heads_alike=free and not self.in_line,
            camera_per_head=machine.camera_per_head,
            rising=machine.head_order == "rising",
            listed=machine.head_order == "listed",
            idle_heads_change=machine.idle_heads_change,
            bare=1 << (len(machine.nozzles) or 1),
        )

    @cached_property
    def heads(self) -> Array:
        machine, heads = self.machine, np.zeros(self.machine.heads, HEAD)
        offsets, numbers = np.array(machine.offsets), range(1, machine.heads + 1)
        heads["x"], heads["y"] = offsets.T
        heads["camera_x"], heads["camera_y"] = (_station(machine.camera)[1:] - machine.camera_per_head * offsets).T
        heads["nozzles"] = [nozzle_set(machine.may_carry(head, n) for n in machine.nozzles) for head in numbers]
        heads["fixed"] = np.isin(numbers, machine.fixed_heads)
        return heads

    @cached_property
    def in_line(self) -> bool:
        """Whether the heads stand apart, and not in one place as on a revolver."""
        return len(set(self.machine.offsets)) > 1

    @cached_property
    def plain(self) -> bool:
        """See `Arm.plain`."""
        machine = self.machine
        orderly = machine.head_order != "free" or not machine.idle_heads_change
        delays = any(bank.pick_delay for bank in machine.banks)
        usual = all(part.speed == 1 and part.vision for part in self._parts)
        return usual and self._sweeps and not orderly and not delays

    @cached_property
    def _sweeps(self) -> bool:
        machine, free_standing = self.machine, len(self.instance.rows[-1]) > 1
        return not (free_standing or machine.camera_per_head or any(bank.feed_time for bank in machine.banks))

    @cached_property
    def _parts(self) -> list[Part]:
        return [self.instance.parts[part] for part in self.instance.part_ids]

    @cached_property
    def fits(self) -> Array:
        """The set of nozzles for each part."""
        return np.array([nozzle_set(nozzle.fits(part) for nozzle in self.machine.nozzles) for part in self._parts])

    @cached_property
    def handling(self) -> Array:
        """A number for each part's speed and vision, which is highest for those that hold a cycle up most."""
        return np.unique([(-part.speed, part.vision) for part in self._parts], axis=0, return_inverse=True)[1].ravel()

    @cached_property
    def table_xy(self) -> Array:
        return self.instance.xy + self.machine.board_origin.xy

    @cached_property
    def centres(self) -> Array:
        """For each batch, where the arm stands with its middle over the middle of the work."""
        middle = np.mean(self.machine.offsets, axis=0)
        batches = range(len(self.instance.batches))
        return np.array([self.table_xy[self.instance.batch_of == batch].mean(axis=0) - middle for batch in batches])

    @cached_property
    def centroids(self) -> Array:
        """The middle of each part's placements, by batch and part."""
        instance = self.instance
        sums, counts = (np.zeros((len(instance.batches), len(instance.part_ids), size)) for size in (2, 1))
        np.add.at(sums, (instance.batch_of, instance.part_of), self.table_xy)
        np.add.at(counts, (instance.batch_of, instance.part_of), 1)
        return sums / np.maximum(counts, 1)

    @cached_property
    def stroke(self) -> float:
        """What one more stroke, or a reel a little out of the way, costs."""
        machine = self.machine
        steps = [self._step_time(row) for row in self.instance.rows]
        step = min((step for step in steps if step), default=0.0)
        step = max([step, *(machine.motion.time(one, other) for one, other in pairwise(machine.offsets))])
        saved = machine.pick_time + min(bank.pick_delay for bank in machine.banks)
        return max(step + (saved if machine.pick_tolerance is not None and self.in_line else 0), TINY)

    def _step_time(self, row: list[Bank]) -> float:
        """From one slot to the next."""
        time = self.machine.motion.timer()
        if len(row) == 1:
            return time((0, 0), row[0].pitch.xy)
        return median(time(one.first_slot.xy, other.first_slot.xy) for one, other in pairwise(row))

    @cached_property
    def leg(self) -> float:
        """A move from a placement to one of its further neighbours."""
        return max(self.instance.leg, self.stroke / 20)

    @cached_property
    def _some_slots(self) -> list[XY]:
        step = 1 + self.machine.slots // 40
        return [
            (bank.first_slot.x + slot * bank.pitch.x, bank.first_slot.y + slot * bank.pitch.y)
            for bank in self.machine.banks
            for slot in range(0, bank.slots, step)
        ]

    @cached_property
    def round_trip(self) -> float:
        """From the board to the nearer slots and back, by way of the camera."""
        time, centre, camera = self.machine.motion.timer(), tuple(self.centres[0]), self.machine.camera
        slots = self._some_slots
        trips = sorted(
            time(centre, slot) + (time(slot, camera.xy) + time(camera.xy, centre) if camera else time(slot, centre))
            for slot in slots
        )
        return max(trips[len(trips) // 8] + (0 if self.machine.camera_per_head else self.machine.camera_time), TINY)

    @cached_property
    def changer_detour(self) -> float:
        changer, time = self.machine.nozzle_changer, self.machine.motion.timer()
        if changer is None:
            return 0.0
        centre, slots = tuple(self.centres[0]), self._some_slots
        slot = min(slots, key=lambda slot: time(centre, slot))
        return time(centre, changer.xy) + time(changer.xy, slot) - time(centre, slot)


def _station(point: Point | None) -> tuple[bool, float, float]:
    return (True, float(point.x), float(point.y)) if point else (False, 0.0, 0.0)
