"""The rules of a head assignment, and each point's workload and suitability."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import fsum, isclose

from planning.core.errors import Violation
from planning.core.result import Evaluation
from planning.kinds.head_assignment.model import (
    FrontPoint,
    GradedPart,
    HeadAssignmentBreakdown,
    HeadAssignmentProblem,
    HeadAssignmentSolution,
    HeadLoad,
    HeadTask,
    PointLoads,
)

Parts = dict[str, GradedPart]

SAME_WORKLOAD = 1e-9
"""Seconds within which two workloads differ only by rounding."""


def evaluate(problem: HeadAssignmentProblem, solution: HeadAssignmentSolution) -> Evaluation[HeadAssignmentBreakdown]:
    heads, parts = {head.id for head in problem.heads}, {part.id: part for part in problem.parts}
    violations = list(front_keeps_to_its_points(problem, solution))
    for index, point in enumerate(solution.front):
        path = f"front[{index}].assignments"
        violations += nozzles_hold_their_parts(heads, parts, point.assignments, path)
        violations += parts_have_one_nozzle_a_head(point.assignments, path)
        violations += counts_are_met(parts, point.assignments, path)
    if violations:
        return Evaluation.illegal(violations)
    points = [point_loads(problem, point.assignments) for point in solution.front]
    if violations := [*figures_are_true(solution.front, points), *no_point_is_dominated(points)]:
        return Evaluation.illegal(violations)
    return Evaluation.legal(points[0].workload, HeadAssignmentBreakdown(points=points))


def front_keeps_to_its_points(problem: HeadAssignmentProblem, solution: HeadAssignmentSolution) -> Iterator[Violation]:
    if problem.points is not None and len(solution.front) > problem.points:
        message = f"the front has {len(solution.front)} points; at most {problem.points} are asked for"
        yield Violation(code="too_many_points", message=message, path="front")


def nozzles_hold_their_parts(heads: set[str], parts: Parts, tasks: list[HeadTask], path: str) -> Iterator[Violation]:
    for index, task in enumerate(tasks):
        if task.head not in heads:
            yield Violation(code="unknown_head", message=f"there is no head {task.head!r}", path=f"{path}[{index}]")
        elif task.part not in parts:
            yield Violation(code="unknown_part", message=f"there is no part {task.part!r}", path=f"{path}[{index}]")
        elif not parts[task.part].suitability.get(task.nozzle):
            message = f"{task.nozzle} cannot hold {task.part}"
            yield Violation(code="nozzle_cannot_hold", message=message, path=f"{path}[{index}]")


def parts_have_one_nozzle_a_head(tasks: list[HeadTask], path: str) -> Iterator[Violation]:
    for (head, part), rows in Counter((task.head, task.part) for task in tasks).items():
        if rows > 1:
            yield Violation(code="part_twice_on_head", message=f"{head} is given {part} {rows} times", path=path)


def counts_are_met(parts: Parts, tasks: list[HeadTask], path: str) -> Iterator[Violation]:
    placed: Counter[str] = Counter()
    for task in tasks:
        placed[task.part] += task.count
    for part in parts.values():
        if placed[part.id] != part.count and not part.manual:
            message = f"{placed[part.id]} of {part.id} are placed; the board has {part.count}"
            yield Violation(code="wrong_count", message=message, path=path)


def figures_are_true(front: list[FrontPoint], points: list[PointLoads]) -> Iterator[Violation]:
    for index, (stated, true) in enumerate(zip(front, points, strict=True)):
        if not isclose(stated.workload, true.workload, rel_tol=1e-6):
            message = f"the workload is {true.workload:.12g} s, not {stated.workload:.12g} s"
            yield Violation(code="wrong_workload", message=message, path=f"front[{index}].workload")
        if stated.suitability != true.suitability:
            message = f"the suitability is {true.suitability}, not {stated.suitability}"
            yield Violation(code="wrong_suitability", message=message, path=f"front[{index}].suitability")


def no_point_is_dominated(points: list[PointLoads]) -> Iterator[Violation]:
    for index, (before, point) in enumerate(pairwise(points), 1):
        if point.workload <= before.workload + SAME_WORKLOAD or point.suitability <= before.suitability:
            message = "a point must have both more workload and more suitability than the one before"
            yield Violation(code="front_not_rising", message=message, path=f"front[{index}]")


def point_loads(problem: HeadAssignmentProblem, tasks: list[HeadTask]) -> PointLoads:
    parts = {part.id: part for part in problem.parts}
    by_head: dict[str, list[HeadTask]] = defaultdict(list)
    for task in tasks:
        by_head[task.head].append(task)
    loads = []
    for head in problem.heads:
        own = by_head[head.id]
        nozzles = list(dict.fromkeys(task.nozzle for task in own))
        place_time = fsum(task.count * problem.placement_time(parts[task.part]) for task in own)
        change_time = head.change_time * len(nozzles[1:])
        loads.append(
            HeadLoad(
                head=head.id,
                placements=sum(task.count for task in own),
                nozzles=nozzles,
                place_time=place_time,
                change_time=change_time,
                workload=tidy(place_time + change_time),
            )
        )
    per_head = problem.weighting == "per_head"
    return PointLoads(
        workload=max(load.workload for load in loads),
        suitability=sum(parts[task.part].suitability[task.nozzle] * (1 if per_head else task.count) for task in tasks),
        nozzle_changes=sum(len(load.nozzles[1:]) for load in loads),
        heads=loads,
    )


def tidy(seconds: float) -> float:
    """Drops the noise of floating point, so that equal workloads compare equal however they were summed."""
    return float(f"{seconds:.12g}")
