"""The sizes in which a sketch bundles cycles that are alike."""

from functools import cache

import numpy as np

from planning.search.kernel import Array

CYCLES_A_SKETCH = 8
"""Cycles are bundled until about this many bundles would do the whole board."""
MOST_SIZES = 40
"""That are tried for the largest bundle."""


@cache
def smaller(size: int) -> int:
    """The size that a bundle splits into: its largest divisor."""
    return next((size // factor for factor in range(2, size + 1) if size % factor == 0), 1)


def largest_bundle(counts: Array, cycles: int) -> int:
    """The size that divides the parts' counts best, so that the copies on a panel move together.

    A larger size always makes fewer bundles, but holds them more stiffly; the root strikes the balance.
    """
    most = max(1, cycles // CYCLES_A_SKETCH)
    sizes: list[int] = [*range(most, most // 3, -1)[:MOST_SIZES], 1 << (most.bit_length() - 1)]
    return min(sizes, key=lambda size: _bundles(counts, size) * size**0.5)


def _bundles(counts: Array, size: int) -> int:
    whole, left = np.divmod(counts, size)
    return int(whole.sum()) + (_bundles(left, smaller(size)) if size > 1 else 0)
