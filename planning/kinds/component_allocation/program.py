"""The integer program: Ho and Ji's model M5-3, with a variable for each feeder."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planning.kinds.component_allocation.work import Work, loads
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


def time_grain(work: Work) -> float:
    return grain_of(work.time, work.setup_time)


def plain_bound(work: Work) -> float:
    """No plan beats the longest set-up, the mean of the fastest times, or one part shared among all its reels."""
    alone = work.time * np.ceil(work.placements / work.reels)[:, None] + work.setup_time
    fastest = np.where(work.able, work.time, np.inf).min(axis=1)
    mean = (fastest @ work.placements + work.setup_time.sum()) / len(work.setup_time)
    return float(max(work.setup_time.max(), mean, np.where(work.able, alone, np.inf).min(axis=1).max(initial=0)))


def relax(work: Work, budget: Budget) -> tuple[Outcome, Prices]:
    """The linear relaxation, in which each placement bears its share of a feeder."""
    (part, machine), machines = np.nonzero(work.able), len(work.slots)
    mip = Mip()
    share, cycle = mip.variables(len(part)), mip.variables(1, cost=1)
    mip.rows(len(work.width), (part, share, 1), lower=1, upper=1)
    whole = work.time[part, machine] * work.placements[part]
    time_rows = mip.rows(machines, (machine, share, whole), (np.arange(machines), cycle, -1), upper=-work.setup_time)
    slot_rows = mip.rows(machines, (machine, share, work.width[part]), upper=work.slots)
    outcome = mip.solve(budget)
    if outcome.duals is None:
        return outcome, Prices(np.full(machines, 1 / machines), np.zeros(machines))
    return outcome, Prices(np.abs(outcome.duals[time_rows]), np.abs(outcome.duals[slot_rows]))


def solve_program(
    work: Work, budget: Budget, start: Array | None, on_plan: Callable[[Array], object], seed: int
) -> Outcome:
    """The outcome's bound is in seconds."""
    (part, machine), machines = np.nonzero(work.able), len(work.slots)
    every, count, grain = np.arange(len(part)), work.placements[part], time_grain(work)
    stepped = grain > 0 and plain_bound(work) < MOST_STEPS * grain
    unit = grain if stepped else 1.0
    mip = Mip()
    placed, feeder = mip.variables(len(part), upper=count, integer=True), mip.binaries(len(part))
    cycle = mip.variables(1, cost=1, integer=stepped)
    time, setup_time = np.round(work.time[part, machine] / unit, 12), np.round(work.setup_time / unit, 12)
    mip.rows(machines, (machine, placed, time), (np.arange(machines), cycle, -1), upper=-setup_time)
    mip.rows(len(work.width), (part, placed, 1), lower=work.placements, upper=work.placements)
    mip.rows(len(part), (every, placed, 1), (every, feeder, -count), upper=0)
    mip.rows(len(work.width), (part, feeder, 1), upper=work.reels)
    mip.rows(machines, (machine, feeder, work.width[part]), upper=work.slots)
    values = None
    if start is not None:
        values = np.zeros(mip.size)
        values[placed], values[feeder] = start[part, machine], start[part, machine] > 0
        values[cycle] = loads(work, start).max() / unit

    def take(found: Array) -> None:
        plan = np.zeros(work.able.shape, np.int64)
        plan[part, machine] = found[placed]
        on_plan(plan)

    outcome = mip.solve(budget, start=values, on_solution=take, seed=seed)
    return replace(outcome, bound=outcome.bound * unit)
