"""A machine's time constants as the unknowns of a fit."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from planning.factory import Gantry, Machine

Values = dict[str, float]
"""By field, such as `banks[2].pick_delay`."""

WIDEST_FACTOR = 20
DOUBT = 0.5
"""How far off a constant is thought to be before any sample, as a share of it."""
AXIS_DOUBT = 0.3
"""Of one axis against the other."""
LEAST_DOUBT = {"nozzle_change_time": 1.0, "nozzle_stop_time": 1.0}
LEAST_DOUBT_OTHERWISE = 0.08
"""Seconds, so that a time given as 0 can be found too."""


class Unknown(NamedTuple):
    """It is 0 at the old values, and counts in units of the doubt about them."""

    fields: Sequence[str]
    doubt: float
    is_factor: bool
    lowest: float
    highest: float

    @classmethod
    def factor(cls, fields: Sequence[str], doubt: float = DOUBT) -> "Unknown":
        reach = math.log(WIDEST_FACTOR) * doubt / DOUBT
        return cls(fields, doubt, True, -reach / doubt, reach / doubt)

    @classmethod
    def seconds(cls, field: str, old: float) -> "Unknown":
        doubt = max(DOUBT * old, LEAST_DOUBT.get(field, LEAST_DOUBT_OTHERWISE))
        return cls([field], doubt, False, -old / doubt, math.inf)


def values_of(machine: Machine) -> Values:
    values = {
        f"motion.{name}.{field}": value
        for name, axis in (("x", machine.motion.x), ("y", machine.motion.y))
        for field, value in axis
        if value is not None
    }
    if not isinstance(machine, Gantry):
        return values | {"carrier_speed": machine.carrier_speed, "index_time": machine.index_time}
    times = "pick_time", "place_time", "camera_time", "nozzle_change_time", "nozzle_stop_time"
    for index, bank in enumerate(machine.banks):
        values |= {f"banks[{index}].pick_delay": bank.pick_delay, f"banks[{index}].feed_time": bank.feed_time}
    return values | {field: getattr(machine, field) for field in times}


def unknowns_of(machine: Machine) -> Iterator[Unknown]:
    """Banks that agree in a time go on agreeing. What the machine lacks, such as a feed time, is not invented."""
    values = values_of(machine)
    for field in ("speed", "acceleration"):
        if axes := [name for name in values if name.startswith("motion.") and name.endswith(field)]:
            yield Unknown.factor(axes)
            if machine.motion.path == "independent":
                yield from (Unknown.factor([axis], AXIS_DOUBT) for axis in axes)
    if not isinstance(machine, Gantry):
        yield Unknown.factor(["carrier_speed"])
        yield Unknown.seconds("index_time", machine.index_time)
        return
    yield from (Unknown.seconds(field, values[field]) for field in ("pick_time", "place_time", "nozzle_change_time"))
    if machine.camera or machine.camera_time:
        yield Unknown.seconds("camera_time", machine.camera_time)
    if machine.nozzle_stop_time:
        yield Unknown.seconds("nozzle_stop_time", machine.nozzle_stop_time)
    alike = defaultdict(list)
    for field, value in values.items():
        if field.startswith("banks") and value:
            alike[field.partition(".")[2], value].append(field)
    yield from map(Unknown.factor, alike.values())


def values_at(old: Values, unknowns: Sequence[Unknown], point: Sequence[float]) -> Values:
    values = dict(old)
    for unknown, steps in zip(unknowns, point, strict=True):
        for field in unknown.fields:
            change = steps * unknown.doubt
            values[field] = values[field] * math.exp(change) if unknown.is_factor else max(0.0, values[field] + change)
    return values


def with_values(machine: Machine, values: Values) -> Machine:
    fields = machine.model_dump()
    for field, value in values.items():
        *path, name = field.replace("[", ".").replace("]", "").split(".")
        holder = fields
        for step in path:
            holder = holder[int(step) if step.isdigit() else step]  # type: ignore[index]
        holder[name] = min(max(value, 1e-3 if name.endswith(("speed", "acceleration")) else 0), 1e9)
    return machine.model_validate(fields)
