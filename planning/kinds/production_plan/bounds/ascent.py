"""Subgradient steps with momentum, of a size for each price."""

import numpy as np

from planning.search.kernel import Array

MOMENTUM = 0.5


class Ascent:
    """A price moves by about its `scale` times a size that shrinks from `first` to `last`."""

    def __init__(self, scale: Array | float, first: float, last: float) -> None:
        self._scale, self._first, self._last = scale, first, last
        self._drift = self._spread = np.zeros(1)
        self._steps = 0

    def step(self, slope: Array, progress: float) -> Array:
        self._steps += 1
        self._drift = self._drift + MOMENTUM * (slope - self._drift)
        self._spread = self._spread + max(0.1, 1 / self._steps) * (slope**2 - self._spread)
        size = self._first * (self._last / self._first) ** progress
        return np.asarray(size * self._scale * self._drift / np.sqrt(self._spread + 1e-12))
