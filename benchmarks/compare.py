"""Runs `auto` beside each published method at equal time: `python -m benchmarks.compare --help`."""

import json
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, fields
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Annotated, Any

import typer

from benchmarks import report
from benchmarks.cases import Case, UnreadableCase, generated_cases, stored_cases
from benchmarks.trial import Outcome, Record, Trial, run_trial
from planning.core.check import check_problem, parse
from planning.core.errors import InvalidInput
from planning.core.options import Options
from planning.core.registry import KIND_NAMES

Planned = tuple[Trial, dict[str, Any], dict[str, Any]]
"""A trial with its problem and options."""

ALL_THE_TIME = {"repeats": 10**6}
"""Parameters with which a published method starts afresh until the time is up. Others are restarted from outside."""
ONCE = {"runs": 1}
LONGEST_RUN = 3600

cli = typer.Typer(add_completion=False, pretty_exceptions_enable=False)


@cli.command()
def compare(
    paths: Annotated[
        list[Path] | None, typer.Argument(exists=True, help="Case files or folders. Default: the generated cases.")
    ] = None,
    kind: Annotated[list[str] | None, typer.Option(help="Only this kind. Repeatable.")] = None,
    case: Annotated[
        list[str] | None, typer.Option(help="Only cases whose name holds this pattern. Repeatable.")
    ] = None,
    method: Annotated[list[str] | None, typer.Option(help="Only this method. Repeatable.")] = None,
    seed: Annotated[list[int] | None, typer.Option(help="Run with this seed. Repeatable. Default: the case's.")] = None,
    time_limit: Annotated[float | None, typer.Option(help="Seconds for each run. Default: the case's.")] = None,
    threads: Annotated[int | None, typer.Option(help="Threads for each run. Default: the case's.")] = None,
    to_end: Annotated[bool, typer.Option(help="Run each published method once, to its own end.")] = False,
    resources: Annotated[bool, typer.Option(help="Also print the time to a first plan, and peak memory.")] = False,
    json_file: Annotated[Path | None, typer.Option("--json", dir_okay=False, help="Write every run here.")] = None,
    saved: Annotated[
        list[Path] | None, typer.Option("--from", exists=True, help="Print the runs that --json wrote. Repeatable.")
    ] = None,
) -> None:
    """Solves each case by every method that fits it, one run at a time, and prints a Markdown table for each kind."""
    if saved:
        _print_tables([record for file in saved for record in _load(file)], resources)
        return
    if to_end:
        time_limit = time_limit or LONGEST_RUN
    overrides = {name: value for name, value in (("time_limit", time_limit), ("threads", threads)) if value is not None}
    plan = [
        planned
        for name, chosen in _cases(paths or [], kind or [], case or [])
        for planned in _trials(name, chosen, method or [], seed or [], overrides, to_end)
    ]
    if not plan:
        raise typer.BadParameter("no case and method match")
    _save(json_file, [])  # a path that cannot be written should fail before the hours of solving
    print(f"{len(plan)} runs, {sum(trial.time_limit for trial, _, _ in plan) / 60:.1f} min at most", file=sys.stderr)
    records: list[Record] = []
    for trial, problem, options in plan:
        outcome = run_trial(trial, problem, options, trial.method != "auto" and not (to_end or options["iterations"]))
        records.append((trial, outcome))
        figure = outcome if isinstance(outcome, str) else f"{outcome.objective:g} in {outcome.solve_time:.1f} s"
        print(f"{trial.kind} {trial.case} {trial.method} seed {trial.seed}: {figure}", file=sys.stderr)
        _save(json_file, records)
    _print_tables(records, resources)
    raise typer.Exit(any(isinstance(outcome, str) for _, outcome in records))


def _cases(paths: Sequence[Path], kinds: Sequence[str], patterns: Sequence[str]) -> Iterator[tuple[str, Case]]:
    if unknown := set(kinds) - set(KIND_NAMES):
        raise typer.BadParameter(f"{min(unknown)!r} is not one of {', '.join(KIND_NAMES)}", param_hint="--kind")
    seen: Counter[str] = Counter()
    try:
        for name, case in stored_cases(paths) if paths else generated_cases(kinds or KIND_NAMES):
            kind = case.problem.get("kind")
            if (not kinds or kind in kinds) and any(fnmatchcase(name, f"*{p}*") for p in patterns or [""]):
                seen[key := f"{kind}/{name}"] += 1
                yield name if seen[key] == 1 else f"{name} ({seen[key]})", case
    except UnreadableCase as error:
        raise typer.BadParameter(str(error)) from None


def _trials(
    name: str, case: Case, methods: Sequence[str], seeds: Sequence[int], overrides: dict[str, Any], to_end: bool
) -> Iterator[Planned]:
    try:
        kind, problem = check_problem(case.problem)
        given = case.options | overrides
        by_seed = [parse(Options, given | {"seed": seed}, "options") for seed in seeds or [given.get("seed", 0)]]
    except InvalidInput as error:
        raise typer.BadParameter(f"{name}: {error.faults[0].path}: {error}") from None
    for method in kind.methods:
        if (not methods or method.name in methods) and method.misfit(problem) is None:
            for options in by_seed:
                # A case's parameters belong to the method that it names.
                own = (options.parameters or {}) if method.name == options.method else {}
                fitting = {
                    k: v for k, v in (ONCE if to_end else ALL_THE_TIME).items() if k in method.parameters.model_fields
                }
                limits = options.seed, options.time_limit, options.threads
                trial = Trial(kind.name, name, case.reference, method.name, *limits, case.peers)
                yield trial, case.problem, options.model_dump() | {"method": method.name, "parameters": fitting | own}


def _print_tables(records: Sequence[Record], with_resources: bool) -> None:
    settings = report.environment()
    settings["seeds"] = " ".join(map(str, sorted({trial.seed for trial, _ in records})))
    settings["threads"] = " ".join(map(str, sorted({trial.threads for trial, _ in records})))
    print("; ".join(f"{name}: {value}" for name, value in settings.items()), report.LEGEND, sep="\n\n")
    for kind in dict.fromkeys(trial.kind for trial, _ in records):
        of_kind = [record for record in records if record[0].kind == kind]
        print(f"\n## {kind}\n\n{report.comparison(of_kind)}")
        if notes := report.generations(of_kind):
            print(f"\n{notes}")
        if with_resources:
            print(f"\n{report.resources(of_kind)}")


def _load(file: Path) -> Iterator[Record]:
    for run in json.loads(file.read_text())["runs"]:
        trial = Trial(**{field.name: run.pop(field.name) for field in fields(Trial)})
        yield trial, run.get("error") or Outcome(**run)


def _save(file: Path | None, records: Sequence[Record]) -> None:
    if file is None:
        return
    runs = [
        asdict(trial) | ({"error": outcome} if isinstance(outcome, str) else asdict(outcome))
        for trial, outcome in records
    ]
    try:
        file.write_text(json.dumps({"environment": report.environment(), "runs": runs}, indent=1))
    except OSError as error:
        raise typer.BadParameter(str(error), param_hint="--json") from None


if __name__ == "__main__":
    cli()
