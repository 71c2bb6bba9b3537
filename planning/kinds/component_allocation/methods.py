"""The ways to solve a component allocation."""

from planning.core.kind import Method
from planning.kinds.component_allocation.model import ComponentAllocationProblem
from planning.search.matrix_ga_parameters import MatrixGaParameters, too_large

METHODS: list[Method[ComponentAllocationProblem]] = [
    Method("auto", "An integer program in HiGHS from a heuristic start, with slot and reel limits."),
    Method(
        "ga",
        "Ho and Ji's matrix genetic algorithm.",
        MatrixGaParameters,
        lambda problem: too_large(len(problem.machines), len(problem.parts)),
    ),
]
