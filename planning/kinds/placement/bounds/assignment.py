"""The assignment bound: not every reel can have the best slot, nor every pick the best placement before it.

Both limits are priced instead of enforced. Any prices give a valid bound, and a short ascent finds good ones.
"""

import numpy as np

from planning.factory import Gantry, Point
from planning.kinds.placement.arrays.sites import Array, Sites, at, travel_times
from planning.kinds.placement.bounds.distances import needs_camera

MAX_TABLE = 4_000_000
"""Placements times pick points."""
MAX_WORK = 60_000_000
MAX_STEPS = 200
SLOT_PRICE_STEP, TRIP_PRICE_STEP = 0.5, 0.2
"""The first steps, against the spread of the travel times."""
LAST_STEP = 0.02
"""Against the first."""
MOMENTUM = 0.3


def assignment_bound(machine: Gantry, sites: Sites) -> float:
    """Bounds all the travel of a gantry with one head; 0 for others, and where the tables would be too large."""
    if machine.heads > 1:
        return 0.0
    points = np.unique(sites.point[sites.usable])
    table = len(sites.target) * max(len(points), len(sites.slots))
    if table > MAX_TABLE:
        return 0.0
    return _Relaxation(machine, sites, points).ascend(min(MAX_STEPS, MAX_WORK // table))


class _Relaxation:
    """A group of placements shares one reel. Where a part may have several, each placement is a group of its own."""

    def __init__(self, machine: Gantry, sites: Sites, points: Array) -> None:
        self.free_slots = sites.room > 0
        self.back, out = _trips(machine, sites, points)
        self.home = travel_times(machine.motion, sites.target - _under_head(machine, machine.home))

        alone = sites.reel_limit[sites.part] > 1
        keys = np.where(alone, len(sites.parts) + np.arange(len(alone)), sites.part)
        _, first, group, self.size = np.unique(keys, return_index=True, return_inverse=True, return_counts=True)
        part = sites.part[first]
        self.share = self.size / sites.counts[part]
        self.point = np.searchsorted(points, sites.point[part]).clip(max=len(points) - 1)
        self.start = np.arange(len(sites.slots))
        self.end = self.start + np.where(sites.usable & ~sites.locked, sites.width, 0)[part]
        by_group = np.add.reduceat(out[np.argsort(group)], self.size.cumsum() - self.size)
        self.out = np.where(sites.usable[part], np.take_along_axis(by_group, self.point, axis=1), np.inf)

    def ascend(self, steps: int) -> float:
        """Subgradient steps with momentum, of a size for each price."""
        slots = len(self.start)
        prices = np.concatenate([np.zeros(slots), self.back.min(axis=0)])
        scale = (
            np.concatenate([np.full(slots, SLOT_PRICE_STEP), np.full(self.back.shape[1], TRIP_PRICE_STEP)])
            * self.back.std()
        )
        drift, spread = np.zeros(len(prices)), np.zeros(len(prices))
        best = 0.0
        for step in range(steps):
            value, slope = self._value(prices[:slots], prices[slots:])
            best = max(best, value)
            drift += MOMENTUM * (slope - drift)
            spread += max(0.1, 1 / (step + 1)) * (slope**2 - spread)
            prices += scale * LAST_STEP ** (step / steps) * drift / np.sqrt(spread + 1e-9)
            prices[:slots] = prices[:slots].clip(min=0) * self.free_slots
        return best

    def _value(self, slot_prices: Array, trip_prices: Array) -> tuple[float, Array]:
        """The bound, given a price for each slot and for the trip to each pick point, and its slope in both."""
        slot_price_before = np.append(0.0, slot_prices.cumsum())
        costs = self.out + self.size[:, None] * trip_prices[self.point]
        costs += self.share[:, None] * (slot_price_before[self.end] - slot_price_before[self.start])
        groups, slots = np.arange(len(costs)), costs.argmin(axis=1)
        value = costs[groups, slots].sum() - slot_prices.sum()
        edges = len(slot_price_before)
        occupants = np.bincount(slots, self.share, edges) - np.bincount(self.end[groups, slots], self.share, edges)

        # Home and every placement but the last are each left once, for a feeder.
        surplus = self.back - trip_prices
        chosen = surplus.argmin(axis=1)
        leaving = surplus[np.arange(len(chosen)), chosen]
        last = (self.home - leaving[:-1]).argmin()
        value += leaving.sum() - leaving[last] + self.home[last]
        trips = np.bincount(self.point[groups, slots], self.size, len(trip_prices))
        trips -= np.bincount(np.delete(chosen, last), minlength=len(trip_prices))
        return float(value), np.concatenate([occupants.cumsum()[:-1] - 1, trips])


def _trips(machine: Gantry, sites: Sites, points: Array) -> tuple[Array, Array]:
    """The times from each placement, and lastly home, to each pick point; and from there to each placement."""
    back = travel_times(machine.motion, np.append(sites.target, _under_head(machine, machine.home))[:, None] - points)
    if machine.camera is None:
        return back, back[:-1]
    camera = at(machine.camera) if machine.camera_per_head else _under_head(machine, machine.camera)
    to_camera, onward = (travel_times(machine.motion, camera - ends) for ends in (points, sites.target))
    return back, np.where(needs_camera(sites)[:, None], to_camera + onward[:, None], back[:-1])


def _under_head(machine: Gantry, arm: Point) -> complex:
    return at(arm) + complex(*machine.offsets[0])
