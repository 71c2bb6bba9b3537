"""The machines' loads, and the parts on each."""

from markupsafe import Markup

from app.reports.blocks import Fact, Section, View, legend, sheet
from app.reports.charts.bars import Piece, bar
from app.reports.charts.colours import COPPER, GREEN
from app.reports.wording import counted, duration, number, percent
from planning.core.result import Result
from planning.kinds.component_allocation.model import (
    ComponentAllocationBreakdown,
    ComponentAllocationProblem,
    ComponentAllocationSolution,
    MachineShare,
)


def view(
    problem: ComponentAllocationProblem, result: Result[ComponentAllocationSolution, ComponentAllocationBreakdown]
) -> View:
    breakdown = result.breakdown
    return View(
        "Component allocation",
        f"{counted(len(problem.parts), 'part')} on {counted(len(problem.machines), 'machine')}",
        "Cycle time",
        [
            Fact("Placements", number(sum(share.placements for share in breakdown.machines))),
            Fact("Feeders", number(sum(share.feeders for share in breakdown.machines))),
            Fact("Slowest machine", breakdown.bottleneck),
            Fact("Line balance", percent(breakdown.balance)),
        ],
        [
            Section("Machine loads", _loads(breakdown.machines), "The slowest machine sets the cycle time."),
            Section("Who places what", _allocations(problem, result.solution)),
        ],
    )


def _loads(machines: list[MachineShare]) -> Markup:
    slowest = max(share.time for share in machines)
    rows = (
        (
            share.machine,
            bar([Piece(share.setup_time, COPPER), Piece(share.place_time, GREEN)], slowest),
            duration(share.time),
            share.placements,
            share.feeders,
            share.slots_used if share.slots is None else f"{share.slots_used:,} of {share.slots:,}",
        )
        for share in machines
    )
    columns = ["Machine", "", ">Time", ">Placements", ">Feeders", ">Slots"]
    return sheet(columns, rows) + legend({"Set-up": COPPER, "Placing": GREEN})


def _allocations(problem: ComponentAllocationProblem, solution: ComponentAllocationSolution) -> Markup:
    parts = {part.id: part for part in problem.parts}
    order = {machine.id: index for index, machine in enumerate(problem.machines)}
    rows = (
        (
            row.machine,
            row.part,
            row.count,
            percent(row.count / parts[row.part].count),
            duration(row.count * parts[row.part].times[row.machine]),
        )
        for row in sorted(solution.allocations, key=lambda row: order[row.machine])
    )
    return sheet(["Machine", "Part", ">Placements", ">Of the part", ">Time"], rows)
