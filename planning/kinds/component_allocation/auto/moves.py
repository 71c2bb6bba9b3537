"""Annealing moves that shift placements between machines.

The energy charges each machine's time and slots at their dual prices, which favours the pairs that an optimum uses,
and fines it for running past a target cycle time or out of slots or reels.
"""

from typing import NamedTuple

from planning.kinds.component_allocation.instance import Instance
from planning.search.kernel import Array, inline_kernel, kernel
from planning.search.rng import allowance, below, uniform


class Penalties(NamedTuple):
    """By machine: the charge for a second and a slot, and the fine for each one too many."""

    second: Array
    slot: Array
    late_second: Array
    extra_slot: Array
    extra_reel: float


class Choices(NamedTuple):
    """What moves are drawn from."""

    lottery: Array
    """Parts; the common ones many times over."""
    machines: Array
    """Each part's able machines, cheapest first."""
    machine_count: Array


class Line(NamedTuple):
    """The plan in hand, and the best legal one."""

    plan: Array
    load: Array
    slots_used: Array
    reels_used: Array
    extra_reels: Array
    """One count, over all parts."""
    best_plan: Array
    best: Array
    """One cycle time."""


@kernel
def anneal(
    instance: Instance,
    penalties: Penalties,
    choices: Choices,
    line: Line,
    rng: Array,
    moves: int,
    temperature: float,
    cooling: float,
    aim: float,
    step: float,
) -> None:
    """The target is `aim`, or a `step` under the best if that is lower."""
    for _ in range(moves):
        temperature *= cooling
        target = min(aim, line.best[0] - step)
        if (
            _try_move(instance, penalties, choices, line, rng, allowance(rng, temperature), target)
            and not line.extra_reels[0]
        ):
            _keep_if_best(instance, line)


@inline_kernel
def _try_move(
    instance: Instance, penalties: Penalties, choices: Choices, line: Line, rng: Array, allowed: float, target: float
) -> bool:
    """Shifts some of a part and, if that alone is too dear, makes room for it by shifting another on or back."""
    part = _any_part(choices, rng)
    source, middle = _holder(line, rng, part), _cheap_machine(choices, rng, part)
    if source == middle:
        return False
    count = _some_of(rng, line.plan[part, source])
    rise = _rise(instance, penalties, line, part, source, middle, count, target)
    _shift(instance, line, part, source, middle, count)
    if rise <= allowed:
        return True
    other = _part_on(choices, line, rng, middle)
    end = source if below(rng, 3) else _cheap_machine(choices, rng, other)
    if other != part and end != middle and instance.able[other, end] and line.plan[other, middle]:
        held = line.plan[other, middle]
        evening = int((line.load[middle] - target) / max(instance.time[other, middle], 1e-9) + 2 * uniform(rng))
        others = max(1, min(held, evening)) if below(rng, 2) else held
        if rise + _rise(instance, penalties, line, other, middle, end, others, target) <= allowed:
            _shift(instance, line, other, middle, end, others)
            return True
    _shift(instance, line, part, middle, source, count)
    return False


@inline_kernel
def _any_part(choices: Choices, rng: Array) -> int:
    return int(choices.lottery[below(rng, len(choices.lottery))])


@inline_kernel
def _part_on(choices: Choices, line: Line, rng: Array, machine: int) -> int:
    """Nearly always a part that the machine holds."""
    for _ in range(4 * len(line.load)):
        part = _any_part(choices, rng)
        if line.plan[part, machine]:
            break
    return part


@inline_kernel
def _holder(line: Line, rng: Array, part: int) -> int:
    skip, machine = below(rng, line.reels_used[part]), -1
    while skip >= 0:
        machine += 1
        skip -= line.plan[part, machine] > 0
    return machine


@inline_kernel
def _cheap_machine(choices: Choices, rng: Array, part: int) -> int:
    count = choices.machine_count[part]
    return int(choices.machines[part, min(below(rng, count), below(rng, count))])


@inline_kernel
def _some_of(rng: Array, held: int) -> int:
    if held == 1 or below(rng, 3) == 0:
        return held
    return 1 + below(rng, 1 + (held - 1 >> below(rng, 28))) if below(rng, 4) else 1 + below(rng, held)


@inline_kernel
def _rise(
    instance: Instance, penalties: Penalties, line: Line, part: int, source: int, end: int, count: int, target: float
) -> float:
    opened, closed = int(line.plan[part, end] == 0), int(line.plan[part, source] == count)
    return (
        _charge(
            instance,
            penalties,
            line,
            source,
            -count * instance.time[part, source],
            -closed * instance.width[part],
            target,
        )
        + _charge(
            instance, penalties, line, end, count * instance.time[part, end], opened * instance.width[part], target
        )
        + penalties.extra_reel * _excess_rise(line.reels_used[part] - instance.reels[part], opened - closed)
    )


@inline_kernel
def _excess_rise(over: float, change: float) -> float:
    return max(0, over + change) - max(0, over)


@inline_kernel
def _charge(
    instance: Instance, penalties: Penalties, line: Line, machine: int, seconds: float, slots: int, target: float
) -> float:
    late, extra = line.load[machine] - target, line.slots_used[machine] - instance.slots[machine]
    return float(
        penalties.second[machine] * seconds
        + penalties.slot[machine] * slots
        + penalties.late_second[machine] * _excess_rise(late, seconds)
        + penalties.extra_slot[machine] * _excess_rise(extra, slots)
    )


@inline_kernel
def _shift(instance: Instance, line: Line, part: int, source: int, end: int, count: int) -> None:
    opened, closed = int(line.plan[part, end] == 0), int(line.plan[part, source] == count)
    line.plan[part, source] -= count
    line.plan[part, end] += count
    line.load[source] -= count * instance.time[part, source]
    line.load[end] += count * instance.time[part, end]
    line.slots_used[source] -= closed * instance.width[part]
    line.slots_used[end] += opened * instance.width[part]
    line.extra_reels[0] += _excess_rise(line.reels_used[part] - instance.reels[part], opened - closed)
    line.reels_used[part] += opened - closed


@inline_kernel
def _keep_if_best(instance: Instance, line: Line) -> None:
    cycle = 0.0
    for machine in range(len(line.load)):
        cycle = max(cycle, line.load[machine])
        if cycle >= line.best[0] * (1 - 1e-9) or line.slots_used[machine] > instance.slots[machine]:
            return
    line.best[0] = cycle
    for part in range(len(line.plan)):
        for machine in range(len(line.load)):
            line.best_plan[part, machine] = line.plan[part, machine]
