"""A gantry's programs as the kernels hold them.

A cycle is a row of cells, one for each head, that say what the head places and from which reel. From the cells
follow two routes: the arm's stops for picking, and for placing. A route's stops are numbered from 1; stop 0 is where
the arm comes from, and the one after the last is where it goes next. Each cycle has room for two versions of its
routes, so that a move is tried in the spare one and taken by making that one live.
"""

from typing import Any, NamedTuple

import numpy as np

from planning.kinds.placement.arrays.drives import Drives
from planning.kinds.placement.auto.set_up import SetUp
from planning.search.kernel import Array, view_kernel

PICKS, PLACES = 0, 1

Record = Any
"""One element of a record array."""

STOP = np.dtype(
    [
        *[(name, "f8") for name in ("x", "y")],
        ("leg", "f8"),  # the time from the stop before
        ("item", "i4"),  # the reel picked from, or the placement placed; NONE at either end of a route
        *[(name, "i2") for name in ("head", "layer")],
    ]
)
CELL = np.dtype(
    [
        *[(name, "i4") for name in ("placement", "reel")],
        *[(name, "i4") for name in ("live_placement", "live_reel")],  # as they were before the move in hand
        *[(name, "i4") for name in ("pick", "place")],  # its stops in the live routes; 0 for an idle head
        ("nozzle", "i8"),  # one bit
    ]
)
CYCLE = np.dtype(
    [
        ("weight", "f8"),  # how often it counts
        ("time", "f8"),  # from its first pick to its last placement
        ("link", "f8"),  # from the cycle before to its first pick
        ("picking", "f8"),  # over its whole pick route
        *[(name, "i4") for name in ("before", "after", "size", "live_size", "live")],
        ("phase", "i4"),  # cycles of one phase have the same nozzles
        ("family", "i4"),  # placements pass only between cycles of one family, which have the same board and weight
        *[(name, "?") for name in ("home", "touched", "repick", "reroute")],
    ]
)
PLACEMENT = np.dtype(
    [
        *[(name, "f8") for name in ("x", "y")],
        ("fits", "i8"),  # a bit for each nozzle
        ("slowness", "f8"),
        *[(name, "i4") for name in ("part", "cycle")],
        *[(name, "i2") for name in ("layer", "head")],
        ("handling", "i4"),  # the same for parts of the same speed and vision
    ]
)
HEAD = np.dtype(
    [
        *[(name, "f8") for name in ("x", "y")],  # its offset
        *[(name, "f8") for name in ("camera_x", "camera_y")],  # where the arm stands to show its part
        ("nozzles", "i8"),  # a bit for each that it may carry
        ("fixed", "i8"),
    ]
)


class Arm(NamedTuple):
    drives: Drives
    heads: Array
    pick_time: float
    camera_time: float
    tolerance: float
    """Negative where heads never pick together."""
    camera: tuple[bool, float, float]
    """Whether there is one, and where."""
    changer: tuple[bool, float, float]
    slack: float
    """About the most that the rest of a move can win back once it looks too dear."""
    margin: float
    """About the most by which the estimate of a whole move is too high."""
    plain: bool
    """Whether a cycle takes just its strokes, its moves at full speed and one look of the camera, in any order."""
    sweeps: bool
    """Whether picks at full speed are best made in one sweep along the feeders."""
    heads_alike: bool
    """Whether two heads with the same nozzle can trade their work without any effect."""
    camera_per_head: bool
    rising: bool
    listed: bool
    idle_heads_change: bool
    bare: int
    """The bit of a head without a nozzle."""


class State(NamedTuple):
    stops: Array
    """By cycle, version, route and stop."""
    cells: Array
    """By cycle and head."""
    cycles: Array
    """Sorted by family. Each board's form a ring, through one more that stands for the arm's home."""
    placements: Array
    """Sorted by part, then family."""
    first_placement: Array
    """Of each part and family, and one past the part's last."""
    first_cycle: Array
    """Of each family, and one past the last."""
    near: Array
    near_same_part: Array
    touched: Array
    """A log of the cycles in the move in hand."""
    set_up: SetUp


@view_kernel
def live(state: State, cycle: int, route: int) -> Array:
    return state.stops[cycle, state.cycles[cycle].live, route]  # type: ignore[no-any-return]


@view_kernel
def spare(state: State, cycle: int, route: int) -> Array:
    return state.stops[cycle, 1 - state.cycles[cycle].live, route]  # type: ignore[no-any-return]
