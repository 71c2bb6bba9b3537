"""The rules of a component allocation, and its cycle time."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from math import fsum

from planning.core.errors import Violation
from planning.core.result import Evaluation
from planning.kinds.component_allocation.model import (
    Allocation,
    AllocationMachine,
    AllocationPart,
    ComponentAllocationBreakdown,
    ComponentAllocationProblem,
    ComponentAllocationSolution,
    MachineShare,
)

Parts = dict[str, AllocationPart]


def evaluate(
    problem: ComponentAllocationProblem, solution: ComponentAllocationSolution
) -> Evaluation[ComponentAllocationBreakdown]:
    parts, allocations = {part.id: part for part in problem.parts}, solution.allocations
    if violations := list(parts_are_on_able_machines(problem.machines, parts, allocations)):
        return Evaluation.illegal(violations)
    by_machine: dict[str, list[Allocation]] = defaultdict(list)
    for allocation in allocations:
        by_machine[allocation.machine].append(allocation)
    shares = [machine_share(machine, parts, by_machine[machine.id]) for machine in problem.machines]
    if violations := [*counts_are_met(parts, allocations), *reels_suffice(parts, allocations), *feeders_fit(shares)]:
        return Evaluation.illegal(violations)
    slowest = max(shares, key=lambda share: share.time)
    balance = fsum(share.time for share in shares) / len(shares) / slowest.time if slowest.time else 1.0
    breakdown = ComponentAllocationBreakdown(bottleneck=slowest.machine, balance=balance, machines=shares)
    return Evaluation.legal(slowest.time, breakdown)


def parts_are_on_able_machines(
    machines: list[AllocationMachine], parts: Parts, allocations: list[Allocation]
) -> Iterator[Violation]:
    known = {machine.id for machine in machines}
    for index, row in enumerate(allocations):
        path = f"allocations[{index}]"
        if row.part not in parts:
            yield Violation(code="unknown_part", message=f"there is no part {row.part!r}", path=path)
        elif row.machine not in known:
            yield Violation(code="unknown_machine", message=f"there is no machine {row.machine!r}", path=path)
        elif row.machine not in parts[row.part].times:
            yield Violation(code="machine_cannot_place", message=f"{row.machine} cannot place {row.part}", path=path)


def counts_are_met(parts: Parts, allocations: list[Allocation]) -> Iterator[Violation]:
    placed: Counter[str] = Counter()
    for row in allocations:
        placed[row.part] += row.count
    for part in parts.values():
        if placed[part.id] != part.count:
            message = f"{placed[part.id]} of {part.id} are placed; the board has {part.count}"
            yield Violation(code="wrong_count", message=message, path="allocations")


def reels_suffice(parts: Parts, allocations: list[Allocation]) -> Iterator[Violation]:
    reels = Counter(part for part, _ in {(row.part, row.machine) for row in allocations})
    for part in parts.values():
        if part.max_feeders is not None and reels[part.id] > part.max_feeders:
            message = f"{part.id} is on {reels[part.id]} machines; its limit is {part.max_feeders}"
            yield Violation(code="too_many_feeders", message=message, path="allocations")


def feeders_fit(shares: list[MachineShare]) -> Iterator[Violation]:
    for share in shares:
        if share.slots is not None and share.slots_used > share.slots:
            message = f"the feeders on {share.machine} need {share.slots_used} slots; it has {share.slots}"
            yield Violation(code="out_of_slots", message=message, path="allocations")


def machine_share(machine: AllocationMachine, parts: Parts, allocations: list[Allocation]) -> MachineShare:
    loaded = {row.part for row in allocations}
    place_time = fsum(row.count * parts[row.part].times[machine.id] for row in allocations)
    return MachineShare(
        machine=machine.id,
        placements=sum(row.count for row in allocations),
        feeders=len(loaded),
        slots_used=sum(parts[part].slots for part in loaded),
        slots=machine.slots,
        setup_time=machine.setup_time,
        place_time=place_time,
        time=machine.setup_time + place_time,
    )
