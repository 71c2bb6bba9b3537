"""Turns public instance files into case files: `python -m benchmarks.public --help`.

The data is its authors', and stays out of the project. docs/benchmarks.md says where to get it.
"""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

Json = dict[str, Any]

START = datetime(2027, 1, 4, tzinfo=UTC)
ORIGIN = {"x": 0, "y": 0}
OR_LIBRARY_INSTANCES = 125


def tool_switching(text: str) -> Iterator[Json]:
    """Crama, Catanzaro and Mecler: jobs, tools and capacity, then a row of jobs for each tool."""
    jobs, tools, capacity, *matrix = _numbers(text)
    yield {
        "kind": "changeover",
        "slots": capacity,
        "count_first_load": False,
        "parts": [{"id": f"P{tool}"} for tool in range(tools)],
        "jobs": [{"id": f"J{job}", "parts": parts} for job, parts in enumerate(_needs(matrix, tools, jobs))],
    }


def parallel_tool_switching(text: str) -> Iterator[Json]:
    """Beezão: machines, jobs, tools, capacity and switching time, then the jobs' times, then a row for each tool.

    Our lines pay for their first load, so add the capacity times the switching time to a published value.
    """
    machines, jobs, tools, capacity, switching, *rest = _numbers(text)
    yield {
        "kind": "production_plan",
        "objective": "makespan",
        "parts": [{"id": f"P{tool}"} for tool in range(tools)],
        "lines": [_line(number, capacity) | {"feeder_time": switching} for number in range(machines)],
        "orders": [_order(job, rest[job], parts) for job, parts in enumerate(_needs(rest[jobs:], tools, jobs))],
    }


def weighted_tardiness(text: str) -> Iterator[Json]:
    """OR-Library: 125 instances of one size, each with its times, then its weights, then its due dates."""
    for times, weights, dues in np.reshape(_numbers(text), (OR_LIBRARY_INSTANCES, 3, -1)).tolist():
        yield _tardiness(times, weights, dues)


def weighted_tardiness_with_setups(text: str) -> Iterator[Json]:
    """Cicirello: headed lists of times, weights and due dates, and of set-ups, where job -1 is the idle machine."""
    _, *lists = re.split(r"Process Times:|Weights:|Duedates:|Setup Times:", text.partition("End Problem")[0])
    times, weights, dues, setups = map(_numbers, lists)
    problem = _tardiness(times, weights, dues)
    for job, order in enumerate(problem["orders"]):
        order["board"]["process"] = f"p{job}"
    problem["lines"][0] |= {
        "set_for": {"process": "p-1"},
        "process_changes": [
            {"old": f"p{old}", "new": f"p{new}", "time": time}
            for old, new, time in np.reshape(setups, (-1, 3)).tolist()
        ],
    }
    yield problem


def hit_board(text: str) -> Iterator[Json]:
    """hit-lu: a row for each placement, with tabs. The machine is the one that their smt_optimizer models."""
    rows = [line.split("\t") for line in text.splitlines() if line.strip()]
    nozzles = {row[5]: row[8].split()[-1] for row in rows}
    machine = {
        "id": "hit-6",
        "type": "gantry",
        "heads": 6,
        "head_pitch": 30,
        "pick_time": 0.078,
        "place_time": 0.051,
        "pick_tolerance": 0.1,
        "nozzle_change_time": 1.65,
        "motion": {"x": {"speed": 1400, "acceleration": 17722}, "y": {"speed": 1200, "acceleration": 15190}},
        "home": {"x": 370, "y": 200},
        "board_origin": {"x": 29.107, "y": 240.84},
        "nozzle_changer": {"x": 336.457, "y": 626.23},
        "nozzles": [{"id": nozzle} for nozzle in sorted(set(nozzles.values()))],
        "banks": [{"id": "front", "first_slot": {"x": -72.464, "y": 154.701}, "pitch": {"x": 15, "y": 0}, "slots": 60}],
    }
    placements = [
        {"ref": f"P{number}", "part": row[5], "x": float(row[1]), "y": float(row[2])}
        for number, row in enumerate(rows, 1)
    ]
    yield {
        "kind": "placement",
        "machine": machine,
        "parts": [{"id": part, "nozzles": [nozzle]} for part, nozzle in nozzles.items()],
        "board": {"id": "board", "outline": {"x": -600, "y": 0, "width": 600, "height": 500}, "placements": placements},
    }


READERS: dict[str, Callable[[str], Iterator[Json]]] = {
    "crama": tool_switching,
    "catanzaro": tool_switching,
    "mecler": tool_switching,
    "beezao": parallel_tool_switching,
    "or-library": weighted_tardiness,
    "cicirello": weighted_tardiness_with_setups,
    "hit": hit_board,
}


def _numbers(text: str) -> list[int]:
    return [int(word) for word in text.split()]


def _needs(matrix: Sequence[int], tools: int, jobs: int) -> list[list[str]]:
    return [[f"P{tool}" for tool in np.flatnonzero(column)] for column in np.reshape(matrix, (tools, jobs)).T]


def _line(number: int, slots: int) -> Json:
    """Every board takes one second on it, so that an order's quantity is its job's time."""
    machine = {
        "id": f"M{number}",
        "type": "gantry",
        "heads": 1,
        "motion": {"x": {"speed": 1000}, "y": {"speed": 1000}},
        "home": ORIGIN,
        "board_origin": ORIGIN,
        "banks": [{"id": "bank", "first_slot": ORIGIN, "pitch": ORIGIN, "slots": slots}],
    }
    return {"id": f"L{number}", "machines": [machine], "transfer_time": 1}


def _order(job: int, time: int, parts: Sequence[str]) -> Json:
    placements = [{"ref": part, "part": part, **ORIGIN} for part in parts]
    return {"id": f"J{job}", "quantity": time, "board": {"id": f"B{job}", "placements": placements}}


def _tardiness(times: Sequence[int], weights: Sequence[int], dues: Sequence[int]) -> Json:
    orders = [
        _order(job, time, ["P"])
        | {"due": (START + timedelta(seconds=due)).isoformat(), "late_cost_per_hour": 3600 * weight}
        for job, (time, weight, due) in enumerate(zip(times, weights, dues, strict=True))
    ]
    return {
        "kind": "production_plan",
        "starts_at": START.isoformat(),
        "parts": [{"id": "P"}],
        "lines": [_line(0, 1) | {"cost_per_hour": 0}],
        "orders": orders,
    }


cli = typer.Typer(add_completion=False, pretty_exceptions_enable=False)


@cli.command()
def convert(
    family: Annotated[str, typer.Argument(help=f"One of {', '.join(READERS)}.")],
    files: Annotated[list[Path], typer.Argument(exists=True, dir_okay=False)],
    out: Annotated[Path, typer.Option(file_okay=False, help="The folder for the case files.")],
    time_limit: Annotated[float, typer.Option(help="Seconds for each case.")] = 10,
) -> None:
    """Writes a case file for each instance. Add a `reference` to one, and the tables compare with it."""
    if family not in READERS:
        raise typer.BadParameter(f"{family!r} is not one of {', '.join(READERS)}")
    cases = {}
    for file in files:
        try:
            problems = list(READERS[family](file.read_text(encoding="utf-8", errors="replace")))
        except (ValueError, IndexError) as error:
            raise typer.BadParameter(f"{file} is not a {family} file: {error}") from None
        for number, problem in enumerate(problems, 1):
            name = "-".join([family, file.resolve().parent.name, file.stem, *[str(number)] * (len(problems) > 1)])
            cases[name] = {"problem": problem, "options": {"time_limit": time_limit}}
    out.mkdir(parents=True, exist_ok=True)
    for name, case in cases.items():
        (out / f"{name}.json").write_text(json.dumps(case))


if __name__ == "__main__":
    cli()
