"""The arm's path as a flow through the places where it may stop."""

from itertools import combinations, permutations

import numpy as np

from planning.factory import Motion
from planning.kinds.placement.arrays.sites import Array, travel_times
from planning.kinds.placement.published.exact.formulation import equal
from planning.search.mip import Mip


class Stops:
    """Points, each with a variable that says whether the arm stops there."""

    def __init__(self, points: Array, visits: Array) -> None:
        self.points, self.visits = points.ravel(), visits.ravel()
        self.arrivals: list[Array] = []
        self.departures: list[Array] = []


class Network:
    def __init__(self, mip: Mip, motion: Motion, unit: float) -> None:
        self._mip, self._motion, self._unit = mip, motion, unit
        self._stops: list[Stops] = []

    def stops(self, points: Array, visits: Array) -> Stops:
        self._stops.append(Stops(points, visits))
        return self._stops[-1]

    def waypoint(self, point: complex, *, optional: bool = False) -> Stops:
        return self.stops(np.array([point]), self._mip.variables(1, lower=not optional, upper=1, integer=True))

    def connect(self, origins: Stops, ends: Stops, allowed: Array | bool = True) -> Array:
        """A binary for each move, by origin and end."""
        times = travel_times(self._motion, origins.points[:, None] - ends.points)
        moves = self._mip.binaries(times.shape, cost=times / self._unit, allowed=allowed)
        origins.departures.append(moves)
        ends.arrivals.append(moves.T)
        return moves

    def forbid_subtours(self, stops: Stops, moves: Array, labels: Array, longest: int) -> None:
        """Dantzig, Fulkerson and Johnson's rows, over labels (heads, say) of which each is visited once at most."""
        names = np.unique(labels).tolist()
        between = {pair: self._mip.variables(1) for pair in permutations(names, 2)}
        for (one, other), total in between.items():
            equal(self._mip, moves[np.ix_(labels == one, labels == other)], total)
        for size in range(2, longest + 1):
            for group in combinations(names, size):
                inside = [between[pair] for pair in permutations(group, 2)]
                for spared in group:
                    self._mip.row((inside, 1), (stops.visits[np.isin(labels, group) & (labels != spared)], -1), upper=0)

    def close(self) -> None:
        """The arm comes to each stop that it visits, and leaves it."""
        for stops in self._stops:
            for moves in (np.hstack(stops.arrivals), np.hstack(stops.departures)):
                for visit, its_moves in zip(stops.visits, moves, strict=True):
                    equal(self._mip, its_moves, visit)


def path(values: Array, stops: Stops, moves: Array) -> list[int]:
    """The stops that a solution visits, in the order of the moves among them."""
    made = values[moves]
    order = [int((values[stops.visits] - made.sum(axis=0)).argmax())]
    while made[order[-1]].any():
        order.append(int(made[order[-1]].argmax()))
    return order
