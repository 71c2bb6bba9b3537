"""What the estimate knows of a line: constants from each machine's geometry, and what each part needs there."""

from collections.abc import Sequence

import numpy as np

from planning.factory import Bank, ChipShooter, Gantry, Machine, PanelPlacement, Part
from planning.kinds.placement.auto.gantry.geometry import Geometry
from planning.kinds.placement.auto.instance import Batch, Instance
from planning.kinds.production_plan.auto.allocation.state import NONE, REEL, SPEED, ZONE
from planning.kinds.production_plan.auto.equipment import Equipment
from planning.search.kernel import Array

SLOWING = 0.22
"""About how much slower a run is on a set-up that was made wholly for others."""
TRIPS_TO_A_FAR_BANK = 1.5
"""For each full head's worth of parts from there: cycles seldom keep to one bank."""


class Speeds:
    def __init__(self, equipment: Equipment, sample: Sequence[PanelPlacement]) -> None:
        self.equipment, self._sample = equipment, sample
        machines, parts = equipment.machines, equipment.parts
        self.machines = np.array([self._constants(machine) for machine in machines], SPEED)
        self.stock = _stock(machines)
        self.nozzle = np.column_stack([_usual_nozzles(machine, parts) for machine in machines])
        self.extra = np.column_stack(
            [_extra(m, speed, parts) for m, speed in zip(machines, self.machines, strict=True)]
        )
        self.each = self.machines["placement"] + self.machines["cycle"] / self.machines["heads"] + 1e-9
        """About the seconds for a placement, by machine."""
        self.zones = self._zones()
        self._number_reels()
        alone = len(machines) == 1 and len({(b.first_slot.xy) for _, b in equipment.banks}) == 1
        in_one_place = alone and all(bank.slots == 1 or bank.pitch.xy == (0, 0) for _, bank in equipment.banks)
        self.slowing = 0.0 if in_one_place else SLOWING

    def _constants(self, machine: Machine) -> tuple[float, ...]:
        """The shares of a stroke and of a leg are rough fits to programs for generated boards on the ready machines."""
        if isinstance(machine, ChipShooter):
            shift = abs(machine.banks[0].pitch.x) / machine.carrier_speed
            step = max(machine.index_time, machine.motion.time((0, 0), (8, 8)))
            return 0, 0, 0, step, 0.3 * shift, 2 * shift, 0, 1, 10**9
        geometry = Geometry(Instance(machine, self.equipment.by_id, [Batch(self._sample)], []), machine)
        together = machine.pick_tolerance is not None and geometry.in_line
        between = (1 - 1 / machine.heads) * ((0.6 if together else 1.2) * geometry.stroke + 0.25 * geometry.leg)
        most_changes = 0 if len(set(machine.fixed_heads)) == machine.heads else machine.max_nozzle_changes
        return (
            geometry.round_trip,
            machine.nozzle_change_time,
            machine.nozzle_stop_time + 0.9 * geometry.changer_detour,
            machine.place_time + between + (0 if together else machine.pick_time),
            0.15 * geometry.stroke,
            0,
            0.5 * geometry.stroke if together else 0,
            machine.heads,
            10**9 if most_changes is None else most_changes,
        )

    def _zones(self) -> Array:
        equipment = self.equipment
        zones = np.zeros(len(equipment.zone_slots), ZONE)
        zones["machine"], zones["slots"] = equipment.zone_machine, equipment.zone_slots
        zones["is_cart"] = equipment.zone_cart != NONE
        for zone, cart in zip(zones, equipment.zone_cart, strict=True):
            trolley = None if cart == NONE else equipment.carts[cart][1].trolley
            zone["exchange_time"] = trolley.exchange_time if trolley else 0
        trips = np.array([self._trip(equipment.machines[index], bank) for index, bank in equipment.banks])
        zones["distance"] = np.inf
        np.minimum.at(zones["distance"], equipment.zone_of, trips[equipment.bank_of])
        for machine in range(len(equipment.machines)):
            own = zones["machine"] == machine
            zones["distance"][own] -= zones["distance"][own].min()
        return zones

    def _trip(self, machine: Machine, bank: Bank) -> float:
        """A placement's share of the way between a bank's middle and the board's."""
        if not isinstance(machine, Gantry):
            return 0.0
        x, y = np.mean([(p.x, p.y) for p in self._sample], axis=0) + machine.board_origin.xy
        middle = np.add(bank.first_slot.xy, np.multiply(bank.pitch.xy, (bank.slots - 1) / 2)).tolist()
        return 2 * TRIPS_TO_A_FAR_BANK * machine.motion.time((x, y), middle) / machine.heads + bank.pick_delay

    def _number_reels(self) -> None:
        """Each part has its locked reels, and then free ones: up to one for each machine."""
        equipment = self.equipment
        layers = np.unique([part.layer for part in equipment.parts], return_inverse=True)[1]
        rows, widths = [], []
        for number, part in enumerate(equipment.parts):
            locked, width = equipment.locked_zones.get(number, []), equipment.zone_widths[number]
            free = (
                min(equipment.free_reels[number], len(set(equipment.zone_machine[width != NONE])))
                if part.max_feeders > 1
                else int(width.max() != NONE)
            )
            widths += [np.where(np.arange(len(width)) == zone, 0, NONE) for zone in locked] + [width] * free
            rows += [(number, layers[number], n < len(locked), part.single_reel) for n in range(len(locked) + free)]
        self.reel_part, layer, is_locked, single = np.array(rows, np.int64).reshape(-1, 4).T
        self.reel_width = np.array(widths, np.int64).reshape(-1, len(self.zones))
        self.reels = np.zeros(len(rows), REEL)
        self.reels["layer"], self.reels["locked"], self.reels["single"] = layer, is_locked, single


def _stock(machines: Sequence[Machine]) -> Array:
    stock = np.ones((len(machines), max(1, *(len(machine.nozzles) for machine in machines))), np.int64)
    for index, machine in enumerate(machines):
        if isinstance(machine, Gantry):
            stock[index] = machine.heads
            for number, nozzle in enumerate(machine.nozzles):
                heads = sum(machine.may_carry(head, nozzle) for head in range(1, machine.heads + 1))
                stock[index, number] = max(1, min(heads, nozzle.count or heads))
    return stock


def _usual_nozzles(machine: Machine, parts: Sequence[Part]) -> Array:
    """Of those that fit a part, the one that fits the most parts."""
    if not isinstance(machine, Gantry) or not machine.nozzles:
        return np.zeros(len(parts), np.int64)
    fits = np.array([[nozzle.fits(part) for nozzle in machine.nozzles] for part in parts])
    return (fits * fits.sum(axis=0)).argmax(axis=1)  # type: ignore[no-any-return]


def _extra(machine: Machine, speed: Array, parts: Sequence[Part]) -> Array:
    """A slow part slows the way to the board, and each part may have its own visit to the camera."""
    if not isinstance(machine, Gantry):
        return np.zeros(len(parts))
    slow, seen = np.array([(1 / part.speed - 1, part.vision) for part in parts]).T
    camera = machine.camera_time * (machine.camera_per_head * (seen - 1 / machine.heads))
    return np.maximum(0, camera) + slow * speed["cycle"] / (1 + machine.heads)  # type: ignore[no-any-return]
