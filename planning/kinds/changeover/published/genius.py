"""GENIUS, the tour heuristic of Gendreau, Hertz and Laporte (1992): generalised insertion, then unstringing.

Each move cuts the tour into runs and joins them again. The tour is first laid out as a path from the move's first
vertex, in either direction, so that a move is just a tuple of runs `(from, to)` of places on that path.
"""

from typing import NamedTuple

import numpy as np

from planning.kinds.changeover.loads.bitsets import classify, new_prefixes, new_sets
from planning.kinds.changeover.loads.keep_needed_soonest import Classes, Prefixes, Sets, score
from planning.search.budget import Budget
from planning.search.kernel import Array, inner, inner_inline, kernel
from planning.search.numba_internals import by_reference

OFF_TOUR = -1


class Loads(NamedTuple):
    """What GENIUS* judges a tour by, in place of its length. The last vertex stands for the bank at the start."""

    counted: bool
    scoring: tuple[Classes, Sets, Prefixes]


def loads_of(needs: Array, width: Array, cost: Array, at_start: Array, capacity: int, stop_cost: float) -> Loads:
    classes, bit_of = classify(width, cost, capacity, stop_cost)
    sets = new_sets(classes, bit_of, needs, at_start)
    return Loads(True, (classes, sets, new_prefixes(classes, sets)))


BY_DISTANCE = loads_of(np.ones((1, 1), bool), np.ones(1, np.int64), np.ones(1), np.zeros(1, bool), 1, 0)._replace(
    counted=False
)


class Tour(NamedTuple):
    distance: Array
    nearest: Array
    """For each vertex, all the others by distance."""
    vertices: Array
    path: Array
    place: Array
    """Each vertex's place on the path, or `OFF_TOUR`."""
    walked: Array
    """The length of the path up to each place."""
    neighbours: Array
    """For each vertex, its `p` nearest on the tour; the nearest is repeated while there are too few."""
    best: Array
    """The result of the best move so far."""
    best_length: Array
    candidate: Array
    loads: Loads


def genius(distance: Array, arrivals: Array, neighbours: int, budget: Budget, loads: Loads = BY_DISTANCE) -> Array:
    """A short tour, built by inserting the vertices in the order of `arrivals`."""
    size = len(distance)
    tour = Tour(
        distance=distance,
        nearest=np.argsort(distance, axis=1, kind="stable"),
        vertices=arrivals.copy(),
        path=np.zeros(size + 1, np.int64),
        place=np.full(size, OFF_TOUR),
        walked=np.zeros(size + 1),
        neighbours=np.zeros((size, neighbours), np.int64),
        best=np.zeros(size, np.int64),
        best_length=np.zeros(1),
        candidate=np.zeros(size, np.int64),
        loads=loads,
    )
    tour.place[arrivals[:3]] = 0
    shortest = 0.0
    for count in range(3, size):
        if budget.interrupted:
            return tour.vertices
        shortest = string(tour, count, arrivals[count])
    best, turn = tour.vertices.copy(), 0
    while turn < size > 3 and not budget.interrupted:
        length, turn = restring(tour, best[turn]), turn + 1
        if length < shortest:
            best, shortest, turn = tour.vertices.copy(), length, 0
    return best


def opened(vertices: Array) -> list[int]:
    """A tour as an order, cut at the dummy job."""
    return np.roll(vertices, -1 - vertices.argmax())[:-1].tolist()  # type: ignore[no-any-return]


@inner
def _lay_path(tour: Tour, size: int, start: int, direction: int) -> None:
    at = 0
    while tour.vertices[at] != start:
        at += 1
    for place in range(size):
        vertex = tour.path[place] = tour.vertices[(at + direction * place) % size]
        tour.place[vertex] = place
        tour.walked[place] = tour.walked[place - 1] + tour.distance[tour.path[place - 1], vertex] if place else 0.0


@inner
def _find_neighbours(tour: Tour) -> None:
    for vertex, near in enumerate(tour.neighbours):
        found = 0
        for other in tour.nearest[vertex]:
            if other != vertex and tour.place[other] != OFF_TOUR:
                near[found] = other
                found += 1
                if found == len(near):
                    break
        for rest in range(found, len(near)):
            near[rest] = near[0]


@inner
def _weigh(tour: Tour, runs: tuple[tuple[int, int], ...]) -> None:
    """Keeps the tour that these runs make, if it is the best so far."""
    length, previous = 0.0, tour.path[runs[-1][1]]
    for first, last in runs:
        length += tour.distance[previous, tour.path[first]] + abs(tour.walked[last] - tour.walked[first])
        previous = tour.path[last]
    if length >= tour.best_length[0] and not tour.loads.counted:
        return
    size = 0
    for first, last in runs:
        for offset in range(abs(last - first) + 1):
            tour.candidate[size] = tour.path[first + offset if first < last else first - offset]
            size += 1
    if tour.loads.counted:
        length = _cost_of_loads(tour, size)
    if length < tour.best_length[0]:
        tour.best_length[0] = length
        for place in range(size):
            tour.best[place] = tour.candidate[place]


@inner
def _cost_of_loads(tour: Tour, size: int) -> float:
    """Of the candidate's jobs, in order from the last vertex. While that is off the tour, from the candidate's end."""
    classes, sets, prefixes = tour.loads.scoring
    bank, start = len(tour.vertices) - 1, 0
    while start < size - 1 and tour.candidate[start] != bank:
        start += 1
    jobs = size - (tour.candidate[start] == bank)
    for step in range(1, jobs + 1):
        prefixes.setup[step] = tour.candidate[(start + step) % size]
    return score(classes, sets, prefixes, 1, jobs)


@inner
def _weigh_insertions(tour: Tour, size: int, vertex: int) -> None:
    """The insertions between the path's start and each near vertex `j`, with the paper's `k` and `l` (here `m`)."""
    new, end = (size, size), size - 1
    tour.path[size] = vertex
    _weigh(tour, (new, (1, end), (0, 0)))
    for vertex_j in tour.neighbours[vertex]:
        j = tour.place[vertex_j]
        if not 0 < j < end:
            continue
        for vertex_k in tour.neighbours[tour.path[1]]:
            k = tour.place[vertex_k] or size
            if j < k < end:
                _weigh(tour, (new, (j, 1), (k, j + 1), (k + 1, end), (0, 0)))
            elif j < k == end:
                _weigh(tour, (new, (j, 1), (k, j + 1), (0, 0)))
            for vertex_m in tour.neighbours[tour.path[j + 1]]:
                m = tour.place[vertex_m]
                if 1 < m <= j and j + 1 < k <= end:
                    _weigh(tour, (new, (j, m), (j + 1, k - 1), (m - 1, 1), (k, end), (0, 0)))
                elif 1 < m <= j and k == size:
                    _weigh(tour, (new, (j, m), (j + 1, end), (m - 1, 1), (0, 0)))


@inner
def _weigh_removals(tour: Tour, size: int) -> None:
    """The ways to close the tour without the path's start."""
    end = size - 1
    _weigh(tour, ((1, 1), (2, 2), (3, end)))
    for vertex_j in tour.neighbours[tour.path[1]]:
        for vertex_k in tour.neighbours[tour.path[end]]:
            j, k = tour.place[vertex_j], tour.place[vertex_k]
            if 1 <= k < j < end:
                _weigh(tour, ((k, 1), (j, k + 1), (j + 1, end)))
            elif 1 < j < k < end - 1:
                for vertex_m in tour.neighbours[tour.path[k + 1]]:
                    m = tour.place[vertex_m]
                    if j <= m < k:
                        _weigh(tour, ((k, m + 1), (j - 1, 1), (j, m), (k + 1, end)))


@inner_inline
def _take_best(tour: Tour, size: int) -> float:
    for place in range(size):
        tour.vertices[place] = tour.best[place]
    return tour.best_length[0]  # type: ignore[no-any-return]


@kernel
def string(tour: Tour, size: int, vertex: int) -> float:
    """GENI: adds a vertex to a tour of `size` vertices, three at least. Gives the new length."""
    return _string(by_reference(tour), size, vertex)


@inner
def _string(tour: Tour, size: int, vertex: int) -> float:
    tour.best_length[0] = float("inf")
    _find_neighbours(tour)
    for start in tour.neighbours[vertex]:
        for direction in (1, -1):
            _lay_path(tour, size, start, direction)
            _weigh_insertions(tour, size, vertex)
    tour.place[vertex] = size
    return _take_best(tour, size + 1)


@kernel
def restring(whole: Tour, vertex: int) -> float:
    """US: takes a vertex out of the whole tour, of four at least, and puts it back. Gives the new length."""
    tour = by_reference(whole)
    size = len(tour.vertices)
    tour.best_length[0] = float("inf")
    for direction in (1, -1):
        _lay_path(tour, size, vertex, direction)
        tour.place[vertex] = OFF_TOUR
        _find_neighbours(tour)
        _weigh_removals(tour, size)
    _take_best(tour, size - 1)
    return _string(tour, size - 1, vertex)


@kernel
def two_opt(distance: Array, vertices: Array) -> bool:
    """One pass of reversals that shorten the tour. False if there was none."""
    size, improved = len(vertices), False
    for first in range(1, size - 1):
        for last in range(first + 1, size):
            before, head, tail, after = (
                vertices[first - 1],
                vertices[first],
                vertices[last],
                vertices[(last + 1) % size],
            )
            old, new = distance[before, head] + distance[tail, after], distance[before, tail] + distance[head, after]
            if new < old * (1 - 1e-9):
                improved = True
                for offset in range((last + 1 - first) // 2):
                    vertices[first + offset], vertices[last - offset] = (
                        vertices[last - offset],
                        vertices[first + offset],
                    )
    return improved
