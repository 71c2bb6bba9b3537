"""What `reelplan optimise` reads, writes and prints."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from app.errors import invalid
from app.reports.instructions import CAUTION, PAGE_NAME
from app.reports.wording import counted, duration, percent
from planning.formats import Upload
from planning.formats.machines import ImportedMachine, ProgramExport
from planning.formats.upload import MAX_UNPACKED_BYTES, listing, printable

SUFFIXES = (".xml", ".dpv", ".csv")


def sources(given: Sequence[Path], out: Path) -> list[Path]:
    """A folder stands for the files directly in it. Finds a wrong path before the search, not after it."""
    found = []
    for path in given:
        if not path.exists():
            raise invalid("", f"there is no file {path}")
        found += (
            sorted(p for p in path.iterdir() if p.suffix.lower() in SUFFIXES and p.is_file())
            if path.is_dir()
            else [path]
        )
    if not found:
        raise invalid("", "the folder holds no .xml, .dpv or .csv file")
    if sum(path.stat().st_size for path in found) > MAX_UNPACKED_BYTES:
        raise invalid("", f"the files are larger than the limit of {MAX_UNPACKED_BYTES >> 20} MiB")
    if any(path.resolve().parent == out.resolve() and path.suffix.lower() != ".zip" for path in found):
        raise invalid("--out", f"{out} holds your own files, which would be replaced; name another folder")
    nearest = next(folder for folder in (out.absolute(), *out.absolute().parents) if folder.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise invalid("--out", f"{nearest} is not a folder that can be written")
    return found


def uploads(paths: Sequence[Path]) -> list[Upload]:
    return [Upload(str(path.absolute()), path.read_bytes()) for path in paths]


def require_feeders(imported: ImportedMachine, move_reels: bool) -> None:
    """Says so before the search. Only a YY1's file, or OpenPnP's with reels that move, can take a new reel."""
    if imported.board is None or imported.format == "neoden-yy1" or (imported.format == "openpnp" and move_reels):
        return
    served = {feeder.part for feeder in imported.machine.loaded} | {part.id for part in imported.parts if part.manual}
    if unfed := sorted({p.part for p in imported.board.placements if p.fit} - served):
        raise invalid("", f"no feeder holds {listing(unfed)}; set one up for each, or skip its placements")


def write(files: Mapping[str, bytes], out: Path, inputs: Sequence[Path]) -> None:
    for target in (out / name for name in files):
        if target.exists() and any(target.samefile(path) for path in inputs):
            raise invalid("--out", f"{target} is one of your own files, and would be replaced")
    out.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (out / name).write_bytes(content)


def summary(before: float | None, export: ProgramExport, out: Path) -> str:
    loaded = {feeder.key for feeder in export.run.before}
    reels = sum(feeder.key not in loaded for feeder in export.run.after)
    saving = f" ({percent(max(0, 1 - export.seconds / before))} less)" if before else ""
    lines = [
        f"Before: {duration(before) if before else 'unknown, since the files hold no program that runs'}",
        f"After:  {duration(export.seconds)}{saving}, with {counted(reels, 'reel')} to move or load",
        f"These are modelled times. Read {printable(str(out / PAGE_NAME))} before you run the files beside it.",
        CAUTION,
    ]
    return "\n".join(lines)
