"""Where the ascent of `time_indexed` starts. Nothing here needs to be proven, since any prices give a bound.

That ascent is slow from afar, because one overpriced order fills all the paths. So each line's time gets a price first,
each order takes its cheapest time, and the price rises where too much work gathers. What an order pays is its price.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planning.kinds.production_plan.bounds.ascent import Ascent
from planning.search.budget import Budget
from planning.search.kernel import Array

STARTS = 100
FIRST_SIZE, LAST_SIZE = 0.3, 0.01


class Choices(NamedTuple):
    """For one line: how long each order takes, and by start and order what it costs. That is infinite if it cannot."""

    length: Array
    cost: Array


def first_prices(starts: Array, lines: Sequence[Choices], late_rate: float, steps: int, budget: Budget) -> Array:
    """`starts` are evenly spaced, and `late_rate` is that of all orders together."""
    length, cost = (np.array(each) for each in zip(*lines, strict=True))
    orders, spacing = np.arange(length.shape[1]), starts[1] - starts[0]
    # Sooner is never worse, so a time's price is the sum of the `drops` in price after it.
    drops, ascent = np.zeros(cost.shape[:2]), Ascent(late_rate / cost[..., 0].size, FIRST_SIZE, LAST_SIZE)
    best = -np.inf, np.zeros(len(orders))
    for step in range(steps):
        prices = drops.sum(axis=1, keepdims=True) - drops.cumsum(axis=1)
        worth = spacing * (prices.cumsum(axis=1) - prices)
        paid = [
            np.interp(starts[:, None] + own, starts, sums) - sums[:, None]
            for own, sums in zip(length, worth, strict=True)
        ]
        totals = (cost + paid).reshape(-1, len(orders))
        chosen = totals.argmin(axis=0)
        if (value := totals[chosen, orders].sum() - worth[:, -1].sum()) > best[0]:
            best = value, totals[chosen, orders]
        if budget.interrupted:
            break
        line, start = np.divmod(chosen, len(starts))
        done = np.clip(starts - starts[start, None], 0, length[line, orders, None])
        too_much = np.array([done[line == index].sum(axis=0) for index in range(len(lines))]) - starts
        drops = np.maximum(0, drops + ascent.step(too_much / starts[-1], step / steps))
    return best[1]
