"""Scores a program: the rules are in `rules/`, and the clock is in `timing.py`."""

from itertools import islice

from planning.core.result import MAX_VIOLATIONS, Evaluation
from planning.kinds.placement.model import PlacementBreakdown, PlacementProblem, Program
from planning.kinds.placement.rules import line_violations
from planning.kinds.placement.task import Task
from planning.kinds.placement.timing import breakdown


def evaluate(problem: PlacementProblem, program: Program) -> Evaluation[PlacementBreakdown]:
    return evaluate_task(Task.of(problem), program)


def evaluate_task(task: Task, program: Program) -> Evaluation[PlacementBreakdown]:
    broken = line_violations([task.machine], [program], task.parts, task.placements, [""])
    if violations := list(islice(broken, MAX_VIOLATIONS)):
        return Evaluation[PlacementBreakdown].illegal(violations)
    times = breakdown(task, program)
    return Evaluation[PlacementBreakdown].legal(times.total, times)
