"""A three-module machine that makes three boards."""

from planning.kinds.module_configuration.model import ModuleConfigurationProblem


def example() -> ModuleConfigurationProblem:
    return ModuleConfigurationProblem.model_validate(
        {
            "kind": "module_configuration",
            "modules": 3,
            "slots": 5,
            "heads": [
                {"id": "revolver", "capacity": 6, "place_time": 0.2, "travel_time": 0.8, "nozzles": ["fine", "medium"]},
                {"id": "twin", "capacity": 2, "place_time": 0.5, "travel_time": 0.8, "nozzles": ["medium", "large"]},
            ],
            "parts": [
                {"id": "100nF-0402", "nozzles": ["fine"]},
                {"id": "10k-0402", "nozzles": ["fine"]},
                {"id": "1uF-0603", "nozzles": ["fine", "medium"]},
                {"id": "LED-0805", "nozzles": ["medium"]},
                {"id": "BSS138", "nozzles": ["medium"]},
                {"id": "LM358", "slots": 2, "nozzles": ["medium", "large"]},
                {"id": "STM32F4", "slots": 3, "nozzles": ["large"]},
            ],
            "boards": [
                {
                    "id": "controller",
                    "batch": 200,
                    "placements": {"100nF-0402": 46, "10k-0402": 28, "1uF-0603": 9, "LED-0805": 4, "STM32F4": 1},
                },
                {
                    "id": "sensor",
                    "batch": 500,
                    "placements": {"100nF-0402": 12, "10k-0402": 22, "1uF-0603": 6, "BSS138": 2, "LM358": 4},
                },
                {"id": "display", "batch": 100, "placements": {"10k-0402": 16, "LED-0805": 32, "BSS138": 8}},
            ],
        }
    )
