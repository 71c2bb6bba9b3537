"""Times that no program can beat, from counts and distances alone. Cheap enough to check a request with.

Slow parts, pick delays, feed times, nozzle changes and a fixed head order only add time, and are left out.
"""

from collections.abc import Iterable
from typing import NamedTuple

from planning.factory import Gantry, Line, Machine, Side
from planning.factory.motion import XY
from planning.kinds.production_plan.model import Order
from planning.kinds.production_plan.work import Work, panels


class Box(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float

    @classmethod
    def around(cls, points: Iterable[XY]) -> "Box":
        xs, ys = zip(*points, strict=True)
        return cls(min(xs), max(xs), min(ys), max(ys))

    def less(self, other: "Box") -> "Box":
        """Holds any of its points less any of the other's."""
        return Box(self.left - other.right, self.right - other.left, self.bottom - other.top, self.top - other.bottom)

    def gap(self, other: "Box") -> XY:
        across = max(0, self.left - other.right, other.left - self.right)
        return across, max(0, self.bottom - other.top, other.bottom - self.top)


class LeastTimes:
    def __init__(self, work: Work) -> None:
        self._work = work
        self._machines = {machine.id: _PerPlacement(machine) for machine in work.machines}
        self._sides: dict[int, tuple[Box, bool]] = {}

    def placement(self, machine: Machine, order: Order, side: Side) -> float:
        placements = self._work.placements[order.id, side]
        if id(placements) not in self._sides:
            all_seen = all(self._work.parts[part].vision for part in self._work.counts[order.id, side])
            self._sides[id(placements)] = Box.around([(each.x, each.y) for each in placements]), all_seen
        return self._machines[machine.id].least(*self._sides[id(placements)])

    def cycle(self, line: Line, order: Order, side: Side) -> float:
        """As if the machines could share the placements in any proportion."""
        each = [self.placement(machine, order, side) for machine in line.machines]
        count = len(self._work.placements[order.id, side])
        return min(each) and max(min(each), count / sum(1 / time for time in each))

    def run(self, line: Line, order: Order, side: Side, quantity: int | None = None) -> float:
        """Without a quantity, for all that is left."""
        count = panels(order, quantity or self._work.left(order, side))
        return count * line.panel_time(order.board, self.cycle(line, order, side))

    def order(self, line: Line, order: Order) -> float:
        return sum(self.run(line, order, side) for side in self._work.sides(order))


class _PerPlacement:
    """Every cycle makes a stroke and a round trip between a bank and the board, for one part a head at most.

    The first cycle comes from home and the last goes there, which together is no shorter than the way back.
    """

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        if isinstance(machine, Gantry):
            self._heads = Box.around(machine.offsets)
            self._banks = [
                Box.around(
                    (bank.first_slot.x + steps * bank.pitch.x, bank.first_slot.y + steps * bank.pitch.y)
                    for steps in (0, bank.slots - 1)
                ).less(self._heads)
                for bank in machine.banks
            ]

    def least(self, board: Box, all_seen: bool) -> float:
        """`all_seen` says that every part needs the camera; otherwise a cycle might skip it."""
        machine = self._machine
        if not isinstance(machine, Gantry):
            return machine.index_time

        def move(one: Box, other: Box) -> float:
            return machine.motion.time((0, 0), one.gap(other))

        x, y = machine.board_origin.xy
        table = Box(board.left + x, board.right + x, board.bottom + y, board.top + y).less(self._heads)
        there = back = min(move(bank, table) for bank in self._banks)
        if machine.camera and all_seen:
            camera = Box.around([machine.camera.xy])
            camera = camera.less(self._heads) if machine.camera_per_head else camera
            there = max(there, min(move(bank, camera) for bank in self._banks) + move(camera, table))
        strokes = machine.heads if machine.pick_tolerance is None else 1
        looks = all_seen * (machine.heads if machine.camera_per_head else 1)
        cycle = there + back + strokes * machine.pick_time + looks * machine.camera_time
        return machine.place_time + cycle / machine.heads
