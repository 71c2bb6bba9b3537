"""Head workload against nozzle suitability.

Solvers see the problem as an `instance`. `auto` or the `published` method fills a `front` with plans and bounds.
"""

from planning.core.kind import Kind
from planning.kinds.head_assignment.check import faults, manual
from planning.kinds.head_assignment.evaluate import evaluate
from planning.kinds.head_assignment.example import example
from planning.kinds.head_assignment.methods import METHODS
from planning.kinds.head_assignment.model import HeadAssignmentBreakdown, HeadAssignmentProblem, HeadAssignmentSolution
from planning.kinds.head_assignment.tables import TABLES

KIND = Kind(
    name="head_assignment",
    problem=HeadAssignmentProblem,
    solution=HeadAssignmentSolution,
    breakdown=HeadAssignmentBreakdown,
    unit=lambda _: "s",
    methods=METHODS,
    evaluate=evaluate,
    tables=TABLES,
    example=example,
    faults=faults,
    manual=manual,
)
