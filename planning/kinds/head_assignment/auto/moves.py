"""Annealing moves. The energy is a fine for each second by which a head passes a target, less the suitability."""

from typing import NamedTuple

from planning.kinds.head_assignment.auto.state import (
    SUITABILITY,
    UNHELD_PLACEMENTS,
    Heads,
    Records,
    best_grade,
    gain_of,
    keep_records,
    lateness,
    regrade,
    shift,
    worth,
)
from planning.kinds.head_assignment.instance import Instance
from planning.search.kernel import Array, inline_kernel, kernel
from planning.search.rng import allowance, below, uniform

NOZZLE_ODDS = 40
"""One move in so many changes a head's nozzles."""


class Heat(NamedTuple):
    """The temperature and the fine, and the factors by which they change at each move."""

    target: float
    temperature: float
    cooling: float
    fine: float
    stiffening: float
    keep_nozzles: bool


@kernel
def anneal(
    instance: Instance, lottery: Array, heads: Heads, records: Records, rng: Array, heat: Heat, moves: int
) -> None:
    temperature, fine = heat.temperature, heat.fine
    for _ in range(moves):
        temperature *= heat.cooling
        fine *= heat.stiffening
        allowed = allowance(rng, temperature)
        if heat.keep_nozzles or below(rng, NOZZLE_ODDS):
            moved = _trade_placements(instance, lottery, heads, rng, heat.target, fine, allowed)
        else:
            moved = _change_nozzle(instance, heads, rng, heat.target, fine, allowed)
        if moved and not heads.totals[UNHELD_PLACEMENTS]:
            keep_records(heads, records)


@inline_kernel
def _trade_placements(
    instance: Instance, lottery: Array, heads: Heads, rng: Array, target: float, fine: float, allowed: float
) -> bool:
    """Gives some of a part to another head, which mostly gives about as much work back."""
    part = lottery[below(rng, len(lottery))]
    giver, taker = _holder(heads, rng, part), below(rng, len(heads.load))
    if giver == taker or heads.grade[taker, part] < 0:
        return False
    held = heads.placed[giver, part]
    count = 1 + below(rng, 1 + (held - 1 >> below(rng, 18))) if below(rng, 4) else held
    seconds, gain = count * instance.time[part], gain_of(instance, heads, part, giver, taker, count)
    other, others = _part_on(lottery, heads, rng, taker), 0
    if other != part and heads.placed[taker, other] and below(rng, 4):
        even = seconds / max(instance.time[other], 1e-9) + uniform(rng)
        others = int(max(1.0, min(even, heads.placed[taker, other])))
        seconds -= others * instance.time[other]
        gain += gain_of(instance, heads, other, taker, giver, others)
    late = lateness(heads.load[giver], -seconds, target) + lateness(heads.load[taker], seconds, target)
    if fine * late - gain > allowed:
        return False
    shift(instance, heads, part, giver, taker, count)
    shift(instance, heads, other, taker, giver, others)
    heads.totals[SUITABILITY] += gain
    return True


@inline_kernel
def _holder(heads: Heads, rng: Array, part: int) -> int:
    head = below(rng, len(heads.load))
    while not heads.placed[head, part]:
        head = head - 1 if head else len(heads.load) - 1
    return head


@inline_kernel
def _part_on(lottery: Array, heads: Heads, rng: Array, head: int) -> int:
    """Nearly always a part that the head places."""
    for _ in range(2 * len(heads.load)):
        part = lottery[below(rng, len(lottery))]
        if heads.placed[head, part]:
            break
    return int(part)


@kernel
def _change_nozzle(instance: Instance, heads: Heads, rng: Array, target: float, fine: float, allowed: float) -> bool:
    """Mounts a nozzle, takes one off, or does both."""
    head, nozzles = below(rng, len(heads.load)), heads.mounted.shape[1]
    first, second = below(rng, nozzles), below(rng, nozzles)
    if heads.mounted[head, first] == heads.mounted[head, second] or below(rng, 2):
        second = -1
    seconds = 0.0 if second >= 0 else instance.change_time[head] * (-1 if heads.mounted[head, first] else 1)
    _toggle(heads, head, first, second)
    gain, any_mounted = 0, False
    for nozzle in range(nozzles):
        any_mounted |= heads.mounted[head, nozzle]
    for part in range(len(instance.time)):
        if heads.placed[head, part]:
            count = heads.placed[head, part]
            gain += worth(instance, best_grade(instance, heads, head, part), count)
            gain -= worth(instance, heads.grade[head, part], count)
    if not any_mounted or fine * lateness(heads.load[head], seconds, target) - gain > allowed:
        _toggle(heads, head, first, second)
        return False
    regrade(instance, heads, head)
    heads.load[head] += seconds
    return True


@inline_kernel
def _toggle(heads: Heads, head: int, first: int, second: int) -> None:
    for nozzle in (first, second):
        if nozzle >= 0:
            heads.mounted[head, nozzle] = not heads.mounted[head, nozzle]
