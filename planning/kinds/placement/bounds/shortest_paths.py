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


@kernel
def find_paths(moves: Moves, paths: Paths) -> None:
    value, placements = paths.value, len(paths.net)
    value.fill(np.inf)
    for group, state in enumerate(moves.weight):
        for placement in range(placements):
            value[state, group, placement] = paths.out[group, placement]
    for run in range(len(moves.starts) - 1):
        first = moves.starts[run]
        last, new = moves.last[first], moves.new[first]
        for source in range(placements):
            if paths.price[last, source] == -np.inf:
                continue
            hops = paths.hop[moves.table[first], source]
            for state in moves.state[first : moves.starts[run + 1]]:
                so_far = value[state, last, source] - paths.price[last, source]
                reached = value[state + moves.weight[new], new]
                for target in range(placements):
                    reached[target] = min(reached[target], so_far + hops[target])
    paths.net.fill(np.inf)
    for state in range(len(value)):
        for group in range(len(moves.weight)):
            for end in range(placements):
                whole = value[state, group, end] + paths.back[group, end] - paths.price[group, end]
                paths.net[end] = min(paths.net[end], whole)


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
