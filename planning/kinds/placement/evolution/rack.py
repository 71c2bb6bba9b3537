"""Reels in slots, and the one move that rearranges them. A layout is an array of each reel's first slot."""

from typing import NamedTuple

from planning.search.kernel import Array, inner, inner_inline

FREE = -1


class Rack(NamedTuple):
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

    tenant: Array
    """The movable reel that covers each slot, or `FREE`."""
    reels: Array
    slots: Array
    """Where each of `reels` would go."""


@inner_inline
def pick_point(rack: Rack, layout: Array, reel: int) -> complex:
    point: complex = rack.point[rack.part[reel], layout[reel]]
    return point


@inner_inline
def reel_width(rack: Rack, reel: int, slot: int) -> int:
    width: int = rack.width[rack.part[reel], slot]
    return width


@inner
def cover(rack: Rack, tenant: Array, reel: int, first: int, mark: int) -> None:
    for slot in range(first, first + reel_width(rack, reel, first)):
        tenant[slot] = mark


@inner
def note_tenants(rack: Rack, layout: Array, tenant: Array) -> None:
    tenant.fill(FREE)
    for reel in range(rack.movable):
        cover(rack, tenant, reel, layout[reel], reel)


@inner_inline
def plan_exchange(rack: Rack, layout: Array, move: Exchange, reel: int, target: int) -> int:
    """Plans for a reel to go to `target`, and for the reels there to take its slots. Gives how many move, or 0.

    Two reels of one width are exchanged only when the lower is `reel`, so that a scan meets each pair once.
    """
    origin, width = layout[reel], reel_width(rack, reel, target)
    if target == origin or width > rack.room[target]:
        return 0
    move.reels[0], move.slots[0] = reel, target
    count, slot = 1, target
    while slot < target + width:
        other = move.tenant[slot]
        if other in (FREE, reel):
            slot += 1
            continue
        other_width, landing = reel_width(rack, other, slot), origin + slot - target
        if layout[other] != slot or slot + other_width > target + width or (other_width == width and other < reel):
            return 0
        if abs(target - origin) < width or reel_width(rack, reel, origin) != width:
            return 0
        if reel_width(rack, other, landing) != other_width:
            return 0
        move.reels[count], move.slots[count] = other, landing
        count, slot = count + 1, slot + other_width
    return count


@inner
def make_exchange(rack: Rack, layout: Array, move: Exchange, count: int) -> None:
    """Making it a second time takes it back."""
    for reel in move.reels[:count]:
        cover(rack, move.tenant, reel, layout[reel], FREE)
    for index, reel in enumerate(move.reels[:count]):
        layout[reel], move.slots[index] = move.slots[index], layout[reel]
        cover(rack, move.tenant, reel, layout[reel], reel)
