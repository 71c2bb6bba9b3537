"""The front of workload against suitability, and the heads' work at each of its points."""

from collections import defaultdict

from markupsafe import Markup

from app.reports.blocks import Fact, Section, View, figure, handout, handouts, legend, sheet, titled
from app.reports.charts.bars import Piece, bar
from app.reports.charts.colours import COPPER, GREEN
from app.reports.charts.plot import Mark, step_plot
from app.reports.wording import counted, duration, number
from planning.core.result import Result
from planning.kinds.head_assignment.model import (
    FrontPoint,
    HeadAssignmentBreakdown,
    HeadAssignmentProblem,
    HeadAssignmentSolution,
    PointLoads,
)

MAX_NUMBERED_POINTS = 25


def view(problem: HeadAssignmentProblem, result: Result[HeadAssignmentSolution, HeadAssignmentBreakdown]) -> View:
    front, loads = result.solution.front, result.breakdown.points
    points = (_point(position, *pair) for position, pair in enumerate(zip(front, loads, strict=True), 1))
    return View(
        "Head assignment",
        f"{counted(len(problem.parts), 'part')} on {counted(len(problem.heads), 'head')}",
        "Least workload",
        [
            Fact("Points on the front", number(len(front))),
            Fact("Proven", number(sum(point.proven for point in front))),
            Fact("The front is", "Complete" if result.solution.complete else "Not proven complete"),
            Fact("Suitability", f"{loads[0].suitability:,} to {loads[-1].suitability:,}"),
            Fact("Workload", f"{duration(loads[0].workload)} to {duration(loads[-1].workload)}"),
        ],
        [
            Section(
                "The front", _front(front), "Better-suited nozzles cost time. Each point is a plan to choose from."
            ),
            Section("The plans", handouts(points, len(front))),
        ],
    )


def _front(front: list[FrontPoint]) -> Markup:
    marks = [
        Mark(
            point.workload,
            point.suitability,
            tip=f"Point {position}: {duration(point.workload)}, suitability {point.suitability:,}",
            name=str(position) if len(front) <= MAX_NUMBERED_POINTS or position in (1, len(front)) else "",
            hollow=not point.proven,
        )
        for position, point in enumerate(front, 1)
    ]
    caption = None if all(point.proven for point in front) else "A hollow point is not proven to be Pareto-optimal."
    return figure(step_plot("Workload of the busiest head (s)", "Suitability", marks, height=340), caption=caption)


def _point(position: int, point: FrontPoint, loads: PointLoads) -> Markup:
    work = (
        (
            head.head,
            bar([Piece(head.place_time, GREEN), Piece(head.change_time, COPPER)], loads.workload),
            duration(head.workload),
            head.placements,
        )
        for head in loads.heads
    )
    tasks: dict[str, dict[str, list[str]]] = {head.head: defaultdict(list) for head in loads.heads}
    for task in point.assignments:
        tasks[task.head][task.nozzle].append(f"{task.count:,}\xa0×\xa0{task.part}")
    rows = ((head, nozzle, ", ".join(parts)) for head, nozzles in tasks.items() for nozzle, parts in nozzles.items())
    summary = (
        f"{duration(loads.workload)}, suitability {loads.suitability:,}, "
        f"{counted(loads.nozzle_changes, 'nozzle change')}, {'proven' if point.proven else 'not proven'}"
    )
    return handout(
        f"Point {position}",
        summary,
        sheet(["Head", "", ">Workload", ">Placements"], work),
        legend({"Placing": GREEN, "Nozzle changes": COPPER}),
        titled("Who places what", sheet(["Head", "Nozzle", "Parts"], rows)),
        opened=position == 1,
    )
