"""How the parts of one set-up divide between a line's machines."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from planning.core.errors import Impossible, NoPlanFound
from planning.factory import Gantry, PanelPlacement
from planning.kinds.placement.plain import plain_program
from planning.kinds.placement.task import Task
from planning.kinds.placement.tooling.banks import mount
from planning.kinds.production_plan.auto.allocation.state import PORTIONS
from planning.kinds.production_plan.auto.equipment import Equipment, Place
from planning.kinds.production_plan.auto.instance import Product
from planning.search.kernel import Array


class Reel(NamedTuple):
    part: int
    zone: int
    portion: int
    locked: bool


@dataclass(frozen=True, eq=False)
class Division:
    equipment: Equipment
    products: Sequence[Product]
    """Of each run."""
    reels: Sequence[Reel]
    times: Array
    """Estimated seconds, by run and machine."""
    keeps_rules: bool = True
    """Whether the zones have the slots, and the layers are in order."""
    held: Mapping[int, int] = field(default_factory=dict)
    """The zone of each part that is on the line, needed or not."""
    packing: Sequence[Place] | None = None
    """Where the reels fit only just: one way in which they do."""

    @cached_property
    def placements(self) -> list[list[list[PanelPlacement]]]:
        """By run and machine. A part on several machines is divided from left to right."""
        equipment, portions = self.equipment, defaultdict(list)
        machine_of = equipment.zone_machine.tolist()
        for reel in self.reels:
            portions[equipment.parts[reel.part].id].append((machine_of[reel.zone], reel.portion))
        divided = []
        for product in self.products:
            on_machine: list[list[PanelPlacement]] = [[] for _ in equipment.machines]
            for part, placements in product.by_part.items():
                first = reached = 0
                for machine, portion in portions[part]:
                    reached += portion
                    on_machine[machine] += placements[first : (first := len(placements) * reached // PORTIONS)]
            divided.append(on_machine)
        return divided

    @cached_property
    def wanted(self) -> list[list[int]]:
        """For each machine, the parts that it places and has no locked reel of."""
        equipment, found = self.equipment, []
        for machine in range(len(equipment.machines)):
            placed = {equipment.part_number[part] for part in {p.part for run in self.placements for p in run[machine]}}
            locked = {
                part for part, zones in equipment.locked_zones.items() if machine in equipment.zone_machine[zones]
            }
            found.append(sorted(placed - locked))
        return found

    def reel_limits(self, machine: int) -> dict[str, int]:
        """How many reels of its parts a machine may hold. Reels to spare go where the most is placed."""
        equipment, locked = self.equipment, Counter(feeder.part for feeder in self.equipment.machines[machine].locked)
        taken, wanted = Counter(part for own in self.wanted for part in own), set(self.wanted[machine])
        limits = {}
        for part, reel in {r.part: r for r in sorted(self.reels, key=lambda reel: reel.portion)}.items():
            spare = int(equipment.free_reels[part]) - taken[part] if equipment.zone_machine[reel.zone] == machine else 0
            limits[equipment.parts[part].id] = locked[equipment.parts[part].id] + (part in wanted) + spare
        return limits

    def packed(self, machine: int) -> list[Place] | None:
        """A machine's reels side by side, with no regard to what is loaded."""
        equipment, own = self.equipment, self.equipment.machines[machine]
        if self.packing is not None:
            return [place for place in self.packing if equipment.banks[equipment.bank_of[place.slot]][0] == machine]
        if equipment.zone_starts is None:
            wanted = [equipment.parts[part].id for part in self.wanted[machine]]
            feeders = mount(own, equipment.by_id, own.locked, wanted)
            return None if feeders is None else equipment.places(machine, (feeder.key for feeder in feeders))
        places, next_slot = [], list(equipment.zone_starts)
        zone_of = {r.part: r.zone for r in self.reels if equipment.zone_machine[r.zone] == machine}
        for part in self.wanted[machine]:
            places.append(equipment.place(next_slot[zone_of[part]], part))
            next_slot[zone_of[part]] += places[-1].width
        return places

    @cached_property
    def is_possible(self) -> bool:
        return self.keeps_rules and all(self._suits(machine) for machine in range(len(self.equipment.machines)))

    def _suits(self, index: int) -> bool:
        """Whether a machine has room for its reels, and nozzles for a program of each run."""
        machine = self.equipment.machines[index]
        if not isinstance(machine, Gantry) or not machine.limits_nozzles:
            return self.equipment.zone_starts is not None or self.packed(index) is not None
        if (places := self.packed(index)) is None:
            return False
        try:
            for run in self.placements:
                plain_program(Task(machine, self.equipment.by_id, run[index]), self.equipment.feeders(places)[index])
        except (Impossible, NoPlanFound):
            return False
        return True
