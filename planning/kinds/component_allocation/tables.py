"""A component allocation as CSV tables."""

from planning.core.kind import Table
from planning.kinds.component_allocation.model import (
    ComponentAllocationBreakdown,
    ComponentAllocationProblem,
    ComponentAllocationSolution,
    MachineShare,
)


def allocations(
    problem: ComponentAllocationProblem, solution: ComponentAllocationSolution, _: ComponentAllocationBreakdown
) -> Table:
    parts = {part.id: part for part in problem.parts}
    return Table(
        ["machine", "part", "count", "slots", "time_s"],
        [
            (row.machine, row.part, row.count, parts[row.part].slots, row.count * parts[row.part].times[row.machine])
            for row in solution.allocations
        ],
    )


def machines(
    _: ComponentAllocationProblem, __: ComponentAllocationSolution, breakdown: ComponentAllocationBreakdown
) -> Table:
    columns = [f"{name}_s" if name.endswith("time") else name for name in MachineShare.model_fields]
    return Table(columns, [list(share.model_dump().values()) for share in breakdown.machines])


TABLES = {"allocations": allocations, "machines": machines}
