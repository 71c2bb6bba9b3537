"""The problem in numbers: its parts, products, sides and lines."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planning.factory import Line, PanelPlacement, Side
from planning.factory.working_clock import WorkingClock
from planning.kinds.production_plan.auto.equipment import Equipment, Place, model_of
from planning.kinds.production_plan.model import Order
from planning.kinds.production_plan.work import Work
from planning.search.kernel import Array


@dataclass(frozen=True, eq=False)
class Product:
    """What the machines place on one side of a board. Orders for the same board share it."""

    number: int
    placements: list[PanelPlacement]
    parts: Array
    counts: Array
    """Placements of each of `parts`."""

    @cached_property
    def by_part(self) -> dict[str, list[PanelPlacement]]:
        """From left to right."""
        found: dict[str, list[PanelPlacement]] = {}
        for placement in sorted(self.placements, key=lambda placement: placement.x):
            found.setdefault(placement.part, []).append(placement)
        return found


@dataclass(frozen=True, eq=False)
class OrderSide:
    """A side of an order that has boards left to build."""

    number: int
    order: Order
    side: Side
    product: Product
    left: int


@dataclass(frozen=True, eq=False)
class NumberedLine:
    number: int
    line: Line
    equipment: Equipment
    clock: WorkingClock
    time_limit: float
    frozen: int
    """How many runs at its start."""
    loaded: list[Place]
    """Without the locked feeders."""
    spare: list[Place]
    rate: float
    """What a second costs in the objective."""
    kitting_rate: float
    worth: float
    """About what a second saved on it is worth, with the makespan."""

    def panel_time(self, side: OrderSide, cycle_time: float) -> float:
        return self.line.panel_time(side.order.board, cycle_time)


class Instance:
    def __init__(self, work: Work) -> None:
        self.work, self.problem = work, work.problem
        self.orders = [order for order in work.problem.orders if work.sides(order)]
        sides = [(order, side, work.placements[order.id, side]) for order in self.orders for side in work.sides(order)]
        lists = {id(placements): placements for _, _, placements in sides}
        counts = {id(placements): work.counts[order.id, side] for order, side, placements in sides}
        self.parts = [
            work.parts[part] for part in dict.fromkeys([*(p for c in counts.values() for p in c), *self._on_hand()])
        ]
        self.part_number = {part.id: number for number, part in enumerate(self.parts)}
        products = {key: self._product(number, lists[key], counts[key]) for number, key in enumerate(lists)}
        self.products = list(products.values())
        self.sides = [
            OrderSide(number, order, side, products[id(placements)], work.left(order, side))
            for number, (order, side, placements) in enumerate(sides)
        ]
        self.sides_of: dict[str, list[OrderSide]] = {order.id: [] for order in self.orders}
        for own in self.sides:
            self.sides_of[own.order.id].append(own)
        self.placements = sum(len(own.product.placements) for own in self.sides)
        self.for_cost = self.problem.objective == "cost"
        self.makespan_rate = self.problem.makespan_cost_per_hour / 3600 if self.for_cost else 1.0
        self._equipment: dict[tuple[str, ...], Equipment] = {}
        self.lines = [self._line(number, line) for number, line in enumerate(self.problem.lines)]

    def side_of(self, order: str, side: Side) -> OrderSide:
        return next(own for own in self.sides_of[order] if own.side == side)

    def _on_hand(self) -> list[str]:
        """A reel of an unknown part is simply taken off."""
        machines = self.work.machines
        named = [feeder.part for machine in machines for feeder in machine.loaded]
        named += [f.part for machine in machines for bank in machine.banks if bank.trolley for f in bank.trolley.spare]
        frozen = (run for schedule in self.problem.frozen for run in schedule.runs)
        named += [feeder.part for run in frozen for program in run.programs or [] for feeder in program.feeders]
        return [part for part in named if part in self.work.parts]

    def _product(self, number: int, placements: list[PanelPlacement], counts: dict[str, int]) -> Product:
        parts, each = np.array(sorted((self.part_number[part], count) for part, count in counts.items())).T.copy()
        return Product(number, placements, parts, each)

    def _line(self, number: int, line: Line) -> NumberedLine:
        model = tuple(model_of(machine) for machine in line.machines)
        if model not in self._equipment:
            self._equipment[model] = Equipment(self.work, line, self.parts, self.part_number)
        equipment = self._equipment[model]
        loaded, spare = [], []
        for index, machine in enumerate(line.machines):
            loaded += equipment.places(index, (feeder.key for feeder in machine.loaded))
            for bank in machine.banks:
                spare += (
                    equipment.places(index, ((bank.id, f.slot, f.part) for f in bank.trolley.spare))
                    if bank.trolley
                    else []
                )
        rate, kitting_rate = (self.for_cost * cost / 3600 for cost in (line.cost_per_hour, line.kitting_cost_per_hour))
        return NumberedLine(
            number=number,
            line=line,
            equipment=equipment,
            clock=self.work.clocks[line.id],
            time_limit=self.work.time_limit(line),
            frozen=len(self.work.frozen[line.id]),
            loaded=loaded,
            spare=[place for place in spare if equipment.cart_of[place.slot] >= 0],
            rate=rate,
            kitting_rate=kitting_rate,
            worth=rate + self.makespan_rate + 1e-9,
        )
