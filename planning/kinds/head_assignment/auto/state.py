"""The plan that the kernels work on, and the records that they keep."""

from typing import NamedTuple

from planning.kinds.head_assignment.instance import Instance
from planning.search.kernel import Array, inline_kernel, kernel

UNHELD = -9
"""The grade of a part on a head that has no nozzle for it. The search may pass through such plans."""


class Heads(NamedTuple):
    """The plan in hand."""

    placed: Array
    mounted: Array
    grade: Array
    """By head and part: the best of the head's nozzles."""
    load: Array
    totals: Array
    """`SUITABILITY` and `UNHELD_PLACEMENTS`."""


SUITABILITY, UNHELD_PLACEMENTS = range(2)


class Records(NamedTuple):
    """A round's two best plans: `FASTEST` at or above a level, and `BEST_SUITED` at or under a workload."""

    level: int
    ceiling: float
    workload: Array
    suitability: Array
    placed: Array
    mounted: Array


FASTEST, BEST_SUITED = range(2)


@inline_kernel
def gain_of(instance: Instance, heads: Heads, part: int, giver: int, taker: int, count: int) -> int:
    gained, lost = count, count
    if instance.per_head:
        gained = int(heads.placed[taker, part] == 0) if heads.grade[taker, part] > 0 else count
        lost = int(heads.placed[giver, part] == count) if heads.grade[giver, part] > 0 else count
    return int(gained * heads.grade[taker, part] - lost * heads.grade[giver, part])


@inline_kernel
def lateness(load: float, change: float, target: float) -> float:
    return max(0.0, load + change - target) - max(0.0, load - target)


@inline_kernel
def shift(instance: Instance, heads: Heads, part: int, giver: int, taker: int, count: int) -> None:
    heads.placed[giver, part] -= count
    heads.placed[taker, part] += count
    heads.load[giver] -= count * instance.time[part]
    heads.load[taker] += count * instance.time[part]
    heads.totals[UNHELD_PLACEMENTS] += count * (int(heads.grade[taker, part] < 0) - int(heads.grade[giver, part] < 0))


@inline_kernel
def best_grade(instance: Instance, heads: Heads, head: int, part: int) -> int:
    best = 0
    for nozzle in range(heads.mounted.shape[1]):
        best = max(best, instance.grade[part, nozzle] * heads.mounted[head, nozzle])
    return best if best else UNHELD


@inline_kernel
def worth(instance: Instance, grade: int, count: int) -> int:
    return grade * (min(1, count) if instance.per_head and grade > 0 else count)


@kernel
def regrade(instance: Instance, heads: Heads, head: int) -> None:
    """Brings the grades and totals up to date with a head's nozzles."""
    for part in range(len(instance.time)):
        count, old, new = heads.placed[head, part], heads.grade[head, part], best_grade(instance, heads, head, part)
        heads.grade[head, part] = new
        heads.totals[SUITABILITY] += worth(instance, new, count) - worth(instance, old, count)
        heads.totals[UNHELD_PLACEMENTS] += count * (int(new < 0) - int(old < 0))


@inline_kernel
def keep_records(heads: Heads, records: Records) -> None:
    workload, suitability = 0.0, heads.totals[SUITABILITY]
    for load in heads.load:
        workload = max(workload, load)
    if suitability >= records.level and workload < records.workload[FASTEST] * (1 - 1e-9):
        _record(heads, records, FASTEST, workload)
    if workload <= records.ceiling and suitability > records.suitability[BEST_SUITED]:
        _record(heads, records, BEST_SUITED, workload)


@kernel
def _record(heads: Heads, records: Records, which: int, workload: float) -> None:
    records.workload[which], records.suitability[which] = workload, heads.totals[SUITABILITY]
    for head in range(len(heads.load)):
        for part in range(heads.placed.shape[1]):
            records.placed[which, head, part] = heads.placed[head, part]
        for nozzle in range(heads.mounted.shape[1]):
            records.mounted[which, head, nozzle] = heads.mounted[head, nozzle]
