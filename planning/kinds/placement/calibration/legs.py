"""Programs as arrays of moves, so that a fit can time them all under new constants in one step.

The moves are the evaluator's own. What a step does not tell, such as its bank, is read from its times on a machine
whose constants are chosen to spell it out.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planning.factory import Axis, Gantry, Machine, Motion
from planning.kinds.placement.arrays.sites import travel_times
from planning.kinds.placement.calibration.constants import Values
from planning.kinds.placement.model import Program
from planning.kinds.placement.task import Task
from planning.kinds.placement.timing import steps

Array = NDArray[Any]

NO_TIME, LONG_TIME = 1e-12, 1e30


def _motion(speed: float) -> Motion:
    axis = Axis.model_construct(speed=speed, acceleration=None)
    return Motion(x=axis, y=axis, path="straight")


class Legs:
    def __init__(self, machine: Machine, runs: Sequence[tuple[Task, Program]]) -> None:
        self._machine, self._runs = machine, runs
        if isinstance(machine, Gantry):
            self._trace(self._gantry_with(machine, NO_TIME))
            distances = np.abs(self._moves)
            self._slowness = np.divide(self._travel, distances, out=np.ones(len(distances)), where=distances > 1e-6)
            self._is_stroke = self._action == "stroke"
            self._bank = np.where(self._is_stroke, self._dwell, 0).astype(int)
            self._heads_changed = np.where(self._action == "change", self._dwell, 0)
            self._trace(self._gantry_with(machine, LONG_TIME))
            self._waits = self._travel >= LONG_TIME
        else:
            self._trace(machine.model_copy(update={"motion": _motion(LONG_TIME), "carrier_speed": 1, "index_time": 0}))
        self._counts = {action: self._sum(self._action == action) for action in ("stroke", "camera", "place", "change")}

    @staticmethod
    def _gantry_with(machine: Gantry, feed_time: float) -> Gantry:
        """Travel is distance over the parts' speed, a stroke lasts its bank's index, and a change its heads."""
        banks = [
            bank.model_copy(update={"pick_delay": index, "feed_time": feed_time if bank.feed_time else 0})
            for index, bank in enumerate(machine.banks)
        ]
        times = {"pick_time": 0, "nozzle_stop_time": 0, "nozzle_change_time": 1}
        return machine.model_copy(update={"motion": _motion(1), "banks": banks, **times})

    def _trace(self, machine: Machine) -> None:
        traces = [list(steps(replace(task, machine=machine), program)) for task, program in self._runs]
        points = [np.array([complex(*step.point) for step in trace]) for trace in traces]
        # A gantry's last step is the way home, and a chip shooter's sequence wraps round.
        self._moves = np.concatenate([each - np.roll(each, 1) for each in points])
        self._sample = np.repeat(np.arange(len(traces)), [len(trace) for trace in traces])
        every = [step for trace in traces for step in trace]
        self._action = np.array([step.action for step in every])
        self._travel, self._dwell = np.array([(step.travel, step.dwell) for step in every]).T

    def _sum(self, of_legs: Array) -> Array:
        return np.bincount(self._sample, of_legs, len(self._runs))

    def seconds(self, values: Values) -> Array:
        """Of each program."""
        x, y = (
            Axis.model_construct(speed=values[f"motion.{a}.speed"], acceleration=values.get(f"motion.{a}.acceleration"))
            for a in "xy"
        )
        moving = travel_times(self._machine.motion.model_copy(update={"x": x, "y": y}), self._moves)
        if not isinstance(self._machine, Gantry):
            return self._sum(
                np.maximum(np.maximum(moving, self._travel / values["carrier_speed"]), values["index_time"])
            )
        banks = range(len(self._machine.banks))
        delay, feed = (np.array([values[f"banks[{i}].{name}"] for i in banks]) for name in ("pick_delay", "feed_time"))
        legs = np.maximum(moving * self._slowness, feed[self._bank] * self._waits)
        legs += delay[self._bank] * self._is_stroke + values["nozzle_change_time"] * self._heads_changed
        dwells = {"stroke": "pick_time", "camera": "camera_time", "place": "place_time", "change": "nozzle_stop_time"}
        total: Array = self._sum(legs) + sum(self._counts[action] * values[field] for action, field in dwells.items())
        return total
