"""The problem as arrays. A plan is the units in each possible lot."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from planning.kinds.line_assignment.check import largest_lot
from planning.kinds.line_assignment.evaluate import TIME_TOLERANCE
from planning.kinds.line_assignment.model import LineAssignmentProblem, LineAssignmentSolution, Lot

Array = NDArray[Any]


@dataclass(frozen=True)
class Lots:
    """The possible lots: each pair of a product and a line with time for at least one unit of it."""

    line: Array
    product: Array
    time: Array
    cost: Array
    setup_time: Array
    setup_cost: Array
    largest: Array
    available: Array
    """Seconds, by line."""
    quantity: Array
    """Units, by product."""

    @classmethod
    def of(cls, problem: LineAssignmentProblem) -> Self:
        number = {line.id: index for index, line in enumerate(problem.lines)}
        available = [line.available_time for line in problem.lines]
        rows = [
            (number[line], index, rate.time, rate.cost, rate.setup_time, rate.setup_cost, largest)
            for index, product in enumerate(problem.products)
            for line, rate in product.lines.items()
            if (largest := largest_lot(product, rate, available[number[line]]))
        ]
        lines, products, time, cost, setup_time, setup_cost, sizes = np.array(rows).reshape(-1, 7).T
        quantity = np.array([product.quantity for product in problem.products], float)
        lines, products = lines.astype(int), products.astype(int)
        return cls(lines, products, time, cost, setup_time, setup_cost, sizes, np.array(available), quantity)

    def __len__(self) -> int:
        return len(self.line)

    def cost_of(self, plan: Array) -> float:
        return float(plan @ self.cost + (plan > 0) @ self.setup_cost)

    def time_used(self, plan: Array) -> Array:
        return np.bincount(self.line, plan * self.time + (plan > 0) * self.setup_time, len(self.available))

    def made(self, plan: Array) -> Array:
        return np.bincount(self.product, plan, len(self.quantity))

    def legal(self, plan: Array) -> bool:
        """HiGHS's tolerances are looser than the rules', so its plans are checked."""
        in_time = np.all(self.time_used(plan) <= self.available + 0.75 * TIME_TOLERANCE)
        return bool(in_time and np.all(plan == np.rint(plan)) and np.all(self.made(plan) == self.quantity))

    def remainder(self, plan: Array, free: Array) -> Self:
        """The problem that is left for the `free` lots, once the others are fixed as in the plan."""
        fixed = np.where(free, 0, plan)
        quantity = self.quantity - self.made(fixed)
        return replace(
            self,
            **{name: getattr(self, name)[free] for name in ("line", "product", "time", "cost")},
            setup_time=self.setup_time[free],
            setup_cost=self.setup_cost[free],
            largest=np.minimum(self.largest, quantity[self.product])[free],
            available=np.maximum(0, self.available - self.time_used(fixed)),
            quantity=quantity,
        )

    def solution(self, problem: LineAssignmentProblem, plan: Array) -> LineAssignmentSolution:
        used = np.flatnonzero(plan)
        rows = sorted(zip(self.line[used], self.product[used], plan[used], strict=True))
        return LineAssignmentSolution(
            lots=[
                Lot(line=problem.lines[line].id, product=problem.products[product].id, quantity=int(units))
                for line, product, units in rows
            ]
        )

    def plan(self, problem: LineAssignmentProblem, solution: LineAssignmentSolution) -> Array:
        lines = {line.id: index for index, line in enumerate(problem.lines)}
        products = {product.id: index for index, product in enumerate(problem.products)}
        units = np.zeros((len(lines), len(products)))
        for lot in solution.lots:
            units[lines[lot.line], products[lot.product]] += lot.quantity
        return np.asarray(units[self.line, self.product])
