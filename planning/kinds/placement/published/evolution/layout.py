"""Reels in slots, and the one move that rearranges them. A layout is an array of each reel's first slot."""

from typing import NamedTuple

from planning.search.kernel import Array, inner, inner_inline

FREE = -1


class Banks(NamedTuple):
    part: Array
    """Of each reel."""
    movable: int
    """The reels from this number on are locked."""
    width: Array
    """By part and first slot."""
    point: Array
    """By part and first slot."""
    room: Array
    """How many slots, from each one on, are clear of locked feeders and of the bank's end."""


class Exchange(NamedTuple):
    """Room to work out a move in."""

    occupant: Array
    """The movable reel that covers each slot, or `FREE`."""
    reels: Array
    slots: Array
    """Where each of `reels` would go."""


@inner_inline
def pick_point(banks: Banks, layout: Array, reel: int) -> complex:
    point: complex = banks.point[banks.part[reel], layout[reel]]
    return point


@inner_inline
def reel_width(banks: Banks, reel: int, slot: int) -> int:
    width: int = banks.width[banks.part[reel], slot]
    return width


@inner
def cover(banks: Banks, occupant: Array, reel: int, first: int, mark: int) -> None:
    for slot in range(first, first + reel_width(banks, reel, first)):
        occupant[slot] = mark


@inner
def note_occupants(banks: Banks, layout: Array, occupant: Array) -> None:
    occupant.fill(FREE)
    for reel in range(banks.movable):
        cover(banks, occupant, reel, layout[reel], reel)


@inner_inline
def plan_exchange(banks: Banks, layout: Array, move: Exchange, reel: int, target: int) -> int:
    """Plans for a reel to go to `target`, and for the reels there to take its slots. Gives how many move, or 0.

    Two reels of one width are exchanged only when the lower is `reel`, so that a scan meets each pair once.
    """
    origin, width = layout[reel], reel_width(banks, reel, target)
    if target == origin or width > banks.room[target]:
        return 0
    move.reels[0], move.slots[0] = reel, target
    count, slot = 1, target
    while slot < target + width:
        other = move.occupant[slot]
        if other in (FREE, reel):
            slot += 1
            continue
        other_width, landing = reel_width(banks, other, slot), origin + slot - target
        if layout[other] != slot or slot + other_width > target + width or (other_width == width and other < reel):
            return 0
        if abs(target - origin) < width or reel_width(banks, reel, origin) != width:
            return 0
        if reel_width(banks, other, landing) != other_width:
            return 0
        move.reels[count], move.slots[count] = other, landing
        count, slot = count + 1, slot + other_width
    return count


@inner
def make_exchange(banks: Banks, layout: Array, move: Exchange, count: int) -> None:
    """Making it a second time takes it back."""
    for reel in move.reels[:count]:
        cover(banks, move.occupant, reel, layout[reel], FREE)
    for index, reel in enumerate(move.reels[:count]):
        layout[reel], move.slots[index] = move.slots[index], layout[reel]
        cover(banks, move.occupant, reel, layout[reel], reel)
