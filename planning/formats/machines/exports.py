"""Each program of a plan as its machine's files, checked by reading them back."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from planning.core.model import Model
from planning.factory import Board, Feeder, Gantry, Machine, PanelPlacement, Part, Side
from planning.formats.machines import read_back
from planning.formats.machines.files import Kept, safe_name
from planning.formats.machines.model import Files, Format, Inexpressible, NewFormat, Planned, Written
from planning.formats.machines.openpnp import new_files
from planning.formats.machines.openpnp import writer as openpnp
from planning.formats.machines.openpnp.configuration import Configuration
from planning.formats.machines.openpnp.times import safe_height
from planning.formats.machines.readers import ROW_FORMATS, read_files
from planning.formats.machines.rows import yy1_new_file
from planning.formats.upload import Unreadable, listing
from planning.kinds.placement.model import PlacementProblem, Program
from planning.kinds.production_plan.model import ProductionPlanProblem, ProductionPlanSolution

KeptFiles = Mapping[tuple[Any, str], bytes]
"""By `machines` or `boards`, and id."""


@dataclass(frozen=True)
class Run:
    """One machine's share of one side."""

    folder: str
    """Empty for a lone program; otherwise it ends with a slash."""
    title: str
    machine: Machine
    board: Board
    side: Side
    program: Program
    before: Sequence[Feeder]
    after: Sequence[Feeder]


@dataclass(frozen=True)
class ProgramExport:
    run: Run
    format: Format
    files: Files
    seconds: float
    nozzles: list[str | None]
    """On each head when a board starts, under the names that the operator knows."""
    left_out: list[str]
    """The side's references that this machine does not place."""
    notes: list[str]


def export_programs(
    problem: Model,
    solution: Model,
    kept: KeptFiles,
    format: NewFormat | None = None,
) -> list[ProgramExport]:
    """Of a `placement` or `production_plan` problem. Raises `Inexpressible` unless every program can be written."""
    if not isinstance(problem, PlacementProblem | ProductionPlanProblem):
        raise Inexpressible("only placement and production_plan jobs have machine programs")
    parts = {part.id: part for part in problem.parts}
    runs: list[Run] = []
    if isinstance(problem, PlacementProblem) and isinstance(solution, Program):
        machine, title = problem.machine, f"{problem.board.id}, {problem.side} side, on {problem.machine.id}"
        after = _set_up(machine, parts, solution)
        runs = [Run("", title, machine, problem.board, problem.side, solution, machine.loaded, after)]
    elif isinstance(problem, ProductionPlanProblem) and isinstance(solution, ProductionPlanSolution):
        runs = list(_runs(problem, solution))
    exports = []
    for run in runs:
        try:
            exports.append(_export(run, parts, kept, format))
        except (Inexpressible, Unreadable) as error:
            raise Inexpressible(f"{run.title}, cannot be exported: {error}") from None
    if not any(export.files for export in exports):
        raise Inexpressible("the plan has nothing for a machine to place")
    return exports


def _set_up(machine: Machine, parts: Mapping[str, Part], program: Program) -> list[Feeder]:
    """The program's feeders, and those loaded ones that neither are in their way nor have moved."""
    banks = {bank.id: bank for bank in machine.banks}

    def slots(feeder: Feeder) -> set[tuple[str, int]]:
        return {(feeder.bank, feeder.slot + step) for step in range(banks[feeder.bank].slots_for(parts[feeder.part]))}

    loaded, taken = {feeder.key for feeder in machine.loaded}, {slot for f in program.feeders for slot in slots(f)}
    moved = {feeder.part for feeder in program.feeders if feeder.key not in loaded}
    staying = [f for f in machine.loaded if f.part in parts and f.part not in moved and not slots(f) & taken]
    return [*program.feeders, *staying]


def _runs(problem: ProductionPlanProblem, solution: ProductionPlanSolution) -> Iterator[Run]:
    lines, orders = {line.id: line for line in problem.lines}, {order.id: order for order in problem.orders}
    number = 0
    for schedule in solution.lines:
        machines = lines[schedule.line].machines
        before: list[Sequence[Feeder]] = [machine.loaded for machine in machines]
        for run in schedule.runs:
            number += 1
            folder = safe_name(f"{number:03} {schedule.line[:30]} {run.order[:40]} {run.side}")
            for place, (machine, program) in enumerate(zip(machines, run.programs, strict=True)):
                title = f"{run.order}, {run.side} side, {run.quantity:,} boards, on {machine.id} of {schedule.line}"
                path, board = f"{folder}/{safe_name(f'{place + 1} {machine.id[:40]}')}/", orders[run.order].board
                yield Run(path, title, machine, board, run.side, program, before[place], program.feeders)
                before[place] = program.feeders


def _export(run: Run, parts: Mapping[str, Part], kept: KeptFiles, wanted: NewFormat | None) -> ProgramExport:
    own, board = (
        Kept.unpacked(kept[key]) if key in kept else None
        for key in (("machines", run.machine.id), ("boards", run.board.id))
    )
    if not isinstance(run.machine, Gantry):
        raise Inexpressible("no format here describes a chip shooter")
    if (format := wanted or (own.format if own else None)) is None:
        raise Inexpressible("the machine was not imported from its own files; ask for format openpnp or neoden-yy1")
    placed = {ref for cycle in run.program.cycles for ref in cycle.places}
    left_out = [p.ref for p in run.board.panel_placements(run.side) if p.ref not in placed]
    if not placed:
        return ProgramExport(run, format, {}, 0, [], left_out, ["This machine places nothing: let the board pass."])

    own = own if own and own.format == format else None
    file_ids = (own.file_ids if own and format == "openpnp" else {}) | (
        board.file_ids if own and board and board.format == format else {}
    )
    planned = Planned(run.machine, run.board, run.side, parts, run.program, run.after, file_ids)
    written = _rewritten(planned, own, board, may_start_anew=bool(wanted)) if own and board else None
    if written is None:
        written = _new(planned, format, own)
        if board:
            written.notes.append(
                f"The board came from a {board.format} file, whose angles may count from another zero."
            )
    names = _tip_names(own) if own and format == "openpnp" else {}
    nozzles = [names.get(id or "", id) for id in run.program.cycles[-1 if own is None else 0].nozzles]
    if own and format != "openpnp":
        nozzles = []
        written.notes.insert(0, "Mount the nozzles as for the file that you sent.")
    return ProgramExport(
        run, format, written.files, read_back.seconds(planned, run.program), nozzles, left_out, written.notes
    )


def _tip_names(own: Kept) -> dict[str, str]:
    return {id: tip.get("name", id) for id, tip in Configuration(own.files).tips.items()}


def _rewritten(planned: Planned, own: Kept, board: Kept, may_start_anew: bool) -> Written | None:
    """The user's own files, or None where the board has none that serve."""
    if board.format != own.format:
        return None
    source = read_files(board.files | own.files if own.format == "openpnp" else board.files)
    if changes := read_back.board_changes(planned, source):
        if may_start_anew:
            return None
        raise Inexpressible(f"the board has changed since it was imported ({listing(changes, 3)}); import it again")
    if own.format == "openpnp":
        written = openpnp.write(own.files, board.files, planned)
    else:
        [(name, content)], row_format = board.files.items(), ROW_FORMATS[own.format]
        written = row_format.write(row_format.read(name, content), planned)
    back, before = read_files(written.files), read_back.on_table(source)
    read_back.require_placements(
        {ref: before[ref] for ref in read_back.planned_placements(planned)}, read_back.on_table(back)
    )
    read_back.require_tooling(planned, read_back.require_cycles(planned.program, back))
    return written


def _new(planned: Planned, format: Format, own: Kept | None) -> Written:
    if format == "openpnp":
        return _new_openpnp(planned, own)
    if format != "neoden-yy1":
        raise Inexpressible(f"a {format} file is only rewritten, and this board did not come from one")
    written, cell = yy1_new_file.write(planned), yy1_new_file.cell
    back = read_files(written.files)
    placements = read_back.planned_placements(planned)
    feeders = {f.part: f.bank for f in back.machine.loaded}
    numbers = {
        pick.ref: yy1_new_file.feeder_number(planned.machine, pick.bank, pick.slot)
        for cycle in planned.program.cycles
        for pick in cycle.picks
    }
    read_back.require_placements(
        {cell(ref).strip(): p._replace(part=f"on feeder {numbers[ref]}") for ref, p in placements.items()},
        {
            p.ref: PanelPlacement(p.ref, f"on feeder {feeders.get(p.part)}", p.x, p.y, p.rotation)
            for p in (back.board.placements if back.board else [])
        },
    )
    read_back.require_cycles(planned.program, back, lambda ref: cell(ref).strip())
    return written


def _new_openpnp(planned: Planned, own: Kept | None) -> Written:
    files, ours = (own.files, planned) if own else new_files.new_configuration(planned)
    written = openpnp.write(files, new_files.new_job(ours, safe_height(Configuration(files))), ours)
    back, origin = read_files(written.files), planned.machine.board_origin
    wanted = {
        ref: p._replace(x=p.x + origin.x, y=p.y + origin.y) for ref, p in read_back.planned_placements(ours).items()
    }
    read_back.require_placements(wanted, read_back.on_table(back))
    found = read_back.require_cycles(ours.program, back)
    if own:
        read_back.require_tooling(planned, found)
        return Written(written.files, [*new_files.JOB_NOTES, *written.notes])
    notes = [*new_files.CONFIGURATION_NOTES, *new_files.JOB_NOTES]
    if back.board:
        parts = {part.id: part for part in back.parts}
        as_read = replace(ours, machine=back.machine, board=back.board, side=back.side, parts=parts)
        if abs((taken := read_back.seconds(as_read, found)) - read_back.seconds(planned, planned.program)) > 0.005:
            notes.append(f"OpenPnP picks, aligns and changes tips one nozzle at a time, so it needs {taken:.2f} s.")
    return Written(written.files, notes)
