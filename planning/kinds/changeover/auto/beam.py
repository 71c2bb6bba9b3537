"""A beam search over states of the bank, one feeder placement at a time.

A state is ranked by what it has cost, less what its feeders are worth to later steps, plus its raggedness: how much
neighbours differ in how long they will stay. Neighbours that leave together free a gap that a wide feeder can use.
"""

from typing import NamedTuple

import numpy as np

from planning.kinds.changeover.setups.multi_tool_manager import EMPTY, NOWHERE, Bank, along
from planning.search.kernel import Array, inline_kernel, kernel

ROOT = -1
SETTLED = -1
"""In place of a use: the state lacks nothing, and goes on as it is."""


class PartValues(NamedTuple):
    """What a step makes of each part. The last entry, which `EMPTY` indexes, stands for an empty slot."""

    worth: Array
    """What is lost if its feeder is taken off now."""
    height: Array
    """Grows with how long it should stay."""
    wall: float
    """The height of a locked feeder, or of the bank's end."""


class States(NamedTuple):
    holder: Array
    pinned: Array
    """The slots filled during this step. They stay filled, so that a step ends."""
    cost: Array
    rank: Array
    key: Array
    """A hash of `holder`."""
    last: Array
    """Each state's latest entry in the log."""


class Offers(NamedTuple):
    """The best children found so far, as a heap with the worst on top."""

    rank: Array
    child: Array
    """Rows of a parent, a use and a slot."""
    seen_key: Array
    seen_rank: Array
    present: Array
    """Scratch, for each part."""


class Log(NamedTuple):
    """Every placement that some state has made, each with the one before it."""

    before: Array
    use: Array
    slot: Array
    length: Array


@inline_kernel
def _key(part: int, slot: int) -> np.uint64:
    mixed = np.uint64((part + 1) * 4099 + slot) * np.uint64(0x9E3779B97F4A7C15)
    return (mixed ^ (mixed >> np.uint64(29))) * np.uint64(0xBF58476D1CE4E5B9) if part != EMPTY else np.uint64(0)


@inline_kernel
def _height_before(bank: Bank, part_values: PartValues, holder: Array, slot: int) -> float:
    return part_values.height[holder[slot - 1]] if bank.reach[slot - 1] > 1 else part_values.wall


@inline_kernel
def _height_after(bank: Bank, part_values: PartValues, holder: Array, slot: int) -> float:
    return part_values.height[holder[along(holder, slot, 1)]] if bank.reach[slot] > 1 else part_values.wall


@kernel
def appraise(bank: Bank, part_values: PartValues, states: States, count: int) -> None:
    """Begins a step: forgets the feeders that are worth nothing more, and ranks each state anew."""
    for state in range(count):
        holder, rank, key = states.holder[state], states.cost[state], np.uint64(0)
        states.pinned[state].fill(False)
        for slot in range(len(holder)):
            if part_values.worth[holder[slot]] == 0:
                holder[slot] = EMPTY
        for slot in range(len(holder)):
            part = holder[slot]
            key ^= _key(part, slot)
            if part != EMPTY:
                rank -= part_values.worth[part] / bank.width[part]
            if bank.reach[slot] > 0:
                rank += abs(part_values.height[part] - _height_after(bank, part_values, holder, slot))
                rank += 0.0 if bank.reach[slot - 1] > 1 else abs(part_values.height[part] - part_values.wall)
        states.rank[state], states.key[state] = rank, key


@inline_kernel
def _damage(bank: Bank, part_values: PartValues, holder: Array, pinned: Array, part: int, slot: int) -> float:
    """The worth of the feeders in the way of a placement, plus the raggedness that it adds."""
    height, width = part_values.height, bank.width[part]
    damage, before, covered = 0.0, holder[slot], slot
    for offset in range(width):
        covered = along(holder, slot, offset)
        if pinned[covered]:
            return float("inf")
        if offset == 0 or holder[covered] != before:
            damage += part_values.worth[holder[covered]] - abs(height[holder[covered]] - height[before])
        before = holder[covered]
    left, right = _height_before(bank, part_values, holder, slot), _height_after(bank, part_values, holder, covered)
    # A feeder that is only partly covered leaves a hole beside the new one.
    hole_left = holder[slot] != EMPTY and holder[slot - 1] == holder[slot]
    hole_right = before != EMPTY and holder[along(holder, covered, 1)] == before
    damage += height[part] if hole_left else abs(height[part] - left) - abs(height[holder[slot]] - left)
    damage += height[part] if hole_right else abs(height[part] - right) - abs(height[before] - right)
    return float(damage)


@inline_kernel
def _key_after(bank: Bank, holder: Array, key: np.uint64, part: int, slot: int) -> np.uint64:
    for offset in range(bank.width[part]):
        covered = along(holder, slot, offset)
        key ^= _key(holder[covered], covered) ^ _key(part, covered)
    return key


@kernel
def _offer(offers: Offers, rank: float, key: np.uint64, parent: int, use: int, slot: int) -> None:
    """Puts a child in the place of the worst, unless the same bank has been offered at no higher rank."""
    bucket = (key >> np.uint64(20)) % np.uint64(len(offers.seen_key))
    if offers.seen_key[bucket] == key and offers.seen_rank[bucket] <= rank:
        return
    offers.seen_key[bucket], offers.seen_rank[bucket] = key, rank
    node = 0
    while 2 * node + 1 < len(offers.rank):
        worse = 2 * node + 1
        if worse + 1 < len(offers.rank) and offers.rank[worse + 1] > offers.rank[worse]:
            worse += 1
        if offers.rank[worse] <= rank:
            break
        offers.rank[node] = offers.rank[worse]
        for column in range(3):
            offers.child[node, column] = offers.child[worse, column]
        node = worse
    offers.rank[node] = rank
    offers.child[node, 0], offers.child[node, 1], offers.child[node, 2] = parent, use, slot


@inline_kernel
def _first_missing(holder: Array, parts: Array, begin: int, end: int, present: Array) -> int:
    for use in range(begin, end):
        present[parts[use]] = False
    for part in holder:
        present[part] = True
    for use in range(begin, end):
        if not present[parts[use]]:
            return use
    return SETTLED


@kernel
def branch(
    bank: Bank, part_values: PartValues, parts: Array, begin: int, end: int, states: States, count: int, offers: Offers
) -> bool:
    """Offers every place for the widest feeder that each state lacks. False if none lacks any."""
    offers.rank.fill(np.inf)
    offers.seen_rank.fill(np.inf)
    lacking = False
    for state in range(count):
        holder, pinned, key = states.holder[state], states.pinned[state], states.key[state]
        use = _first_missing(holder, parts, begin, end, offers.present)
        if use == SETTLED:
            if states.rank[state] < offers.rank[0]:
                _offer(offers, states.rank[state], key, state, SETTLED, NOWHERE)
            continue
        lacking, part = True, parts[use]
        loaded = states.rank[state] + bank.weight[part] - part_values.worth[part]
        for slot in range(len(holder)):
            if bank.reach[slot] >= bank.width[part]:
                rank = loaded + _damage(bank, part_values, holder, pinned, part, slot)
                if rank < offers.rank[0]:
                    _offer(offers, rank, _key_after(bank, holder, key, part, slot), state, use, slot)
    return lacking


@inline_kernel
def _take_off(bank: Bank, states: States, state: int, slot: int) -> None:
    """Removes the feeder that covers a slot, if there is one."""
    holder, part = states.holder[state], states.holder[state, slot]
    if part != EMPTY:
        for nearby in range(slot + 1 - bank.width[part], slot + bank.width[part]):
            if holder[nearby % len(holder)] == part:
                states.key[state] ^= _key(part, nearby % len(holder))
                holder[nearby % len(holder)] = EMPTY


@kernel
def place(bank: Bank, states: States, state: int, log: Log, use: int, part: int, slot: int) -> None:
    holder, width = states.holder[state], bank.width[part]
    _take_off(bank, states, state, slot)
    _take_off(bank, states, state, along(holder, slot, width - 1))
    states.key[state] = _key_after(bank, holder, states.key[state], part, slot)
    for offset in range(width):
        holder[along(holder, slot, offset)], states.pinned[state, along(holder, slot, offset)] = part, True
    entry = log.length[0]
    log.before[entry], log.use[entry], log.slot[entry], log.length[0] = states.last[state], use, slot, entry + 1
    states.cost[state], states.last[state] = states.cost[state] + bank.weight[part], entry


@kernel
def descend(bank: Bank, parts: Array, parents: States, offers: Offers, children: States, log: Log) -> int:
    """Makes the children on offer, and gives their number."""
    count = 0
    for offer in range(len(offers.rank)):
        if offers.rank[offer] < np.inf:
            parent, use, slot = offers.child[offer]
            for covered in range(parents.holder.shape[1]):
                children.holder[count, covered] = parents.holder[parent, covered]
                children.pinned[count, covered] = parents.pinned[parent, covered]
            children.cost[count], children.last[count] = parents.cost[parent], parents.last[parent]
            children.rank[count], children.key[count] = offers.rank[offer], parents.key[parent]
            if use != SETTLED:
                place(bank, children, count, log, use, parts[use], slot)
            count += 1
    return count
