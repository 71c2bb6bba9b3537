"""A gantry's constants for the kernels, and the typical times that set the search's temperatures."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planning.factory import Gantry, Point
from planning.factory.machine import ROUNDING
from planning.factory.motion import XY
from planning.kinds.placement.auto.gantry.cycles.state import Arm
from planning.kinds.placement.auto.instance import Instance
from planning.search.kernel import Array

TINY = 1e-9


@dataclass(frozen=True)
class Geometry:
    instance: Instance
    machine: Gantry

    def arm(self, routed: bool) -> Arm:
        """A sketch leaves out the trips to the changer, which its bundles of cycles would multiply."""
        machine = self.machine
        return Arm(
            drives=self.instance.drives,
            head_pitch=float(machine.head_pitch),
            pick_time=float(machine.pick_time),
            tolerance=-1.0 if machine.pick_tolerance is None else machine.pick_tolerance + ROUNDING,
            camera=_station(machine.camera),
            changer=_station(machine.nozzle_changer if routed else None),
            slack=0.6 * self.stroke,
        )

    @property
    def in_line(self) -> bool:
        """Whether the heads stand side by side, and not in one place as on a revolver."""
        return self.machine.head_pitch != 0 and self.machine.heads > 1

    @cached_property
    def fits(self) -> Array:
        """By part and nozzle. A machine without nozzles has one that fits all; the last column is a bare head."""
        parts = [self.instance.parts[part] for part in self.instance.part_ids]
        return np.array([([n.fits(part) for n in self.machine.nozzles] or [True]) + [False] for part in parts])

    @cached_property
    def table_xy(self) -> Array:
        return self.instance.xy + self.machine.board_origin.xy

    @cached_property
    def centres(self) -> Array:
        """For each batch, where the arm stands with its middle over the middle of the work."""
        middle = np.array([(self.machine.heads - 1) * self.machine.head_pitch / 2, 0])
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
        step = min(machine.motion.time((0, 0), bank.pitch.xy) for bank in machine.banks)
        if machine.heads > 1:
            step = max(step, machine.motion.time((0, 0), (machine.head_pitch, 0)))
        saved = machine.pick_time if machine.pick_tolerance is not None and machine.head_pitch else 0
        return max(step + saved, TINY)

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
        time, centre, camera = self.machine.motion.time, tuple(self.centres[0]), self.machine.camera
        slots = self._some_slots
        trips = sorted(
            time(centre, slot) + (time(slot, camera.xy) + time(camera.xy, centre) if camera else time(slot, centre))
            for slot in slots
        )
        return max(trips[len(trips) // 8] + self.machine.camera_time, TINY)

    @cached_property
    def changer_detour(self) -> float:
        changer, time = self.machine.nozzle_changer, self.machine.motion.time
        if changer is None:
            return 0.0
        centre, slots = tuple(self.centres[0]), self._some_slots
        slot = min(slots, key=lambda slot: time(centre, slot))
        return time(centre, changer.xy) + time(changer.xy, slot) - time(centre, slot)


def _station(point: Point | None) -> tuple[bool, float, float]:
    return (True, float(point.x), float(point.y)) if point else (False, 0.0, 0.0)
