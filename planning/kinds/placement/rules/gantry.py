"""A gantry's rules for its nozzles and for the order of its heads."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from planning.core.errors import Violation
from planning.factory import Gantry, Part
from planning.kinds.placement.model import Cycle, Program

Violations = Iterator[Violation]
Fitting = Mapping[str, frozenset[str]]
"""The nozzles that fit each part."""


def gantry_violations(
    machine: Gantry, program: Program, parts: Mapping[str, Part], part_of: Mapping[str, str]
) -> Violations:
    cycles = program.cycles
    fitting = machine.fitting_nozzles(parts.values())
    if machine.nozzles:
        # Cycles in a row with the same nozzles break a rule about them alike, so the first speaks for all.
        mounts = [(i, cycle) for i, cycle in enumerate(cycles) if i == 0 or cycle.nozzles != cycles[i - 1].nozzles]
        if unreadable := [found for index, cycle in mounts for found in nozzles_are_named(machine, cycle, index)]:
            yield from unreadable
            return
        for index, cycle in mounts:
            yield from nozzles_in_stock(machine, cycle, index)
            yield from heads_may_carry_nozzles(machine, cycle, index)
            yield from fixed_heads_keep_nozzles(machine, cycle, cycles[0], index)
            yield from idle_heads_keep_nozzles(machine, cycle, cycles[index - 1], index)
        yield from nozzles_fit(machine, cycles, fitting, part_of)
        yield from changes_within_limit(machine, program)
    if machine.head_order != "free":
        yield from places_follow_picks(cycles)
    if machine.head_order == "listed":
        yield from cycles_open_with_a_used_head(cycles)
    if machine.head_order == "rising":
        for index, cycle in enumerate(cycles):
            yield from heads_rise(cycle, index)
            yield from no_head_is_skipped(machine, cycle, fitting, part_of, index)


def nozzle_changes(machine: Gantry, program: Program) -> list[int]:
    """How many heads change before each cycle. The one before the first is the last, on the board before."""
    mounts = [cycle.nozzles if machine.nozzles else [] for cycle in program.cycles]
    return [
        0 if now == before else sum(a != b for a, b in zip(now, before, strict=True))
        for now, before in zip(mounts, mounts[-1:] + mounts[:-1], strict=True)
    ]


def nozzles_are_named(machine: Gantry, cycle: Cycle, index: int) -> Violations:
    if len(cycle.nozzles) != machine.heads:
        message = f"name a nozzle, or null, for each of the {machine.heads} heads"
        yield Violation(code="nozzle_per_head", message=message, path=f"cycles[{index}].nozzles")
    known = {None, *(nozzle.id for nozzle in machine.nozzles)}
    for head, name in enumerate(cycle.nozzles, 1):
        if name not in known:
            yield _at_head("unknown_nozzle", f"{machine.id} has no nozzle {name!r}", index, head)


def nozzles_in_stock(machine: Gantry, cycle: Cycle, index: int) -> Violations:
    for nozzle in machine.nozzles:
        if nozzle.count is not None and (used := cycle.nozzles.count(nozzle.id)) > nozzle.count:
            message = f"the cycle uses {used} of nozzle {nozzle.id!r}; there are {nozzle.count}"
            yield Violation(code="too_many_nozzles", message=message, path=f"cycles[{index}].nozzles")


def heads_may_carry_nozzles(machine: Gantry, cycle: Cycle, index: int) -> Violations:
    nozzles = {nozzle.id: nozzle for nozzle in machine.nozzles}
    for head, name in enumerate(cycle.nozzles, 1):
        if name is None or machine.may_carry(head, nozzles[name]):
            continue
        if head in (nozzles[name].heads or [head]):
            yield _at_head("nozzle_needs_fixed_head", f"nozzle {name!r} sits only on a fixed head", index, head)
        else:
            yield _at_head("nozzle_on_wrong_head", f"head {head} cannot carry nozzle {name!r}", index, head)


def fixed_heads_keep_nozzles(machine: Gantry, cycle: Cycle, first: Cycle, index: int) -> Violations:
    for head in sorted(set(machine.fixed_heads)):
        if cycle.nozzles[head - 1] != first.nozzles[head - 1]:
            yield _at_head("fixed_head_changes", f"head {head} is fixed, but changes its nozzle", index, head)


def idle_heads_keep_nozzles(machine: Gantry, cycle: Cycle, before: Cycle, index: int) -> Violations:
    """Unless the other heads have all the copies of its nozzle, which leaves it bare."""
    if machine.idle_heads_change:
        return
    all_taken = {nozzle.id for nozzle in machine.nozzles if cycle.nozzles.count(nozzle.id) == nozzle.count}
    picking = {pick.head for pick in cycle.picks}
    for head, (old, new) in enumerate(zip(before.nozzles, cycle.nozzles, strict=True), 1):
        if head not in picking and new != old and not (new is None and old in all_taken):
            yield _at_head("idle_head_changes", f"head {head} picks nothing, but changes its nozzle", index, head)


def nozzles_fit(machine: Gantry, cycles: Sequence[Cycle], fitting: Fitting, part_of: Mapping[str, str]) -> Violations:
    heads = machine.heads
    for index, cycle in enumerate(cycles):
        for number, pick in enumerate(cycle.picks):
            part = part_of.get(pick.ref)
            if part is not None and pick.head <= heads and cycle.nozzles[pick.head - 1] not in fitting[part]:
                message = f"head {pick.head} has no nozzle that fits {part!r}"
                yield Violation(code="wrong_nozzle", message=message, path=f"cycles[{index}].picks[{number}]")


def changes_within_limit(machine: Gantry, program: Program) -> Violations:
    limit = machine.max_nozzle_changes
    if limit is not None and (changes := sum(nozzle_changes(machine, program))) > limit:
        message = f"the program changes {changes} nozzles, with those for the next board; {machine.id} allows {limit}"
        yield Violation(code="too_many_nozzle_changes", message=message, path="cycles")


def places_follow_picks(cycles: Sequence[Cycle]) -> Violations:
    for index, cycle in enumerate(cycles):
        if cycle.places != [pick.ref for pick in cycle.picks]:
            message = "this machine places in the order in which it picks"
            yield Violation(code="places_out_of_order", message=message, path=f"cycles[{index}].places")


def cycles_open_with_a_used_head(cycles: Sequence[Cycle]) -> Violations:
    """A machine that reads a list ends a cycle only when a head comes up again."""
    for index, (before, cycle) in enumerate(pairwise(cycles), 1):
        if cycle.picks and cycle.picks[0].head not in {pick.head for pick in before.picks}:
            message = f"head {cycle.picks[0].head} was idle in the cycle before, which this pick would join"
            yield Violation(code="cycle_would_join", message=message, path=f"cycles[{index}].picks[0]")


def heads_rise(cycle: Cycle, index: int) -> Violations:
    if any(before.head > pick.head for before, pick in pairwise(cycle.picks)):
        message = "this machine picks by rising head"
        yield Violation(code="heads_out_of_order", message=message, path=f"cycles[{index}].picks")


def no_head_is_skipped(
    machine: Gantry, cycle: Cycle, fitting: Fitting, part_of: Mapping[str, str], index: int
) -> Violations:
    """A head stays idle only if it could take none of the parts on later heads."""
    carried = {p.head: part_of[p.ref] for p in cycle.picks if p.ref in part_of and p.head <= machine.heads}
    for head in sorted(set(range(1, max(carried, default=0))) - {pick.head for pick in cycle.picks}):
        usable = {nozzle.id for nozzle in machine.nozzles if machine.may_carry(head, nozzle)}
        if usable and head in machine.fixed_heads:
            usable &= {cycle.nozzles[head - 1]}
        for later, part in carried.items():
            if later > head and (not machine.nozzles or usable & fitting[part]):
                message = f"head {head} is idle, so it would take the {part!r} that head {later} picks"
                yield Violation(code="head_skipped", message=message, path=f"cycles[{index}].picks")
                break


def _at_head(code: str, message: str, index: int, head: int) -> Violation:
    return Violation(code=code, message=message, path=f"cycles[{index}].nozzles[{head - 1}]")
