"""The demo factory: a family of generated boards, and a day's orders for them on a ready line."""

import json
import random
import time
from contextlib import suppress

import typer

from app.errors import Refusal, Stale
from app.handlers.jobs import submit
from app.queue.waker import Waker
from app.store import Store
from app.store.condition import Condition
from app.store.entries import board_entry
from planning.core.errors import InvalidInput
from planning.factory.board import Board, Outline, Placement
from planning.factory.part import Part

LINE = "flexible-line"
ORDERS = {
    "demo-sensor": (48, 400),
    "demo-motor-driver": (110, 150),
    "demo-gateway": (160, 80),
    "demo-display": (70, 250),
}
"""Each board's number of placements, and the quantity ordered."""
GRID_MM = 4

_FAMILIES = [
    # prefix, package, size, feeder width, how common, values
    ("R", "0603", 1.6, 8, 6, ["10k", "1k", "100k", "4k7", "22R", "330R", "0R", "47k"]),
    ("C", "0603", 1.6, 8, 6, ["100nF", "1µF", "22pF", "10nF", "4.7µF"]),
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
            Part(id=f"{value} {package}", value=value, package=package, size=size, feeder_width=width),
            prefix,
            weight / rank,
        )
        for prefix, package, size, width, weight, values in _FAMILIES
        for rank, value in enumerate(values, 1)
    ]


def demo_board(name: str, placements: int) -> Board:
    chance, parts = random.Random(name), demo_parts()
    columns, rows = round(2.2 * placements**0.5), round(1.5 * placements**0.5)
    cells = chance.sample([(x, y) for x in range(1, columns) for y in range(1, rows)], placements)
    chosen = chance.choices(parts, [weight for _, _, weight in parts], k=placements)
    return Board(
        id=name,
        outline=Outline(x=0, y=0, width=columns * GRID_MM, height=rows * GRID_MM),
        placements=[
            Placement(
                ref=f"{prefix}{number}", part=part.id, x=x * GRID_MM, y=y * GRID_MM, rotation=chance.choice([0, 90])
            )
            for number, ((part, prefix, _), (x, y)) in enumerate(zip(chosen, cells, strict=True), 1)
        ],
    )


def run_demo(store: Store, waker: Waker, url: str) -> None:
    """Overwrites nothing, and on a later start finds the same job again."""
    try:
        _stock(store)
        orders = [{"id": f"order-{n}", "board": name, "quantity": ORDERS[name][1]} for n, name in enumerate(ORDERS, 1)]
        problem = {"kind": "production_plan", "orders": orders, "lines": [LINE], "objective": "makespan"}
        request = {"name": "Demo: four boards on one line", "problem": problem, "options": {"time_limit": 5}}
        job = submit(store, json.dumps(request).encode(), key="reelplan-demo")
        waker.wake(job.id)
        typer.echo(f"Planning the demo factory; follow it at {url}/\nThe first start also compiles the solvers.")
        while not (job := store.jobs.get(job.id)).ended:
            time.sleep(0.5)
    except (Refusal, InvalidInput) as error:
        typer.echo(f"The demo cannot run: {error}", err=True)
        return
    if job.status == "succeeded":
        typer.echo(f"The demo is planned.\n  Report: {url}/v1/jobs/{job.id}/report")
    else:
        typer.echo(f"The demo's job has ended as {job.status}: {url}/v1/jobs/{job.id}")
    typer.echo(f"  Jobs:   {url}/\n  API:    {url}/docs")


def _stock(store: Store) -> None:
    parts = [part for part, _, _ in demo_parts()]
    for name, (placements, _) in ORDERS.items():
        with suppress(Stale):
            store.library.put(board_entry(demo_board(name, placements)), Condition(none_match="*"), lacking=parts)
