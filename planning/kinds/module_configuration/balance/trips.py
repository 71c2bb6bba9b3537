"""Decides whether a board can be made within a cycle time.

More trips give each nozzle more room, but leave less time for placing. Once every module's trips are chosen the rest
is a flow, so we branch on the trips. A flow that fails names a set of parts that overloads its nozzles, and these
cuts settle most branches without another flow.
"""

from typing import NamedTuple

import numpy as np

from planning.kinds.module_configuration.balance.flow import GAVE_UP, ROUTED, Network, new_network, route
from planning.kinds.module_configuration.instance import Instance
from planning.search.kernel import Array, inline_kernel, kernel

MAX_CUTS = 48
ROUNDING = 1e-10
SLIVER = 1e-21
"""Lets heads that take no time work within a cycle of 0."""
BRANCHES_PER_MODULE = 64
"""Room on the stack of open ranges. A search that needs more gives up."""
PLENTY = 2.0**31
NONE = -1


class Balancer(NamedTuple):
    place_time: Array
    """By module, like the next two."""
    travel_time: Array
    limits: Array
    fewest: Array
    """By depth of the branching and module: the range of trips is `fewest` to `most`."""
    most: Array
    cut_placements: Array
    cut_positions: Array
    """By cut and module: the nozzles that can take any part of the cut's set."""
    cut_count: Array
    reach: Array


def new_workspace(instance: Instance) -> tuple[Network, Balancer]:
    def by_module(*rows: int) -> Array:
        return np.zeros((*rows, instance.modules), np.int64)

    depth = instance.modules * BRANCHES_PER_MODULE
    return new_network(instance), Balancer(
        place_time=np.zeros(instance.modules),
        travel_time=np.zeros(instance.modules),
        limits=by_module(),
        fewest=by_module(depth),
        most=by_module(depth),
        cut_placements=np.zeros(MAX_CUTS, np.int64),
        cut_positions=by_module(MAX_CUTS),
        cut_count=np.zeros(1, np.int64),
        reach=by_module(),
    )


@inline_kernel
def first_cut(net: Network, bal: Balancer, counts: Array) -> None:
    """The set of all parts. It is never overwritten."""
    bal.cut_count[0], bal.cut_placements[0] = 1, 0
    for part in range(len(counts)):
        if net.part_degree[part]:
            bal.cut_placements[0] += counts[part]
    for module in range(len(bal.limits)):
        bal.cut_positions[0, module] = 0
        for group in range(net.first_group[module], net.first_group[module + 1]):
            if net.group_degree[group]:
                bal.cut_positions[0, module] += net.group_copies[group]


@kernel
def fits(net: Network, bal: Balancer, counts: Array, cycle: float) -> bool:
    """Whether a flow within `cycle` exists; if so the network holds it. Also false once the effort is used up."""
    cycle = cycle * (1 + ROUNDING) + SLIVER
    _open_ranges(bal, cycle)
    depth = 0
    while depth >= 0:
        if not _narrow(net, bal, depth, cycle):
            depth -= 1
        elif _branch(bal, depth, cycle):
            depth += 1
        else:
            spare = min(bal.cut_count[0], MAX_CUTS - 1)
            overload = route(net, counts, bal.fewest[depth], bal.limits, bal.cut_positions[spare])
            if overload == ROUTED:
                return True
            if overload != GAVE_UP:
                bal.cut_placements[spare], bal.cut_count[0] = overload, spare + 1
        if depth == len(bal.most) - 1:
            net.effort_left[0] = 0
        if net.effort_left[0] <= 0:
            break
    return False


@inline_kernel
def _whole(number: float) -> int:
    return int(max(0.0, min(number, PLENTY)))


@inline_kernel
def _limit(bal: Balancer, module: int, trips: int, cycle: float) -> int:
    """The placements for which a module has time, beside its trips."""
    return _whole((cycle - bal.travel_time[module] * trips) / bal.place_time[module])


@inline_kernel
def _full_trips(bal: Balancer, module: int, positions: int, cycle: float) -> int:
    """The trips for which a module has time, if each carries `positions` parts."""
    return _whole(cycle / (bal.travel_time[module] + bal.place_time[module] * positions))


@inline_kernel
def _open_ranges(bal: Balancer, cycle: float) -> None:
    """Fewer trips than the full head has time for gain nothing, and no trip is empty."""
    for module in range(len(bal.limits)):
        bal.most[0, module] = _full_trips(bal, module, 1, cycle)
        bal.fewest[0, module] = _full_trips(bal, module, max(1, bal.cut_positions[0, module]), cycle)


@inline_kernel
def _best_trips(bal: Balancer, depth: int, module: int, positions: int, cycle: float) -> tuple[int, int]:
    """The trips in range with which a module places the most on `positions` nozzles, and how many that is."""
    fewest, most = bal.fewest[depth, module], bal.most[depth, module]
    if positions == 0:
        return fewest, 0
    trips = fewest if fewest == most else max(fewest, min(most, _full_trips(bal, module, positions, cycle)))
    placed = min(trips * positions, _limit(bal, module, trips, cycle))
    if trips < most:
        with_one_more = min((trips + 1) * positions, _limit(bal, module, trips + 1, cycle))
        if with_one_more > placed:
            return trips + 1, with_one_more
    return trips, placed


@inline_kernel
def _narrow(net: Network, bal: Balancer, depth: int, cycle: float) -> bool:
    """Holds each module to its share of each cut: what the others cannot take. False if a cut cannot be met."""
    modules = len(bal.limits)
    for cut in range(bal.cut_count[0] - 1, -1, -1):
        net.effort_left[0] -= 8 * modules
        spare = -bal.cut_placements[cut]
        for module in range(modules):
            bal.reach[module] = _best_trips(bal, depth, module, bal.cut_positions[cut, module], cycle)[1]
            spare += bal.reach[module]
        if spare < 0:
            return False
        for module in range(modules):
            share = bal.reach[module] - spare
            if share > 0:
                needed = -(-share // bal.cut_positions[cut, module])
                allowed = _whole((cycle - bal.place_time[module] * share) / bal.travel_time[module])
                bal.fewest[depth, module] = max(bal.fewest[depth, module], needed)
                bal.most[depth, module] = max(bal.fewest[depth, module], min(bal.most[depth, module], allowed))
    return True


@inline_kernel
def _branch(bal: Balancer, depth: int, cycle: float) -> bool:
    """If the fewest trips break a cut, splits the range of the module that can best mend it, and stacks both halves."""
    modules = len(bal.limits)
    for module in range(modules):
        bal.limits[module] = _limit(bal, module, bal.fewest[depth, module], cycle)
    for cut in range(bal.cut_count[0]):
        short = bal.cut_placements[cut]
        for module in range(modules):
            bal.reach[module] = min(bal.limits[module], bal.fewest[depth, module] * bal.cut_positions[cut, module])
            short -= bal.reach[module]
        if short > 0:
            chosen, gain, middle = NONE, 0, 0
            for module in range(modules):
                trips, placed = _best_trips(bal, depth, module, bal.cut_positions[cut, module], cycle)
                if placed - bal.reach[module] > gain:
                    chosen, gain = module, placed - bal.reach[module]
                    middle = (bal.fewest[depth, module] + trips - 1) // 2
                bal.fewest[depth + 1, module], bal.most[depth + 1, module] = (
                    bal.fewest[depth, module],
                    bal.most[depth, module],
                )
            if chosen != NONE:
                bal.most[depth, chosen], bal.fewest[depth + 1, chosen] = middle, middle + 1
                return True
    return False
