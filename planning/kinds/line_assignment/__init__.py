"""Quantities to lines.

Solvers see the problem as an `instance`. `auto` starts from a `greedy` plan and improves it by the `program`.
"""

from planning.core.kind import Kind
from planning.kinds.line_assignment.check import faults, shortages
from planning.kinds.line_assignment.evaluate import evaluate
from planning.kinds.line_assignment.example import example
from planning.kinds.line_assignment.methods import METHODS
from planning.kinds.line_assignment.model import LineAssignmentBreakdown, LineAssignmentProblem, LineAssignmentSolution
from planning.kinds.line_assignment.tables import TABLES

KIND = Kind(
    name="line_assignment",
    problem=LineAssignmentProblem,
    solution=LineAssignmentSolution,
    breakdown=LineAssignmentBreakdown,
    unit=lambda _: "cost",
    methods=METHODS,
    evaluate=evaluate,
    tables=TABLES,
    example=example,
    faults=faults,
    shortages=shortages,
)
