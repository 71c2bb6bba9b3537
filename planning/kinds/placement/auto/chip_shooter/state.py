"""A chip shooter's programs as the kernels hold them: one sequence of turns, in which each batch is a ring."""

from typing import NamedTuple

import numpy as np

from planning.kinds.placement.arrays.drives import Drives, longer, move_time
from planning.kinds.placement.auto.set_up import SetUp
from planning.search.kernel import Array, inner, inner_inline

TURN = np.dtype(
    [
        ("table", "f8"),  # the table's time from the placement before, and at least the index time
        ("carrier", "f8"),  # the carrier's time from the reel before
        ("placement", "i8"),
    ]
)
PLACEMENT = np.dtype(
    [
        *[(name, "f8") for name in ("x", "y", "weight")],
        *[(name, "i8") for name in ("part", "reel", "turn", "batch")],
        *[(name, "i8") for name in ("ring_start", "ring_end")],  # the turns of its batch
        *[(name, "i8") for name in ("layer_start", "layer_end")],  # the turns of its layer within them
    ]
)


class Mechanics(NamedTuple):
    drives: Drives
    carrier_per_mm: float
    index_time: float
    lead: int
    """The carrier moves for a turn this many steps before the table does."""
    slack: float
    """About the most of a longer move that can hide behind another."""


class State(NamedTuple):
    turns: Array
    placements: Array
    """Sorted by part, then batch."""
    first_placement: Array
    """Of each part and batch, and one past the part's last."""
    near_same_part: Array
    scratch: Array
    """Spare turns."""
    set_up: SetUp


@inner_inline
def table_time(mechanics: Mechanics, state: State, a: int, b: int) -> float:
    one, other = state.placements[a], state.placements[b]
    return longer(mechanics.index_time, move_time(mechanics.drives, one.x - other.x, one.y - other.y))


@inner_inline
def carrier_time(mechanics: Mechanics, state: State, a: int, b: int) -> float:
    reels = state.set_up.reels
    return float(abs(reels[state.placements[a].reel].x - reels[state.placements[b].reel].x) * mechanics.carrier_per_mm)


@inner_inline
def in_ring(state: State, placement: int, turn: int) -> int:
    """A turn's number, brought round into the ring of a placement's batch."""
    start, end = state.placements[placement].ring_start, state.placements[placement].ring_end
    return turn if start <= turn < end else int(start + (turn - start) % (end - start))


@inner_inline
def retime(mechanics: Mechanics, state: State, placement: int, turn: int) -> float:
    """Works out again the moves into a turn of a placement's ring, and gives the weighted change in the total."""
    turns = state.turns
    now, before = turns[in_ring(state, placement, turn)], turns[in_ring(state, placement, turn - 1)].placement
    table, carrier = (
        table_time(mechanics, state, before, now.placement),
        carrier_time(mechanics, state, before, now.placement),
    )
    beside = turns[in_ring(state, placement, turn + mechanics.lead)].carrier
    change = longer(table, beside) - longer(now.table, beside)
    now.table = table
    beside = turns[in_ring(state, placement, turn - mechanics.lead)].table
    change += longer(carrier, beside) - longer(now.carrier, beside)
    now.carrier = carrier
    return float(change * state.placements[placement].weight)


@inner
def retime_around(mechanics: Mechanics, state: State, placement: int) -> float:
    turn = state.placements[placement].turn
    return retime(mechanics, state, placement, turn) + retime(mechanics, state, placement, turn + 1)
