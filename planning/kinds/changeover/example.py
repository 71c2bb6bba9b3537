"""A morning's jobs on a small bank, with costs in seconds."""

from planning.kinds.changeover.model import ChangeoverProblem

NARROW = ["100n 0402", "10k 0402", "1u 0603", "4k7 0402", "120R 0603", "LED green", "BSS138", "10u 0805"]
WIDE = {"STM32G031": 2, "TJA1051": 2, "DRV8871": 2, "USB-C": 3}


def example() -> ChangeoverProblem:
    return ChangeoverProblem.model_validate(
        {
            "kind": "changeover",
            "slots": 10,
            "parts": [{"id": part, "cost": 45} for part in NARROW]
            + [{"id": part, "slots": slots, "cost": 60} for part, slots in WIDE.items()],
            "jobs": [
                {"id": "sensor bottom", "parts": ["100n 0402", "10k 0402", "4k7 0402"]},
                {"id": "motor driver", "parts": ["100n 0402", "10u 0805", "DRV8871", "BSS138", "STM32G031"]},
                {"id": "USB adapter", "parts": ["100n 0402", "USB-C", "TJA1051", "120R 0603", "LED green"]},
                {
                    "id": "sensor top",
                    "parts": ["100n 0402", "1u 0603", "STM32G031", "TJA1051", "120R 0603"],
                    "after": ["sensor bottom"],
                },
                {"id": "fan board", "parts": ["10k 0402", "10u 0805", "DRV8871", "BSS138"]},
                {"id": "charger", "parts": ["USB-C", "1u 0603", "LED green", "4k7 0402"]},
            ],
            "loaded": [{"part": "100n 0402", "slot": 1, "locked": True}, {"part": "10k 0402", "slot": 2}],
            "stop_cost": 300,
        }
    )
