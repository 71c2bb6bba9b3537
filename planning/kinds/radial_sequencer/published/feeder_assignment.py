"""The two feeder assignments of Raduly-Baka, Knuutila, Johnsson and Nevalainen.

See "Construction of component tapes for radial placement machines" (2010), and for lots "Organizing the operation of
radial machine sequencers for multiple PCB-types".
"""

import numpy as np

from planning.kinds.radial_sequencer.instance import EMPTY, Belt
from planning.search.budget import Budget
from planning.search.kernel import Array, inline_kernel, kernel
from planning.search.rng import new_rng, shuffle

PATTERNS_A_SLICE = 2_000


def simple(belt: Belt, seed: int) -> Array:
    """Their `simpleassign`: reels in proportion to use, in random slots."""
    shares = _shares(belt)
    copies = _quotas(shares)
    while copies.sum() > belt.reels:  # rounding up gave too many
        copies[np.argmax(np.where(copies > 1, copies - shares, -np.inf))] -= 1
    slots = np.full(belt.slots, EMPTY, np.int64)
    slots[: copies.sum()] = np.repeat(np.arange(len(copies)), copies)
    shuffle(new_rng(seed), slots)
    return slots


def patterns(belt: Belt, seed: int, shortest: int, longest: int, budget: Budget) -> Array:
    """Their `assignfeeder`: the most frequent runs of slow parts, each at a random place where it fits."""
    slots, copies = np.full(belt.slots, EMPTY, np.int64), np.zeros(len(belt.delays), np.int64)
    runs, quotas, rng = frequent_runs(belt, shortest, longest), _quotas(_shares(belt)), new_rng(seed)
    for first in range(0, len(runs), PATTERNS_A_SLICE):
        if not budget.interrupted:
            _add_runs(belt, runs[first : first + PATTERNS_A_SLICE], quotas, slots, copies, np.arange(belt.slots), rng)
    free, missing = np.flatnonzero(slots == EMPTY), np.flatnonzero(copies == 0)
    slots[np.random.default_rng(seed).choice(free, len(missing), replace=False)] = missing
    return slots


def _shares(belt: Belt) -> Array:
    uses = np.bincount(belt.parts[belt.locations], belt.lots[belt.locations], len(belt.delays))
    return belt.reels * uses / uses.sum()  # type: ignore[no-any-return]


def _quotas(shares: Array) -> Array:
    return np.maximum(1, np.ceil(shares - 1e-9)).astype(np.int64)


def frequent_runs(belt: Belt, shortest: int, longest: int) -> Array:
    """Each different run of successive locations that fits under the sequencer, as its first index and its length.

    The most frequent come first, and among those the widest.
    """
    places = belt.locations
    parts = belt.parts[places].astype(np.int64)
    kinds, found = parts, [np.zeros((0, 4))]
    for length in range(2, min(longest, len(places)) + 1):
        # A run is the run one shorter, then a gap and a part. Numbering those triples numbers the runs.
        gaps = np.minimum(np.diff(places)[length - 2 :], belt.slots)
        keys = (kinds[:-1] * (belt.slots + 1) + gaps) * len(belt.delays) + parts[length - 1 :]
        _, firsts, kinds = np.unique(keys, return_index=True, return_inverse=True)
        frequency = np.bincount(kinds, belt.lots[places[: len(kinds)]])
        widths = places[firsts + length - 1] - places[firsts] + 1
        if length >= shortest:
            rows = np.column_stack([firsts, np.full(len(firsts), length), frequency, widths])
            found.append(rows[widths <= belt.slots])
    runs = np.concatenate(found)
    return runs[np.lexsort((-runs[:, 3], -runs[:, 2])), :2].astype(np.int64, order="C")


@kernel
def _add_runs(belt: Belt, runs: Array, quotas: Array, slots: Array, copies: Array, order: Array, rng: Array) -> None:
    for index in range(len(runs)):
        first, length = runs[index, 0], runs[index, 1]
        places = belt.locations[first : first + length]
        if copies.sum() == belt.reels:
            return
        if not _is_loaded(belt, places, slots):
            shuffle(rng, order)
            for slot in order:
                if _try_run(belt, places, slot, quotas, slots, copies):
                    break


@inline_kernel
def _reserved(copies: Array) -> int:
    """The slots that are taken, or kept for the parts that have none yet."""
    total = 0
    for count in copies:
        total += max(1, count)
    return total


@inline_kernel
def _is_loaded(belt: Belt, places: Array, slots: Array) -> bool:
    for offset in range(places[-1] - belt.slots + 1, places[0] + 1):
        matched = 0
        while matched < len(places) and slots[places[matched] - offset] == belt.parts[places[matched]]:
            matched += 1
        if matched == len(places):
            return True
    return False


@inline_kernel
def _try_run(belt: Belt, places: Array, first_slot: int, quotas: Array, slots: Array, copies: Array) -> bool:
    offset = places[0] - first_slot
    if places[-1] - offset >= belt.slots:
        return False
    for place in places:
        if slots[place - offset] != EMPTY and slots[place - offset] != belt.parts[place]:
            return False
    valid = True
    for place in places:
        copies[belt.parts[place]] += slots[place - offset] == EMPTY
        valid &= copies[belt.parts[place]] <= quotas[belt.parts[place]]
    valid = valid and _reserved(copies) <= belt.reels
    for place in places:
        if valid:
            slots[place - offset] = belt.parts[place]
        else:
            copies[belt.parts[place]] -= slots[place - offset] == EMPTY
    return valid
