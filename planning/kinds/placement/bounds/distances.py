"""Least distances and times between points, without a table of all pairs."""

from collections.abc import Callable

import numpy as np

from planning.factory import Motion
from planning.kinds.placement.arrays.sites import Array, Sites, axis_times

Metric = Callable[[Array, Array], Array]
"""Of distances along x and along y. It never falls as either grows."""

MAX_PAIRS = 4_000_000


def needs_camera(sites: Sites) -> Array:
    """For each placement. A cycle with one that does comes to the board from the camera."""
    return np.asarray(np.array([part.vision for part in sites.parts])[sites.part])


def cruise_time(motion: Motion, across: Array, along: Array) -> Array:
    """What moves would take at top speed throughout."""
    if motion.path == "straight":
        return np.asarray(np.hypot(across, along) / motion.x.speed)
    return np.asarray(np.maximum(across / motion.x.speed, along / motion.y.speed))


def ramp_time(motion: Motion, cruise: Array) -> Array:
    """The least that speeding up and slowing down add to moves of these cruise times, or longer ones."""
    axes = [motion.x] if motion.path == "straight" else [motion.x, motion.y]
    return np.asarray(np.min([axis_times(axis, cruise * axis.speed) for axis in axes], axis=0) - cruise)


def nearest(points: Array, metric: Metric, shift: float = 0.0, shifts: int = 1) -> Array:
    """For each point, no more than the distance to the nearest other, moved along x by 1 to `shifts` times `shift`.

    Points are compared with their neighbours in the order of y. Those further on are at least as far along y.
    """
    order = np.argsort(points.imag, kind="stable")
    xs, ys = points.real[order], points.imag[order]
    least = np.full(len(points), np.inf if len(points) > 1 else 0.0)
    last_lag = max(1, MAX_PAIRS // len(points))
    for lag in range(1, min(len(points), last_lag + 1)):
        across = np.abs(xs[lag:] - xs[:-lag]) * (lag < last_lag)
        if shift and lag < last_lag:
            across = np.abs(across - shift * np.minimum(np.maximum(np.rint(across / shift), 1), shifts))
        apart = metric(across, ys[lag:] - ys[:-lag])
        np.minimum(least[lag:], apart, out=least[lag:])
        np.minimum(least[:-lag], apart, out=least[:-lag])
    return least[np.argsort(order)]


def spanning_tree(points: Array, metric: Metric) -> Array:
    """The lengths of the edges of a shortest tree through the points, by Prim's method."""
    edges = []
    joined, rest, reach = points[0], points[1:].copy(), np.full(len(points) - 1, np.inf)
    while len(rest):
        reach = np.minimum(reach, metric(np.abs(rest.real - joined.real), np.abs(rest.imag - joined.imag)))
        closest = reach.argmin()
        joined = rest[closest]
        edges.append(reach[closest])
        rest[closest], reach[closest] = rest[-1], reach[-1]
        rest, reach = rest[:-1], reach[:-1]
    return np.array(edges)
