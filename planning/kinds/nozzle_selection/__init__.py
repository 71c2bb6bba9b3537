"""Which nozzles to buy and to mount.

Solvers see the problem as an `instance`. `auto` starts from a `greedy` purchase and proves the best by the `program`.
"""

from planning.core.kind import Kind
from planning.kinds.nozzle_selection.check import faults, shortages
from planning.kinds.nozzle_selection.evaluate import evaluate
from planning.kinds.nozzle_selection.example import example
from planning.kinds.nozzle_selection.methods import METHODS
from planning.kinds.nozzle_selection.model import (
    NozzleSelectionBreakdown,
    NozzleSelectionProblem,
    NozzleSelectionSolution,
)
from planning.kinds.nozzle_selection.tables import TABLES

KIND = Kind(
    name="nozzle_selection",
    problem=NozzleSelectionProblem,
    solution=NozzleSelectionSolution,
    breakdown=NozzleSelectionBreakdown,
    unit=lambda _: "steps",
    methods=METHODS,
    evaluate=evaluate,
    tables=TABLES,
    example=example,
    faults=faults,
    shortages=shortages,
)
