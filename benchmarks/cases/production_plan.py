"""Orders for a family of boards, on lines of the ready machines."""

from datetime import datetime, timedelta
from random import Random
from typing import Any

from benchmarks.cases.boards import board, part_library
from planning.factory.ready import ready_machines, trolley_line

Json = dict[str, Any]

SMALL_LOTS, MIXED_LOTS = (10, 20, 50, 100), (20, 100, 500, 2000)
WEEK_LOTS = (50, 100, 300, 800)
STARTS_AT = datetime.fromisoformat("2027-03-01T06:00:00Z")


def generate() -> dict[str, Json]:
    twins, unlike = ("beam-6", "beam-6"), ("chip-shooter-12", "revolver-12")
    return {
        "small-lots": _case(60, plan(16, [twins] * 2, 400, SMALL_LOTS)),
        "mixed-lots": _case(60, plan(16, [twins] * 2, 400, MIXED_LOTS)),
        "due-dates": _case(30, with_due_dates(plan(8, [twins, unlike], 300, (100, 300, 600)), hours=14)),
        "makespan": _case(30, plan(8, [twins, unlike], 300, MIXED_LOTS, split=True) | {"objective": "makespan"}),
        "20-orders": _case(60, plan(20, [twins] * 6, 200, MIXED_LOTS)),
        "200-orders": _case(600, plan(200, [twins] * 6, 2000, MIXED_LOTS)),
        "week": _case(60, on_shifts(plan(20, [twins] * 2, 400, WEEK_LOTS), days=5)),
        "200-orders-on-shifts": _case(600, on_shifts(plan(200, [twins] * 6, 2000, WEEK_LOTS), days=16)),
        "1000-orders": _case(2, plan(1000, [twins] * 6, 2000, SMALL_LOTS, size=500)),
    }


def plan(
    orders: int, lines: list[tuple[str, str]], parts: int, lots: tuple[int, ...], split: bool = False, size: int = 0
) -> Json:
    """Without a `size`, boards have from 80 to 600 placements."""
    rng, library = Random(orders), part_library(parts)
    machines = {machine.id: machine.model_dump(mode="json") for machine in ready_machines()}
    sizes = [size or rng.randint(80, 600) for _ in range(orders)]
    return {
        "kind": "production_plan",
        "parts": library,
        "orders": [
            {
                "id": f"order-{n}",
                "board": board(
                    f"board-{n}", library, placements=size, parts=20 + size // 8, seed=n, bottom=rng.choice([0, 0.3])
                ),
                "quantity": rng.choice(lots),
                "split": split,
            }
            for n, size in enumerate(sizes, 1)
        ],
        "lines": [
            {
                "id": f"line-{n}",
                "machines": [machines[model] | {"id": f"{model}-{n}-{place}"} for place, model in enumerate(models, 1)],
                "cost_per_hour": 100,
                "transfer_time": 4,
                "stop_time": 480,
                "feeder_time": 45,
            }
            for n, models in enumerate(lines, 1)
        ],
    }


def with_due_dates(problem: Json, hours: float) -> Json:
    step = timedelta(hours=hours / len(problem["orders"]))
    orders = [order | {"due": (STARTS_AT + (n + 2) * step).isoformat()} for n, order in enumerate(problem["orders"])]
    return problem | {"orders": orders, "starts_at": STARTS_AT.isoformat()}


def on_shifts(problem: Json, days: int) -> Json:
    """The same orders on lines with trolleys and two shifts. They fall due over some days, and a fifth are leaded."""
    rng, weekdays = Random(days), ["mon", "tue", "wed", "thu", "fri"]
    calendar = {"time_zone": "UTC", "shifts": [{"days": weekdays, "start": "06:00", "end": "22:00"}]}
    lines = [trolley_line(line["id"]).model_dump(mode="json") | {"calendar": calendar} for line in problem["lines"]]
    orders = [
        order
        | {
            "board": order["board"] | {"process": "leaded" if rng.random() < 0.2 else "lead-free"},
            "due": (STARTS_AT + timedelta(days=rng.randrange(days), hours=16)).isoformat(),
            "late_cost_per_hour": 20,
        }
        for order in problem["orders"]
    ]
    return problem | {"orders": orders, "lines": lines, "starts_at": STARTS_AT.isoformat(), "makespan_cost_per_hour": 5}


def _case(seconds: float, problem: Json) -> Json:
    return {"problem": problem, "options": {"time_limit": seconds}}
