"""The dynamic program of `cycle_paths`."""

from typing import NamedTuple

import numpy as np

from planning.search.kernel import Array, inner, kernel


class Moves(NamedTuple):
    """From a state, on the `last` group of heads, to the `new` one. Those from states with fewer heads come first."""

    starts: Array
    """Of the runs of moves that differ only in their state, and so read the same table."""
    state: Array
    last: Array
    new: Array
    table: Array
    weight: Array
    """What a head of each group adds to a state's number."""


class Paths(NamedTuple):
    out: Array
    back: Array
    """Both by group and placement."""
    hop: Array
    """By table, and from placement to placement."""
    price: Array
    """By group and placement. Minus infinity keeps a placement off those heads."""
    value: Array
    """By state, group and placement: the least net time to get there, before that placement's own price."""
    net: Array
    """The least net time of a whole path that ends on each placement."""
    sources: Array
    """Room for the number of each placement, and for three more."""


@kernel
def find_paths(moves: Moves, paths: Paths) -> None:
    value, sources, placements = paths.value, paths.sources, len(paths.net)
    value.fill(np.inf)
    for group, state in enumerate(moves.weight):
        for placement in range(placements):
            value[state, group, placement] = paths.out[group, placement]
    for run in range(len(moves.starts) - 1):
        first = moves.starts[run]
        last, new, hop = moves.last[first], moves.new[first], paths.hop[moves.table[first]]
        price, count = paths.price[last], _list_sources(paths, last)
        for index in range(0, count, 4):
            a, b, c, d = sources[index], sources[index + 1], sources[index + 2], sources[index + 3]
            from_a, from_b, from_c, from_d = hop[a], hop[b], hop[c], hop[d]
            for state in moves.state[first : moves.starts[run + 1]]:
                before, reached = value[state, last], value[state + moves.weight[new], new]
                at_a, at_b = before[a] - price[a], before[b] - price[b]
                at_c, at_d = before[c] - price[c], before[d] - price[d]
                # Four at once. One would compile to a masked store, which is far slower on some processors.
                for to in range(placements):
                    least = min(reached[to], at_a + from_a[to], at_b + from_b[to])
                    reached[to] = min(least, min(at_c + from_c[to], at_d + from_d[to]))
    paths.net.fill(np.inf)
    for state in range(len(value)):
        for group in range(len(moves.weight)):
            for end in range(placements):
                whole = value[state, group, end] + paths.back[group, end] - paths.price[group, end]
                paths.net[end] = min(paths.net[end], whole)


@inner
def _list_sources(paths: Paths, group: int) -> int:
    """Lists and counts the placements that a group may make. The last is repeated, to fill its four."""
    count = 0
    for placement in range(len(paths.net)):
        if paths.price[group, placement] > -np.inf:
            for index in range(count, count + 4):
                paths.sources[index] = placement
            count += 1
    return count


@kernel
def count_visits(moves: Moves, paths: Paths, ends: Array, visits: Array) -> None:
    """Walks the best path to each end backwards."""
    for index in range(len(ends)):
        placement = ends[index]
        state, group = _last_stop(paths, placement)
        while state:
            visits[placement] += 1
            state -= moves.weight[group]
            group, placement = _stop_before(moves, paths, state, group, placement)


@inner
def _last_stop(paths: Paths, end: int) -> tuple[int, int]:
    best, least = (0, 0), np.inf
    for state in range(len(paths.value)):
        for group in range(len(paths.back)):
            time = paths.value[state, group, end] + paths.back[group, end] - paths.price[group, end]
            if time < least:
                best, least = (state, group), time
    return best


@inner
def _stop_before(moves: Moves, paths: Paths, state: int, new: int, target: int) -> tuple[int, int]:
    best, least = (0, 0), np.inf
    for move in range(len(moves.state)):
        if moves.state[move] == state and moves.new[move] == new:
            last, table = moves.last[move], moves.table[move]
            for source in range(len(paths.net)):
                time = paths.value[state, last, source] - paths.price[last, source] + paths.hop[table, source, target]
                if time < least:
                    best, least = (last, source), time
    return best
