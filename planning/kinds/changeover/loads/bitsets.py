"""Builds the arrays that `keep_needed_soonest` works on."""

import numpy as np

from planning.kinds.changeover.loads.keep_needed_soonest import SHORT_WORDS, Classes, Prefixes, Sets
from planning.search.kernel import Array

COST_LEVELS = 4
"""More different costs than this, among parts of one width, are scored by the mean of their level."""
WORD = 64


def classify(width: Array, cost: Array, capacity: int, stop_cost: float) -> tuple[Classes, Array]:
    """The classes of some parts, and the bit of each part."""
    members = []
    for size in np.unique(width):
        parts = np.flatnonzero(width == size)
        costs, level = np.unique(cost[parts], return_inverse=True)
        if len(costs) > COST_LEVELS:
            level = np.digitize(cost[parts], np.geomspace(costs[0], costs[-1], COST_LEVELS + 1)[1:-1])
        members += [parts[level == value] for value in np.unique(level)]
    members.sort(key=lambda parts: -cost[parts].mean() / width[parts[0]])
    words = np.cumsum([0, *(-(-len(parts) // WORD) for parts in members)])
    bit_of = np.zeros(len(width), np.int64)
    for first, parts in zip(words, members, strict=False):
        bit_of[parts] = first * WORD + np.arange(len(parts))
    classes = Classes(
        words=words,
        width=np.array([width[parts[0]] for parts in members], np.int64),
        cost=np.array([cost[parts].mean() for parts in members], float),
        capacity=int(capacity),
        stop_cost=float(stop_cost),
    )
    return classes, bit_of


def new_sets(classes: Classes, bit_of: Array, needs: Array, at_start: Array) -> Sets:
    """A set for each row of `needs`, then one for the bank at the start, then an empty one for the end."""
    words = max(SHORT_WORDS, classes.words[-1])
    bits = np.zeros((len(needs) + 2, words), np.uint64)
    rows, parts = np.nonzero(np.vstack([needs, at_start]))
    np.bitwise_or.at(bits, (rows, bit_of[parts] // WORD), np.uint64(1) << (bit_of[parts] % WORD).astype(np.uint64))
    counts = np.add.reduceat(np.bitwise_count(bits), classes.words[:-1], axis=1, dtype=np.int64)
    return Sets(bits, counts @ classes.width, counts @ classes.cost, np.zeros(words, np.uint64))


def new_prefixes(classes: Classes, sets: Sets) -> Prefixes:
    """The sets in their own order, with only step 0 worked out."""
    size = len(sets.bits)
    prefixes = Prefixes(
        setup=np.array([size - 2, *range(size - 2), size - 1], np.uint32),
        cost=np.zeros(size),
        idle=np.zeros((size, size), np.int32),
        ages=np.ones(size, np.int64),
        owed=np.zeros(size, np.int64),
    )
    prefixes.idle[0, 0] = classes.capacity
    return prefixes
