"""Generated boards on each ready machine and on a one-head gantry, from the provable to the very large."""

from typing import Any

from benchmarks.cases.boards import Json, board, part_library
from planning.factory.ready import ready_machines

_AXIS = {"speed": 900, "acceleration": 9000}
ONE_HEAD = {
    "id": "one-head",
    "type": "gantry",
    "heads": 1,
    "motion": {"x": _AXIS, "y": _AXIS},
    "banks": [
        {"id": name, "first_slot": {"x": 0, "y": y}, "pitch": {"x": 11, "y": 0}, "slots": 56}
        for name, y in (("front", 0), ("rear", 300))
    ],
    "home": {"x": 300, "y": 35},
    "board_origin": {"x": 240, "y": 80},
    "pick_time": 0.12,
    "place_time": 0.12,
}
MACHINES: dict[str, Json] = {"one-head": ONE_HEAD} | {m.id: m.model_dump(mode="json") for m in ready_machines()}
MACHINES["rising-2"] = MACHINES["desktop-2"] | {
    "id": "rising-2",
    "head_order": "rising",
    "camera_per_head": True,
    "nozzle_stop_time": 10,
    "idle_heads_change": False,
}
MACHINES["listed-4"] = MACHINES["desktop-2"] | {
    "id": "listed-4",
    "heads": 4,
    "head_offsets": [{"x": x, "y": y} for x, y in ((0, 0), (21, 0), (21, 21), (0, 21))],
    "head_order": "listed",
    "max_nozzle_changes": 4,
    "banks": [
        {"id": f"{side} {n}", "first_slot": {"x": x, "y": 12 * n}, "pitch": {"x": 0, "y": 0}, "slots": 1}
        | {"slot_width": 56, "feed_time": 0.6, "pick_delay": delay}
        for n in range(40)
        for side, x, delay in (("left", 60, 0), ("right", 420, 0.2))
    ],
}


def case(machine: str, placements: int, parts: int, *, seconds: float = 10, spare_reels: int = 0) -> Json:
    """`spare_reels` is how many of the commonest parts may have a second reel."""
    library = part_library(parts, seed=placements)
    for part in library[:spare_reels]:
        part["max_feeders"] = 2
    made = board(f"board-{placements}", library, placements=placements, parts=parts, seed=placements)
    problem = {"kind": "placement", "machine": MACHINES[machine], "parts": library, "board": made}
    return {"problem": problem, "options": {"time_limit": seconds}}


def real_case(machine: str, placements: int, parts: int) -> Json:
    """Large parts are slow, and small ones need no camera."""
    made = case(machine, placements, parts)
    for part in made["problem"]["parts"]:
        part |= {"speed": 0.5 if part["size"] > 6 else 1, "vision": part["size"] > 2}
    return made


def generate() -> dict[str, dict[str, Any]]:
    return {
        "one-head-8": case("one-head", 8, 8),
        "one-head-200": case("one-head", 200, 40),
        "one-head-200-spare-reels": case("one-head", 200, 40, spare_reels=5),
        "chip-shooter-50": case("chip-shooter-12", 50, 10),
        "chip-shooter-400": case("chip-shooter-12", 400, 70),
        "desktop-150": case("desktop-2", 150, 35),
        "beam-120": case("beam-6", 120, 18),
        "beam-500": case("beam-6", 500, 80),
        "beam-500-spare-reels": case("beam-6", 500, 80, spare_reels=6),
        "revolver-500": case("revolver-12", 500, 80),
        "rising-300": real_case("rising-2", 300, 50),
        "listed-300": real_case("listed-4", 300, 50),
        "beam-500-slow-parts": real_case("beam-6", 500, 80),
        "beam-10000": case("beam-6", 10_000, 150, seconds=60),
    }
