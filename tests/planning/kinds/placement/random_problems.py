"""Seeded placement problems that mix every optional rule, and Ho and Ji's two worked examples."""

from random import Random

from planning.core.check import check_job
from planning.core.errors import PlanningError
from planning.kinds.placement.model import PlacementProblem
from planning.kinds.placement.plain import plain_program, plain_set_up
from planning.kinds.placement.task import Task
from planning.search.budget import Budget
from tests.planning.kinds.placement.real_rules import REAL_RULES


def random_problem(seed, *, heads, placements, parts, slots, chip_shooter=False, real=()):
    """One that has a legal program. `real` is True, or names some of `REAL_RULES`; each applies by chance."""
    rng = Random(seed)
    while True:
        kinds = [_part(rng, f"part {number}") for number in range(parts)]
        machine = _chip_shooter(rng, heads, slots) if chip_shooter else _gantry(rng, heads, slots)
        for rule in [] if chip_shooter else REAL_RULES if real is True else real or []:
            if rng.random() < (0.4 if real is True else 0.8):
                REAL_RULES[rule](rng, machine, kinds)
        banks = machine["banks"]
        machine["loaded"] = [
            {"bank": banks[0]["id"], "slot": rng.randint(1, banks[0]["slots"]), "part": part["id"], "locked": lock}
            for part, lock in zip(
                rng.choices(kinds, k=rng.choice([0, 0, 1, 2])), [True, rng.random() < 0.6], strict=False
            )
        ]
        board = [{"ref": f"R{i}", "part": rng.choice(kinds)["id"], **_point(rng)} for i in range(placements)]
        problem = _problem(machine, kinds, board)
        try:
            check_job(problem, {})
            task = Task.of(problem)
            plain_program(task, plain_set_up(task, Budget(60)))
        except PlanningError:
            continue
        if task.placements or not real:
            return problem


def book_pick_and_place():
    """Table 3.2; the optimum is 310.26 mm."""
    machine = {
        "type": "gantry",
        "heads": 1,
        "motion": {"x": {"speed": 1}, "y": {"speed": 1}, "path": "straight"},
        "banks": [bank("left", (10, 30), (0, -10), 2), bank("front", (20, 10), (10, 0), 2)],
        "home": {"x": 0, "y": 0},
        "board_origin": {"x": 0, "y": 0},
    }
    return problem_of(machine, [("4", 30, 40), ("3", 30, 60), ("1", 50, 20), ("2", 50, 40)])


def book_chip_shooter():
    """Table 4.2; the optimum is 13/6 s."""
    machine = {
        "type": "chip_shooter",
        "heads": 6,
        "motion": {"x": {"speed": 60}, "y": {"speed": 60}},
        "banks": [bank("carrier", (0, 0), (20, 0), 4)],
        "carrier_speed": 60,
        "index_time": 0.25,
    }
    return problem_of(machine, [("4", 10, 40), ("3", 30, 70), ("1", 50, 50), ("2", 70, 60)])


def unit_gantry(heads, slots=4, **rules):
    """A millimetre takes a second. The slots lie 10 mm apart along y = 0, from home."""
    origin = {"x": 0, "y": 0}
    motion = {"x": {"speed": 1}, "y": {"speed": 1}}
    banks = [bank("front", (0, 0), (10, 0), slots)]
    return {
        "type": "gantry",
        "heads": heads,
        "motion": motion,
        "banks": banks,
        "home": origin,
        "board_origin": origin,
    } | rules


def problem_of(machine, rows, **part_fields):
    """`rows` are a part, x and y for each placement; `part_fields` hold a part's other fields, by its id."""
    parts = [{"id": part, **part_fields.get(part, {})} for part in sorted({row[0] for row in rows})]
    return _problem(
        machine, parts, [{"ref": f"C{i}", "part": p, "x": x, "y": y} for i, (p, x, y) in enumerate(rows, 1)]
    )


def bank(name, first, pitch, slots, slot_width=8):
    points = {"first_slot": dict(zip("xy", first, strict=True)), "pitch": dict(zip("xy", pitch, strict=True))}
    return {"id": name, "slots": slots, "slot_width": slot_width, **points}


def _problem(machine, parts, placements):
    board = {"id": "board", "outline": {"x": 0, "y": 0, "width": 1000, "height": 1000}, "placements": placements}
    return PlacementProblem(kind="placement", machine={"id": "machine", **machine}, parts=parts, board=board)


def _point(rng):
    """On a coarse grid, so that ties and coincidences are common."""
    return {"x": 5 * rng.randint(0, 12), "y": 5 * rng.randint(0, 12)}


def _part(rng, name):
    return {
        "id": name,
        "feeder_width": rng.choice([8, 8, 8, 12, 24]),
        "size": rng.choice([1, 3, 5]),
        "layer": rng.choice([0, 0, 0, 0, -1, 2]),
        "max_feeders": rng.choice([1, 1, 2]),
    }


def _motion(rng):
    axes = {name: {"speed": rng.choice([40, 100]), "acceleration": rng.choice([None, 150, 900])} for name in "xy"}
    return {**axes, "path": rng.choice(["independent", "independent", "straight"])}


def _chip_shooter(rng, heads, slots):
    return {
        "type": "chip_shooter",
        "heads": heads,
        "motion": _motion(rng),
        "banks": [bank("front", (0, 0), (rng.choice([10, 25, -15]), 0), slots)],
        "carrier_speed": rng.choice([15, 60]),
        "index_time": rng.choice([0, 0.2, 0.5]),
    }


def _gantry(rng, heads, slots):
    aside = rng.choice([0, slots // 3])
    banks = [bank("front", (rng.choice([0, 20]), -20), (rng.choice([10, 10, -10, 7]), 0), slots - aside)]
    if aside:
        banks.append(bank("side", (90, 0), rng.choice([(0, 10), (10, 0), (6, 8)]), aside, rng.choice([8, 12])))
    nozzles = [
        {"id": "fine", "max_size": rng.choice([2, 4]), "count": rng.choice([None, 1])},
        {"id": "wide", "min_size": 2, "count": rng.choice([None, 1, 2]), "changeable": rng.random() < 0.8},
    ]
    return {
        "type": "gantry",
        "heads": heads,
        "motion": _motion(rng),
        "banks": banks,
        "nozzles": rng.choice([[], nozzles, nozzles]),
        "fixed_heads": [head for head in range(1, heads + 1) if rng.random() < 0.25],
        "home": _point(rng),
        "board_origin": {"x": rng.choice([-10, 0]), "y": rng.choice([0, 30])},
        "head_pitch": rng.choice([0, 10, 10, 20, -10, 13]),
        "pick_time": rng.choice([0, 0.3]),
        "place_time": rng.choice([0, 0.1]),
        "pick_tolerance": rng.choice([None, 0, 0.1, 4, 12]),
        "camera": rng.choice([None, _point(rng)]),
        "camera_time": rng.choice([0, 0.2]),
        "nozzle_changer": rng.choice([None, _point(rng)]),
        "nozzle_change_time": rng.choice([0, 0.2, 2]),
    }
