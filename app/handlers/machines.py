"""Imports a machine's own files, exports a job's programs, and calibrates a machine."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from pydantic import TypeAdapter
from pydantic_core import from_json

from app.errors import invalid
from app.handlers.body import read_object
from app.handlers.resolver import Resolver
from app.reports.instructions import export_files
from app.store import Store
from app.store.condition import Condition
from app.store.entries import board_entry, machine_entry
from app.store.library import Change
from planning.core.check import parse
from planning.core.registry import kind_named
from planning.factory import Machine, Part
from planning.formats import Upload, machines
from planning.formats.machines.files import zipped
from planning.kinds.placement.calibration.model import Measurements


class SavedMachine(NamedTuple):
    answer: str
    """The JSON of an `ImportedMachine`."""
    etag: str | None
    is_new: bool


class _Library:
    """The library as an import sees it, within the import's own transaction."""

    def __init__(self, change: Change) -> None:
        self._change = change

    def parts(self, ids: Iterable[str]) -> Mapping[str, Part]:
        return self._change.parts(ids)

    def machine(self, id: str) -> tuple[Machine, bytes | None] | None:
        if body := self._change.find("machines", [id]).get(id):
            return TypeAdapter(Machine).validate_json(body), self._change.files("machines", [id]).get(id)
        return None

    def board_files(self, id: str) -> bytes | None:
        return self._change.files("boards", [id]).get(id, b"") if self._change.check("boards", [id]) else None


def import_machine(
    store: Store, files: Sequence[Upload], settings: machines.MachineSettings, condition: Condition, dry_run: bool
) -> SavedMachine:
    with store.library.change(dry_run) as change:
        answer, machine_files, board_files = machines.import_machine(files, settings, _Library(change))
        entry = machine_entry(answer.machine, machine_files)
        is_new = change.put([entry], condition, lacking=answer.parts) == 1
        if not is_new and not dry_run:
            answer.warnings.append(f"the stored machine {entry.id!r} was updated")
        if answer.board and not change.put([board_entry(answer.board, board_files)]) and not dry_run:
            answer.warnings.append(f"the stored board {answer.board.id!r} was replaced")
    return SavedMachine(answer.model_dump_json(), None if dry_run else entry.etag, is_new and not dry_run)


def export(store: Store, job_id: str, format: machines.NewFormat | None) -> bytes:
    kind = kind_named(store.jobs.get(job_id).kind)
    solution = kind.solution.model_validate(from_json(store.jobs.result(job_id))["solution"])
    problem = kind.problem.model_validate(from_json(store.jobs.problem(job_id)))
    try:
        return zipped(export_files(machines.export_programs(problem, solution, store.jobs.files(job_id), format)))
    except machines.Inexpressible as error:
        raise invalid("", str(error)) from None


def calibration(store: Store, body: bytes) -> str:
    # scipy is slow to load, and only this request needs it.
    from planning.kinds.placement.calibration.fit import calibrate

    given = read_object(body)
    resolver, samples = Resolver(store), given.get("samples")
    samples = [sample for sample in samples if isinstance(sample, dict)] if isinstance(samples, list) else []
    resolver.replace(given, "machine", "machines", "machine")
    for index, sample in enumerate(samples):
        resolver.replace(sample, "board", "boards", f"samples[{index}].board")
    set_ups = [{"loaded": program.get("feeders")} for s in samples if isinstance(program := s.get("program"), dict)]
    resolver.add_parts(given, [sample.get("board") for sample in samples], set_ups)
    return calibrate(parse(Measurements, given, "")).model_dump_json()
