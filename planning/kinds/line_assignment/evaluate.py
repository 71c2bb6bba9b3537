"""The rules of a line assignment, and its cost."""

from collections import Counter
from collections.abc import Iterator
from math import fsum

from planning.core.errors import Violation
from planning.core.result import Evaluation
from planning.kinds.line_assignment.model import (
    LineAssignmentBreakdown,
    LineAssignmentProblem,
    LineAssignmentSolution,
    LineCapacity,
    LineLoad,
    Lot,
    ProductRate,
)

TIME_TOLERANCE = 1e-6
"""Seconds by which rounding may carry a line past its available time."""


def evaluate(problem: LineAssignmentProblem, solution: LineAssignmentSolution) -> Evaluation[LineAssignmentBreakdown]:
    if violations := list(lots_are_on_able_lines(problem, solution)):
        return Evaluation.illegal(violations)
    lots = rated_lots(problem, solution)
    by_line: dict[str, list[tuple[Lot, ProductRate]]] = {line.id: [] for line in problem.lines}
    for lot, rate in lots:
        by_line[lot.line].append((lot, rate))
    loads = [line_load(line, by_line[line.id]) for line in problem.lines]
    if violations := [*quantities_are_met(problem, solution), *lines_keep_their_time(loads)]:
        return Evaluation.illegal(violations)
    run_cost = fsum(lot.quantity * rate.cost for lot, rate in lots)
    setup_cost = fsum(rate.setup_cost for _, rate in lots)
    breakdown = LineAssignmentBreakdown(run_cost=run_cost, setup_cost=setup_cost, lines=loads)
    return Evaluation.legal(run_cost + setup_cost, breakdown)


def lots_are_on_able_lines(problem: LineAssignmentProblem, solution: LineAssignmentSolution) -> Iterator[Violation]:
    lines, products = {line.id for line in problem.lines}, {product.id: product for product in problem.products}
    for index, lot in enumerate(solution.lots):
        path = f"lots[{index}]"
        if lot.product not in products:
            yield Violation(code="unknown_product", message=f"there is no product {lot.product!r}", path=path)
        elif lot.line not in lines:
            yield Violation(code="unknown_line", message=f"there is no line {lot.line!r}", path=path)
        elif lot.line not in products[lot.product].lines:
            yield Violation(code="line_cannot_make", message=f"{lot.line} cannot make {lot.product}", path=path)


def quantities_are_met(problem: LineAssignmentProblem, solution: LineAssignmentSolution) -> Iterator[Violation]:
    made: Counter[str] = Counter()
    for lot in solution.lots:
        made[lot.product] += lot.quantity
    for product in problem.products:
        if made[product.id] != product.quantity:
            message = f"the lots make {made[product.id]} of {product.id}; its quantity is {product.quantity}"
            yield Violation(code="wrong_quantity", message=message, path="lots")


def lines_keep_their_time(loads: list[LineLoad]) -> Iterator[Violation]:
    for load in loads:
        if (used := load.run_time + load.setup_time) > load.available_time + TIME_TOLERANCE:
            message = f"{load.line} needs {used:.12g} s; it has {load.available_time:.12g} s"
            yield Violation(code="line_out_of_time", message=message, path="lots")


def rated_lots(problem: LineAssignmentProblem, solution: LineAssignmentSolution) -> list[tuple[Lot, ProductRate]]:
    rates = {product.id: product.lines for product in problem.products}
    return [(lot, rates[lot.product][lot.line]) for lot in solution.lots]


def line_load(line: LineCapacity, lots: list[tuple[Lot, ProductRate]]) -> LineLoad:
    run_time = fsum(lot.quantity * rate.time for lot, rate in lots)
    setup_time = fsum(rate.setup_time for _, rate in lots)
    return LineLoad(
        line=line.id,
        lots=len(lots),
        units=sum(lot.quantity for lot, _ in lots),
        run_time=run_time,
        setup_time=setup_time,
        available_time=line.available_time,
        utilisation=(run_time + setup_time) / max(line.available_time, TIME_TOLERANCE),
        cost=fsum(lot.quantity * rate.cost + rate.setup_cost for lot, rate in lots),
    )
