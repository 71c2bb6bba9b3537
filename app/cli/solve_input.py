"""Turns the files named on the command line into a job."""

import json
import sys
from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

from planning.core.check import CheckedJob, check_job, parse
from planning.core.errors import Fault, InvalidInput
from planning.core.model import Model, Text
from planning.core.options import Options
from planning.factory import Board, Side
from planning.factory.board import SIDES
from planning.factory.ready import ready_lines, ready_machines
from planning.formats import ImportSettings, Upload, import_board


class JobFile(Model):
    """The body of `POST /v1/jobs`."""

    problem: dict[str, Any]
    options: dict[str, Any] = {}
    name: Text | None = None


class Request(NamedTuple):
    name: str | None
    problem: dict[str, Any]
    options: dict[str, Any]
    warnings: list[str]

    def checked(self, overruled: dict[str, Any], start: Path | None) -> CheckedJob:
        options = self.options | overruled
        if start is not None:
            earlier = _json_object(start)
            options["start"] = earlier.get("solution", earlier)
        return check_job(self.problem, options)


def refusal(place: object, message: str) -> InvalidInput:
    return InvalidInput([Fault.model_construct(path=str(place), message=message)])


def job_file(files: Sequence[Path], reading: dict[str, Any]) -> Request:
    if reading or len(files) > 1:
        raise refusal("--machine", f"placement files need a machine: {_machine_choices()}")
    given = _json_object(files[0], f"; to plan a placement file, add --machine with {_machine_choices()}")
    # Notes beside a job, such as a benchmark's reference value, do no harm. A misspelt or misplaced option does.
    ours = [*JobFile.model_fields, *Options.model_fields]
    notes = [key for key in given if not get_close_matches(key.lower(), ours, cutoff=0.75)]
    job = parse(JobFile, {key: value for key, value in given.items() if key not in notes}, "")
    warnings = [f"these fields are no part of a job, and were not used: {', '.join(notes)}"] if notes else []
    return Request(job.name, _with_ready_equipment(job.problem), job.options, warnings)


def board_job(files: Sequence[Path], machine: str, reading: dict[str, Any]) -> Request:
    equipment = _machine(machine)
    settings = {name: value for name, value in reading.items() if name != "bom"}
    for table in settings.keys() & {"columns", "bom_columns"}:
        settings[table] = dict(map(_column, settings[table]))
    bom = _upload(reading["bom"]) if "bom" in reading else None
    imported = import_board([_upload(file) for file in files], bom, parse(ImportSettings, settings, ""))
    side, warnings = _side(imported.board, reading.get("side"))
    problem = {
        "kind": "placement",
        "board": imported.board,
        "parts": imported.parts,
        "machine": equipment,
        "side": side,
    }
    return Request(None, problem, {}, [*imported.warnings, *warnings])


def _side(board: Board, asked: Side | None) -> tuple[Side, list[str]]:
    fitted = [side for side in SIDES if board.panel_placements(side)]
    if asked and asked not in fitted:
        raise refusal("--side", f"the board has nothing to place on its {asked} side")
    if not asked and len(fitted) == 2:
        return "top", ["the board has parts on both sides, and this plan is for the top; --side bottom plans the other"]
    return asked or (fitted[0] if fitted else "top"), []


def _column(flag: str) -> tuple[str, str | int]:
    field, equals, header = flag.partition("=")
    if not equals:
        raise refusal("--column", f"{flag!r} is not of the form FIELD=HEADER")
    return field, int(header) if header.isdecimal() else header


def _machine(named: str) -> object:
    ready = {machine.id: machine for machine in ready_machines()}
    if named not in ready and not Path(named).exists():
        raise refusal("--machine", f"there is no machine {named!r}; give {_machine_choices()}")
    return ready.get(named) or _json_object(Path(named))


def _machine_choices() -> str:
    return f"{', '.join(machine.id for machine in ready_machines())}, or a machine's JSON file"


def _with_ready_equipment(problem: dict[str, Any]) -> dict[str, Any]:
    """With no database, the only ids that can stand for objects are those of the ready machines and lines."""
    resolved = dict(problem)
    if problem.get("kind") == "placement":
        for field, ready in (("machine", ready_machines()), ("board", [])):
            if field in problem:
                resolved[field] = _looked_up(problem[field], ready, f"problem.{field}")
    if problem.get("kind") == "production_plan" and isinstance(lines := problem.get("lines"), list):
        resolved["lines"] = [_looked_up(line, ready_lines(), f"problem.lines[{at}]") for at, line in enumerate(lines)]
    return resolved


def _looked_up(given: object, ready: Sequence[Any], path: str) -> object:
    if not isinstance(given, str):
        return given
    for equipment in ready:
        if equipment.id == given:
            return equipment
    raise refusal(path, f"{given!r} is a stored id, and there is no store here; give the object itself")


def _upload(file: Path) -> Upload:
    try:
        return Upload(file.name, sys.stdin.buffer.read() if str(file) == "-" else file.read_bytes())
    except OSError as error:
        raise refusal(file, error.strerror or "cannot be read") from None


def _json_object(file: Path, advice: str = "") -> dict[str, Any]:
    try:
        found = json.loads(_upload(file).content)
    except (ValueError, RecursionError) as error:
        raise refusal(file, f"this is not JSON ({error}){advice}") from None
    if not isinstance(found, dict):
        raise refusal(file, "this is not a JSON object")
    return found
