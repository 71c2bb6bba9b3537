"""A small calibration for the API's documentation: three programs that each ran slower than modelled."""

from typing import Any

from planning.kinds.placement.calibration.model import Measurements
from planning.kinds.placement.example import example_machine


def _sample(placements: int, seconds: float) -> dict[str, Any]:
    refs = [f"R{number}" for number in range(1, placements + 1)]
    rows = [{"ref": ref, "part": "10k 0603", "x": 12 * n, "y": 5 * placements} for n, ref in enumerate(refs)]
    feeder = {"bank": "front", "slot": 2 * placements}
    cycles = [{"picks": [{"head": 1, "ref": ref, **feeder}], "places": [ref]} for ref in refs]
    program = {"feeders": [{"part": "10k 0603", **feeder}], "cycles": cycles}
    return {"board": {"id": f"{placements} resistors", "placements": rows}, "program": program, "seconds": seconds}


def example() -> Measurements:
    return Measurements.model_validate(
        {
            "machine": example_machine() | {"nozzles": []},
            "parts": [{"id": "10k 0603"}],
            "samples": [_sample(2, 2.5), _sample(3, 3.7), _sample(5, 6.1)],
        }
    )
