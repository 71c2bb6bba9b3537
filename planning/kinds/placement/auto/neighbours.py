"""Each placement's nearest neighbours, without a table of all pairs."""

import numpy as np

from planning.search.kernel import Array, inner, inner_inline, kernel
from planning.search.rng import below

NEIGHBOURS = 12
FURTHEST = 2000
"""Points looked at either way. It only matters where thousands share one x."""


def nearest(x: Array, y: Array, group: Array) -> Array:
    """For each point, the nearest others of its group by the longer of the two distances. Short lists repeat."""
    order = np.lexsort((x, group))
    found = np.empty((len(x), NEIGHBOURS), np.int32)
    _sweep(x[order].astype(float), y[order].astype(float), group[order].astype(np.int64), found, np.empty(NEIGHBOURS))
    near = np.empty_like(found)
    near[order] = order[found]
    return near


@inner_inline
def neighbour(near: Array, rng: Array, placement: int) -> int:
    """One of a placement's neighbours, the nearer the likelier."""
    return int(near[placement, below(rng, min(NEIGHBOURS, 2 + below(rng, 2 * NEIGHBOURS)))])


@kernel
def _sweep(x: Array, y: Array, group: Array, found: Array, distances: Array) -> None:
    """Looks outward along x from each point, until nothing further out can be nearer."""
    for point in range(len(x)):
        count = 0
        for step in (-1, 1):
            for other in range(point + step, max(-1, min(len(x), point + step * FURTHEST)), step):
                across = abs(x[other] - x[point])
                if group[other] != group[point] or (count == NEIGHBOURS and across >= distances[-1]):
                    break
                count = _rank(found[point], distances, count, other, max(across, abs(y[other] - y[point])))
        for rank in range(count, NEIGHBOURS):
            found[point, rank] = found[point, rank - count] if count else point


@inner
def _rank(found: Array, distances: Array, count: int, point: int, distance: float) -> int:
    if count == NEIGHBOURS and distance >= distances[-1]:
        return count
    rank = min(count, NEIGHBOURS - 1)
    while rank > 0 and distances[rank - 1] > distance:
        found[rank], distances[rank] = found[rank - 1], distances[rank - 1]
        rank -= 1
    found[rank], distances[rank] = point, distance
    return min(count + 1, NEIGHBOURS)
