"""A chromosome's travel time (3.6.3, 4.6.1), and which reel feeds each placement (3.6.6.4, 4.6.2.4)."""

import math
from typing import NamedTuple

from planning.kinds.placement.drive import Drives, travel
from planning.kinds.placement.evolution.rack import Rack, pick_point
from planning.search.kernel import Array, inner, inner_inline, kernel
from planning.search.numba_internals import by_reference


class Shop(NamedTuple):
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
    turret: bool
    carrier_pace: float
    index_time: float
    gap: int
    home: complex
    has_camera: bool
    camera: complex
    changer: complex
    visits_changer: Array
    """Before each step."""


class Herd(NamedTuple):
    """A row for each chromosome: the population, and then its offspring."""

    sequence: Array
    """The first link: placements in order."""
    layout: Array
    """The second link, as each reel's slot."""
    travel: Array


@kernel
def score(shop: Shop, rack: Rack, sequence: Array, layout: Array, source: Array) -> float:
    """`fitness`, for callers in Python."""
    return fitness(by_reference(shop), by_reference(rack), sequence, layout, source)


@inner
def fitness(shop: Shop, rack: Rack, sequence: Array, layout: Array, source: Array) -> float:
    """Also fills `source` with the reel for each step."""
    if shop.turret:
        return _turret_time(shop, rack, sequence, layout, source)
    return _gantry_travel(shop, rack, sequence, layout, source)


@inner_inline
def departure(shop: Shop, sequence: Array, step: int) -> complex:
    """Where a gantry's arm sets out from for a step's feeder."""
    return shop.changer if shop.visits_changer[step] else _last_stop(shop, sequence, step)


@inner_inline
def fetch_time(shop: Shop, start: complex, feeder: complex, target: complex) -> float:
    if shop.has_camera:
        onward = travel(shop.drive, feeder, shop.camera) + travel(shop.drive, shop.camera, target)
        return travel(shop.drive, start, feeder) + onward
    return travel(shop.drive, start, feeder) + travel(shop.drive, feeder, target)


@inner_inline
def table_time(shop: Shop, sequence: Array, step: int) -> float:
    """What the table and the turret take while the carrier goes from the reel of `step - 1` to that of `step`."""
    placing = (step - 1 - shop.gap) % len(sequence)
    move = travel(shop.drive, shop.target[sequence[placing - 1]], shop.target[sequence[placing]])
    return max(shop.index_time, move)


@inner_inline
def _last_stop(shop: Shop, sequence: Array, step: int) -> complex:
    return shop.home if step == 0 else complex(shop.target[sequence[step - 1]])


@inner
def _gantry_travel(shop: Shop, rack: Rack, sequence: Array, layout: Array, source: Array) -> float:
    total = travel(shop.drive, shop.target[sequence[-1]], shop.home)
    for step, placement in enumerate(sequence):
        if shop.visits_changer[step]:
            total += travel(shop.drive, _last_stop(shop, sequence, step), shop.changer)
        start, part, least = departure(shop, sequence, step), shop.part[placement], math.inf
        for reel in shop.reels[shop.reel_starts[part] : shop.reel_starts[part + 1]]:
            time = fetch_time(shop, start, pick_point(rack, layout, reel), shop.target[placement])
            if time < least:
                least, source[step] = time, reel
        total += least
    return total


@inner
def _turret_time(shop: Shop, rack: Rack, sequence: Array, layout: Array, source: Array) -> float:
    carrier = pick_point(rack, layout, shop.reels[shop.reel_starts[shop.part[sequence[0]]]]).real
    for step, placement in enumerate(sequence):
        part, least = shop.part[placement], math.inf
        for reel in shop.reels[shop.reel_starts[part] : shop.reel_starts[part + 1]]:
            distance = abs(pick_point(rack, layout, reel).real - carrier)
            if distance < least:
                least, source[step] = distance, reel
        carrier = pick_point(rack, layout, source[step]).real
    total = 0.0
    for step in range(len(sequence)):
        shift = pick_point(rack, layout, source[step]).real - pick_point(rack, layout, source[step - 1]).real
        total += max(table_time(shop, sequence, step), abs(shift) * shop.carrier_pace)
    return total
