"""Solves a head assignment."""

from copy import copy
from functools import partial

import numpy as np

from planning.kinds.head_assignment.auto import program
from planning.kinds.head_assignment.auto.annealer import Annealer
from planning.kinds.head_assignment.auto.relaxation import Relaxation
from planning.kinds.head_assignment.example import example
from planning.kinds.head_assignment.front import Front
from planning.kinds.head_assignment.instance import (
    Instance,
    Plan,
    best_suited_plan,
    instance_of,
    plain_plan,
    read_tasks,
    tasks_of,
)
from planning.kinds.head_assignment.model import MAX_POINTS, FrontPoint, HeadAssignmentProblem, HeadAssignmentSolution
from planning.kinds.head_assignment.published import Augmecon
from planning.search.budget import Budget
from planning.search.grain import grain_of
from planning.search.run import Run

HeadRun = Run[HeadAssignmentProblem, HeadAssignmentSolution]

PASSES = ((0.03, 0.2, 200), (0.15, 0.15, 2000), (0.4, 0.3, 5000), (0.6, 1.0, 10_000), (1.0, 0.0, np.inf))
"""Each pass's shares of the time left for annealing and for proving, and its most rounds."""
LEAST_PROOF_SHARE = 0.05
TASKS_A_SECOND, MOST_TASKS = 2500, 150_000
"""How many assignments a front may list: checking them is part of the time limit."""


def solve(run: HeadRun) -> None:
    problem, instance = run.problem, instance_of(run.problem)
    if not len(instance.time):
        idle = FrontPoint(workload=0, suitability=0, assignments=[], proven=True, workload_bound=0)
        run.set_baseline(nothing := HeadAssignmentSolution(front=[idle], complete=True))
        run.offer(nothing)
        run.raise_bound(0)
        return
    run.ends_at_bound = False
    front, plain = Front(instance, workload_grain(problem, instance), problem.points), plain_plan(instance)
    run.set_baseline(HeadAssignmentSolution(front=[_point(problem, instance, front, plain)]))
    for point in run.start.front if run.start else []:
        front.add(read_tasks(problem, instance, point.assignments))
    if run.method == "auto":
        front.add(plain)
        front.add(best_suited_plan(instance))
        _auto(run, instance, front)
    else:
        Augmecon(instance, front, run.seed, partial(_report, run, instance, front)).solve(run.budget)
    run.raise_bound(front.lower_bound(0))
    if not front.grain and front.plans and front.settled(0) and program.fits(instance):
        run.raise_bound(program.least_workload(instance, front.plans[0], run.budget.part(0.2), run.seed))
    if front.plans:
        run.offer(solution := _solution(run, instance, front))
        run.ends_at_bound = solution.complete
        if not solution.complete:
            proven = sum(point.proven for point in solution.front)
            run.warn(f"{proven} of the {len(solution.front)} points are proven, and there may be others")


def warm_up(method: str) -> None:
    if method == "auto":
        instance = instance_of(example())
        front = Front(instance, 0.0, None)
        front.add(best_suited_plan(instance))
        Annealer(instance, 0.0, 0, 0).search(front, [], Budget(np.inf, 1), 1, lambda: None)


def workload_grain(problem: HeadAssignmentProblem, instance: Instance) -> float:
    """Dividing by the arm's speed can give endless decimals, which multiplying by it takes away again."""
    speed = problem.arm_speed
    return (
        grain_of(instance.time, instance.change_time)
        or grain_of(instance.time * speed, instance.change_time * speed) / speed
    )


def _auto(run: HeadRun, instance: Instance, front: Front) -> None:
    annealers = [Annealer(instance, front.grain, run.seed, stream) for stream in range(run.threads)]
    relaxation = Relaxation(instance, front)

    def anneal(rounds: float, stream: int, budget: Budget) -> Front:
        own = copy(front)  # so that the threads' timing cannot change the result
        annealers[stream].search(own, relaxation.sketches, budget, rounds, partial(_report, run, instance, own))
        return own

    for number, (annealing, proving, rounds) in enumerate(PASSES):
        for own in run.budget.part(annealing).side_by_side(run.threads, partial(anneal, rounds)):
            for plan in own.plans:
                front.add(plan)
        if not run.budget.over:
            run.offer(_solution(run, instance, front))
        _prove(run, relaxation, run.budget.part(proving), hasty=number == 0)
        run.raise_bound(front.lower_bound(0))
        if run.budget.over or not front.open_levels():
            return


def _prove(run: HeadRun, relaxation: Relaxation, budget: Budget, *, hasty: bool) -> None:
    """Goes up the open levels with the quick relaxation, and then with the full program."""
    instance, front, quick = relaxation.instance, relaxation.front, budget.part(0.7)
    relaxation.try_floor(quick)
    for tries, whole in ((0, False), (1, False), (3, False), (2, True)):
        for level in front.open_levels():
            if not quick.over and level in front.open_levels():
                relaxation.raise_floor(level, quick, tries, whole=whole)
    level = -1
    while program.fits(instance) and not budget.over and (ahead := [e for e in front.open_levels() if e > level]):
        level, share = ahead[0], max(LEAST_PROOF_SHARE, min(1.0, 2 / len(ahead)))
        if known := front.at(level):
            program.settle(instance, front, level, known, budget.part(share), run.seed, hasty=hasty)
        _report(run, instance, front)


def _report(run: HeadRun, instance: Instance, front: Front) -> None:
    if front.plans:
        run.offer_if_due(front.plans[0].workload, partial(_solution, run, instance, front))


def _solution(run: HeadRun, instance: Instance, front: Front) -> HeadAssignmentSolution:
    plans = front.chosen()
    tasks = min(MOST_TASKS, TASKS_A_SECOND * (10 + run.budget.seconds))
    room = int(np.clip(tasks / max(np.count_nonzero(plan.placed) for plan in plans), 2, MAX_POINTS))
    kept = np.linspace(0, len(plans) - 1, min(room, len(plans))).round().astype(int)
    return HeadAssignmentSolution(
        front=[_point(run.problem, instance, front, plans[index]) for index in kept],
        complete=len(kept) == len(plans) and not front.open_levels(),
    )


def _point(problem: HeadAssignmentProblem, instance: Instance, front: Front, plan: Plan) -> FrontPoint:
    return FrontPoint(
        workload=plan.workload,
        suitability=plan.suitability,
        assignments=tasks_of(problem, instance, plan),
        proven=front.proven(plan),
        workload_bound=min(plan.workload, front.lower_bound(plan.suitability)),
    )
