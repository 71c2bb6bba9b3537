"""The operators of Toth et al.'s evolutionary algorithm: sections 4.1, 4.3.3 and 4.3.4 of their paper.

`relevance` is by nozzle type, in the order of the masks' bits.
"""

from planning.kinds.module_configuration.state import Setup, Shop, mounted
from planning.search.kernel import Array, inline_kernel, kernel
from planning.search.rng import below, shuffle, uniform

NONE = -1


@kernel
def assign_nozzles(shop: Shop, setup: Setup, relevance: Array, order: Array, rng: Array) -> None:
    """Their figure 3. Covers the parts that take one nozzle type, then the others at random, then fills the heads."""
    for module in range(shop.modules):
        setup.heads[module] = NONE
    for part in range(len(order)):
        order[part] = part
        if shop.part_nozzles[part] & (shop.part_nozzles[part] - 1) == 0:
            _cover(shop, setup, relevance, part)
    shuffle(rng, order)
    for part in order:
        _cover(shop, setup, relevance, part)
    for module in range(shop.modules):
        if setup.heads[module] == NONE:
            setup.heads[module] = _largest_head(shop, _spin(relevance, (1 << len(relevance)) - 1, rng))
        _fill_head(shop, setup, relevance, module, rng)
    _sort_nozzles(shop, setup)


@kernel
def allocate_feeders(shop: Shop, setup: Setup, covered: Array, free: Array, choices: Array) -> None:
    """Their figure 4. `covered` becomes, by module and part, the nozzles that hold the part."""
    for part in range(len(shop.width)):
        choices[part] = 0
        for module in range(shop.modules):
            setup.reels[module, part], covered[module, part], free[module] = False, 0, shop.slots
            for nozzle in setup.nozzles[module]:
                covered[module, part] += nozzle & shop.part_nozzles[part] != 0
            choices[part] += covered[module, part] > 0
    for modules in range(1, shop.modules + 1):
        for part in range(len(shop.width)):
            if choices[part] == modules:
                _load_where_best_covered(shop, setup, covered, free, part)
    for module in range(shop.modules):
        for nozzles in range(shop.capacity[setup.heads[module]], 0, -1):
            for part in range(len(shop.width)):
                if (
                    covered[module, part] == nozzles
                    and shop.width[part] <= free[module]
                    and not setup.reels[module, part]
                ):
                    setup.reels[module, part] = True
                    free[module] -= shop.width[part]


@kernel
def mutate(shop: Shop, setup: Setup, relevance: Array, chance: float, rng: Array) -> None:
    for module in range(shop.modules):
        if uniform(rng) < chance:
            setup.heads[module] = below(rng, len(shop.capacity))
            for position in range(setup.nozzles.shape[1]):
                setup.nozzles[module, position] = 0
            _fill_head(shop, setup, relevance, module, rng)
        else:
            head = setup.heads[module]
            for position in range(shop.capacity[head]):
                others = shop.head_nozzles[head] & ~setup.nozzles[module, position]
                if others and uniform(rng) < chance:
                    setup.nozzles[module, position] = _spin(relevance, others, rng)
    _sort_nozzles(shop, setup)


@kernel
def recombine(shop: Shop, one: Setup, other: Setup, rng: Array) -> None:
    """Half of the modules cross: unlike heads change sides with their nozzles, and like heads swap half of theirs."""
    for module in range(shop.modules):
        if below(rng, 2):
            alike = one.heads[module] == other.heads[module]
            one.heads[module], other.heads[module] = other.heads[module], one.heads[module]
            ours, theirs = one.nozzles[module], other.nozzles[module]
            for position in range(len(ours)):
                if not alike or below(rng, 2):
                    ours[position], theirs[position] = theirs[position], ours[position]
    _sort_nozzles(shop, one)
    _sort_nozzles(shop, other)


@kernel
def _cover(shop: Shop, setup: Setup, relevance: Array, part: int) -> None:
    """Unless a nozzle holds the part already, mounts the most relevant one for which there is room."""
    untried = shop.part_nozzles[part]
    for module in range(shop.modules):
        if mounted(setup, module) & untried:
            return
    while untried:
        best = NONE
        for index in range(len(relevance)):
            if untried >> index & 1 and (best == NONE or relevance[index] > relevance[best]):
                best = index
        if _mount(shop, setup, 1 << best):
            return
        untried &= ~(1 << best)


@inline_kernel
def _mount(shop: Shop, setup: Setup, nozzle: int) -> bool:
    """Uses the first head with room for the nozzle, or else gives the first bare module a head for it."""
    for module in range(shop.modules):
        if setup.heads[module] == NONE:
            setup.heads[module] = _largest_head(shop, nozzle)
        if shop.head_nozzles[setup.heads[module]] & nozzle:
            for position in range(shop.capacity[setup.heads[module]]):
                if setup.nozzles[module, position] == 0:
                    setup.nozzles[module, position] = nozzle
                    return True
    return False


@inline_kernel
def _largest_head(shop: Shop, nozzle: int) -> int:
    best = NONE
    for head in range(len(shop.capacity)):
        if shop.head_nozzles[head] & nozzle and (best == NONE or shop.capacity[head] > shop.capacity[best]):
            best = head
    return best


@inline_kernel
def _fill_head(shop: Shop, setup: Setup, relevance: Array, module: int, rng: Array) -> None:
    head = setup.heads[module]
    for position in range(shop.capacity[head]):
        if setup.nozzles[module, position] == 0:
            setup.nozzles[module, position] = _spin(relevance, shop.head_nozzles[head], rng)


@kernel
def _spin(relevance: Array, allowed: int, rng: Array) -> int:
    """A roulette wheel over the allowed nozzle types."""
    chosen, total = 0, 0.0
    for index in range(len(relevance)):
        if allowed >> index & 1:
            total += relevance[index]
            if uniform(rng) * total <= relevance[index]:
                chosen = 1 << index
    return chosen


@inline_kernel
def _load_where_best_covered(shop: Shop, setup: Setup, covered: Array, free: Array, part: int) -> None:
    best, most = NONE, 0
    for module in range(shop.modules):
        if covered[module, part] > most and free[module] >= shop.width[part]:
            best, most = module, covered[module, part]
    if best != NONE:
        setup.reels[best, part] = True
        free[best] -= shop.width[part]


@kernel
def _sort_nozzles(shop: Shop, setup: Setup) -> None:
    for module in range(shop.modules):
        nozzles = setup.nozzles[module]
        for position in range(1, shop.capacity[setup.heads[module]]):
            for back in range(position, 0, -1):
                if nozzles[back - 1] > nozzles[back]:
                    nozzles[back - 1], nozzles[back] = nozzles[back], nozzles[back - 1]
