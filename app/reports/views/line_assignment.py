"""The lines' loads, and the lots on each."""

from collections import Counter

from markupsafe import Markup

from app.reports.blocks import Fact, Section, View, legend, sheet
from app.reports.charts.bars import Piece, bar
from app.reports.charts.colours import COPPER, GREEN, PALE
from app.reports.wording import counted, duration, number, percent
from planning.core.result import Result
from planning.kinds.line_assignment.evaluate import rated_lots
from planning.kinds.line_assignment.model import (
    LineAssignmentBreakdown,
    LineAssignmentProblem,
    LineAssignmentSolution,
    LineLoad,
)


def view(problem: LineAssignmentProblem, result: Result[LineAssignmentSolution, LineAssignmentBreakdown]) -> View:
    breakdown, lots = result.breakdown, result.solution.lots
    shared = sum(count > 1 for count in Counter(lot.product for lot in lots).values())
    return View(
        "Line assignment",
        f"{counted(len(problem.products), 'product')} on {counted(len(problem.lines), 'line')}",
        "Total cost",
        [
            Fact("Units", number(sum(lot.quantity for lot in lots))),
            Fact("Lots", number(len(lots))),
            Fact("Products on several lines", number(shared)),
            Fact("Cost of production", number(breakdown.run_cost)),
            Fact("Cost of set-ups", number(breakdown.setup_cost)),
        ],
        [Section("Line loads", _loads(breakdown.lines)), Section("Lots", _lots(problem, result.solution))],
    )


def _loads(lines: list[LineLoad]) -> Markup:
    longest = max((line.available_time for line in lines), default=0)
    key = {"Production": GREEN, "Set-ups": COPPER, "Free": PALE}

    def load(line: LineLoad) -> Markup:
        times = line.run_time, line.setup_time, line.available_time - line.run_time - line.setup_time
        pieces = (Piece(time, key[name], f"{name}: {duration(time)}") for name, time in zip(key, times, strict=True))
        return bar(pieces, longest)

    rows = (
        (
            line.line,
            load(line),
            percent(line.utilisation),
            duration(line.available_time),
            line.lots,
            line.units,
            line.cost,
        )
        for line in lines
    )
    return sheet(["Line", "", ">Used", ">Available", ">Lots", ">Units", ">Cost"], rows) + legend(key)


def _lots(problem: LineAssignmentProblem, solution: LineAssignmentSolution) -> Markup:
    order = {line.id: index for index, line in enumerate(problem.lines)}
    wanted = {product.id: product.quantity for product in problem.products}
    rows = (
        (
            lot.line,
            lot.product,
            lot.quantity,
            percent(lot.quantity / wanted[lot.product]),
            duration(rate.setup_time + lot.quantity * rate.time),
            rate.setup_cost + lot.quantity * rate.cost,
        )
        for lot, rate in sorted(rated_lots(problem, solution), key=lambda rated: order[rated[0].line])
    )
    return sheet(["Line", "Product", ">Units", ">Of the product", ">Time with set-up", ">Cost"], rows)
