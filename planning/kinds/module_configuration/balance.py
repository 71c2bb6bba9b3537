"""Finds a board's least cycle time on a fixed set-up: the optimum of Toth et al.'s balancing program."""

import math

from planning.kinds.module_configuration.flow import Network, connect
from planning.kinds.module_configuration.state import Setup, Shop
from planning.kinds.module_configuration.trips import Balancer, first_cut, fits
from planning.search.kernel import Array, inline_kernel, kernel

RESOLUTION = 1e-7
"""Cycle times that differ by a smaller fraction count as equal."""
INSTANT = 1e-30
"""Stands in for a time of 0, so that we can divide by it."""
NO_TIME = 1e-20
FUEL = 20_000_000
"""Steps for all the boards of a set-up, a few hundredths of a second. Real problems need a small part of it."""


@kernel
def install(shop: Shop, setup: Setup, net: Network, bal: Balancer) -> bool:
    """Prepares to balance boards on a set-up. False if it cannot place every part."""
    for module in range(shop.modules):
        bal.place_time[module] = max(INSTANT, shop.place_time[setup.heads[module]])
        bal.travel_time[module] = max(INSTANT, shop.travel_time[setup.heads[module]])
    connect(shop, setup, net)
    for modules in net.part_modules:  # noqa: SIM110 (numba has no generator expressions)
        if modules == 0 or (shop.relaxed and _crowded(shop, net, modules)):
            return False
    return True


@inline_kernel
def _crowded(shop: Shop, net: Network, modules: int) -> bool:
    """Whether some modules lack the slots for the parts that only they can place."""
    free = 0
    for module in range(shop.modules):
        free += shop.slots * (modules >> module & 1)
    for part in range(len(shop.width)):
        free -= shop.width[part] * (net.part_modules[part] & ~modules == 0)
    return free < 0


@kernel
def balance(net: Network, bal: Balancer, counts: Array, guess: float, ceiling: float, fuel: int) -> tuple[float, float]:
    """Gives a proven bound on the cycle time, and the best time found; they are equal unless the fuel ran out.

    Times above `ceiling` count as infinite. Parts that the set-up cannot place are left out.
    """
    net.fuel[0] = fuel
    first_cut(net, bal, counts)
    too_low, best = 0.0, math.inf
    cycle, confirming = min(guess, ceiling), False
    while True:
        if fits(net, bal, counts, cycle):
            best = _cycle_time(net, bal)
            if best < NO_TIME:
                return 0.0, 0.0
        elif net.fuel[0] <= 0:
            if best == ceiling == math.inf and fits(net, bal, counts, math.inf):  # without limits, it needs no fuel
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
    shop: Shop, setup: Setup, net: Network, bal: Balancer, guesses: Array, hope: float, ceiling: float, times: Array
) -> float:
    """A set-up's objective, with each board's cycle time in `times`; infinite if it seems to exceed `ceiling`.

    It gives up early on the assumption that no board takes less than `hope` times its guess.
    """
    if not install(shop, setup, net, bal):
        return math.inf
    total = rest = 0.0
    for board in range(len(times)):
        rest += shop.batch[board] * hope * guesses[board]
    for board in range(len(times)):
        batch = shop.batch[board]
        rest -= batch * hope * guesses[board]
        room = (ceiling - total - rest) / batch
        if room < 0:
            return math.inf
        times[board] = balance(net, bal, shop.counts[board], guesses[board], room, FUEL // len(times))[1]
        total += batch * times[board]
        if total == math.inf:
            break
    return total


@kernel
def least_time(shop: Shop, setup: Setup, net: Network, bal: Balancer, ceiling: float, floors: Array) -> float:
    """A proven bound on a set-up's objective, or infinity if above `ceiling`. Raises the boards' proven `floors`."""
    if not install(shop, setup, net, bal):
        return math.inf
    total = 0.0
    for board in range(len(floors)):
        total += shop.batch[board] * floors[board]
    for board in range(len(floors)):
        floor, batch = floors[board], shop.batch[board]
        room = max(0.0, floor + (ceiling - total) / batch)
        floors[board] = max(floor, balance(net, bal, shop.counts[board], floor, room, FUEL // len(floors))[0])
        total += batch * (floors[board] - floor)
        if total == math.inf:
            break
    return total


@kernel
def lay_out(net: Network, bal: Balancer, counts: Array, guess: float, fuel: int) -> None:
    """Balances a board, and leaves its best flow in the network."""
    best = balance(net, bal, counts, guess, math.inf, fuel)[1]
    net.fuel[0] = fuel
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
