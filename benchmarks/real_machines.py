"""The modelled saving on users' own programs: `python -m benchmarks.real_machines FOLDER`.

The folder may hold Charmhigh and Neoden programs, and folders with an OpenPnP configuration, a job, or both. A job
without a configuration runs on the first that feeds all its parts. Each plan is exported and imported again, and the
command exits with 1 unless that gives the same cycles and time.
"""

import argparse
import math
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from planning import evaluate, solve
from planning.core.errors import PlanningError
from planning.formats import Upload
from planning.formats.machines import MachineImport, MachineSettings, import_machine
from planning.formats.machines.openpnp.configuration import KINDS, kind_of
from planning.formats.machines.readers import format_of
from planning.kinds.placement.model import Program

COLUMNS = {
    "Reels locked": MachineSettings(),
    "Reels moved": MachineSettings(move_reels=True),
    "Moved, same nozzles": MachineSettings(move_reels=True, same_nozzles=True),
}


def programs(folder: Path) -> Iterator[tuple[str, list[list[Upload]]]]:
    """Each with the sets of files to try."""
    folders: dict[Path, list[Upload]] = {}
    for path in sorted(path for path in folder.rglob("*") if path.is_file()):
        upload = Upload(path.name, path.read_bytes())
        if (found := format_of(upload.content)) == "openpnp":
            folders.setdefault(path.parent, []).append(upload)
        elif found:
            yield path.relative_to(folder).as_posix(), [[upload]]
    kinds = {path: {kind_of(upload.content) for upload in uploads} for path, uploads in folders.items()}
    machines = [
        [u for u in folders[path] if kind_of(u.content) in KINDS] for path in folders if "machine" in kinds[path]
    ]
    for path, uploads in folders.items():
        if "job" in kinds[path]:
            choices = [uploads] if "machine" in kinds[path] else [machine + uploads for machine in machines]
            yield path.relative_to(folder).as_posix(), choices


def runnable(choices: list[list[Upload]]) -> list[Upload] | None:
    for uploads in choices:
        try:
            answer = import_machine(uploads, MachineSettings()).answer
        except PlanningError:
            continue
        if answer.program and answer.program.cycles and not any("beyond" in text for text in answer.warnings):
            return uploads
    return None


def seconds_after(imported: MachineImport, time_limit: float) -> float:
    """Raises `PlanningError` unless the plan makes the round trip."""
    start = imported.answer.program
    result = solve(imported.problem(), {"time_limit": time_limit, "start": start and start.model_dump()})
    [export] = imported.export(result.solution)
    back = import_machine([Upload(*file) for file in export.files.items()], MachineSettings())
    if back.answer.program is None or _order(back.answer.program) != _order(result.solution):
        raise PlanningError("the export has other cycles")
    if not math.isclose(evaluate(back.problem(), back.answer.program).objective or 0, result.objective, rel_tol=1e-6):
        raise PlanningError("the export takes another time")
    return result.objective


def _order(program: Program) -> list[object]:
    return [(cycle.picks, cycle.places) for cycle in program.cycles]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time-limit", type=float, default=2, help="seconds for each search")
    arguments, failures, passed_over = parser.parse_args(), [], []
    savings: dict[str, list[float]] = {column: [] for column in COLUMNS}
    print("| Program | Placements | Before, s |", " | ".join(COLUMNS), "|")
    print("|---|" + "---:|" * (2 + len(COLUMNS)))
    for name, choices in programs(arguments.folder):
        if (uploads := runnable(choices)) is None:
            passed_over.append(name)
            continue
        present = import_machine(uploads, MachineSettings())
        before = evaluate(present.problem(), present.answer.program or {})
        cells = [name, str(before.breakdown and before.breakdown.placements), f"{before.objective:.1f}"]
        for column, settings in COLUMNS.items():
            try:
                after = seconds_after(import_machine(uploads, settings), arguments.time_limit)
            except PlanningError as error:
                failures.append(f"{name}, {column.lower()}: {error}")
                cells.append("failed")
            else:
                savings[column].append(1 - after / (before.objective or after))
                cells.append(f"{savings[column][-1]:z.1%}")
        print("|", " | ".join(cells), "|", flush=True)
    print("| Median | | |", " | ".join(f"{median(found or [0]):z.1%}" for found in savings.values()), "|")
    print(f"\nNot runnable as they are: {', '.join(passed_over) or 'none'}.", *failures, sep="\n")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
