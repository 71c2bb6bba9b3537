"""Finds a board's least cycle time on a fixed set-up: the optimum of Toth et al.'s balancing program."""

import math

from planning.kinds.module_configuration.balance.flow import Network, connect
from planning.kinds.module_configuration.balance.trips import Balancer, first_cut, fits
from planning.kinds.module_configuration.instance import Instance, Setup
from planning.search.kernel import Array, inline_kernel, kernel

RESOLUTION = 1e-7
"""Cycle times that differ by a smaller fraction count as equal."""
INSTANT = 1e-30
"""Stands in for a time of 0, so that we can divide by it."""
NO_TIME = 1e-20
MOST_EFFORT = 20_000_000
"""Steps for all the boards of a set-up, a few hundredths of a second. Real problems need a small part of it."""


@kernel
def install(instance: Instance, setup: Setup, net: Network, bal: Balancer) -> bool:
    """Prepares to balance boards on a set-up. False if it cannot place every part."""
    for module in range(instance.modules):
        bal.place_time[module] = max(INSTANT, instance.place_time[setup.heads[module]])
        bal.travel_time[module] = max(INSTANT, instance.travel_time[setup.heads[module]])
    connect(instance, setup, net)
    for modules in net.part_modules:
        if modules == 0 or (instance.relaxed and _crowded(instance, net, modules)):
            return False
    return True


@inline_kernel
def _crowded(instance: Instance, net: Network, modules: int) -> bool:
    """Whether some modules lack the slots for the parts that only they can place."""
    free = 0
    for module in range(instance.modules):
        free += instance.slots * (modules >> module & 1)
    for part in range(len(instance.width)):
        free -= instance.width[part] * (net.part_modules[part] & ~modules == 0)
    return free < 0


@kernel
def balance(
    net: Network, bal: Balancer, counts: Array, guess: float, ceiling: float, effort_left: int
) -> tuple[float, float]:
    """Gives a proven bound on the cycle time, and the best time found; they are equal unless the effort was used up.

    Times above `ceiling` count as infinite. Parts that the set-up cannot place are left out.
    """
    net.effort_left[0] = effort_left
    first_cut(net, bal, counts)
    too_low, best = 0.0, math.inf
    cycle, confirming = min(guess, ceiling), False
    while True:
        if fits(net, bal, counts, cycle):
            best = _cycle_time(net, bal)
            if best < NO_TIME:
                return 0.0, 0.0
        elif net.effort_left[0] <= 0:
            if best == ceiling == math.inf and fits(net, bal, counts, math.inf):  # without limits, it takes no effort
                best = _cycle_time(net, bal)
            return too_low, best
        elif confirming or cycle >= ceiling:
            return best, best
        else:
            too_low = cycle
        # Times are discrete, so every other step asks whether anything at all is below the best.
        confirming = best < math.inf and not confirming
        if confirming:
            cycle = best * (1 - RESOLUTION)
        elif best < math.inf:
            cycle = (too_low + best) / 2
        else:
            cycle = ceiling


@kernel
def total_time(
    instance: Instance,
    setup: Setup,
    net: Network,
    bal: Balancer,
    guesses: Array,
    hope: float,
    ceiling: float,
    times: Array,
) -> float:
    """A set-up's objective, with each board's cycle time in `times`; infinite if it seems to exceed `ceiling`.

    It gives up early on the assumption that no board takes less than `hope` times its guess.
    """
    if not install(instance, setup, net, bal):
        return math.inf
    total = rest = 0.0
    for board in range(len(times)):
        rest += instance.batch[board] * hope * guesses[board]
    for board in range(len(times)):
        batch = instance.batch[board]
        rest -= batch * hope * guesses[board]
        room = (ceiling - total - rest) / batch
        if room < 0:
            return math.inf
        times[board] = balance(net, bal, instance.counts[board], guesses[board], room, MOST_EFFORT // len(times))[1]
        total += batch * times[board]
        if total == math.inf:
            break
    return total


@kernel
def least_time(instance: Instance, setup: Setup, net: Network, bal: Balancer, ceiling: float, bounds: Array) -> float:
    """A proven bound on a set-up's objective, or infinity if above `ceiling`. Raises the boards' proven `bounds`."""
    if not install(instance, setup, net, bal):
        return math.inf
    total = 0.0
    for board in range(len(bounds)):
        total += instance.batch[board] * bounds[board]
    for board in range(len(bounds)):
        least, batch = bounds[board], instance.batch[board]
        room = max(0.0, least + (ceiling - total) / batch)
        bounds[board] = max(
            least, balance(net, bal, instance.counts[board], least, room, MOST_EFFORT // len(bounds))[0]
        )
        total += batch * (bounds[board] - least)
        if total == math.inf:
            break
    return total


@kernel
def lay_out(net: Network, bal: Balancer, counts: Array, guess: float, effort_left: int) -> None:
    """Balances a board, and leaves its best flow in the network."""
    best = balance(net, bal, counts, guess, math.inf, effort_left)[1]
    net.effort_left[0] = effort_left
    if not fits(net, bal, counts, best):
        fits(net, bal, counts, math.inf)


@inline_kernel
def _cycle_time(net: Network, bal: Balancer) -> float:
    """The cycle time of the flow just found."""
    cycle = 0.0
    for module in range(len(bal.limits)):
        placements = trips = 0
        for group in range(net.first_group[module], net.first_group[module + 1]):
            load = 0
            for index in range(net.group_degree[group]):
                load += net.flow[group, net.group_parts[group, index]]
            placements += load
            trips = max(trips, -(-load // net.group_copies[group]))
        cycle = max(cycle, bal.place_time[module] * placements + bal.travel_time[module] * trips)
    return cycle
