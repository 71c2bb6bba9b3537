"""Simulated annealing over heads, nozzles and reels. Every set-up that it tries is balanced exactly."""

from typing import NamedTuple

from planning.kinds.module_configuration.auto.reel_repair import (
    Stock,
    can_load,
    force_reel,
    restock,
    take_stock,
    unload,
)
from planning.kinds.module_configuration.balance.cycle_time import total_time
from planning.kinds.module_configuration.balance.flow import Network
from planning.kinds.module_configuration.balance.trips import Balancer
from planning.kinds.module_configuration.instance import Instance, Setup, any_bit, copy_setup
from planning.search.kernel import Array, inline_kernel, kernel
from planning.search.rng import allowance, below, uniform

CURRENT, BEST = 0, 1
REEL_DRAWS = 30


class Walk(NamedTuple):
    current: Setup
    trial: Setup
    best: Setup
    times: Array
    """Each board's cycle time on the current set-up."""
    trial_times: Array
    totals: Array
    """The objectives of CURRENT and BEST."""


@kernel
def anneal(
    instance: Instance,
    walk: Walk,
    stock: Stock,
    net: Network,
    bal: Balancer,
    rng: Array,
    moves: int,
    temperature: float,
    reel_share: float,
) -> None:
    for _ in range(moves):
        copy_setup(walk.current, walk.trial)
        if not (uniform(rng) < reel_share and _change_reel(instance, walk.trial, stock, rng)):
            _retool(instance, walk.trial, rng)
            take_stock(instance, walk.trial, stock)
        if not restock(instance, walk.trial, stock, rng):
            continue
        ceiling = walk.totals[CURRENT] + allowance(rng, temperature)
        # Most moves that cost the first boards dearly do not pay off on the rest. A few get the benefit of the doubt.
        hope = 1 - 0.5 * uniform(rng) ** 6
        total = total_time(instance, walk.trial, net, bal, walk.times, hope, ceiling, walk.trial_times)
        if total <= ceiling:
            _accept(walk, total)


@inline_kernel
def _accept(walk: Walk, total: float) -> None:
    copy_setup(walk.trial, walk.current)
    for board in range(len(walk.times)):
        walk.times[board] = walk.trial_times[board]
    walk.totals[CURRENT] = total
    if total < walk.totals[BEST]:
        copy_setup(walk.trial, walk.best)
        walk.totals[BEST] = total


@kernel
def _change_reel(instance: Instance, setup: Setup, stock: Stock, rng: Array) -> bool:
    """Gives a module a reel that it lacks: one more of that part, or one taken from another module."""
    take_stock(instance, setup, stock)
    for _ in range(REEL_DRAWS):
        module, part = below(rng, instance.modules), below(rng, len(instance.width))
        if can_load(instance, setup, stock, module, part):
            giver = below(rng, instance.modules)
            if setup.reels[giver, part]:
                unload(instance, setup, stock, giver, part)
            force_reel(instance, setup, stock, rng, module, part)
            return True
    return False


@kernel
def _retool(instance: Instance, setup: Setup, rng: Array) -> None:
    while True:
        module, draw = below(rng, instance.modules), uniform(rng)
        if draw < 0.15:
            _change_head(instance, setup, rng, module)
        elif draw < 0.4:
            _swap_nozzles(instance, setup, rng, module, below(rng, instance.modules))
        else:
            _change_nozzle(instance, setup, rng, module)
        if uniform(rng) < 0.6:
            return


@inline_kernel
def _change_head(instance: Instance, setup: Setup, rng: Array, module: int) -> None:
    """Mounts a random head. Each nozzle is drawn from those on the machine, if it fits, to suit the mix of parts."""
    head = below(rng, len(instance.capacity))
    for position in range(setup.nozzles.shape[1]):
        nozzle = 0
        if position < instance.capacity[head]:
            other = module if uniform(rng) < 0.5 else below(rng, instance.modules)
            nozzle = setup.nozzles[other, _any_position(instance, setup, rng, other)] & instance.head_nozzles[head]
            nozzle = nozzle or any_bit(rng, instance.head_nozzles[head])
        setup.nozzles[module, position] = nozzle
    setup.heads[module] = head


@inline_kernel
def _change_nozzle(instance: Instance, setup: Setup, rng: Array, module: int) -> None:
    position = _any_position(instance, setup, rng, module)
    others = instance.head_nozzles[setup.heads[module]] & ~setup.nozzles[module, position]
    if others:
        setup.nozzles[module, position] = any_bit(rng, others)


@inline_kernel
def _swap_nozzles(instance: Instance, setup: Setup, rng: Array, one: int, other: int) -> None:
    here, there = _any_position(instance, setup, rng, one), _any_position(instance, setup, rng, other)
    given, taken = setup.nozzles[one, here], setup.nozzles[other, there]
    fitting = given & instance.head_nozzles[setup.heads[other]] and taken & instance.head_nozzles[setup.heads[one]]
    if fitting and given != taken and one != other:
        setup.nozzles[one, here], setup.nozzles[other, there] = taken, given
    else:
        _change_nozzle(instance, setup, rng, one)


@inline_kernel
def _any_position(instance: Instance, setup: Setup, rng: Array, module: int) -> int:
    return below(rng, instance.capacity[setup.heads[module]])
