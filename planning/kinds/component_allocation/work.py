"""The problem as arrays. A plan is a matrix of placements, by part and machine."""

from typing import NamedTuple

import numpy as np

from planning.kinds.component_allocation.model import (
    Allocation,
    ComponentAllocationProblem,
    ComponentAllocationSolution,
)
from planning.search.kernel import Array


class Work(NamedTuple):
    """The parts that have placements, and the machines."""

    able: Array
    """By part and machine: whether the machine can place the part and has slots for its feeder."""
    time: Array
    placements: Array
    width: Array
    reels: Array
    setup_time: Array
    slots: Array


def work_of(problem: ComponentAllocationProblem) -> Work:
    parts, machines = [part for part in problem.parts if part.count], problem.machines
    time = np.array([[part.times.get(machine.id, np.nan) for machine in machines] for part in parts])
    time = time.reshape(len(parts), len(machines))
    width = np.array([part.slots for part in parts], np.int64)
    slots = np.array([width.sum() if machine.slots is None else machine.slots for machine in machines], np.int64)
    able = ~np.isnan(time) & (width[:, None] <= slots)
    return Work(
        able=able,
        time=np.where(able, time, 0.0),
        placements=np.array([part.count for part in parts], np.int64),
        width=width,
        reels=np.array([min(part.max_feeders or part.count, len(machines)) for part in parts], np.int64),
        setup_time=np.array([machine.setup_time for machine in machines], float),
        slots=slots,
    )


def loads(work: Work, plan: Array) -> Array:
    return np.asarray(work.setup_time + (work.time * plan).sum(axis=0))


def legal(work: Work, plan: Array) -> bool:
    feeders = plan > 0
    complete = np.all(plan.sum(axis=1) == work.placements) and np.all(work.able >= feeders)
    return bool(complete and np.all(feeders.sum(axis=1) <= work.reels) and np.all(work.width @ feeders <= work.slots))


def plain_plan(work: Work) -> Array:
    """One reel a part, each on the machine that ends it soonest: the fussiest parts first, then the longest.

    It may overfill a machine's slots.
    """
    plan, load, free = np.zeros(work.able.shape, np.int64), work.setup_time.copy(), work.slots.copy()
    whole = np.where(work.able, work.time * work.placements[:, None], np.inf)
    for part in np.lexsort((-whole.min(axis=1), -work.width, work.able.sum(axis=1))):
        machine = np.lexsort((load + whole[part], free < work.width[part], ~work.able[part]))[0]
        plan[part, machine] = work.placements[part]
        load[machine] += whole[part, machine]
        free[machine] -= work.width[part]
    return plan


def solution_of(problem: ComponentAllocationProblem, plan: Array) -> ComponentAllocationSolution:
    parts = [part.id for part in problem.parts if part.count]
    return ComponentAllocationSolution(
        allocations=[
            Allocation(machine=problem.machines[machine].id, part=parts[part], count=int(plan[part, machine]))
            for machine, part in np.argwhere(plan.T)
        ]
    )


def plan_of(problem: ComponentAllocationProblem, solution: ComponentAllocationSolution) -> Array:
    parts = {name: index for index, name in enumerate(part.id for part in problem.parts if part.count)}
    machines = {machine.id: index for index, machine in enumerate(problem.machines)}
    plan = np.zeros((len(parts), len(machines)), np.int64)
    for row in solution.allocations:
        plan[parts[row.part], machines[row.machine]] += row.count
    return plan
