"""A head assignment as CSV tables. Points are numbered from 1, by rising workload."""

from planning.core.kind import Table
from planning.kinds.head_assignment.model import HeadAssignmentBreakdown, HeadAssignmentProblem, HeadAssignmentSolution


def front(_: HeadAssignmentProblem, solution: HeadAssignmentSolution, breakdown: HeadAssignmentBreakdown) -> Table:
    return Table(
        ["point", "workload_s", "suitability", "nozzle_changes", "proven", "workload_bound_s"],
        [
            (number, loads.workload, loads.suitability, loads.nozzle_changes, point.proven, point.workload_bound)
            for number, (point, loads) in enumerate(zip(solution.front, breakdown.points, strict=True), 1)
        ],
    )


def assignments(problem: HeadAssignmentProblem, solution: HeadAssignmentSolution, _: HeadAssignmentBreakdown) -> Table:
    grades = {part.id: part.suitability for part in problem.parts}
    return Table(
        ["point", "head", "nozzle", "part", "count", "grade"],
        [
            (number, task.head, task.nozzle, task.part, task.count, grades[task.part][task.nozzle])
            for number, point in enumerate(solution.front, 1)
            for task in point.assignments
        ],
    )


def heads(_: HeadAssignmentProblem, __: HeadAssignmentSolution, breakdown: HeadAssignmentBreakdown) -> Table:
    return Table(
        ["point", "head", "placements", "nozzles", "place_time_s", "change_time_s", "workload_s"],
        [
            (number, load.head, load.placements, len(load.nozzles), load.place_time, load.change_time, load.workload)
            for number, point in enumerate(breakdown.points, 1)
            for load in point.heads
        ],
    )


TABLES = {"front": front, "assignments": assignments, "heads": heads}
