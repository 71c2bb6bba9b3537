"""What `reelplan solve` writes: files, the result on stdout, and everything else on stderr."""

import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from app.cli.solve_input import refusal
from app.reports import render_report, table_csv
from app.reports.answer import AnyResult
from app.reports.wording import SECONDS, amount, counted, duration, percent
from planning.core.check import CheckedJob
from planning.core.errors import InvalidInput


class Destinations(NamedTuple):
    result: Path | None
    report: Path | None
    tables: Path | None

    def check(self, inputs: Iterable[Path]) -> None:
        """Finds a wrong path before the search, not after it."""
        taken = {path.resolve() for path in inputs}
        for flag, path in (("--output", self.result), ("--report", self.report), ("--tables", self.tables)):
            if path is None:
                continue
            if path.resolve() in taken:
                raise refusal(flag, f"{path} is already one of this command's files")
            if path.exists() and path.is_dir() != (flag == "--tables"):
                raise refusal(flag, f"{path} is a {'folder' if path.is_dir() else 'file'}")
            if not path.parent.is_dir():
                raise refusal(flag, f"there is no folder {path.parent}")
            if not os.access(path if path.exists() else path.parent, os.W_OK):
                raise refusal(flag, f"{path} cannot be written")
            taken.add(path.resolve())

    def write(self, name: str | None, job: CheckedJob, result: AnyResult) -> None:
        """The result goes first: the rest can be made again from it."""
        text = result.model_dump_json().encode() + b"\n"
        if self.result is None:
            sys.stdout.buffer.write(text)
            sys.stdout.buffer.flush()
        else:
            self.result.write_bytes(text)
        if self.report is not None:
            self.report.write_bytes(render_report(name, job.problem, result).encode())
        if self.tables is not None:
            self.tables.mkdir(exist_ok=True)
            for title, build in job.kind.tables.items():
                table = build(job.problem, result.solution, result.breakdown)
                (self.tables / f"{title}.csv").write_bytes(table_csv(table))


def objective_text(result: AnyResult) -> str:
    value = amount(result.objective, result.unit)
    return value if result.unit == SECONDS else f"{value} ({result.unit})"


def summarise(result: AnyResult) -> None:
    findings = [objective_text(result)]
    if result.baseline and result.baseline > result.objective:
        findings.append(f"{percent(1 - result.objective / result.baseline)} under the baseline")
    if result.optimal:
        findings.append("proven optimal")
    elif result.gap is not None:
        findings.append(f"gap to the bound {percent(result.gap)}")
    if result.manual:
        findings.append(f"{counted(len({work.part for work in result.manual}), 'part')} left for hand placement")
    ending = "Stopped" if result.stop_reason == "stopped" else "Solved"
    _say(f"{ending} after {duration(result.solve_time)}: {', '.join(findings)}.")


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        _say(f"warning: {message}")


def complain(error: Exception) -> None:
    if not isinstance(error, InvalidInput):
        _say(f"error: {error}")
        return
    for fault in error.faults:
        _say(f"error: {fault.path}: {fault.message}" if fault.path else f"error: {fault.message}")


def _say(text: str) -> None:
    # Names come from users' files, and must not steer the terminal.
    print("".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text), file=sys.stderr)
