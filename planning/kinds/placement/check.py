"""What is wrong with a placement problem, or worth a warning, before any search."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from planning.core.errors import Fault
from planning.core.result import ManualWork
from planning.factory import Board, Feeder, Gantry, Machine, Part, Side
from planning.factory.guesses import guess_warnings
from planning.kinds.placement.model import PlacementProblem
from planning.kinds.placement.rules import banks_take_supplies, feeders_fit
from planning.kinds.placement.task import Task, hand_work
from planning.kinds.placement.tooling.banks import gaps
from planning.kinds.placement.tooling.nozzle_cover import Undecided, needs_fixed_head, nozzle_cover


def faults(problem: PlacementProblem) -> Iterator[Fault]:
    parts = {part.id: part for part in problem.parts}
    yield from unknown_parts(problem.board, [problem.side], parts, "board")
    yield from loaded_faults(problem.machine, parts, "machine")


def shortages(problem: PlacementProblem) -> Iterator[Fault]:
    task = Task.of(problem)
    yield from _slot_shortages(task, problem.side)
    machine, parts = task.machine, [task.parts[part] for part in task.counts]
    if reason := nozzle_shortage(machine, parts):
        by_heads = isinstance(machine, Gantry) and _lacks_cover(machine, parts, None)
        yield Fault(path="machine.fixed_heads" if by_heads else "machine.max_nozzle_changes", message=reason)


def manual(problem: PlacementProblem) -> list[ManualWork]:
    return hand_work(problem.board, problem.side, {part.id: part for part in problem.parts}, [problem.machine])


def warnings(problem: PlacementProblem) -> list[str]:
    task = Task.of(problem)
    fitted = dict.fromkeys(p.part for p in problem.board.placements if p.fit and p.side == problem.side)
    parts = [task.parts[part] for part in fitted]
    found = outline_warnings(problem.board, [problem.side])
    found += guess_warnings(parts) + ignored_fields(problem.machine, parts)
    if not task.placements:
        found.append(f"the {problem.side} side has nothing for the machine to place")
    return found


def unknown_parts(board: Board, sides: Collection[Side], parts: Mapping[str, Part], path: str) -> Iterator[Fault]:
    reported = set()
    for index, placement in enumerate(board.placements):
        if placement.fit and placement.side in sides and placement.part not in parts and placement.part not in reported:
            reported.add(placement.part)
            message = f"{placement.ref} needs the part {placement.part!r}, which is not among the parts"
            yield Fault(path=f"{path}.placements[{index}].part", message=message)


def loaded_faults(machine: Machine, parts: Mapping[str, Part], path: str) -> Iterator[Fault]:
    """A reel of an unknown part is no fault unless it is locked: it is simply taken off."""
    for index, feeder in enumerate(machine.loaded):
        if feeder.locked and feeder.part not in parts:
            yield Fault(path=f"{path}.loaded[{index}]", message=f"there is no part {feeder.part!r}")
    yield from overlapping_feeders(machine, parts, path)
    for violation in banks_take_supplies(machine, machine.loaded, parts, "loaded"):
        yield Fault(path=f"{path}.{violation.path}", message=violation.message)


def overlapping_feeders(machine: Machine, parts: Mapping[str, Part], path: str) -> Iterator[Fault]:
    """Reels on the machine, or on a spare cart, that overlap or overhang. One of an unknown part takes one slot."""
    held: dict[str, Sequence[Feeder]] = {"loaded": machine.loaded}
    for index, bank in enumerate(machine.banks):
        if bank.trolley:
            spare = [Feeder(bank=bank.id, slot=feeder.slot, part=feeder.part) for feeder in bank.trolley.spare]
            held[f"banks[{index}].trolley.spare"] = spare
    for field, feeders in held.items():
        for violation in feeders_fit(machine, feeders, parts, field):
            if violation.code != "unknown_part":
                yield Fault(path=f"{path}.{violation.path}".lstrip("."), message=violation.message)


def ignored_fields(machine: Machine, parts: Iterable[Part]) -> list[str]:
    """A warning if a chip shooter is given parts with fields that only a gantry heeds."""
    if isinstance(machine, Gantry):
        return []
    names = [part.id for part in parts if (part.speed < 1 or not part.vision) and machine.can_place(part)]
    return [f"{machine.id} is a chip shooter, and ignores the speed and vision of {listed(names)}"] if names else []


def outline_warnings(board: Board, sides: Collection[Side]) -> list[str]:
    refs = [placement.ref for placement in board.outside_outline() if placement.side in sides]
    return [f"outside the outline of {board.id}: {listed(refs)}"] if refs else []


def listed(names: list[str], most: int = 8) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def nozzle_shortage(machine: Machine, parts: list[Part]) -> str | None:
    """Why no program can place all these parts. None does not prove that one can."""
    if not isinstance(machine, Gantry) or not machine.limits_nozzles:
        return None
    if _lacks_cover(machine, parts, None):
        fixed = set(machine.fixed_heads)
        if len(fixed) == machine.heads:
            return f"the parts need more kinds of nozzle than the {len(fixed)} fixed heads of {machine.id} can carry"
        stuck = listed([part.id for part in parts if needs_fixed_head(machine, part)])
        if any(nozzle.heads for nozzle in machine.nozzles):
            return f"{stuck} need nozzles that only a fixed head may carry; {machine.id} has too few that suit them"
        return f"{stuck} need nozzles that are not changeable; {machine.id} has too few fixed heads ({len(fixed)})"
    limit = machine.max_nozzle_changes
    if limit is not None and _lacks_cover(machine, parts, limit):
        return f"the parts need more kinds of nozzle than the heads of {machine.id} can carry with {limit} changes"
    return None


def _lacks_cover(machine: Gantry, parts: list[Part], changes: int | None) -> bool:
    try:
        return nozzle_cover(machine, parts, changes) is None
    except Undecided:
        return False


def _slot_shortages(task: Task, side: Side) -> Iterator[Fault]:
    machine = task.machine
    free = gaps(machine, task.parts, machine.locked)
    locked = {feeder.part for feeder in machine.pickable(machine.locked, task.parts)}
    wanted = [task.parts[part] for part in task.counts if part not in locked]
    choices = [{bank.id: bank.slots_for(part) for bank in machine.banks if bank.takes(part)} for part in wanted]
    everywhere = tuple(bank.id for bank in machine.banks)
    for banks in dict.fromkeys([everywhere, *map(tuple, choices)]):
        within = set(banks)
        needed = sum(min(widths.values()) for widths in choices if within.issuperset(widths))
        if needed > (room := sum(gap.slots for gap in free if gap.bank.id in within)):
            where = "" if banks == everywhere else f" of {listed(list(banks))}"
            beside = " beside its locked feeders" if machine.locked else ""
            message = f"the {side} side needs {needed} slots{where}; {machine.id} has {room}{beside}"
            yield Fault(path="machine.banks", message=message)
            return
    held = Counter(feeder.part for feeder in machine.locked)
    for part in wanted:
        if held[part.id] >= part.max_feeders:
            message = f"every reel of {part.id!r} is locked on a bank that it may not be picked from"
            yield Fault(path="machine.loaded", message=message)
        elif not any(gap.holds(part) for gap in free):
            message = f"{machine.id} has no free stretch of slots for the {part.feeder_width:g} mm reel of {part.id!r}"
            yield Fault(path="machine.banks", message=message)
