"""The augmented epsilon-constraint program: the least workload at a level, and then the most suitability.

It is the paper's model with a tighter link from parts to nozzles. Once the nozzles and counts are whole, each part
takes its head's best nozzle by itself, so that choice needs no whole variable.
"""

from itertools import pairwise

import numpy as np

from planning.kinds.head_assignment.evaluate import SAME_WORKLOAD
from planning.kinds.head_assignment.front import Front
from planning.kinds.head_assignment.instance import Instance, Plan, plan_of
from planning.kinds.head_assignment.methods import MAX_CHOICES
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.mip import QUICK, Mip

MOST_STEPS, MOST_SURPLUS = 10**6, 10**4
"""Within so many grains of workload and grades above the level, HiGHS tells the augmented objective's values apart."""


def fits(instance: Instance) -> bool:
    return len(instance.change_time) * int(np.count_nonzero(instance.grade)) <= MAX_CHOICES


def settle(
    instance: Instance, front: Front, level: int, known: Plan, budget: Budget, seed: int, *, hasty: bool = False
) -> None:
    """Looks for a better plan than `known` at a level, and records what that proves."""
    stepped = known.workload < MOST_STEPS * front.grain and front.top - level < MOST_SURPLUS
    unit = front.grain if stepped else 1.0
    # All the suitability above the level is worth less than one step of workload.
    reward = (1.0 if stepped else front.step / 4) / (front.top - level + 1)
    mip = Mip()
    workload = mip.variables(
        1, lower=front.lower_bound(level) / unit - 1e-6, upper=known.workload / unit + 1e-6, cost=1, integer=stepped
    )
    surplus = mip.variables(1, upper=front.top - level, cost=-reward, integer=True)
    placed, mounted, held, grades = _assignment(mip, instance, workload, unit, known.workload)
    mip.row((held, grades), (surplus, -1), lower=level)
    _order_heads(mip, instance, mounted)
    start = _values(mip, instance, known, placed, mounted, held)
    start[workload], start[surplus] = known.workload / unit, known.suitability - level

    def take(found: Array) -> None:
        front.add(plan_of(instance, found[placed].astype(np.int64), found[mounted] > 0))

    options = QUICK if hasty else {}
    outcome = mip.solve(budget, start=start, on_solution=take, seed=seed, mip_abs_gap=0.1 * reward, **options)
    front.prove(level, outcome.bound * unit)
    if stepped and outcome.status == "optimal" and outcome.values is not None:
        # The optimum is lexicographic, so any more suitability costs another grain.
        least, most = outcome.values[workload][0] * unit, level + int(outcome.values[surplus][0])
        front.prove(level, least)
        front.prove(most + 1, least + unit)


def least_workload(instance: Instance, known: Plan, budget: Budget, seed: int) -> float:
    """A bound on the workload alone. Without a grain to round up to, the reward in `settle` keeps its bound short."""
    mip = Mip()
    workload = mip.variables(1, upper=known.workload + 1e-6, cost=1)
    placed, mounted, held, _ = _assignment(mip, instance, workload, 1.0, known.workload)
    _order_heads(mip, instance, mounted)
    start = _values(mip, instance, known, placed, mounted, held)
    start[workload] = known.workload
    bound = mip.solve(
        budget, start=start, seed=seed, mip_abs_gap=0.0, mip_feasibility_tolerance=SAME_WORKLOAD / 2
    ).bound
    return known.workload if bound >= known.workload - SAME_WORKLOAD else bound


def _assignment(
    mip: Mip, instance: Instance, workload: Array, unit: float, most: float
) -> tuple[Array, Array, Array, Array]:
    """Adds the rules. `held` is by head and able pair of part and nozzle: placements, or under `per_head` 0 to 1."""
    heads, (parts, nozzles), (part, nozzle) = (
        len(instance.change_time),
        instance.grade.shape,
        np.nonzero(instance.grade),
    )
    time, change_time = np.round(instance.time / unit, 9), np.round(instance.change_time / unit, 9)[:, None]
    largest = np.minimum(instance.placements, np.floor(most / np.maximum(instance.time, 1e-9) + 1e-6))
    placed, mounted = mip.variables((heads, parts), upper=largest, integer=True), mip.binaries((heads, nozzles))
    held = mip.variables((heads, len(part)))
    head, cell, pair = np.arange(heads)[:, None], placed - placed.min(), held - held.min()
    mip.rows(parts, (np.arange(parts), placed, 1), lower=instance.placements, upper=instance.placements)
    mip.rows(heads, (head, mounted, 1), lower=1)
    loads = (head, placed, time), (head, mounted, change_time), (head, workload, -1)
    mip.rows(heads, *loads, upper=change_time.ravel())
    if instance.per_head:
        mip.rows(held.size, (pair, held, 1), (pair, mounted[:, nozzle], -1), upper=0)
        mip.rows(placed.size, (cell[:, part], held, 1), upper=1)
        mip.rows(placed.size, (cell[:, part], held, 1), (cell, placed, -1), upper=0)
        mip.rows(placed.size, (cell, placed, 1), (cell[:, part], mounted[:, nozzle], -largest[part]), upper=0)
    else:
        seat = mounted - mounted.min()
        mip.rows(held.size, (pair, held, 1), (pair, mounted[:, nozzle], -largest[part]), upper=0)
        mip.rows(placed.size, (cell[:, part], held, 1), (cell, placed, -1), lower=0, upper=0)
        mip.rows(mounted.size, (seat[:, nozzle], held, time[part]), (seat, mounted, -most / unit - 1e-6), upper=0)
    return placed, mounted, held, instance.grade[part, nozzle]


def _rank(nozzles: int) -> Array:
    """Weights that put sets of nozzles in order, the larger sets first. Any would be right; these tell most apart."""
    return np.asarray(-(2 ** min(nozzles, 8)) - 2 ** (np.arange(nozzles) % 8))


def _order_heads(mip: Mip, instance: Instance, mounted: Array) -> None:
    """Heads with the same change time can trade places, so only one of their orders is searched."""
    rank = _rank(mounted.shape[1])
    for head, following in pairwise(np.argsort(instance.change_time, kind="stable")):
        if instance.change_time[head] == instance.change_time[following]:
            mip.row((mounted[head], rank), (mounted[following], -rank), upper=0)


def _values(mip: Mip, instance: Instance, plan: Plan, placed: Array, mounted: Array, held: Array) -> Array:
    values, (part, nozzle), nozzles = np.zeros(mip.size), np.nonzero(instance.grade), plan.mounted.copy()
    nozzles[~nozzles.any(axis=1), 0] = True
    head = np.zeros(len(nozzles), int)  # where each of the plan's heads goes, to keep to `_order_heads`
    head[np.lexsort((nozzles @ _rank(nozzles.shape[1]), instance.change_time))] = instance.change_time.argsort(
        kind="stable"
    )
    values[placed[head]], values[mounted[head]] = plan.placed, nozzles
    chosen = (instance.grade * nozzles[:, None]).argmax(axis=2)[:, part] == nozzle
    values[held[head]] = chosen * (plan.placed > 0 if instance.per_head else plan.placed)[:, part]
    return values
