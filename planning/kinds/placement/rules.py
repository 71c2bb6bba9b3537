"""The rules that a program must obey, one function each. A path starts inside the program."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from planning.core.errors import Violation
from planning.factory import ChipShooter, Feeder, Gantry, Machine, PanelPlacement, Part
from planning.kinds.placement.model import Cycle, Program

Parts = Mapping[str, Part]
Violations = Iterator[Violation]


def line_violations(
    machines: Sequence[Machine],
    programs: Sequence[Program],
    parts: Parts,
    placements: Sequence[PanelPlacement],
    paths: Sequence[str],
) -> Violations:
    """Every rule, for the programs that one side of a board passes through. `paths` prefix each program's own."""
    part_of = {placement.ref: placement.part for placement in placements}
    for machine, program, prefix in zip(machines, programs, paths, strict=True):
        for violation in _program_violations(machine, program, parts, part_of):
            yield violation.model_copy(update={"path": prefix + violation.path})
    yield from every_placement_once(programs, part_of, paths)
    yield from layers_in_order(programs, parts, part_of, paths)
    yield from reels_within_limit(machines, programs, parts, paths)


def _program_violations(machine: Machine, program: Program, parts: Parts, part_of: Mapping[str, str]) -> Violations:
    yield from feeders_fit(machine, program.feeders, parts, "feeders")
    yield from locked_feeders_stay(machine, program)
    yield from picks_have_feeders(program, part_of)
    holds = {part: machine.can_place(parts[part]) for part in set(part_of.values())}
    for index, cycle in enumerate(program.cycles):
        path = f"cycles[{index}]"
        yield from picks_are_placed(cycle, path)
        yield from one_part_a_head(machine, cycle, path)
        yield from machine_holds_parts(cycle, holds, part_of, path)
        if isinstance(machine, Gantry) and machine.nozzles:
            yield from _nozzle_violations(machine, cycle, program.cycles[0], parts, part_of, path)


def _nozzle_violations(
    machine: Gantry, cycle: Cycle, first: Cycle, parts: Parts, part_of: Mapping[str, str], path: str
) -> Violations:
    if unreadable := list(nozzles_are_named(machine, cycle, path)):
        yield from unreadable
        return
    yield from nozzles_fit(machine, cycle, parts, part_of, path)
    yield from nozzles_in_stock(machine, cycle, path)
    yield from fixed_heads_keep_nozzles(machine, cycle, first, path)


def feeders_fit(machine: Machine, feeders: Sequence[Feeder], parts: Parts, field: str) -> Violations:
    """A feeder lies inside one bank, on slots of its own."""
    banks = {bank.id: bank for bank in machine.banks}
    taken: dict[tuple[str, int], str] = {}
    for index, feeder in enumerate(feeders):
        path = f"{field}[{index}]"
        if feeder.bank not in banks:
            yield Violation(code="unknown_bank", message=f"{machine.id} has no bank {feeder.bank!r}", path=path)
            continue
        if feeder.part not in parts:
            yield Violation(code="unknown_part", message=f"there is no part {feeder.part!r}", path=path)
            continue
        bank = banks[feeder.bank]
        last = feeder.slot + bank.slots_for(parts[feeder.part]) - 1
        if last > bank.slots:
            message = f"{feeder.part!r} needs slots {feeder.slot} to {last}; bank {bank.id!r} has {bank.slots}"
            yield Violation(code="feeder_overhangs", message=message, path=path)
            continue
        cells = [(bank.id, slot) for slot in range(feeder.slot, last + 1)]
        if clash := next((cell for cell in cells if cell in taken), None):
            message = f"{feeder.part!r} overlaps {taken[clash]!r} in slot {clash[1]} of bank {bank.id!r}"
            yield Violation(code="feeders_overlap", message=message, path=path)
        taken.update(dict.fromkeys(cells, feeder.part))


def locked_feeders_stay(machine: Machine, program: Program) -> Violations:
    mounted = {feeder.key for feeder in program.feeders}
    for feeder in machine.locked:
        if feeder.key not in mounted:
            message = f"{feeder.part!r} is locked in slot {feeder.slot} of bank {feeder.bank!r}"
            yield Violation(code="locked_feeder_moved", message=message, path="feeders")


def picks_have_feeders(program: Program, part_of: Mapping[str, str]) -> Violations:
    mounted = {feeder.key for feeder in program.feeders}
    for index, cycle in enumerate(program.cycles):
        for number, pick in enumerate(cycle.picks):
            if pick.ref in part_of and (pick.bank, pick.slot, part_of[pick.ref]) not in mounted:
                message = f"{pick.ref} needs {part_of[pick.ref]!r}, which is not in slot {pick.slot} of {pick.bank!r}"
                yield Violation(code="no_feeder", message=message, path=f"cycles[{index}].picks[{number}]")


def picks_are_placed(cycle: Cycle, path: str) -> Violations:
    if not cycle.picks:
        yield Violation(code="empty_cycle", message="the cycle picks nothing", path=path)
    if sorted(pick.ref for pick in cycle.picks) != sorted(cycle.places):
        yield Violation(code="picks_not_placed", message="the cycle must place just what it picks", path=path)


def one_part_a_head(machine: Machine, cycle: Cycle, path: str) -> Violations:
    if isinstance(machine, ChipShooter) and len(cycle.picks) > 1:
        yield Violation(code="one_pick_a_cycle", message="a chip shooter's cycle has one pick", path=path)
    loaded = set()
    for number, pick in enumerate(cycle.picks):
        if pick.head > machine.heads:
            message = f"{machine.id} has no head {pick.head}"
            yield Violation(code="unknown_head", message=message, path=f"{path}.picks[{number}]")
        elif pick.head in loaded:
            message = f"head {pick.head} already carries a part"
            yield Violation(code="head_used_twice", message=message, path=f"{path}.picks[{number}]")
        loaded.add(pick.head)


def machine_holds_parts(cycle: Cycle, holds: Mapping[str, bool], part_of: Mapping[str, str], path: str) -> Violations:
    for number, pick in enumerate(cycle.picks):
        if pick.ref in part_of and not holds[part_of[pick.ref]]:
            message = f"none of the machine's nozzles fits {part_of[pick.ref]!r}"
            yield Violation(code="cannot_hold_part", message=message, path=f"{path}.picks[{number}]")


def nozzles_are_named(machine: Gantry, cycle: Cycle, path: str) -> Violations:
    if len(cycle.nozzles) != machine.heads:
        message = f"name a nozzle, or null, for each of the {machine.heads} heads"
        yield Violation(code="nozzle_per_head", message=message, path=f"{path}.nozzles")
    known = {None, *(nozzle.id for nozzle in machine.nozzles)}
    for index, name in enumerate(cycle.nozzles):
        if name not in known:
            message = f"{machine.id} has no nozzle {name!r}"
            yield Violation(code="unknown_nozzle", message=message, path=f"{path}.nozzles[{index}]")


def nozzles_fit(machine: Gantry, cycle: Cycle, parts: Parts, part_of: Mapping[str, str], path: str) -> Violations:
    nozzles = {nozzle.id: nozzle for nozzle in machine.nozzles}
    for number, pick in enumerate(cycle.picks):
        if pick.ref in part_of and pick.head <= machine.heads:
            name = cycle.nozzles[pick.head - 1]
            if name is None or not nozzles[name].fits(parts[part_of[pick.ref]]):
                message = f"head {pick.head} has no nozzle that fits {part_of[pick.ref]!r}"
                yield Violation(code="wrong_nozzle", message=message, path=f"{path}.picks[{number}]")


def nozzles_in_stock(machine: Gantry, cycle: Cycle, path: str) -> Violations:
    for nozzle in machine.nozzles:
        if nozzle.count is not None and (used := cycle.nozzles.count(nozzle.id)) > nozzle.count:
            message = f"the cycle uses {used} of nozzle {nozzle.id!r}; there are {nozzle.count}"
            yield Violation(code="too_many_nozzles", message=message, path=f"{path}.nozzles")


def fixed_heads_keep_nozzles(machine: Gantry, cycle: Cycle, first: Cycle, path: str) -> Violations:
    """And a nozzle that is not changeable sits only on a fixed head."""
    unchangeable = {nozzle.id for nozzle in machine.nozzles if not nozzle.changeable}
    for head, (name, at_first) in enumerate(zip(cycle.nozzles, first.nozzles, strict=False), 1):
        if head in machine.fixed_heads and name != at_first:
            message = f"head {head} is fixed, but changes its nozzle"
            yield Violation(code="fixed_head_changes", message=message, path=f"{path}.nozzles[{head - 1}]")
        elif head not in machine.fixed_heads and name in unchangeable:
            message = f"nozzle {name!r} sits only on a fixed head"
            yield Violation(code="nozzle_needs_fixed_head", message=message, path=f"{path}.nozzles[{head - 1}]")


def every_placement_once(programs: Sequence[Program], part_of: Mapping[str, str], paths: Sequence[str]) -> Violations:
    placed = set()
    for ref, prefix, index in _placements(programs, paths):
        if ref not in part_of:
            message = f"{ref!r} is not a placement for a machine on this side"
            yield Violation(code="unknown_ref", message=message, path=f"{prefix}cycles[{index}]")
        elif ref in placed:
            yield Violation(code="placed_twice", message=f"{ref} is placed twice", path=f"{prefix}cycles[{index}]")
        placed.add(ref)
    for ref in part_of:
        if ref not in placed:
            yield Violation(code="not_placed", message=f"{ref} is never placed", path=f"{paths[-1]}cycles")


def layers_in_order(
    programs: Sequence[Program], parts: Parts, part_of: Mapping[str, str], paths: Sequence[str]
) -> Violations:
    before = None
    for ref, prefix, index in _placements(programs, paths):
        if ref in part_of:
            if before is not None and parts[part_of[ref]].layer < parts[part_of[before]].layer:
                message = f"{ref} is placed after {before}, which is of a higher layer"
                yield Violation(code="layer_order", message=message, path=f"{prefix}cycles[{index}]")
            before = ref


def reels_within_limit(
    machines: Sequence[Machine], programs: Sequence[Program], parts: Parts, paths: Sequence[str]
) -> Violations:
    locked = Counter(feeder.part for machine in machines for feeder in machine.locked)
    mounted: Counter[str] = Counter()
    for program, prefix in zip(programs, paths, strict=True):
        for index, feeder in enumerate(program.feeders):
            mounted[feeder.part] += 1
            if feeder.part in parts:
                limit = max(parts[feeder.part].max_feeders, locked[feeder.part])
                if mounted[feeder.part] == limit + 1:
                    message = f"there are more reels of {feeder.part!r} than its limit of {limit}"
                    yield Violation(code="too_many_feeders", message=message, path=f"{prefix}feeders[{index}]")


def _placements(programs: Sequence[Program], paths: Sequence[str]) -> Iterator[tuple[str, str, int]]:
    for program, prefix in zip(programs, paths, strict=True):
        for index, cycle in enumerate(program.cycles):
            for ref in cycle.places:
                yield ref, prefix, index
