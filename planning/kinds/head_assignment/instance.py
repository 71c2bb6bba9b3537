"""The problem as arrays, and a plan's two figures."""

from typing import NamedTuple

import numpy as np

from planning.kinds.head_assignment.evaluate import tidy
from planning.kinds.head_assignment.model import GradedPart, HeadAssignmentProblem, HeadTask
from planning.search.kernel import Array


class Instance(NamedTuple):
    """The heads, and the parts that they have to place."""

    placements: Array
    time: Array
    """By part: seconds for one placement."""
    grade: Array
    """By part and nozzle."""
    change_time: Array
    per_head: bool


class Plan(NamedTuple):
    workload: float
    suitability: int
    placed: Array
    """By head and part."""
    mounted: Array
    """By head and nozzle. Each part is on the best nozzle that its head has."""


def parts_of(problem: HeadAssignmentProblem) -> list[GradedPart]:
    return [part for part in problem.parts if part.count and not part.manual]


def nozzles_of(problem: HeadAssignmentProblem) -> list[str]:
    return sorted({nozzle for part in parts_of(problem) for nozzle, grade in part.suitability.items() if grade})


def instance_of(problem: HeadAssignmentProblem) -> Instance:
    parts, nozzles = parts_of(problem), nozzles_of(problem)
    return Instance(
        placements=np.array([part.count for part in parts], np.int64),
        time=np.array([problem.placement_time(part) for part in parts], float),
        grade=np.array([[part.suitability.get(nozzle, 0) for nozzle in nozzles] for part in parts], np.int64),
        change_time=np.array([head.change_time for head in problem.heads], float),
        per_head=problem.weighting == "per_head",
    )


def plan_of(instance: Instance, placed: Array, mounted: Array) -> Plan | None:
    """Scores a plan, less the nozzles that no part uses. None if it misses a count or a part has no nozzle."""
    head, part = np.nonzero(placed)
    grades = instance.grade[part] * mounted[head]
    if np.any(placed.sum(axis=0) != instance.placements) or not grades.any(axis=1).all():
        return None
    used = np.zeros(mounted.shape, np.bool_)
    used[head, grades.argmax(axis=1)] = True
    loads = placed @ instance.time + instance.change_time * np.maximum(0, used.sum(axis=1) - 1)
    suitability = grades.max(axis=1) @ (np.ones_like(part) if instance.per_head else placed[head, part])
    return Plan(tidy(loads.max()), int(suitability), placed.astype(np.int32), used)


def tasks_of(problem: HeadAssignmentProblem, instance: Instance, plan: Plan) -> list[HeadTask]:
    parts, nozzles, (heads, held) = parts_of(problem), nozzles_of(problem), np.nonzero(plan.placed)
    chosen = (instance.grade[held] * plan.mounted[heads]).argmax(axis=1)
    rows = zip(heads.tolist(), chosen.tolist(), held.tolist(), plan.placed[heads, held].tolist(), strict=True)
    return [
        HeadTask(head=problem.heads[head].id, part=parts[part].id, nozzle=nozzles[nozzle], count=count)
        for head, nozzle, part, count in sorted(rows)
    ]


def read_tasks(problem: HeadAssignmentProblem, instance: Instance, tasks: list[HeadTask]) -> Plan | None:
    heads = {head.id: index for index, head in enumerate(problem.heads)}
    parts = {part.id: index for index, part in enumerate(parts_of(problem))}
    nozzles = {nozzle: index for index, nozzle in enumerate(nozzles_of(problem))}
    placed, mounted = np.zeros((len(heads), len(parts)), np.int64), np.zeros((len(heads), len(nozzles)), np.bool_)
    for task in tasks:
        placed[heads[task.head], parts[task.part]] = task.count
        mounted[heads[task.head], nozzles[task.nozzle]] = True
    return plan_of(instance, placed, mounted)


def plain_plan(instance: Instance) -> Plan:
    """The longest parts first, each on its best nozzle and on the head that ends it soonest."""
    heads, (parts, nozzles) = len(instance.change_time), instance.grade.shape
    placed, mounted, load = np.zeros((heads, parts), np.int64), np.zeros((heads, nozzles), np.bool_), np.zeros(heads)
    work = instance.placements * instance.time
    for part in np.argsort(-work, kind="stable"):
        nozzle = instance.grade[part].argmax()
        ends = load + work[part] + instance.change_time * (mounted.any(axis=1) & ~mounted[:, nozzle])
        head = ends.argmin()
        placed[head, part], mounted[head, nozzle], load[head] = instance.placements[part], True, ends[head]
    return _on_best_nozzles(instance, placed)


def best_suited_plan(instance: Instance) -> Plan:
    """Deals the placements round the heads, on their best nozzles. No plan is more suitable, by either weighting."""
    heads = np.arange(len(instance.change_time))[:, None]
    dealt = (np.append(0, instance.placements.cumsum()) + heads) // len(heads)
    return _on_best_nozzles(instance, np.diff(dealt))


def _on_best_nozzles(instance: Instance, placed: Array) -> Plan:
    plan = plan_of(instance, placed, np.ones((len(placed), instance.grade.shape[1]), np.bool_))
    assert plan is not None
    return plan
