"""A line assignment as CSV tables."""

from planning.core.kind import Table
from planning.kinds.line_assignment.evaluate import rated_lots
from planning.kinds.line_assignment.model import (
    LineAssignmentBreakdown,
    LineAssignmentProblem,
    LineAssignmentSolution,
    LineLoad,
)


def lots(problem: LineAssignmentProblem, solution: LineAssignmentSolution, _: LineAssignmentBreakdown) -> Table:
    return Table(
        ["line", "product", "quantity", "run_time_s", "setup_time_s", "run_cost", "setup_cost"],
        [
            (
                lot.line,
                lot.product,
                lot.quantity,
                lot.quantity * rate.time,
                rate.setup_time,
                lot.quantity * rate.cost,
                rate.setup_cost,
            )
            for lot, rate in rated_lots(problem, solution)
        ],
    )


def lines(_: LineAssignmentProblem, __: LineAssignmentSolution, breakdown: LineAssignmentBreakdown) -> Table:
    columns = [f"{name}_s" if name.endswith("time") else name for name in LineLoad.model_fields]
    return Table(columns, [list(load.model_dump().values()) for load in breakdown.lines])


TABLES = {"lots": lots, "lines": lines}
