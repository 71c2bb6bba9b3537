"""Makes a set-up's reels follow a change: every part gets a reel that can be picked, and no slot idles."""

from typing import NamedTuple

import numpy as np

from planning.kinds.module_configuration.instance import Instance, Setup, mounted
from planning.search.kernel import Array, inline_kernel, kernel
from planning.search.rng import below, uniform

NONE = -1
SPARE_EVICTIONS = 6
"""How often a part's only reel may make way for another's before we give up."""


class Stock(NamedTuple):
    copies: Array
    """By part: its reels on the machine."""
    free: Array
    """By module: its empty slots."""
    nozzles: Array
    """By module: the mask of its nozzles."""


def new_stock(instance: Instance) -> Stock:
    return Stock(*(np.zeros(size, np.int64) for size in (len(instance.width), instance.modules, instance.modules)))


@kernel
def take_stock(instance: Instance, setup: Setup, stock: Stock) -> None:
    """Counts the reels, and unloads those that no nozzle of their module holds."""
    for part in range(len(instance.width)):
        stock.copies[part] = 0
    for module in range(instance.modules):
        stock.nozzles[module], stock.free[module] = mounted(setup, module), instance.slots
        for part in range(len(instance.width)):
            if setup.reels[module, part]:
                setup.reels[module, part] = False
                if stock.nozzles[module] & instance.part_nozzles[part]:
                    _load(instance, setup, stock, module, part)


@kernel
def force_reel(instance: Instance, setup: Setup, stock: Stock, rng: Array, module: int, part: int) -> None:
    """Loads a reel, and unloads others until it fits: rather those of which there are more, and of rare parts."""
    while stock.free[module] < instance.width[part]:
        leaving, keenest = NONE, -1.0
        for other in range(len(instance.width)):
            if setup.reels[module, other]:
                keenness = uniform(rng) * (0.5 + other / len(instance.width)) + 2 * (stock.copies[other] > 1)
                if keenness > keenest:
                    leaving, keenest = other, keenness
        unload(instance, setup, stock, module, leaving)
    _load(instance, setup, stock, module, part)


@kernel
def restock(instance: Instance, setup: Setup, stock: Stock, rng: Array) -> bool:
    """Finds a module for every part without a reel, then fills the empty slots. False if a part is left over."""
    if instance.relaxed:
        setup.reels.fill(True)
        return True
    parts = len(instance.width)
    tries = SPARE_EVICTIONS
    for copies in stock.copies:
        tries += 2 * (copies == 0)
    part, settled = below(rng, parts), 0
    while settled < parts:
        if stock.copies[part] == 0:
            module = _roomy_module(instance, setup, stock, rng, part)
            if module == NONE or tries == 0:
                return False
            force_reel(instance, setup, stock, rng, module, part)
            tries, settled = tries - 1, 0
        part, settled = (part + 1 if part + 1 < parts else 0), settled + 1
    for module in range(instance.modules):
        for chance in (0.5, 1.0):  # busy parts come first, but not always
            for part in range(parts if stock.free[module] else 0):
                fitting = instance.width[part] <= stock.free[module] and can_load(instance, setup, stock, module, part)
                if fitting and uniform(rng) < chance:
                    _load(instance, setup, stock, module, part)
    return True


@inline_kernel
def can_load(instance: Instance, setup: Setup, stock: Stock, module: int, part: int) -> bool:
    return not setup.reels[module, part] and stock.nozzles[module] & instance.part_nozzles[part] != 0


@inline_kernel
def unload(instance: Instance, setup: Setup, stock: Stock, module: int, part: int) -> None:
    setup.reels[module, part] = False
    stock.copies[part] -= 1
    stock.free[module] += instance.width[part]


@inline_kernel
def _load(instance: Instance, setup: Setup, stock: Stock, module: int, part: int) -> None:
    setup.reels[module, part] = True
    stock.copies[part] += 1
    stock.free[module] -= instance.width[part]


@inline_kernel
def _roomy_module(instance: Instance, setup: Setup, stock: Stock, rng: Array, part: int) -> int:
    """A random module that can pick a part; if possible, one where no other part loses its only reel."""
    chosen, best = NONE, -1.0
    for module in range(instance.modules):
        if can_load(instance, setup, stock, module, part):
            room, other = stock.free[module], len(instance.width) - 1
            while room < instance.width[part] and other >= 0:
                if setup.reels[module, other] and stock.copies[other] > 1:
                    room += instance.width[other]
                other -= 1
            merit = uniform(rng) + (room >= instance.width[part])
            if merit > best:
                chosen, best = module, merit
    return chosen
