"""A machine from above, to scale: its banks, its feeders and the board."""

import math
from collections import Counter
from collections.abc import Iterator

from markupsafe import Markup

from app.reports.charts.board import copy_corners, laminate
from app.reports.charts.canvas import Projection, box, boxes, dot, drawing, fitted, label, line, numbers_that_fit
from app.reports.charts.colours import BLUE, GREY, INK, MINT, PALE, WASH
from app.reports.markup import tag
from app.reports.wording import counted
from planning.factory import Bank, Board, Gantry, PanelPlacement
from planning.factory.machine import ROUNDING
from planning.factory.motion import XY
from planning.kinds.placement.model import Program
from planning.kinds.placement.task import Task

WIDTH, MAX_HEIGHT, MARGIN = 540, 400, 64
FEEDER_LENGTH, MAX_SLOT_WIDTH = 26, 22


class Floor:
    """Where everything lies in the drawing."""

    def __init__(self, task: Task, board: Board) -> None:
        self.task, machine = task, task.machine
        self.banks = {bank.id: bank for bank in machine.banks}
        copies = copy_corners(board)
        xs, ys = zip(*(corner for corners in copies for corner in corners), strict=True)
        middle = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
        if isinstance(machine, Gantry):
            self._origin = machine.board_origin.xy
            named = {"home": machine.home, "camera": machine.camera, "nozzle changer": machine.nozzle_changer}
            landmarks = {name: point.xy for name, point in named.items() if point}
        else:
            # A chip shooter's table and carrier both move, so it has no one layout: they are drawn about the turret.
            carrier = machine.banks[0]
            x, y = _slot_point(carrier, (carrier.slots + 1) / 2)
            reach = max(abs(carrier.pitch.x) * carrier.slots / 20, (max(ys) - min(ys)) / 3, 1)
            self._origin = x - middle[0], y - 2 * reach - max(ys)
            landmarks = {"turret": (x, y - reach)}
        self._copies = [(self._on_table(low), self._on_table(high)) for low, high in copies]
        self._middle = self._on_table(middle)
        extremes = [
            *(_slot_point(bank, slot) for bank in machine.banks for slot in (1, bank.slots)),
            *(corner for corners in self._copies for corner in corners),
            *(self._on_table((placement.x, placement.y)) for placement in task.placements),
            *landmarks.values(),
        ]
        self._view = Projection.fitting(extremes, WIDTH, MAX_HEIGHT, MARGIN)
        self.landmarks = {name: self._view(point) for name, point in landmarks.items()}

    def placement(self, placement: PanelPlacement) -> XY:
        return self._view(self._on_table((placement.x, placement.y)))

    def feeder(self, bank: str, slot: int, part: str) -> XY:
        return self._view(self.banks[bank].pick_point(slot, self.task.parts[part]))

    def drawing(self, program: Program) -> Markup:
        specks = {(round(x), round(y)) for x, y in map(self.placement, self.task.placements)}
        return drawing(
            "The machine from above",
            self._view.height,
            box(0, 0, WIDTH, self._view.height, rx=8, fill=WASH),
            laminate(self._copies, self._view, 4),
            boxes(((x - 0.7, y - 0.7, 1.4, 1.4) for x, y in sorted(specks)), fill=MINT),
            map(self._slots, self.banks.values()),
            self._feeders(program),
            self._landmarks(),
            tag("g", data_overlay="machine"),
            width=WIDTH,
        )

    def _on_table(self, point: XY) -> XY:
        return self._origin[0] + point[0], self._origin[1] + point[1]

    def _slots(self, bank: Bank) -> Iterator[Markup]:
        pitch = self._pitch(bank)
        for slot in range(1, bank.slots + 1):
            yield line(
                self._lane(bank, self._view(_slot_point(bank, slot))), stroke=PALE, stroke_width=self._width(bank, 1)
            )
        for slot in numbers_that_fit(bank.slots, pitch, 30) if bank.slots > 1 and pitch > ROUNDING else ():
            yield label(
                *self._behind(bank, self._view(_slot_point(bank, slot)), FEEDER_LENGTH + 10), str(slot), "middle"
            )
        centre = self._view(_slot_point(bank, (bank.slots + 1) / 2))
        x, y = self._behind(bank, centre, FEEDER_LENGTH + (27 if bank.slots > 1 else 10))
        upright = f"rotate(-90 {x:.0f} {y:.0f})" if abs(bank.pitch.y) > abs(bank.pitch.x) else None
        yield label(x, y, fitted(bank.id, 120), "middle", class_="strong", transform=upright)

    def _feeders(self, program: Program) -> Iterator[Markup]:
        picks = Counter((pick.bank, pick.slot) for cycle in program.cycles for pick in cycle.picks)
        most = max(picks.values(), default=1)
        for feeder in program.feeders:
            bank, count = self.banks[feeder.bank], picks[feeder.bank, feeder.slot]
            yield line(
                self._lane(bank, self.feeder(*feeder.key)),
                f"{bank.id} {feeder.slot}: {feeder.part}, {counted(count, 'pick')}",
                stroke=BLUE if count else GREY,
                stroke_opacity=0.5 + 0.5 * math.sqrt(count / most) if count else None,
                stroke_width=self._width(bank, bank.slots_for(self.task.parts[feeder.part])),
            )

    def _landmarks(self) -> Iterator[Markup]:
        """Those that lie close together share a label."""
        groups: dict[XY, list[str]] = {}
        for name, point in self.landmarks.items():
            yield dot(*point, 4, name, fill="#fff", stroke=INK, stroke_width=1.5)
            groups.setdefault(next((at for at in groups if math.dist(at, point) < 16), point), []).append(name)
        for rank, ((x, y), names) in enumerate(sorted(groups.items())):
            leftward = rank == 0 and len(groups) > 1 and x > 130
            yield label(x + (-9 if leftward else 9), y, ", ".join(names), "end" if leftward else None, class_="halo")

    def _pitch(self, bank: Bank) -> float:
        return math.hypot(*bank.pitch.xy) * self._view.scale

    def _width(self, bank: Bank, slots: int) -> float:
        pitch = self._pitch(bank) or MAX_SLOT_WIDTH / 2
        return (slots - 1) * pitch + min(0.82 * pitch, MAX_SLOT_WIDTH)

    def _lane(self, bank: Bank, pick_point: XY) -> list[XY]:
        return [pick_point, self._behind(bank, pick_point, FEEDER_LENGTH)]

    def _behind(self, bank: Bank, point: XY, distance: float) -> XY:
        """Square to the bank, on the side away from the board."""
        along = bank.pitch.xy if any(bank.pitch.xy) else (1.0, 0.0)
        x, y = along[1] / math.hypot(*along), -along[0] / math.hypot(*along)
        if x * (bank.first_slot.x - self._middle[0]) + y * (bank.first_slot.y - self._middle[1]) < 0:
            x, y = -x, -y
        return point[0] + x * distance, point[1] - y * distance


def _slot_point(bank: Bank, slot: float) -> XY:
    return bank.first_slot.x + (slot - 1) * bank.pitch.x, bank.first_slot.y + (slot - 1) * bank.pitch.y
