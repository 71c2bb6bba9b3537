"""A production plan's problem with its references looked up."""

from functools import cached_property

from planning.factory import Line, Machine, PanelPlacement, Side
from planning.factory.board import SIDES
from planning.kinds.placement.task import machine_work
from planning.kinds.production_plan.model import Order, ProductionPlanProblem


class Work:
    def __init__(self, problem: ProductionPlanProblem) -> None:
        self.problem = problem
        self.parts = {part.id: part for part in problem.parts}
        self.orders = {order.id: order for order in problem.orders}
        self.lines = {line.id: line for line in problem.lines}
        self.machines: list[Machine] = [machine for line in problem.lines for machine in line.machines]

    @cached_property
    def placements(self) -> dict[tuple[str, Side], list[PanelPlacement]]:
        """What the machines place on each side of each order."""
        return {
            (order.id, side): machine_work(order.board, side, self.parts, self.machines)
            for order in self.problem.orders
            for side in SIDES
        }

    def sides(self, order: Order) -> list[Side]:
        """The sides with work on them, the bottom first."""
        return [side for side in SIDES if self.placements[order.id, side]]

    def allowed_lines(self, order: Order) -> list[Line]:
        return [line for line in self.problem.lines if not order.lines or line.id in order.lines]


def panels(order: Order, quantity: int) -> int:
    return -(-quantity // order.board.copies)
