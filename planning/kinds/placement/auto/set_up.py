"""A machine's slots and reels, and the moves that rearrange them. A move stands once it is kept, or else is undone."""

from typing import NamedTuple

import numpy as np

from planning.kinds.placement.auto.log import append, clear, entries
from planning.search.kernel import Array, inner, inner_inline, kernel
from planning.search.numba_internals import by_reference
from planning.search.rng import below

NONE = -1
UNMOVED = -2

SLOT = np.dtype(
    [
        *[(name, "f8") for name in ("x", "y", "step_x", "step_y")],
        ("along", "f8"),  # rises along a row, and from row to row: the order of a sweep
        ("step_along", "f8"),
        *[(name, "f8") for name in ("way_x", "way_y")],  # the direction of that sweep
        *[(name, "f8") for name in ("pick_delay", "feed_time")],
        ("stride", "f8"),  # slots from one head to the next
        *[(name, "i4") for name in ("bank", "row_start", "row_end", "reel")],
    ]
)
REEL = np.dtype(
    [
        *[(name, "f8") for name in ("x", "y", "along", "way_x", "way_y")],
        ("slowness", "f8"),  # by which its part multiplies the time of a move
        ("weight", "f8"),  # the most that one of its picks counts for
        *[(name, "i4") for name in ("part", "slot", "width", "uses", "locked", "vision")],
        ("home", "i4"),  # the slot where its part is cheapest, if there is just one
        ("was", "i4"),  # its slot before the move in hand
    ]
)


class SetUp(NamedTuple):
    """The slots of all banks are numbered through, from 0. A reel that is off the machine has slot `NONE`."""

    slots: Array
    reels: Array
    """Sorted by part."""
    first_reel: Array
    """Of each part, and one past the last."""
    width: Array
    """Slots that a part takes in each bank."""
    takes: Array
    """Whether a part may be picked from each bank. A locked reel may stand where it may not."""
    price: Array
    """What it costs to have a part in a slot, such as the time to load it there."""
    moved: Array
    """A log of the reels in the move in hand."""


@inner
def _put(set_up: SetUp, index: int, start: int) -> None:
    reel = set_up.reels[index]
    reel.slot = start
    if start != NONE:
        slot = set_up.slots[start]
        reel.width = set_up.width[reel.part, slot.bank]
        middle = (reel.width - 1) / 2
        reel.x, reel.y = slot.x + middle * slot.step_x, slot.y + middle * slot.step_y
        reel.along, reel.way_x, reel.way_y = slot.along + middle * slot.step_along, slot.way_x, slot.way_y
        for taken in range(start, start + reel.width):
            set_up.slots[taken].reel = index


@inner_inline
def _take(set_up: SetUp, index: int) -> None:
    reel = set_up.reels[index]
    if reel.slot != NONE:
        for taken in range(reel.slot, reel.slot + reel.width):
            set_up.slots[taken].reel = NONE
        reel.slot = NONE


@kernel
def mount_all(set_up: SetUp) -> None:
    """Fills in the slots, and the reels' positions, from each reel's `slot`."""
    for index in range(len(set_up.reels)):
        _put(by_reference(set_up), index, set_up.reels[index].slot)


@inner
def lift(set_up: SetUp, index: int) -> None:
    reel = set_up.reels[index]
    if reel.was == UNMOVED:
        reel.was = reel.slot
        append(set_up.moved, index)
    _take(set_up, index)


@inner_inline
def _end_of(set_up: SetUp, index: int, start: int) -> int:
    """One past the last slot that a reel would take from `start`, or `NONE` if it cannot stand there."""
    if not 0 <= start < len(set_up.slots):
        return NONE
    part, slot = set_up.reels[index].part, set_up.slots[start]
    end: int = start + set_up.width[part, slot.bank]
    return end if end <= slot.row_end and set_up.takes[part, slot.bank] else NONE


@inner
def _force_in(set_up: SetUp, index: int, start: int) -> bool:
    """Mounts a lifted reel and lifts those in its way, unless one is locked or has been moved already."""
    end = _end_of(set_up, index, start)
    if end == NONE:
        return False
    for slot in range(start, end):
        occupant = set_up.slots[slot].reel
        if occupant != NONE:
            if set_up.reels[occupant].locked or set_up.reels[occupant].was != UNMOVED:
                return False
            lift(set_up, occupant)
    _put(set_up, index, start)
    return True


@inner_inline
def _is_free(set_up: SetUp, index: int, start: int) -> bool:
    if 0 <= start < len(set_up.slots) and set_up.slots[start].reel != NONE:  # as most are, where reels crowd
        return False
    end = _end_of(set_up, index, start)
    if end == NONE:
        return False
    while start < end and set_up.slots[start].reel == NONE:
        start += 1
    return start == end


@inner
def _mount_near(set_up: SetUp, index: int, wanted: int) -> bool:
    """Mounts a lifted reel in the free slots nearest to `wanted`."""
    for attempt in range(2 * len(set_up.slots) + 1):
        start = wanted + (attempt + 1) // 2 * (1 if attempt % 2 else -1)
        if _is_free(set_up, index, start):
            _put(set_up, index, start)
            return True
    return False


@inner
def move_block(set_up: SetUp, start: int, span: int, stride: int, to: int, mirrored: bool, trade: bool) -> bool:
    """Moves the reels that begin on every `stride`th of `span` slots.

    Those in the way `trade` into the slots that were left, or else step aside to the nearest free ones.
    """
    for slot in range(start, min(start + span, set_up.slots[start].row_end), stride):
        index = set_up.slots[slot].reel
        if index != NONE and set_up.reels[index].slot == slot and not set_up.reels[index].locked:
            lift(set_up, index)
    movers = len(entries(set_up.moved))
    for index in entries(set_up.moved):
        offset = set_up.reels[index].was - start
        if not _force_in(set_up, index, to + (span - offset - set_up.reels[index].width if mirrored else offset)):
            return False
    back = start - to if abs(start - to) >= span else span * np.sign(start - to)
    for index in entries(set_up.moved)[movers:]:
        if not _mount_near(set_up, index, set_up.reels[index].was + (back if trade else 0)):
            return False
    return movers > 0


@inner_inline
def move_reel(set_up: SetUp, index: int, to: int, trade: bool) -> bool:
    reel = set_up.reels[index]
    return to != reel.slot and move_block(set_up, reel.slot, reel.width, reel.width, to, False, trade)


@inner
def mount_spare(set_up: SetUp, index: int, to: int) -> bool:
    """Puts a further reel of a part on the machine. Those in its way step aside."""
    lift(set_up, index)
    if not _force_in(set_up, index, to):
        return False
    for other in entries(set_up.moved)[1:]:  # noqa: SIM110 - numba has no generator expressions
        if not _mount_near(set_up, other, set_up.reels[other].was):
            return False
    return True


@inner_inline
def other_reel(set_up: SetUp, rng: Array, index: int) -> int:
    """Another of the same part's reels, mounted or not; `NONE` if there is none to pick from."""
    part = set_up.reels[index].part
    first, end = set_up.first_reel[part], set_up.first_reel[part + 1]
    if end - first == 1:
        return NONE
    other: int = first + below(rng, end - first - 1)
    other += other >= index
    slot = set_up.reels[other].slot
    return other if slot == NONE or set_up.takes[part, set_up.slots[slot].bank] else NONE


@inner_inline
def far_slot(set_up: SetUp, rng: Array, index: int) -> int:
    """Any slot, or half of the time the reel's home, which chance alone would seldom hit."""
    reel = set_up.reels[index]
    away = reel.home >= 0 and reel.home != reel.slot
    return reel.home if away and below(rng, 2) else below(rng, len(set_up.slots))


@inner_inline
def price_change(set_up: SetUp) -> float:
    change = 0.0
    for index in entries(set_up.moved):
        reel = set_up.reels[index]
        change += set_up.price[reel.part, reel.slot] if reel.slot != NONE else 0.0
        change -= set_up.price[reel.part, reel.was] if reel.was != NONE else 0.0
    return change


def total_price(set_up: SetUp) -> float:
    mounted = set_up.reels[set_up.reels["slot"] != NONE]
    return float(set_up.price[mounted["part"], mounted["slot"]].sum(dtype=float))


@inner_inline
def keep_reels(set_up: SetUp) -> None:
    for index in entries(set_up.moved):
        set_up.reels[index].was = UNMOVED
    clear(set_up.moved)


@inner
def undo_reels(set_up: SetUp) -> None:
    for index in entries(set_up.moved):
        _take(set_up, index)
    for index in entries(set_up.moved):
        _put(set_up, index, set_up.reels[index].was)
    keep_reels(set_up)
