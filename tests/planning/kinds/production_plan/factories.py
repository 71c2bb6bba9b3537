"""Small production plans: by hand, and seeded ones that mix every optional rule."""

from random import Random

import planning
from planning.core.check import check_job
from planning.core.errors import InvalidInput
from planning.factory.calendar import DAYS
from tests.planning.kinds.placement.random_problems import random_problem, unit_gantry

STARTS_AT = "2027-01-01T00:00:00Z"


def line(name, machines=1, slots=4, loaded=(), **fields):
    """One-head machines on which a placement 20 mm above its slot takes 40 s."""
    own = [{"id": f"{name}-{n}", **unit_gantry(1, slots)} for n in range(1, machines + 1)]
    own[0]["loaded"] = [{"bank": "front", "slot": slot, "part": part, "locked": lock} for slot, part, lock in loaded]
    return {"id": name, "machines": own, "cost_per_hour": 3600, **fields}


def order(name, quantity, top, bottom="", x=0, panel=None, **fields):
    """`top` and `bottom` have a letter, the part, for each placement."""
    placements = [
        {"ref": f"{side[0]}{n}", "part": part, "x": x, "y": 20, "side": side}
        for side, parts in (("top", top), ("bottom", bottom))
        for n, part in enumerate(parts, 1)
    ]
    outline = {"x": 0, "y": 0, "width": 2 * x, "height": 50}
    board = {"id": name, "outline": outline, "placements": placements, "panel": panel}
    return {"id": name, "board": board, "quantity": quantity, **fields}


def plan_problem(orders, lines, parts=None, **fields):
    described = [{"id": part, **(parts or {}).get(part, {})} for part in "abcdef"]
    return {"kind": "production_plan", "orders": orders, "lines": lines, "parts": described, **fields}


def trolley_line(name, spare=(), slots=4, **fields):
    """Its one bank is a cart, which takes 60 s to exchange."""
    made = line(name, slots=slots, **fields)
    held = [{"slot": slot, "part": part} for slot, part in spare]
    made["machines"][0]["banks"][0]["trolley"] = {"exchange_time": 60, "spare": held}
    return made


def calendar(start="06:00", end="14:00", days=DAYS, time_zone="UTC", **fields):
    return {"time_zone": time_zone, "shifts": [{"days": list(days), "start": start, "end": end}], **fields}


def with_board(made, **fields):
    return made | {"board": made["board"] | fields}


def run(name, quantity, part="a", slot=1, side="top", idle=(), exchange=None):
    """A run of one placement on one machine. `idle` are further feeders, as slot and part; `exchange` is a machine."""
    feeders = [{"bank": "front", "slot": s, "part": p} for s, p in [(slot, part), *idle]]
    ref = f"{side[0]}1"
    cycle = {"picks": [{"head": 1, "ref": ref, "bank": "front", "slot": slot}], "places": [ref]}
    made = {"order": name, "side": side, "quantity": quantity, "programs": [{"feeders": feeders, "cycles": [cycle]}]}
    return made | {"exchanges": [{"machine": exchange, "bank": "front"}] if exchange else []}


def schedules(runs):
    return [{"line": name, "runs": own} for name, own in runs.items()]


def verdict(orders, lines, runs, parts=None, **fields):
    return planning.evaluate(plan_problem(orders, lines, parts, **fields), {"lines": schedules(runs)})


def random_plan_problem(seed):
    """One that passes the checks made when it is submitted."""
    rng = Random(seed)
    while True:
        parts = [part.model_dump() for part in _placement_problem(rng).parts]
        lines = [_random_line(rng, f"L{number}") for number in range(rng.randint(1, 3))]
        orders = [_random_order(rng, f"O{number}", parts, lines) for number in range(rng.randint(1, 5))]
        fields = {"parts": parts, "starts_at": STARTS_AT, "objective": rng.choice(["cost", "makespan"])}
        problem = {"kind": "production_plan", "orders": orders, "lines": lines, **fields}
        try:
            check_job(problem, {})
        except InvalidInput:
            continue
        return problem


def _placement_problem(rng):
    turret = rng.random() < 0.25
    heads = rng.choice([2, 4] if turret else [1, 2, 4])
    return random_problem(
        rng.random(), heads=heads, placements=1, parts=8, slots=rng.choice([6, 9, 16]), chip_shooter=turret
    )


def _random_line(rng, name):
    machines = [_placement_problem(rng).machine.model_dump() | {"id": f"{name}-{n}"} for n in range(rng.randint(1, 3))]
    times = {field: rng.choice([0, 2, 60]) for field in ("transfer_time", "stop_time", "feeder_time")}
    return {"id": name, "machines": machines, "cost_per_hour": rng.choice([0, 50, 100]), **times}


def _random_order(rng, name, parts, lines):
    used = rng.sample(parts, rng.randint(1, 4))
    placements = [
        {"ref": f"R{n}", "part": rng.choice(used)["id"], "x": rng.randint(0, 60), "y": rng.randint(0, 60), "side": side}
        for n, side in enumerate(rng.choices(["top", "bottom"], [3, 1], k=rng.choice([0, 1, 6, 25])))
    ]
    panel = rng.choice([None, None, {"columns": 2, "rows": 1, "pitch": {"x": 70, "y": 0}}])
    return {
        "id": name,
        "board": {"id": name, "placements": placements, "panel": panel},
        "quantity": rng.choice([1, 7, 300]),
        "due": rng.choice([None, "2027-01-01T00:20:00Z"]),
        "lines": rng.choice([None, None, [rng.choice(lines)["id"]]]),
        "split": rng.random() < 0.4,
    }
