"""The ways to solve a line assignment."""

from planning.core.kind import Method
from planning.kinds.line_assignment.model import LineAssignmentProblem
from planning.search.matrix_ga_parameters import MatrixGaParameters, too_large

METHODS: list[Method[LineAssignmentProblem]] = [
    Method("auto", "An integer program in HiGHS, with set-up times and costs."),
    Method(
        "ga",
        "Ho and Ji's matrix genetic algorithm.",
        MatrixGaParameters,
        lambda problem: too_large(len(problem.lines), len(problem.products)),
    ),
]
