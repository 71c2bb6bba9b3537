"""An order of points in which neighbours stay together."""

import numpy as np

from planning.search.kernel import Array


def along_curve(xy: Array, bits: int = 8) -> Array:
    """Each point's distance along a Hilbert curve."""
    x, y = ((xy - xy.min(axis=0)) / max(np.ptp(xy, axis=0).max(), 1e-9) * (2**bits - 1)).astype(int).T
    distance = np.zeros(len(xy), int)
    for bit in reversed(range(bits)):
        right, upper, mask = x >> bit & 1, y >> bit & 1, 2**bit - 1
        distance = 4 * distance + (3 * right ^ upper)
        turn = mask * (right > upper)
        x, y = np.where(upper, x, y ^ turn) & mask, np.where(upper, y, x ^ turn) & mask
    return distance
