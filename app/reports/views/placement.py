"""Where a program's time goes, the machine cycle by cycle, and the feeder set-up sheet."""

from collections import Counter
from collections.abc import Iterator

from markupsafe import Markup

from app.reports.blocks import TICK_BOX, Entry, Fact, Section, View, sheet, titled
from app.reports.charts.bars import time_shares
from app.reports.charts.stepper import stepper
from app.reports.markup import tag
from app.reports.wording import listed, number, span
from planning.core.result import Result
from planning.factory import Gantry, Machine
from planning.kinds.placement.model import PlacementBreakdown, PlacementProblem, Program
from planning.kinds.placement.task import Task


def view(problem: PlacementProblem, result: Result[Program, PlacementBreakdown]) -> View:
    task, program, times = Task.of(problem), result.solution, result.breakdown
    board, machine = problem.board, problem.machine
    facts = [
        Fact("Placements", number(times.placements)),
        Fact("Placements per hour", number(round(times.placements_per_hour or 0))),
        Fact("Parts", number(len(task.counts))),
        Fact("Feeders", number(len(program.feeders))),
    ]
    if isinstance(machine, Gantry):
        facts += [
            Fact("Cycles", number(times.cycles)),
            Fact("Pick strokes", number(times.strokes)),
            Fact("Nozzle changes", number(times.nozzles_changed)),
        ]
    sections = [
        Section("Where the time goes", _times(machine, times)),
        Section("Feeder set-up sheet", _setup(task, program), handout=True),
    ]
    if program.cycles:
        sections.insert(0, Section("The machine, cycle by cycle", stepper(task, board, program)))
    panel = f" in a panel of {board.copies:,}" if board.copies > 1 else ""
    subject = f"{board.id}{panel}, {problem.side} side, on {machine.id}"
    return View("Placement program", subject, "Time for one " + ("panel" if panel else "board"), facts, sections)


def _times(machine: Machine, times: PlacementBreakdown) -> Markup:
    if not isinstance(machine, Gantry):
        return time_shares({"Turning the turret": times.placing, "Waiting for the table or carrier": times.travel})
    return time_shares(
        {
            "Travel": times.travel,
            "Picking": times.picking,
            "Placing": times.placing,
            "Camera": times.camera,
            "Nozzle changes": times.nozzle_changes,
        }
    )


def _setup(task: Task, program: Program) -> Markup:
    gone = {feeder.key for feeder in task.machine.loaded} - {feeder.key for feeder in program.feeders}
    take_off = sheet(["", "Slot", "Part"], ((TICK_BOX, f"{bank} {slot}", part) for bank, slot, part in sorted(gone)))
    feeders = sheet(["", "Slot", "Part", "Value and package", ">Width", ">Picks", "To do"], _feeders(task, program))
    first = titled("Take off first", take_off) if gone else Markup()
    return _nozzles(task.machine, program) + first + titled("Feeders", feeders)


def _feeders(task: Task, program: Program) -> Iterator[tuple[Entry, ...]]:
    picks = Counter((pick.bank, pick.slot) for cycle in program.cycles for pick in cycle.picks)
    present = {feeder.key: "locked" if feeder.locked else "stays" for feeder in task.machine.loaded}
    for bank in task.machine.banks:
        for feeder in sorted((each for each in program.feeders if each.bank == bank.id), key=lambda each: each.slot):
            part = task.parts[feeder.part]
            yield (
                TICK_BOX,
                f"{bank.id} {span(feeder.slot, feeder.slot + bank.slots_for(part) - 1)}",
                part.id,
                " ".join(text for text in (part.value, part.package) if text and text not in part.id),
                f"{number(part.feeder_width)} mm",
                picks[bank.id, feeder.slot],
                present.get(feeder.key, tag("b", "load")) if present else None,
            )


def _nozzles(machine: Machine, program: Program) -> Markup:
    if not (isinstance(machine, Gantry) and machine.nozzles and program.cycles):
        return Markup()
    most: Counter[str | None] = Counter()
    for cycle in program.cycles:
        most |= Counter(cycle.nozzles)
    # A program begins with the nozzles that it ends with.
    mounted = list(enumerate(program.cycles[-1].nozzles, 1))
    rows = (
        (
            TICK_BOX,
            nozzle.id,
            listed([str(head) for head, on in mounted if on == nozzle.id], 64) or "–",
            most[nozzle.id],
        )
        for nozzle in machine.nozzles
        if most[nozzle.id]
    )
    return titled("Nozzles", sheet(["", "Nozzle", "On these heads at the start", ">Copies needed"], rows))
