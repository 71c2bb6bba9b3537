"""A gantry's travel over the board, bounded by a price for each placement: the dual of a linear program over cycles.

A cycle's path leaves the feeders, makes each of its placements with another head, and returns. Let its net time be its
travel less the prices of its placements. A program makes every placement once, so its travel is the sum of all prices
plus its cycles' net times. No two cycles end on the same placement. So `c` cycles take at least all the prices plus the
`c` smallest among the placements' least net times as a path's end. That holds for any prices, and an ascent finds good
ones. The least net times come from dynamic programming over the sets of heads used. Its paths ignore layers and slow
parts, and may return to a placement, which only lowers them.
"""

from functools import cached_property
from itertools import groupby, product

import numpy as np

from planning.factory import Gantry
from planning.kinds.placement.arrays.sites import Array, Sites, at, travel_times
from planning.kinds.placement.bounds.distances import needs_camera
from planning.kinds.placement.bounds.shortest_paths import Moves, Paths, count_visits, find_paths

MAX_STATES = 256
MAX_TABLE = 30_000_000
"""Pairs of placements, times the different distances between two heads."""
FIRST_STEP, LAST_STEP = 0.05, 0.006
"""Against the mean price."""
MOMENTUM = 0.3
PRECISION = 1e-5
"""The tables are in single precision. This share of the largest figure covers a stop's rounding errors."""


class CyclePaths:
    """Heads that reach a point from one place, as on a revolver, are a group. A state counts the used heads of each."""

    def __init__(self, machine: Gantry, sites: Sites) -> None:
        self.machine, self.sites = machine, sites
        self.offsets, self.counts = np.unique([complex(*offset) for offset in machine.offsets], return_counts=True)
        self._shifts, shift = np.unique(np.subtract.outer(self.offsets, self.offsets), return_inverse=True)
        self._shift = shift.reshape(len(self.offsets), -1)
        self._arms = sites.target - self.offsets[:, None]
        self._states = float(np.prod(self.counts + 1.0))

    @property
    def fit_in_memory(self) -> bool:
        return self._states <= MAX_STATES and len(self._shifts) * len(self.sites.target) ** 2 <= MAX_TABLE

    @cached_property
    def moves(self) -> Moves:
        groups, weight = range(len(self.counts)), np.cumprod([1, *(self.counts + 1)])[:-1]
        rows = sorted(
            (sum(used), last, new, int(weight @ used))
            for used in product(*(range(count + 1) for count in self.counts))
            for last, new in product(groups, groups)
            if used[last] > 0 and used[new] < self.counts[new]
        )
        sizes = [len(list(alike)) for _, alike in groupby(rows, lambda row: row[:3])]
        _, last, new, state = np.array(rows).T.copy()
        return Moves(np.cumsum([0, *sizes]), state, last, new, self._shift[last, new], weight)

    @cached_property
    def paths(self) -> Paths:
        machine, sites, arms = self.machine, self.sites, self._arms
        out = back = self._to_feeders(arms)
        if machine.camera:
            stops = at(machine.camera) - (self.offsets if machine.camera_per_head else np.zeros(1))
            by_camera = (self._to_feeders(stops) + travel_times(machine.motion, arms[..., None] - stops)).min(axis=-1)
            out = np.where(needs_camera(sites), by_camera, back)
        hop = np.full((len(self._shifts), len(sites.target), len(sites.target)), np.inf, np.float32)
        between = sites.target - sites.target[:, None]
        for table in np.unique(self.moves.table):
            # The shifts are sorted, and each has its negative among them.
            if table <= (opposite := len(hop) - 1 - table):
                hop[table] = travel_times(machine.motion, between + self._shifts[table])
                np.fill_diagonal(hop[table], np.inf)
                hop[opposite] = hop[table].T
        return Paths(
            out=out.astype(np.float32),
            back=back.astype(np.float32),
            hop=hop,
            price=np.zeros(arms.shape, np.float32),
            value=np.zeros((int(self._states), *arms.shape), np.float32),
            net=np.zeros(len(sites.target), np.float32),
            sources=np.zeros(len(sites.target) + 3, np.int64),
        )

    def first_prices(self) -> Array:
        """A head's share of the round trip, and the shortest hop."""
        trip, hop = (self.paths.out + self.paths.back).min(axis=0), self.paths.hop.min(axis=(0, 1))
        return np.asarray(trip / self.machine.heads + np.minimum(hop, trip), float)

    def changer_detour(self) -> float:
        """The least that a path takes longer if it returns by way of the nozzle changer."""
        if self.machine.nozzle_changer is None:
            return 0.0
        changer = np.array([at(self.machine.nozzle_changer)])
        by_changer = travel_times(self.machine.motion, self._arms - changer) + self._to_feeders(changer)
        return max(0.0, float((by_changer - self._to_feeders(self._arms)).min()))

    def _to_feeders(self, arms: Array) -> Array:
        """The least time from where the arm stands to the box round the places where it could pick from a bank."""
        least, sites = np.full(arms.shape, np.inf), self.sites
        usable = sites.usable.any(axis=0)
        for bank in np.unique(sites.bank[usable]):
            picks = np.subtract.outer(sites.point[sites.usable & (sites.bank == bank)], self.offsets)
            x, y = (own.clip(box.min(), box.max()) for own, box in ((arms.real, picks.real), (arms.imag, picks.imag)))
            least = np.minimum(least, travel_times(self.machine.motion, arms - x - 1j * y))
        return least


class Ascent:
    """Subgradient steps with momentum, of a size for each price. `allowed` is by group of heads and placement."""

    def __init__(self, cycles: CyclePaths, prices: Array, travel: Array, steps: int, allowed: Array | bool) -> None:
        self.prices, self.steps_left = prices.copy(), steps
        self.travel = travel
        """Entry `c - 1` bounds the paths of `c` cycles."""
        self._cycles, self._allowed, self._steps = cycles, allowed, steps
        self._size, self._drift, self._spread = abs(prices.mean()), np.zeros(len(prices)), np.zeros(len(prices))

    def step(self, rest: Array) -> None:
        """`rest` bounds the other times of each number of cycles. The step serves the number with the least total."""
        moves, paths, taken = self._cycles.moves, self._cycles.paths, self._steps - self.steps_left
        prices = self.prices.astype(np.float32)
        paths.price[:] = np.where(self._allowed, prices, -np.inf)
        find_paths(moves, paths)
        ends = np.argsort(paths.net, kind="stable")
        rounding = (
            PRECISION * self._cycles.machine.heads * float(paths.out.max() + paths.back.max() + abs(prices).max())
        )
        net = paths.net[ends].astype(float) - rounding
        self.travel = np.maximum(self.travel, prices.sum(dtype=float) + net.cumsum())
        visits = np.zeros(len(prices), np.int64)
        count_visits(moves, paths, ends[: (self.travel + rest).argmin() + 1], visits)
        self._drift += MOMENTUM * (1 - visits - self._drift)
        self._spread += max(0.1, 1 / (taken + 1)) * ((1 - visits) ** 2 - self._spread)
        size = self._size * FIRST_STEP * (LAST_STEP / FIRST_STEP) ** (taken / self._steps)
        self.prices += size * self._drift / np.sqrt(self._spread + 1e-9)
        self.steps_left -= 1
