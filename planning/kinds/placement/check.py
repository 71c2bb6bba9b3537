"""What is wrong with a placement problem, or worth a warning, before any search."""

from collections.abc import Collection, Iterator, Mapping

from planning.core.errors import Fault
from planning.core.result import ManualWork
from planning.factory import Board, Gantry, Machine, Part, Side
from planning.kinds.placement.model import PlacementProblem
from planning.kinds.placement.rules import feeders_fit
from planning.kinds.placement.task import Task, hand_work
from planning.kinds.placement.tooling.banks import gaps
from planning.kinds.placement.tooling.nozzle_cover import Undecided, fixed_nozzles


def faults(problem: PlacementProblem) -> Iterator[Fault]:
    parts = {part.id: part for part in problem.parts}
    yield from unknown_parts(problem.board, [problem.side], parts, "board")
    yield from loaded_faults(problem.machine, parts, "machine")


def shortages(problem: PlacementProblem) -> Iterator[Fault]:
    task = Task.of(problem)
    yield from _slot_shortages(task, problem.side)
    if reason := nozzle_shortage(task.machine, [task.parts[part] for part in task.counts]):
        yield Fault(path="machine.fixed_heads", message=reason)


def manual(problem: PlacementProblem) -> list[ManualWork]:
    return hand_work(problem.board, problem.side, {part.id: part for part in problem.parts}, [problem.machine])


def warnings(problem: PlacementProblem) -> list[str]:
    found = outline_warnings(problem.board, [problem.side])
    if not Task.of(problem).placements:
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
    strangers = {f"loaded[{i}]" for i, f in enumerate(machine.loaded) if not f.locked and f.part not in parts}
    for violation in feeders_fit(machine, machine.loaded, parts, "loaded"):
        if violation.path not in strangers:
            yield Fault(path=f"{path}.{violation.path}", message=violation.message)


def outline_warnings(board: Board, sides: Collection[Side]) -> list[str]:
    refs = [placement.ref for placement in board.outside_outline() if placement.side in sides]
    return [f"outside the outline of {board.id}: {listed(refs)}"] if refs else []


def listed(names: list[str], most: int = 8) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def nozzle_shortage(machine: Machine, parts: list[Part]) -> str | None:
    try:
        if not isinstance(machine, Gantry) or fixed_nozzles(machine, parts) is not None:
            return None
    except Undecided:
        return None
    fixed = len(set(machine.fixed_heads))
    if fixed == machine.heads:
        return f"the parts need more kinds of nozzle than the {fixed} fixed heads of {machine.id} can carry"
    stuck = [part.id for part in parts if not any(n.changeable and n.fits(part) for n in machine.nozzles)]
    return f"{listed(stuck)} need nozzles that are not changeable; {machine.id} has too few fixed heads ({fixed})"


def _slot_shortages(task: Task, side: Side) -> Iterator[Fault]:
    machine = task.machine
    free = gaps(machine, task.parts, machine.locked)
    locked = {feeder.part for feeder in machine.locked}
    wanted = [task.parts[part] for part in task.counts if part not in locked]
    needed = sum(min(bank.slots_for(part) for bank in machine.banks) for part in wanted)
    if needed > (room := sum(gap.slots for gap in free)):
        beside = " beside its locked feeders" if locked else ""
        yield Fault(
            path="machine.banks", message=f"the {side} side needs {needed} slots; {machine.id} has {room}{beside}"
        )
        return
    for part in wanted:
        if all(gap.bank.slots_for(part) > gap.slots for gap in free):
            message = f"{machine.id} has no free stretch of slots for the {part.feeder_width:g} mm reel of {part.id!r}"
            yield Fault(path="machine.banks", message=message)
