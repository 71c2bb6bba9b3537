"""Makes a set-up's reels follow a change: every part gets a reel that can be picked, and no slot idles."""

from typing import NamedTuple

import numpy as np

from planning.kinds.module_configuration.state import Setup, Shop, mounted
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


def new_stock(shop: Shop) -> Stock:
    return Stock(*(np.zeros(size, np.int64) for size in (len(shop.width), shop.modules, shop.modules)))


@kernel
def take_stock(shop: Shop, setup: Setup, stock: Stock) -> None:
    """Counts the reels, and unloads those that no nozzle of their module holds."""
    for part in range(len(shop.width)):
        stock.copies[part] = 0
    for module in range(shop.modules):
        stock.nozzles[module], stock.free[module] = mounted(setup, module), shop.slots
        for part in range(len(shop.width)):
            if setup.reels[module, part]:
                setup.reels[module, part] = False
                if stock.nozzles[module] & shop.part_nozzles[part]:
                    _load(shop, setup, stock, module, part)


@kernel
def force_reel(shop: Shop, setup: Setup, stock: Stock, rng: Array, module: int, part: int) -> None:
    """Loads a reel, and unloads others until it fits: rather those of which there are more, and of rare parts."""
    while stock.free[module] < shop.width[part]:
        leaving, keenest = NONE, -1.0
        for other in range(len(shop.width)):
            if setup.reels[module, other]:
                keenness = uniform(rng) * (0.5 + other / len(shop.width)) + 2 * (stock.copies[other] > 1)
                if keenness > keenest:
                    leaving, keenest = other, keenness
        unload(shop, setup, stock, module, leaving)
    _load(shop, setup, stock, module, part)


@kernel
def restock(shop: Shop, setup: Setup, stock: Stock, rng: Array) -> bool:
    """Finds a module for every part without a reel, then fills the empty slots. False if a part is left over."""
    if shop.relaxed:
        setup.reels.fill(True)
        return True
    parts = len(shop.width)
    tries = SPARE_EVICTIONS
    for copies in stock.copies:
        tries += 2 * (copies == 0)
    part, settled = below(rng, parts), 0
    while settled < parts:
        if stock.copies[part] == 0:
            module = _roomy_module(shop, setup, stock, rng, part)
            if module == NONE or tries == 0:
                return False
            force_reel(shop, setup, stock, rng, module, part)
            tries, settled = tries - 1, 0
        part, settled = (part + 1 if part + 1 < parts else 0), settled + 1
    for module in range(shop.modules):
        for chance in (0.5, 1.0):  # busy parts come first, but not always
            for part in range(parts if stock.free[module] else 0):
                fitting = shop.width[part] <= stock.free[module] and can_load(shop, setup, stock, module, part)
                if fitting and uniform(rng) < chance:
                    _load(shop, setup, stock, module, part)
    return True


@inline_kernel
def can_load(shop: Shop, setup: Setup, stock: Stock, module: int, part: int) -> bool:
    return not setup.reels[module, part] and stock.nozzles[module] & shop.part_nozzles[part] != 0


@inline_kernel
def unload(shop: Shop, setup: Setup, stock: Stock, module: int, part: int) -> None:
    setup.reels[module, part] = False
    stock.copies[part] -= 1
    stock.free[module] += shop.width[part]


@inline_kernel
def _load(shop: Shop, setup: Setup, stock: Stock, module: int, part: int) -> None:
    setup.reels[module, part] = True
    stock.copies[part] += 1
    stock.free[module] -= shop.width[part]


@inline_kernel
def _roomy_module(shop: Shop, setup: Setup, stock: Stock, rng: Array, part: int) -> int:
    """A random module that can pick a part; if possible, one where no other part loses its only reel."""
    chosen, best = NONE, -1.0
    for module in range(shop.modules):
        if can_load(shop, setup, stock, module, part):
            room, other = stock.free[module], len(shop.width) - 1
            while room < shop.width[part] and other >= 0:
                if setup.reels[module, other] and stock.copies[other] > 1:
                    room += shop.width[other]
                other -= 1
            merit = uniform(rng) + (room >= shop.width[part])
            if merit > best:
                chosen, best = module, merit
    return chosen
