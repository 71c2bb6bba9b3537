"""The working time of one line, or of several together, against the wall clock."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from planning.factory.working_clock import AT_CLOSING
from planning.kinds.production_plan.work import Work
from planning.search.kernel import Array


class OpenTime:
    """A second on each of the problem's lines counts for its weight, until the line's time is used up."""

    def __init__(self, work: Work, weights: Sequence[float] | Array) -> None:
        spans = [(np.zeros(1), np.zeros(1), 0.0)]
        for line, weight in zip(work.problem.lines, weights, strict=True):
            if weight > 0:
                clock = work.clocks[line.id]
                last = math.inf if math.isinf(limit := work.time_limit(line)) else clock.wall(limit)
                spans.append((np.minimum(clock.opens, last), np.minimum(clock.closes, last), weight))
        moments = np.unique(np.concatenate([ends for opens, closes, _ in spans for ends in (opens, closes)]))
        self._from = moments[np.isfinite(moments)]
        self._until = np.append(self._from[1:], np.inf)
        self._rate = np.sum(
            [w * (a.searchsorted(self._from, "right") - b.searchsorted(self._from, "right")) for a, b, w in spans],
            axis=0,
        )
        self._worked = np.append(0.0, (self._rate[:-1] * np.diff(self._from)).cumsum())
        self._slack = 2 * AT_CLOSING * float(np.sum(weights))

    def working(self, wall: ArrayLike) -> Array:
        span = self._from.searchsorted(wall, "right") - 1
        return np.asarray(self._worked[span] + self._rate[span] * (wall - self._from[span]))

    def wall(self, working: ArrayLike) -> Array:
        """No later than the first moment by which that much is worked. Infinite if it never is."""
        working = np.asarray(working)
        span = np.maximum(self._worked.searchsorted(working - self._slack) - 1, 0)
        with np.errstate(divide="ignore", invalid="ignore"):
            within = np.minimum(self._from[span] + (working - self._worked[span]) / self._rate[span], self._until[span])
        return np.where((working <= self._slack) & (self._rate[0] == 0), 0.0, within)
