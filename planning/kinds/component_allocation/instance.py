"""The problem as arrays. A plan is a matrix of placements, by part and machine."""

from typing import NamedTuple

import numpy as np

from planning.kinds.component_allocation.model import (
    Allocation,
    ComponentAllocationProblem,
    ComponentAllocationSolution,
)
from planning.search.kernel import Array


class Instance(NamedTuple):
    """The parts that have placements, and the machines."""

    able: Array
    """By part and machine: whether the machine can place the part and has slots for its feeder."""
    time: Array
    placements: Array
    width: Array
    reels: Array
    setup_time: Array
    slots: Array


def instance_of(problem: ComponentAllocationProblem) -> Instance:
    parts, machines = [part for part in problem.parts if part.count], problem.machines
    time = np.array([[part.times.get(machine.id, np.nan) for machine in machines] for part in parts])
    time = time.reshape(len(parts), len(machines))
    width = np.array([part.slots for part in parts], np.int64)
    slots = np.array([width.sum() if machine.slots is None else machine.slots for machine in machines], np.int64)
    able = ~np.isnan(time) & (width[:, None] <= slots)
    return Instance(
        able=able,
        time=np.where(able, time, 0.0),
        placements=np.array([part.count for part in parts], np.int64),
        width=width,
        reels=np.array([min(part.max_feeders or part.count, len(machines)) for part in parts], np.int64),
        setup_time=np.array([machine.setup_time for machine in machines], float),
        slots=slots,
    )


def loads(instance: Instance, plan: Array) -> Array:
    return np.asarray(instance.setup_time + (instance.time * plan).sum(axis=0))


def legal(instance: Instance, plan: Array) -> bool:
    feeders = plan > 0
    complete = np.all(plan.sum(axis=1) == instance.placements) and np.all(instance.able >= feeders)
    return bool(
        complete
        and np.all(feeders.sum(axis=1) <= instance.reels)
        and np.all(instance.width @ feeders <= instance.slots)
    )


def plain_plan(instance: Instance) -> Array:
    """One reel a part, each on the machine that ends it soonest: the fussiest parts first, then the longest.

    It may overfill a machine's slots.
    """
    plan, load, free = np.zeros(instance.able.shape, np.int64), instance.setup_time.copy(), instance.slots.copy()
    whole = np.where(instance.able, instance.time * instance.placements[:, None], np.inf)
    for part in np.lexsort((-whole.min(axis=1), -instance.width, instance.able.sum(axis=1))):
        machine = np.lexsort((load + whole[part], free < instance.width[part], ~instance.able[part]))[0]
        plan[part, machine] = instance.placements[part]
        load[machine] += whole[part, machine]
        free[machine] -= instance.width[part]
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
