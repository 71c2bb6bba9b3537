"""Fits a machine's files to the library: its parts' ids, the machine that it replaces, and what is kept for exports."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple, Protocol

from planning.core.errors import Fault, InvalidInput
from planning.core.model import Model
from planning.factory import Board, Gantry, Machine, Part
from planning.factory.limits import MAX_BANKS
from planning.formats.machines.exports import ProgramExport, export_programs
from planning.formats.machines.files import Kept, gathered
from planning.formats.machines.model import Contents, Files, ImportedMachine, Inexpressible, MachineSettings, point
from planning.formats.machines.openpnp.configuration import configuration_files, kind_of
from planning.formats.machines.part_ids import take_library_parts
from planning.formats.machines.readers import format_of, read_files
from planning.formats.machines.rows.yy1_nozzles import other_endings
from planning.formats.upload import Unreadable, Upload
from planning.kinds.placement.evaluate import evaluate
from planning.kinds.placement.model import PlacementProblem, Program

MEASURED_ON_BANKS = ("pick_delay", "feed_time")
MEASURED = ("motion", "camera_time", "nozzle_change_time", "nozzle_stop_time", "pick_time", "place_time")
"""What a user may have calibrated since the last import."""


class Library(Protocol):
    """What is stored already."""

    def parts(self, ids: Iterable[str]) -> Mapping[str, Part]: ...

    def machine(self, id: str) -> tuple[Machine, bytes | None] | None:
        """With its kept files."""

    def board_files(self, id: str) -> bytes | None:
        """None if there is no such board, and empty if it has no kept files."""


class MachineImport(NamedTuple):
    answer: ImportedMachine
    machine_files: bytes
    board_files: bytes | None

    def problem(self) -> PlacementProblem:
        answer = self.answer
        if answer.board is None or answer.side is None:
            advice = "; add the job and its boards" if answer.format == "openpnp" else ""
            raise InvalidInput([Fault(path="", message=f"the files hold no placements{advice}")])
        return PlacementProblem(
            kind="placement", board=answer.board, machine=answer.machine, side=answer.side, parts=answer.parts
        )

    def export(self, program: Program) -> list[ProgramExport]:
        """Of a solution to `problem`."""
        problem = self.problem()
        kept = {("machines", problem.machine.id): self.machine_files, ("boards", problem.board.id): self.board_files}
        return export_programs(problem, program, {key: files for key, files in kept.items() if files})

    def export_nearest(self, program: Program) -> list[ProgramExport]:
        """Where a YY1 cannot run the plan, the fastest program that it can: the same cycles, or the present ones."""
        try:
            return self.export(program)
        except Inexpressible:
            problem, present = self.problem(), self.answer.program
            if self.answer.format != "neoden-yy1" or present is None:
                raise
            scored = [(evaluate(problem, other), other) for other in (present, *other_endings(program, present))]
            legal = [(score.objective or 0, other) for score, other in scored if score.feasible]
            for _, other in sorted(legal, key=lambda pair: pair[0]):
                with suppress(Inexpressible):
                    return self.export(other)
            raise


class _Earlier(NamedTuple):
    machine: Gantry
    kept: Kept


def import_machine(
    uploads: Sequence[Upload], settings: MachineSettings, library: Library | None = None
) -> MachineImport:
    try:
        files = gathered(uploads)
        base = _earlier(settings.id, library) if settings.id and _is_job_alone(files) else None
        if base and base.kept.format != "openpnp":
            raise Unreadable(f"an OpenPnP job cannot run on {settings.id}, a {base.kept.format}", setting="id")
        contents = read_files(files | base.kept.files if base else files, settings.same_nozzles)
    except Unreadable as error:
        raise InvalidInput(Fault(path=error.setting or "file", message=text) for text in error.messages) from None
    id = settings.id or contents.machine.id
    earlier = base or _earlier(id, library)
    known = base.kept.file_ids if base else {}
    find = library.parts if library else lambda _: {}
    file_ids = known | take_library_parts(contents, id, settings.move_reels, find, known)
    if base:
        contents.machine = _on_stored_machine(contents, base.machine, settings.move_reels)
        lacking = {feeder.part for feeder in contents.machine.loaded} - {part.id for part in contents.parts}
        contents.parts += find(sorted(lacking)).values()
    else:
        loaded = [feeder.model_copy(update={"locked": not settings.move_reels}) for feeder in contents.machine.loaded]
        contents.machine = contents.machine.model_copy(update={"id": id, "loaded": loaded})
        if earlier and earlier.kept.format == contents.format:
            contents.machine = _with_what_was_known(contents, earlier)
    if earlier and contents.board:
        _keep_board_origin(contents, contents.board, earlier.machine)
    if contents.board:
        contents.board = contents.board.model_copy(update={"id": _board_id(contents.board.id, id, library)})
        _drop_illegal_program(contents, contents.board)
    return MachineImport(
        _answer(contents),
        Kept(contents.format, id, contents.machine_files, file_ids).packed(),
        Kept(contents.format, id, contents.board_files, file_ids).packed() if contents.board else None,
    )


def _answer(contents: Contents) -> ImportedMachine:
    return ImportedMachine(
        machine=contents.machine,
        parts=contents.parts,
        board=contents.board,
        side=contents.side if contents.board else None,
        program=contents.program,
        format=contents.format,
        assumed=contents.assumed,
        warnings=contents.warnings,
    )


def _is_job_alone(files: Files) -> bool:
    formats = set(map(format_of, files.values())) - {None}
    has_job = any(kind_of(content) == "job" for content in files.values())
    return formats == {"openpnp"} and has_job and "machine.xml" not in configuration_files(files)


def _earlier(id: str, library: Library | None) -> _Earlier | None:
    machine, kept = (library.machine(id) if library else None) or (None, None)
    return _Earlier(machine, Kept.unpacked(kept)) if isinstance(machine, Gantry) and kept else None


def _on_stored_machine(contents: Contents, stored: Gantry, move_reels: bool) -> Gantry:
    loaded = [feeder.model_copy(update={"locked": feeder.locked and not move_reels}) for feeder in stored.loaded]
    origin = contents.machine.board_origin if contents.board else stored.board_origin
    return stored.model_copy(update={"loaded": loaded, "board_origin": origin})


def _with_what_was_known(contents: Contents, earlier: _Earlier) -> Gantry:
    """Times that were calibrated or edited stay. So do the feeders and nozzles that only an earlier program named."""

    def edits(stored: Model, as_read: Model | None, fields: Sequence[str]) -> dict[str, object]:
        return {
            name: getattr(stored, name) for name in fields if getattr(stored, name) != getattr(as_read or stored, name)
        }

    as_read = read_files(earlier.kept.files).machine
    stored_banks, read_banks = ({bank.id: bank for bank in machine.banks} for machine in (earlier.machine, as_read))
    banks = [
        bank.model_copy(update=edits(stored_banks.pop(bank.id), read_banks.get(bank.id), MEASURED_ON_BANKS))
        if bank.id in stored_banks
        else bank
        for bank in contents.machine.banks
    ]
    known: dict[str, object] = {"banks": banks}
    if contents.format != "openpnp":
        banks += [*stored_banks.values()][: MAX_BANKS - len(banks)]
        ours = {nozzle.id for nozzle in contents.machine.nozzles}
        known["nozzles"] = [*contents.machine.nozzles, *(n for n in earlier.machine.nozzles if n.id not in ours)]
        known["fixed_heads"] = [head for head in contents.machine.fixed_heads if head in earlier.machine.fixed_heads]
    if edited := edits(earlier.machine, as_read, MEASURED):
        contents.warnings.append(f"the stored machine's {', '.join(edited)} had been changed, and stay so")
    return contents.machine.model_copy(update=known | edited)


def _keep_board_origin(contents: Contents, board: Board, earlier: Gantry) -> None:
    """Widens the outline to the stored machine's corner, so that the boards imported before stay where they were."""
    across = contents.machine.board_origin.x - earlier.board_origin.x
    up = contents.machine.board_origin.y - earlier.board_origin.y
    if across >= 0 and up >= 0:
        edges = board.edges()
        x = edges.x - across if contents.side == "top" else edges.x
        wider = {"x": x, "y": edges.y - up, "width": edges.width + across, "height": edges.height + up}
        contents.board = board.model_copy(update={"outline": edges.model_copy(update=wider)})
        contents.machine = contents.machine.model_copy(update={"board_origin": point(earlier.board_origin.xy)})


def _board_id(id: str, machine: str, library: Library | None) -> str:
    """Only the same machine's import replaces a board."""
    kept = library.board_files(id) if library else None
    if kept is None or (kept and Kept.unpacked(kept).machine == machine):
        return id
    return f"{id} ({machine[:100]})"


def _drop_illegal_program(contents: Contents, board: Board) -> None:
    if contents.program is None:
        return
    problem = PlacementProblem(
        kind="placement", board=board, machine=contents.machine, side=contents.side, parts=contents.parts
    )
    if violations := evaluate(problem, contents.program).violations:
        contents.program = None
        contents.warnings.append(f"the present program breaks a rule, and is left out: {violations[0].message}")
