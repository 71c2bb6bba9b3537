"""One side of a board on one machine.

`model` is the JSON, `task` looks its references up, and `check` refuses what plainly has no program. `solve` takes the
`plain` program as the baseline, proves `bounds/`, and runs one of the `methods`: ours in `auto/`, or a paper's in
`published/`. They share `tooling/` (feeders and nozzles that fit) and `arrays/`. `evaluate` holds each program against
the `rules` and adds up its `timing`, and `tables` writes it out.
"""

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
