"""The problem as arrays.

One stop reaches only every `spacing`-th location, so a tape falls into that many strands that share no stop. The
strands lie end to end on one belt, with gaps that no stop can span. A stop at `offset` has slot `s` over the place
`offset + s`. Only slow parts appear; the others go in whichever slots are left.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np

from planning.search.kernel import Array, kernel

EMPTY = -1

widened = cast(Callable[[Any], int], np.int64)
"""For arguments read from narrow arrays, so that a kernel is compiled for one type only."""


class Belt(NamedTuple):
    slots: int
    reels: int
    """The most slots that slow parts may take."""
    parts: Array
    """By place: its part, or EMPTY."""
    lots: Array
    """By place or offset: how often its strand is made."""
    locations: Array
    """The places that have a part."""
    delays: Array
    """By part."""
    levels: Array
    """By part: the lowest level of stop that serves it. A stop of level 0 is no stop."""
    level_delays: Array
    """By level: the longest delay that it serves."""


class Plan(NamedTuple):
    """A location that no stop serves gets a stop of its own."""

    slots: Array
    """By slot: its part, or EMPTY."""
    stops: Array
    """By offset: its level."""


@kernel
def choose_sources(belt: Belt, slots: Array, lengths: Array, sources: Array) -> None:
    """Gives each location the slot whose stop must grow least for it, and grows that stop's length if need be."""
    for place in belt.locations:
        part, chosen = belt.parts[place], EMPTY
        for slot in range(belt.slots):
            if slots[slot] == part and (chosen == EMPTY or lengths[place - slot] > lengths[place - chosen]):
                chosen = slot
        sources[place] = chosen
        lengths[place - chosen] = max(lengths[place - chosen], belt.delays[part])
