"""One side of a board on one machine."""

from planning.core.kind import Kind
from planning.kinds.placement import check, tables
from planning.kinds.placement.evaluate import evaluate
from planning.kinds.placement.example import example
from planning.kinds.placement.methods import METHODS
from planning.kinds.placement.model import PlacementBreakdown, PlacementProblem, Program

KIND = Kind(
    name="placement",
    problem=PlacementProblem,
    solution=Program,
    breakdown=PlacementBreakdown,
    unit=lambda _: "s",
    methods=METHODS,
    evaluate=evaluate,
    tables={"setup": tables.setup, "program": tables.placements},
    example=example,
    faults=check.faults,
    shortages=check.shortages,
    manual=check.manual,
    warnings=check.warnings,
)
