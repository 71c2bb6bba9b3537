"""Each program of a plan as its machine's files, checked by reading them back."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from planning.core.model import Model
from planning.factory import Gantry, PanelPlacement, Part
from planning.formats.machines import read_back
from planning.formats.machines.files import Kept
from planning.formats.machines.model import Files, Format, Inexpressible, NewFormat, Planned, Written
from planning.formats.machines.openpnp import new_files
from planning.formats.machines.openpnp import writer as openpnp
from planning.formats.machines.openpnp.configuration import Configuration
from planning.formats.machines.openpnp.times import safe_height
from planning.formats.machines.readers import ROW_FORMATS, read_files
from planning.formats.machines.rows import yy1_new_file
from planning.formats.machines.runs import Run, runs_of
from planning.formats.upload import Unreadable, listing
from planning.kinds.placement.model import PlacementProblem
from planning.kinds.production_plan.model import ProductionPlanProblem

KeptFiles = Mapping[tuple[Any, str], bytes]
"""By `machines` or `boards`, and id."""


@dataclass(frozen=True)
class ProgramExport:
    run: Run
    files: Files
    seconds: float
    nozzles: list[str]
    """What to start with, in words."""
    left_out: list[str]
    """The side's references that this machine does not place."""
    notes: list[str]


def export_programs(
    problem: Model, solution: Model, kept: KeptFiles, format: NewFormat | None = None
) -> list[ProgramExport]:
    """Of a `placement` or `production_plan` problem. Raises `Inexpressible` unless every program can be written."""
    if not isinstance(problem, PlacementProblem | ProductionPlanProblem):
        raise Inexpressible("only placement and production_plan jobs have machine programs")
    parts = {part.id: part for part in problem.parts}
    exports = []
    for run in runs_of(problem, solution, parts):
        try:
            exports.append(_export(run, parts, kept, format))
        except (Inexpressible, Unreadable) as error:
            raise Inexpressible(f"{run.title}, cannot be exported: {error}") from None
    if not any(export.files for export in exports):
        raise Inexpressible("the plan has nothing for a machine to place")
    return exports


def _export(run: Run, parts: Mapping[str, Part], kept: KeptFiles, wanted: NewFormat | None) -> ProgramExport:
    own, board = _unpacked(kept, "machines", run.machine.id), _unpacked(kept, "boards", run.board.id)
    if not isinstance(run.machine, Gantry):
        raise Inexpressible("no format here describes a chip shooter")
    if (format := wanted or (own.format if own else None)) is None:
        raise Inexpressible("the machine was not imported from its own files; ask for format openpnp or neoden-yy1")
    placed = {ref for cycle in run.program.cycles for ref in cycle.places}
    left_out = [p.ref for p in run.board.panel_placements(run.side) if p.ref not in placed]
    if not placed:
        return ProgramExport(run, {}, 0, [], left_out, ["This machine places nothing: let the board pass."])

    own = own if own and own.format == format else None
    planned = Planned(run.machine, run.board, run.side, parts, run.program, run.after, _file_ids(own, board))
    written = _rewritten(planned, own, board, may_start_anew=bool(wanted)) if own and board else None
    if written is None:
        written = _new(planned, format, own)
        if board:
            written.notes.append(f"The board came from a {board.format} file, whose angles may have another zero.")
    elif own and board and board.machine != own.machine:
        written.notes.append(
            f"The board's files came from the machine {board.machine}. Teach the positions in them again on this one."
        )
    seconds = read_back.seconds(planned, run.program)
    return ProgramExport(run, written.files, seconds, _first_nozzles(run, own), left_out, written.notes)


def _unpacked(kept: KeptFiles, resource: str, id: str) -> Kept | None:
    return Kept.unpacked(kept[resource, id]) if (resource, id) in kept else None


def _file_ids(own: Kept | None, board: Kept | None) -> dict[str, str]:
    """A row file names its parts for itself alone, while OpenPnP's jobs share the configuration's."""
    shared = own.file_ids if own and own.format == "openpnp" else {}
    return shared | (board.file_ids if own and board and board.format == own.format else {})


def _first_nozzles(run: Run, own: Kept | None) -> list[str]:
    """Under the names that the operator knows. A new file expects them as the last cycle leaves them."""
    if own and own.format != "openpnp":
        return ["each head's nozzle as for the file that you sent"]
    names = {id: tip.get("name", id) for id, tip in Configuration(own.files).tips.items()} if own else {}
    mounted = enumerate(run.program.cycles[0 if own else -1].nozzles, 1)
    return [f"{names.get(id, id)} on head {head}" for head, id in mounted if id]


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
    return _new_yy1(planned)


def _new_yy1(planned: Planned) -> Written:
    """Its text is plainer than ours, so a row's part is checked by its feeder."""
    written, cell = yy1_new_file.write(planned), yy1_new_file.cell
    back = read_files(written.files)
    placements = read_back.planned_placements(planned)
    feeders = {f.part: f.bank for f in back.machine.loaded}
    by_slot = yy1_new_file.feeder_numbers(planned)
    numbers = {pick.ref: by_slot[pick.bank, pick.slot] for cycle in planned.program.cycles for pick in cycle.picks}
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
