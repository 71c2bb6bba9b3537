"""A request for each body in `/docs`. On a new database all of them succeed, from the top of the page down."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any, NamedTuple

from planning.core.model import Model
from planning.core.registry import all_kinds
from planning.kinds.placement.calibration.example import example as example_measurements
from planning.kinds.placement.example import PARTS, example_board, example_machine
from planning.kinds.production_plan.example import example as example_plan

Json = dict[str, Any]


class Example(NamedTuple):
    name: str
    body: Any
    """For a form, its fields, with the text of each file."""
    description: str = ""


IDS = {"parts": "10µF 0805", "boards": "led-driver", "machines": "two-head", "lines": "line-1", "orders": "WO-1001"}
"""For the addresses of the examples."""

PLACEMENT_FILE = "Ref,Val,Package,PosX,PosY,Rot,Side\nR1,10k,R_0603,5.0,5.0,0,top\nC1,100nF,C_0603,25.0,15.0,90,top\n"
STOCK_LIST = "Part,Package,Stock\n10k 0603,0603,5000\n"
ORDER_LIST = "Order,Board,Quantity,Due\nWO-1002,sensor,500,2027-03-05\n"
CHARMHIGH_FILE = """separated
FILE,timer.dpv
PCBFILE,timer
PANELYPE,0

Table,No.,ID,DeltX,DeltY,FeedRates,Note,Height,Speed,Status,SizeX,SizeY
Station,0,2,0,0,4,1u 0603,0.8,0,6,0,0
Station,1,7,0,0,4,47k 0603,0.5,0,6,0,0

Table,No.,ID,DeltX,DeltY
Panel_Coord,0,1,0,0

Table,No.,ID,PHead,STNo.,DeltX,DeltY,Angle,Height,Skip,Speed,Explain,Note
EComponent,0,1,1,2,14,38,90,0.8,6,0,C1,1u 0603
EComponent,1,2,1,7,6,30,0,0.5,6,0,R1,47k 0603
EComponent,2,3,1,7,26,14,0,0.5,6,0,R2,47k 0603
"""
WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
EARLY, LATE = {"days": WEEKDAYS, "start": "06:00", "end": "14:00"}, {"days": WEEKDAYS, "start": "14:00", "end": "22:00"}
ONE_RESISTOR = {
    "kind": "placement",
    "board": {"id": "jumper", "placements": [{"ref": "R1", "part": "0R 0603", "x": 5, "y": 5}]},
    "machine": "desktop-2",
    "parts": [{"id": "0R 0603", "size": 1.6}],
}
ITS_PROGRAM = {
    "feeders": [{"bank": "front", "slot": 20, "part": "0R 0603"}],
    "cycles": [
        {"nozzles": ["small", None], "picks": [{"head": 1, "ref": "R1", "bank": "front", "slot": 20}], "places": ["R1"]}
    ],
}


def examples() -> dict[str, list[Example]]:
    """By the id of the operation."""
    order = {"quantity": 500, "due": "2027-03-05T14:00:00+01:00"}
    return {
        "submit_job": [Example(kind.name, _job(kind.example())) for kind in all_kinds()],
        "replan_job": list(_replans()),
        "evaluate_solution": [Example("a program", {"problem": ONE_RESISTOR, "solution": ITS_PROGRAM})],
        "import_board": [Example("a placement file", {"file": PLACEMENT_FILE, "id": "sensor", "units": "mm"})],
        "import_parts": [Example("a stock list", {"file": STOCK_LIST, "merge": True})],
        "import_orders": [Example("an ERP's list", {"file": ORDER_LIST, "timezone": "Europe/Berlin", "store": True})],
        "import_machine": [Example("a Charmhigh program", {"file": CHARMHIGH_FILE, "id": "charmhigh"})],
        "calibrate_machine": [Example("three timed programs", _written(example_measurements()))],
        "put_parts": [Example("four parts", PARTS)],
        "put_part": [Example("a capacitor", {"value": "10µF", "package": "0805", "size": 2, "per_reel": 3000})],
        "patch_part": [Example("new stock", {"stock": 12_000})],
        "put_board": [Example("an LED driver", _without_id(example_board()))],
        "patch_board": [Example("a panel", {"panel": {"columns": 2, "rows": 3, "pitch": {"x": 60, "y": 25}}})],
        "put_machine": [Example("a gantry", _without_id(example_machine()))],
        "patch_machine": [Example("a slower axis", {"motion": {"x": {"speed": 450}}})],
        "put_line": [Example("two ready machines", _line())],
        "patch_line": [Example("a late shift", {"calendar": {"shifts": [EARLY, LATE]}})],
        "put_order": [
            Example("with its own board", {"board": example_board("led-driver-1", 1), **order}),
            Example("for a stored board", {"board": IDS["boards"], **order}, "Store the example board first."),
        ],
        "patch_order": [Example("progress", {"done": {"top": 120}})],
    }


def _written(model: Model) -> Json:
    return model.model_dump(mode="json", exclude_defaults=True)


def _job(problem: Model) -> Json:
    return {"problem": _written(problem), "options": {"time_limit": 2}}


def _without_id(thing: Json) -> Json:
    return {name: value for name, value in thing.items() if name != "id"}


def _line() -> Json:
    return {
        "machines": ["revolver-12", "beam-6"],
        "cost_per_hour": 110,
        "transfer_time": 5,
        "stop_time": 300,
        "feeder_time": 40,
        "product_change_time": 600,
        "stations": [{"id": "printer", "cycle_time": 18}, {"id": "oven", "cycle_time": 22}],
        "calendar": {"time_zone": "Europe/Berlin", "shifts": [EARLY]},
    }


def _replans() -> Iterator[Example]:
    plan, parent = example_plan(), "For the job made from the `production_plan` example, once it has a plan."
    assert plan.starts_at is not None
    at, due = ((plan.starts_at + timedelta(hours=hours)).isoformat() for hours in (1, 3))
    rush = {"id": "rush", "board": example_board("led-driver-1", 1), "quantity": 20, "due": due}
    second_reel = _written(plan.parts[0]) | {
        "max_feeders": 2,
        "single_reel": False,
    }
    options = {"options": {"time_limit": 2}}
    yield Example("an hour later, with a rush order", {"at": at, "add": [rush], "freeze": 600, **options}, parent)
    what_if = {"parts": [second_reel], "metadata": {"what_if": True}, **options}
    yield Example("what if there were a second reel", what_if, parent)
