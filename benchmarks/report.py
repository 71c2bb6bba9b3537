"""Trials as Markdown tables."""

import os
import platform
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from importlib.metadata import version
from itertools import compress
from pathlib import Path
from statistics import fmean

import psutil

from benchmarks.trial import Outcome, Record, Trial

ABSENT = "–"
LEGEND = (
    "Objectives are means over the seeds; lower is better. In brackets: the difference from the reference or, where "
    "a case has none, from `auto`. `*` marks a proven optimum, and `Gap` is the first method's distance from the best "
    f'proven bound. {ABSENT} means that the method does not fit the case, and "no plan" that it found none in the time.'
)


def environment() -> dict[str, str]:
    return {
        "processor": _processor(),
        "cores": str(os.cpu_count()),
        "memory": f"{psutil.virtual_memory().total / 2**30:.0f} GiB",
        "system": f"{platform.system()} {platform.machine()}",
        "python": platform.python_version(),
        **{package: version(package) for package in ("reelplan", "numba", "numpy", "highspy")},
    }


def comparison(records: Sequence[Record]) -> str:
    """For one kind: a row for each case, and a column for each method."""
    methods = list(dict.fromkeys(trial.method for trial, _ in records))
    peers = list(dict.fromkeys(peer for trial, _ in records for peer in trial.peers))
    cases = _grouped(records, lambda trial: trial.case).values()
    columns = [
        "Case",
        "Limit (s)",
        "Unit",
        "Baseline",
        "Reference",
        *(f"`{m}`" for m in methods),
        *peers,
        "Bound",
        "Gap",
    ]
    rows = [_case_row(runs, methods, peers) for runs in cases]
    if len(rows) > 1:
        differences = zip(*(_differences(runs, methods, peers) for runs in cases), strict=True)
        gap = _mean_of(map(_gap, cases))
        means = [_signed(_mean_of(column)) for column in differences]
        rows.append(["Mean", "", "", "", "", *means, "", "" if gap is None else f"{gap:.1%}"])
    return _table(columns, rows)


def generations(records: Sequence[Record]) -> str:
    """How far each evolution got, in its own words, with the first seed."""
    return "\n".join(
        f"- {runs[0][0].case}: {warning}"
        for runs in _grouped(records, lambda trial: f"{trial.case} {trial.method}").values()
        for outcome in _outcomes(runs[:1])
        for warning in outcome.warnings
        if "generations" in warning
    )


def resources(records: Sequence[Record]) -> str:
    """For one kind: the worst of the seeds, for each case and method."""
    rows = [
        [
            f"{runs[0][0].case}, `{runs[0][0].method}`",
            f"{max(outcome.first_plan_time for outcome in outcomes):.2f}",
            f"{max(outcome.solve_time for outcome in outcomes):.2f}",
            f"{max(outcome.peak_megabytes for outcome in outcomes):.0f}",
        ]
        for runs in _grouped(records, lambda trial: f"{trial.case} {trial.method}").values()
        if (outcomes := _outcomes(runs))
    ]
    return _table(["Case", "First plan (s)", "Solve (s)", "Peak memory (MB)"], rows)


def _case_row(records: Sequence[Record], methods: Sequence[str], peers: Sequence[str]) -> list[str]:
    trial, outcomes, gap = records[0][0], _outcomes(records), _gap(records)
    by_method = _grouped(records, lambda trial: trial.method)
    figures = [*(_method_cell(by_method[method]) for method in methods), *(_number(trial.peers.get(p)) for p in peers)]
    return [
        trial.case,
        f"{trial.time_limit:g}",
        outcomes[0].unit if outcomes else "",
        _number(outcomes[0].baseline if outcomes else None),
        _number(trial.reference),
        *(
            figure if difference is None else f"{figure} ({_signed(difference)})"
            for figure, difference in zip(figures, _differences(records, methods, peers), strict=True)
        ),
        _number(_bound(records)),
        "" if gap is None else f"{gap:.1%}",
    ]


def _method_cell(records: Sequence[Record]) -> str:
    outcomes = _outcomes(records)
    if not records:
        return ABSENT
    if any(isinstance(outcome, str) and not outcome.startswith("NoPlanFound") for _, outcome in records):
        return "failed"
    if (mean := _mean(records)) is None:
        return "no plan"
    return _number(mean) + ("\\*" if all(outcome.optimal for outcome in outcomes) else "")


def _differences(records: Sequence[Record], methods: Sequence[str], peers: Sequence[str]) -> list[float | None]:
    trial, by_method = records[0][0], _grouped(records, lambda trial: trial.method)
    against = trial.reference or _mean(by_method["auto"])
    values = [_mean(by_method[method]) if trial.reference or method != "auto" else None for method in methods]
    return [
        value / against - 1 if value is not None and against else None
        for value in [*values, *map(trial.peers.get, peers)]
    ]


def _bound(records: Sequence[Record]) -> float | None:
    return max((o.lower_bound for o in _outcomes(records) if o.lower_bound is not None), default=None)


def _gap(records: Sequence[Record]) -> float | None:
    first, bound = _mean([record for record in records if record[0].method == records[0][0].method]), _bound(records)
    return max(0.0, 1 - bound / first) if first and bound is not None else None


def _grouped(records: Iterable[Record], key: Callable[[Trial], str]) -> defaultdict[str, list[Record]]:
    groups = defaultdict(list)
    for record in records:
        groups[key(record[0])].append(record)
    return groups


def _outcomes(records: Iterable[Record]) -> list[Outcome]:
    return [outcome for _, outcome in records if isinstance(outcome, Outcome)]


def _mean(records: Sequence[Record]) -> float | None:
    """None unless the method made a plan of its own with every seed."""
    objectives = [outcome.objective for outcome in _outcomes(records) if outcome.own_plan]
    return _mean_of(objectives) if len(objectives) == len(records) else None


def _mean_of(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def _signed(share: float | None) -> str:
    return "" if share is None else f"{share:+z.1%}"


def _number(value: float | None) -> str:
    if value is None:
        return ""
    return f"{value:,.0f}" if abs(value) >= 10_000 else f"{value:,.5g}"


def _table(columns: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Without the columns that are empty."""
    filled = [any(row[index] for row in rows) for index in range(len(columns))]
    lines = [columns, ["---"] + ["---:"] * (len(columns) - 1), *rows]
    return "\n".join(
        "| " + " | ".join(compress((c.replace("|", "\\|") for c in line), filled)) + " |" for line in lines
    )


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor() or "unknown")
