"""The rules for every machine and line: feeders, picks and placements."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from planning.core.errors import Violation
from planning.factory import ChipShooter, Feeder, Gantry, Machine, PanelPlacement, Part
from planning.kinds.placement.model import Program
from planning.kinds.placement.rules.gantry import gantry_violations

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
    used = {part: parts[part] for part in set(part_of.values())}
    yield from feeders_fit(machine, program.feeders, parts, "feeders")
    yield from banks_take_supplies(machine, program.feeders, parts, "feeders")
    yield from locked_feeders_stay(machine, program)
    yield from picks_have_feeders(machine, program, used, part_of)
    yield from picks_are_placed(program)
    yield from one_part_a_head(machine, program)
    yield from machine_holds_parts(machine, program, used, part_of)
    if isinstance(machine, Gantry):
        yield from gantry_violations(machine, program, used, part_of)


def feeders_fit(machine: Machine, feeders: Sequence[Feeder], parts: Parts, field: str) -> Violations:
    """A feeder lies inside one bank, on slots of its own. One of an unknown part takes a slot at least."""
    banks = {bank.id: bank for bank in machine.banks}
    taken: dict[tuple[str, int], str] = {}
    for index, feeder in enumerate(feeders):
        path = f"{field}[{index}]"
        if feeder.bank not in banks:
            yield Violation(code="unknown_bank", message=f"{machine.id} has no bank {feeder.bank!r}", path=path)
            continue
        bank, last = banks[feeder.bank], feeder.slot
        if feeder.part in parts:
            last += bank.slots_for(parts[feeder.part]) - 1
        else:
            yield Violation(code="unknown_part", message=f"there is no part {feeder.part!r}", path=path)
        if last > bank.slots:
            message = f"{feeder.part!r} needs slots {feeder.slot} to {last}; bank {bank.id!r} has {bank.slots}"
            yield Violation(code="feeder_overhangs", message=message, path=path)
            continue
        cells = [(bank.id, slot) for slot in range(feeder.slot, last + 1)]
        if clash := next((cell for cell in cells if cell in taken), None):
            message = f"{feeder.part!r} overlaps {taken[clash]!r} in slot {clash[1]} of bank {bank.id!r}"
            yield Violation(code="feeders_overlap", message=message, path=path)
        taken.update(dict.fromkeys(cells, feeder.part))


def banks_take_supplies(machine: Machine, feeders: Sequence[Feeder], parts: Parts, field: str) -> Violations:
    supplies = {bank.id: bank.supplies for bank in machine.banks}
    for index, feeder in enumerate(feeders):
        if feeder.bank in supplies and feeder.part in parts and parts[feeder.part].supply not in supplies[feeder.bank]:
            message = f"{feeder.part!r} comes by {parts[feeder.part].supply}, which bank {feeder.bank!r} does not take"
            yield Violation(code="wrong_supply", message=message, path=f"{field}[{index}]")


def locked_feeders_stay(machine: Machine, program: Program) -> Violations:
    mounted = {feeder.key for feeder in program.feeders}
    for feeder in machine.locked:
        if feeder.key not in mounted:
            message = f"{feeder.part!r} is locked in slot {feeder.slot} of bank {feeder.bank!r}"
            yield Violation(code="locked_feeder_moved", message=message, path="feeders")


def picks_have_feeders(machine: Machine, program: Program, parts: Parts, part_of: Mapping[str, str]) -> Violations:
    """Each on one of its part's `banks`, if the part names any."""
    mounted = {feeder.key for feeder in program.feeders}
    barred = {(bank, slot, p) for bank, slot, p in mounted if p in parts and bank not in (parts[p].banks or [bank])}
    usable = mounted - barred
    for index, cycle in enumerate(program.cycles):
        for number, pick in enumerate(cycle.picks):
            part, path = part_of.get(pick.ref), "cycles[{}].picks[{}]"
            if part is None or (pick.bank, pick.slot, part) in usable:
                continue
            if (pick.bank, pick.slot, part) in barred:
                message = f"{part!r} may not be picked from bank {pick.bank!r} of {machine.id}"
                yield Violation(code="wrong_bank", message=message, path=path.format(index, number))
            else:
                message = f"{pick.ref} needs {part!r}, which is not in slot {pick.slot} of {pick.bank!r}"
                yield Violation(code="no_feeder", message=message, path=path.format(index, number))


def picks_are_placed(program: Program) -> Violations:
    for index, cycle in enumerate(program.cycles):
        if not cycle.picks:
            yield Violation(code="empty_cycle", message="the cycle picks nothing", path=f"cycles[{index}]")
        if sorted([pick.ref for pick in cycle.picks]) != sorted(cycle.places):
            message = "the cycle must place just what it picks"
            yield Violation(code="picks_not_placed", message=message, path=f"cycles[{index}]")


def one_part_a_head(machine: Machine, program: Program) -> Violations:
    heads, one_pick = machine.heads, isinstance(machine, ChipShooter)
    for index, cycle in enumerate(program.cycles):
        if one_pick and len(cycle.picks) > 1:
            message = "a chip shooter's cycle has one pick"
            yield Violation(code="one_pick_a_cycle", message=message, path=f"cycles[{index}]")
        loaded = set()
        for number, pick in enumerate(cycle.picks):
            if pick.head > heads:
                message = f"{machine.id} has no head {pick.head}"
                yield Violation(code="unknown_head", message=message, path=f"cycles[{index}].picks[{number}]")
            elif pick.head in loaded:
                message = f"head {pick.head} already carries a part"
                yield Violation(code="head_used_twice", message=message, path=f"cycles[{index}].picks[{number}]")
            loaded.add(pick.head)


def machine_holds_parts(machine: Machine, program: Program, parts: Parts, part_of: Mapping[str, str]) -> Violations:
    unheld = {name for name, own in machine.fitting_nozzles(parts.values()).items() if not own and machine.nozzles}
    for index, cycle in enumerate(program.cycles if unheld else []):
        for number, pick in enumerate(cycle.picks):
            if part_of.get(pick.ref) in unheld:
                message = f"none of the machine's nozzles fits {part_of[pick.ref]!r}"
                yield Violation(code="cannot_hold_part", message=message, path=f"cycles[{index}].picks[{number}]")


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
