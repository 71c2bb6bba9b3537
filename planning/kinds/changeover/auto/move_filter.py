"""A quick guess at what a change of order costs, which spares the scoring of most hopeless ones.

A good order needs few different parts in any five steps running. That count is the same read backwards, so a change
alters it only in the windows that span one of its cuts.
"""

import numpy as np

from planning.search.kernel import Array, inline_kernel, kernel
from planning.search.numba_internals import popcount

Cuts = tuple[int, int, int, int]
"""The steps after which an order is cut, rising. Some may be the same."""

REACH = 4
"""A window is named by its last step, and has this many before it."""


@inline_kernel
def _word(bits: Array, order: Array, steps: int, step: int, word: int) -> np.uint64:
    """Before the first step, as after the last, nothing is needed."""
    inside = np.uint64(step - 1) < np.uint64(steps)
    return bits[order[np.uint64(step if inside else steps + 1)], np.uint64(word)]  # type: ignore[no-any-return]


@inline_kernel
def _variety(bits: Array, order: Array, steps: int, first: int, last: int) -> int:
    """Summed over some windows. The weights come of a regression on true changes of cost."""
    total = 0
    for word in range(bits.shape[1]):
        a, b = _word(bits, order, steps, first - 4, word), _word(bits, order, steps, first - 3, word)
        c, d = _word(bits, order, steps, first - 2, word), _word(bits, order, steps, first - 1, word)
        for step in range(first, last + 1):
            e, middle = _word(bits, order, steps, step, word), b | c | d
            total += 4 * popcount(a | middle | e) - popcount(a | middle) - popcount(middle | e)
            a, b, c, d = b, c, d, e
    return total


@kernel
def tally(bits: Array, order: Array, steps: int, first: int, running: Array) -> None:
    """Brings the running sum over an order's windows up to date, from a step on."""
    for step in range(first, steps + REACH + 1):
        running[step] = running[step - 1] + _variety(bits, order, steps, step, step)


@inline_kernel
def added_variety(bits: Array, running: Array, old: Cuts, trial: Array, new: Cuts, steps: int) -> int:
    added = old_done = new_done = 0
    for cut in old:
        added -= running[cut + REACH] - running[max(cut, old_done)]
        old_done = cut + REACH
    for cut in new:
        if cut + REACH > new_done:
            added += _variety(bits, trial, steps, max(cut, new_done) + 1, cut + REACH)
        new_done = cut + REACH
    return added
