"""Two amplifier boards on a twelve-slot sequencer."""

from planning.kinds.radial_sequencer.model import RadialSequencerProblem


def example() -> RadialSequencerProblem:
    channel = ["470uF", "100nF", "choke", "BC547", "470uF", "film-1uF"]
    supply = ["2200uF", "100nF", "2200uF", "choke", "LED"]
    return RadialSequencerProblem.model_validate(
        {
            "kind": "radial_sequencer",
            "slots": 12,
            "slow_slots": 7,
            "parts": [
                {"id": "100nF"},
                {"id": "BC547"},
                {"id": "LED"},
                {"id": "470uF", "delay": 0.2},
                {"id": "film-1uF", "delay": 0.2},
                {"id": "choke", "delay": 0.2},
                {"id": "2200uF", "delay": 0.35},
            ],
            "tapes": [
                {"id": "stereo", "lot": 400, "parts": supply + 2 * channel},
                {"id": "four-channel", "lot": 150, "parts": supply + 4 * channel},
            ],
        }
    )
