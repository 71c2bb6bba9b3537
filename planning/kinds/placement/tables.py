"""A program as sheets: the feeder set-up, and the placements in order."""

from collections import Counter
from collections.abc import Iterator

from planning.core.kind import Cell, Table
from planning.kinds.placement.model import PlacementBreakdown, PlacementProblem, Program
from planning.kinds.placement.task import Task

SETUP_COLUMNS = ("bank", "slot", "slots", "part", "value", "package", "feeder_width_mm", "picks", "locked")
PROGRAM_COLUMNS = (
    *("sequence", "cycle", "ref", "part", "x_mm", "y_mm", "rotation_deg"),
    *("head", "nozzle", "bank", "slot", "pick_order"),
)


def setup(problem: PlacementProblem, program: Program, _: PlacementBreakdown) -> Table:
    return Table(SETUP_COLUMNS, list(setup_rows(Task.of(problem), program)))


def placements(problem: PlacementProblem, program: Program, _: PlacementBreakdown) -> Table:
    return Table(PROGRAM_COLUMNS, list(program_rows(Task.of(problem), program)))


def setup_rows(task: Task, program: Program) -> Iterator[list[Cell]]:
    picks = Counter((pick.bank, pick.slot) for cycle in program.cycles for pick in cycle.picks)
    locked = {feeder.key for feeder in task.machine.locked}
    for bank in task.machine.banks:
        for feeder in sorted((f for f in program.feeders if f.bank == bank.id), key=lambda f: f.slot):
            part = task.parts[feeder.part]
            described: list[Cell] = [part.id, part.value, part.package, part.feeder_width]
            used = picks[bank.id, feeder.slot]
            yield [bank.id, feeder.slot, bank.slots_for(part), *described, used, feeder.key in locked]


def program_rows(task: Task, program: Program) -> Iterator[list[Cell]]:
    """Coordinates are from the outline's corner, and rotations as the machine sees them."""
    placements = {placement.ref: placement for placement in task.placements}
    sequence = 0
    for number, cycle in enumerate(program.cycles, 1):
        picks = {pick.ref: (order, pick) for order, pick in enumerate(cycle.picks, 1)}
        for ref in cycle.places:
            placement, (order, pick) = placements[ref], picks[ref]
            nozzle = cycle.nozzles[pick.head - 1] if pick.head <= len(cycle.nozzles) else None
            position = round(placement.x, 4), round(placement.y, 4), round(placement.rotation, 4)
            sequence += 1
            yield [sequence, number, ref, placement.part, *position, pick.head, nozzle, pick.bank, pick.slot, order]
