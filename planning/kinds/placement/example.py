"""A small problem for the API's documentation: an LED driver on a two-head machine."""

from typing import Any

from planning.kinds.placement.model import PlacementProblem

PARTS = [
    {"id": "100n 0603", "size": 1.6},
    {"id": "10k 0603", "size": 1.6},
    {"id": "LED red 0805", "size": 2},
    {"id": "driver SOIC-8", "size": 6, "feeder_width": 12},
]


def example_board(name: str = "led-driver", leds: int = 4) -> dict[str, Any]:
    placements = [
        {"ref": "U1", "part": "driver SOIC-8", "x": 8, "y": 10},
        {"ref": "C1", "part": "100n 0603", "x": 8, "y": 16},
        {"ref": "C2", "part": "100n 0603", "x": 2, "y": 10, "rotation": 90},
    ]
    for number in range(1, leds + 1):
        placements.append({"ref": f"D{number}", "part": "LED red 0805", "x": 10 + 9 * number, "y": 18})
        placements.append({"ref": f"R{number}", "part": "10k 0603", "x": 10 + 9 * number, "y": 4, "rotation": 90})
    return {"id": name, "placements": placements}


def example_machine(name: str = "two-head") -> dict[str, Any]:
    axis = {"speed": 600, "acceleration": 4000}
    return {
        "id": name,
        "type": "gantry",
        "heads": 2,
        "head_pitch": 24,
        "motion": {"x": axis, "y": axis},
        "banks": [{"id": "front", "first_slot": {"x": 0, "y": 0}, "pitch": {"x": 12, "y": 0}, "slots": 12}],
        "home": {"x": 60, "y": 30},
        "board_origin": {"x": 40, "y": 80},
        "pick_time": 0.2,
        "place_time": 0.2,
        "pick_tolerance": 0.1,
        "nozzles": [{"id": "fine", "max_size": 3}, {"id": "wide", "min_size": 2, "max_size": 15}],
        "nozzle_change_time": 2,
    }


def example() -> PlacementProblem:
    return PlacementProblem.model_validate(
        {"kind": "placement", "board": example_board(), "machine": example_machine(), "parts": PARTS}
    )
