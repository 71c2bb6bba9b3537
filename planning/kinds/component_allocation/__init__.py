"""A board's parts to a line's machines.

Solvers see the problem as an `instance`, which `auto` or the `published` genetic algorithm solves.
"""

from planning.core.kind import Kind
from planning.kinds.component_allocation.check import faults, shortages
from planning.kinds.component_allocation.evaluate import evaluate
from planning.kinds.component_allocation.example import example
from planning.kinds.component_allocation.methods import METHODS
from planning.kinds.component_allocation.model import (
    ComponentAllocationBreakdown,
    ComponentAllocationProblem,
    ComponentAllocationSolution,
)
from planning.kinds.component_allocation.tables import TABLES

KIND = Kind(
    name="component_allocation",
    problem=ComponentAllocationProblem,
    solution=ComponentAllocationSolution,
    breakdown=ComponentAllocationBreakdown,
    unit=lambda _: "s",
    methods=METHODS,
    evaluate=evaluate,
    tables=TABLES,
    example=example,
    faults=faults,
    shortages=shortages,
)
