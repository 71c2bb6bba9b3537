"""The integer program: Ho and Ji's model M5-3, with a variable for each feeder."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planning.kinds.component_allocation.instance import Instance, loads
from planning.search.budget import Budget
from planning.search.grain import grain_of
from planning.search.kernel import Array
from planning.search.mip import Mip, Outcome

MOST_STEPS = 10**6
"""A cycle time of up to this many grains is a whole variable, which lets HiGHS round its bound up."""


class Prices(NamedTuple):
    """What a second and a slot of each machine are worth in cycle time: the linear relaxation's duals."""

    second: Array
    slot: Array


def time_grain(instance: Instance) -> float:
    return grain_of(instance.time, instance.setup_time)


def plain_bound(instance: Instance) -> float:
    """No plan beats the longest set-up, the mean of the fastest times, or one part shared among all its reels."""
    alone = instance.time * np.ceil(instance.placements / instance.reels)[:, None] + instance.setup_time
    fastest = np.where(instance.able, instance.time, np.inf).min(axis=1)
    mean = (fastest @ instance.placements + instance.setup_time.sum()) / len(instance.setup_time)
    return float(
        max(instance.setup_time.max(), mean, np.where(instance.able, alone, np.inf).min(axis=1).max(initial=0))
    )


def relax(instance: Instance, budget: Budget) -> tuple[Outcome, Prices]:
    """The linear relaxation, in which each placement bears its share of a feeder."""
    (part, machine), machines = np.nonzero(instance.able), len(instance.slots)
    mip = Mip()
    share, cycle = mip.variables(len(part)), mip.variables(1, cost=1)
    mip.rows(len(instance.width), (part, share, 1), lower=1, upper=1)
    whole = instance.time[part, machine] * instance.placements[part]
    time_rows = mip.rows(
        machines, (machine, share, whole), (np.arange(machines), cycle, -1), upper=-instance.setup_time
    )
    slot_rows = mip.rows(machines, (machine, share, instance.width[part]), upper=instance.slots)
    outcome = mip.solve(budget)
    if outcome.duals is None:
        return outcome, Prices(np.full(machines, 1 / machines), np.zeros(machines))
    return outcome, Prices(np.abs(outcome.duals[time_rows]), np.abs(outcome.duals[slot_rows]))


def solve_program(
    instance: Instance, budget: Budget, start: Array | None, on_plan: Callable[[Array], object], seed: int
) -> Outcome:
    """The outcome's bound is in seconds."""
    (part, machine), machines = np.nonzero(instance.able), len(instance.slots)
    every, count, grain = np.arange(len(part)), instance.placements[part], time_grain(instance)
    stepped = grain > 0 and plain_bound(instance) < MOST_STEPS * grain
    unit = grain if stepped else 1.0
    mip = Mip()
    placed, feeder = mip.variables(len(part), upper=count, integer=True), mip.binaries(len(part))
    cycle = mip.variables(1, cost=1, integer=stepped)
    time, setup_time = np.round(instance.time[part, machine] / unit, 12), np.round(instance.setup_time / unit, 12)
    mip.rows(machines, (machine, placed, time), (np.arange(machines), cycle, -1), upper=-setup_time)
    mip.rows(len(instance.width), (part, placed, 1), lower=instance.placements, upper=instance.placements)
    mip.rows(len(part), (every, placed, 1), (every, feeder, -count), upper=0)
    mip.rows(len(instance.width), (part, feeder, 1), upper=instance.reels)
    mip.rows(machines, (machine, feeder, instance.width[part]), upper=instance.slots)
    values = None
    if start is not None:
        values = np.zeros(mip.size)
        values[placed], values[feeder] = start[part, machine], start[part, machine] > 0
        values[cycle] = loads(instance, start).max() / unit

    def take(found: Array) -> None:
        plan = np.zeros(instance.able.shape, np.int64)
        plan[part, machine] = found[placed]
        on_plan(plan)

    outcome = mip.solve(budget, start=values, on_solution=take, seed=seed)
    return replace(outcome, bound=outcome.bound * unit)
