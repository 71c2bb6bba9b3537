"""The demo factory: generated boards, and next week's orders for them on two lines with shifts and trolleys."""

import json
import random
import time
from contextlib import suppress
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import typer

from app.errors import Refusal, Stale
from app.handlers.jobs import submit
from app.queue.waker import Waker
from app.store import Store
from app.store.condition import Condition
from app.store.entries import StoredOrder, board_entry, line_entry, order_entry
from planning.core.errors import InvalidInput
from planning.factory.board import SIDES, Board, Outline, Placement
from planning.factory.calendar import DAYS, Calendar, Shift
from planning.factory.line import Line
from planning.factory.part import Part
from planning.factory.ready import trolley_line
from planning.kinds.production_plan.model import Done

BOARDS = {
    "demo-sensor-node": (48, 0, "lead-free"),
    "demo-motor-controller": (150, 60, "lead-free"),
    "demo-edge-gateway": (220, 90, "lead-free"),
    "demo-front-panel": (70, 0, "lead-free"),
    "demo-rail-interface": (130, 40, "leaded"),
    "demo-power-supply": (90, 0, "leaded"),
}
"""Each board's placements on the top and on the bottom, and its process."""
ORDERS = [
    # board, quantity, bottoms done, the day of the week on which it is released, and the one by whose end it is due
    ("demo-motor-controller", 900, 600, 0, 0),
    ("demo-sensor-node", 3000, 0, 0, 1),
    ("demo-rail-interface", 600, 0, 0, 1),
    ("demo-edge-gateway", 1200, 0, 0, 3),
    ("demo-power-supply", 1500, 0, 0, 2),
    ("demo-front-panel", 2200, 0, 2, 3),
    ("demo-motor-controller", 1300, 0, 0, 4),
    ("demo-rail-interface", 700, 0, 3, 4),
    ("demo-sensor-node", 2500, 0, 0, 4),
]
STOCK = {"ATmega328P": 9_000}
SHIFTS = {"demo-a": [("06:00", "14:00"), ("14:00", "22:00")], "demo-b": [("07:00", "12:00"), ("12:30", "16:00")]}
TIME_ZONE = "Europe/Berlin"
GRID_MM = 4

_E12 = (1, 1.2, 1.5, 1.8, 2.2, 2.7, 3.3, 3.9, 4.7, 5.6, 6.8, 8.2)
_DECADES = ((1, "k"), (100, "R"), (10, "R"), (100, "k"))
_RESISTORS = [f"{value * decade:g}{unit}" for decade, unit in _DECADES for value in _E12]
_CAPACITORS = [f"{value * decade:g}{unit}" for unit in ("nF", "pF") for decade in (10, 1) for value in _E12]
_FAMILIES = [
    # prefix, package, size, feeder width, how common, values
    ("R", "0603", 1.6, 8, 6, ["10k", "0R", *_RESISTORS]),
    ("C", "0603", 1.6, 8, 6, ["100nF", "1µF", *_CAPACITORS]),
    ("C", "1206", 3.2, 8, 2, ["22µF", "47µF"]),
    ("D", "SOD-123", 2.7, 8, 2, ["1N4148W", "B5819W"]),
    ("Q", "SOT-23", 2.9, 8, 2, ["2N7002", "BC847"]),
    ("U", "SOIC-8", 4.9, 12, 1, ["LM358", "24C02", "TJA1050"]),
    ("U", "QFN-32", 5.0, 12, 1, ["ATmega328P"]),
]


def demo_parts() -> list[tuple[Part, str, float]]:
    """Each part with its references' prefix and how common it is."""
    return [
        (
            Part(
                id=f"{value} {package}",
                value=value,
                package=package,
                size=size,
                feeder_width=width,
                per_reel=10_000 if size < 2 else 3_000,
                attrition=0.005,
                leader=20,
                stock=STOCK.get(value),
            ),
            prefix,
            weight / rank**0.7,
        )
        for prefix, package, size, width, weight, values in _FAMILIES
        for rank, value in enumerate(values, 1)
    ]


def demo_board(name: str) -> Board:
    """Each board draws on half of the parts."""
    chance, (tops, bottoms, process) = random.Random(name), BOARDS[name]
    columns, rows = round(2.2 * tops**0.5), round(1.5 * tops**0.5)
    parts = [each for each in demo_parts() if chance.random() < 0.5]
    placements: list[Placement] = []
    for side, count in zip(SIDES, (bottoms, tops), strict=True):
        cells = chance.sample([(x, y) for x in range(1, columns) for y in range(1, rows)], count)
        chosen = chance.choices(parts, [weight for _, _, weight in parts], k=count)
        for (part, prefix, _), (x, y) in zip(chosen, cells, strict=True):
            ref, rotation = f"{prefix}{len(placements) + 1}", chance.choice([0, 90])
            placements.append(
                Placement(ref=ref, part=part.id, x=x * GRID_MM, y=y * GRID_MM, rotation=rotation, side=side)
            )
    outline = Outline(x=0, y=0, width=columns * GRID_MM, height=rows * GRID_MM)
    return Board(id=name, outline=outline, placements=placements, process=process)


def demo_lines() -> list[Line]:
    calendars = {
        name: Calendar(
            time_zone=TIME_ZONE, shifts=[Shift(days=[*DAYS[:5]], start=start, end=end) for start, end in hours]
        )
        for name, hours in SHIFTS.items()
    }
    return [trolley_line(name).model_copy(update={"calendar": calendar}) for name, calendar in calendars.items()]


def demo_orders(start: datetime) -> list[StoredOrder]:
    """Their ids name the week, so that a later demo does not meet this one's dates."""
    return [
        StoredOrder(
            id=f"WO-{start:%y%V}-{number}",
            board=board,
            quantity=quantity,
            done=Done(bottom=done),
            release=start + timedelta(released),
            due=start.replace(hour=16) + timedelta(due),
            late_cost_per_hour=50,
        )
        for number, (board, quantity, done, released, due) in enumerate(ORDERS, 1)
    ]


def run_demo(store: Store, waker: Waker, url: str) -> None:
    """Overwrites nothing, and on a later start in the same week finds the same job again."""
    today = datetime.now(ZoneInfo(TIME_ZONE)).replace(hour=6, minute=0, second=0, microsecond=0)
    start = today + timedelta(7 - today.weekday())
    lines, orders = demo_lines(), demo_orders(start)
    problem = {
        "kind": "production_plan",
        "orders": [order.id for order in orders],
        "lines": [line.id for line in lines],
        "starts_at": start.isoformat(),
        "makespan_cost_per_hour": 10,
    }
    request = {"name": "Demo: a week on two lines", "problem": problem, "options": {"time_limit": 5}}
    try:
        _add_missing(store, lines, orders)
        job = submit(store, json.dumps(request).encode(), key=f"reelplan-demo-{start.date()}")
        waker.wake(job.id)
        typer.echo(f"Planning the demo factory; follow it at {url}/")
        said = None
        while not (job := store.jobs.get(job.id)).ended:
            if (compiled := job.progress.compiling) is not None and (fifth := int(5 * compiled)) != said:
                typer.echo(f"Compiling the solvers, once for each install: {compiled:.0%}")
                said = fifth
            time.sleep(0.5)
    except (Refusal, InvalidInput) as error:
        typer.echo(f"The demo cannot run: {error}", err=True)
        return
    if job.status == "succeeded":
        typer.echo(f"The demo is planned.\n  Report: {url}/v1/jobs/{job.id}/report")
    else:
        typer.echo(f"The demo's job has ended as {job.status}: {url}/v1/jobs/{job.id}")
    typer.echo(f"  Jobs:   {url}/\n  API:    {url}/docs")


def _add_missing(store: Store, lines: list[Line], orders: list[StoredOrder]) -> None:
    parts, boards = [part for part, _, _ in demo_parts()], map(demo_board, BOARDS)
    for entry in (*map(board_entry, boards), *map(line_entry, lines), *map(order_entry, orders)):
        with suppress(Stale):
            store.library.put(entry, Condition(none_match="*"), lacking=parts)
