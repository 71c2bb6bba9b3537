"""What can be said against a problem without solving it."""

from collections import Counter
from collections.abc import Iterator
from math import inf

from planning.core.errors import Fault
from planning.core.model import repeats
from planning.kinds.component_allocation.model import ComponentAllocationProblem

MAX_GROUPS = 200
"""How many groups of machines are checked for room before a solve."""


def faults(problem: ComponentAllocationProblem) -> Iterator[Fault]:
    for index, name in repeats(machine.id for machine in problem.machines):
        yield Fault(path=f"machines[{index}].id", message=f"machine {name!r} appears twice")
    for index, name in repeats(part.id for part in problem.parts):
        yield Fault(path=f"parts[{index}].id", message=f"part {name!r} appears twice")
    machines = {machine.id for machine in problem.machines}
    for index, part in enumerate(problem.parts):
        for name in part.times:
            if name not in machines:
                yield Fault(path=f"parts[{index}].times.{name}", message=f"there is no machine {name!r}")


def shortages(problem: ComponentAllocationProblem) -> Iterator[Fault]:
    slots = {machine.id: inf if machine.slots is None else machine.slots for machine in problem.machines}
    needs: Counter[frozenset[str]] = Counter()
    for index, part in enumerate(problem.parts):
        if not part.count:
            continue
        if able := frozenset(machine for machine in part.times if slots[machine] >= part.slots):
            needs[able] += part.slots
        elif part.times:
            message = f"the feeder of {part.id} takes {part.slots} slots; no machine that can place it has so many"
            yield Fault(path=f"parts[{index}].slots", message=message)
        else:
            yield Fault(path=f"parts[{index}].times", message=f"no machine can place {part.id}")
    groups = {frozenset(slots), *(group for group, _ in needs.most_common(MAX_GROUPS))}
    for group in sorted(groups, key=lambda group: (len(group), sorted(group))):
        needed = sum(width for able, width in needs.items() if able <= group)
        if needed > (room := sum(slots[machine] for machine in group)):
            names = ", ".join(machine for machine in slots if machine in group)
            yield Fault(path="machines", message=f"the parts that must go on {names} need {needed} slots of {room}")
            return
