"""A chromosome's travel time (3.6.3, 4.6.1), and which reel feeds each placement (3.6.6.4, 4.6.2.4)."""

import math
from typing import NamedTuple

from planning.kinds.placement.arrays.drives import Drives, travel
from planning.kinds.placement.published.evolution.layout import Banks, pick_point
from planning.search.kernel import Array, inner, inner_inline, kernel
from planning.search.numba_internals import by_reference


class Instance(NamedTuple):
    """The board and the machine. A step is a place in the sequence."""

    drive: Drives
    target: Array
    part: Array
    phase: Array
    """Of each placement. A sequence goes through the phases in order; each is of one layer and one nozzle."""
    phase_starts: Array
    reels: Array
    """In order of their parts."""
    reel_starts: Array
    is_chip_shooter: bool
    carrier_per_mm: float
    index_time: float
    gap: int
    home: complex
    has_camera: bool
    camera: complex
    changer: complex
    visits_changer: Array
    """Before each step."""


class Population(NamedTuple):
    """A row for each chromosome: the population, and then its offspring."""

    sequence: Array
    """The first link: placements in order."""
    layout: Array
    """The second link, as each reel's slot."""
    travel: Array


@kernel
def score(instance: Instance, banks: Banks, sequence: Array, layout: Array, source: Array) -> float:
    """`fitness`, for callers in Python."""
    return fitness(by_reference(instance), by_reference(banks), sequence, layout, source)


@inner
def fitness(instance: Instance, banks: Banks, sequence: Array, layout: Array, source: Array) -> float:
    """Also fills `source` with the reel for each step."""
    if instance.is_chip_shooter:
        return _chip_shooter_time(instance, banks, sequence, layout, source)
    return _gantry_travel(instance, banks, sequence, layout, source)


@inner_inline
def departure(instance: Instance, sequence: Array, step: int) -> complex:
    """Where a gantry's arm sets out from for a step's feeder."""
    return instance.changer if instance.visits_changer[step] else _last_stop(instance, sequence, step)


@inner_inline
def fetch_time(instance: Instance, start: complex, feeder: complex, target: complex) -> float:
    if instance.has_camera:
        onward = travel(instance.drive, feeder, instance.camera) + travel(instance.drive, instance.camera, target)
        return travel(instance.drive, start, feeder) + onward
    return travel(instance.drive, start, feeder) + travel(instance.drive, feeder, target)


@inner_inline
def table_time(instance: Instance, sequence: Array, step: int) -> float:
    """What the table and the turret take while the carrier goes from the reel of `step - 1` to that of `step`."""
    placing = (step - 1 - instance.gap) % len(sequence)
    move = travel(instance.drive, instance.target[sequence[placing - 1]], instance.target[sequence[placing]])
    return max(instance.index_time, move)


@inner_inline
def _last_stop(instance: Instance, sequence: Array, step: int) -> complex:
    return instance.home if step == 0 else complex(instance.target[sequence[step - 1]])


@inner
def _gantry_travel(instance: Instance, banks: Banks, sequence: Array, layout: Array, source: Array) -> float:
    total = travel(instance.drive, instance.target[sequence[-1]], instance.home)
    for step, placement in enumerate(sequence):
        if instance.visits_changer[step]:
            total += travel(instance.drive, _last_stop(instance, sequence, step), instance.changer)
        start, part, least = departure(instance, sequence, step), instance.part[placement], math.inf
        for reel in instance.reels[instance.reel_starts[part] : instance.reel_starts[part + 1]]:
            time = fetch_time(instance, start, pick_point(banks, layout, reel), instance.target[placement])
            if time < least:
                least, source[step] = time, reel
        total += least
    return total


@inner
def _chip_shooter_time(instance: Instance, banks: Banks, sequence: Array, layout: Array, source: Array) -> float:
    carrier = pick_point(banks, layout, instance.reels[instance.reel_starts[instance.part[sequence[0]]]]).real
    for step, placement in enumerate(sequence):
        part, least = instance.part[placement], math.inf
        for reel in instance.reels[instance.reel_starts[part] : instance.reel_starts[part + 1]]:
            distance = abs(pick_point(banks, layout, reel).real - carrier)
            if distance < least:
                least, source[step] = distance, reel
        carrier = pick_point(banks, layout, source[step]).real
    total = 0.0
    for step in range(len(sequence)):
        shift = pick_point(banks, layout, source[step]).real - pick_point(banks, layout, source[step - 1]).real
        total += max(table_time(instance, sequence, step), abs(shift) * instance.carrier_per_mm)
    return total
