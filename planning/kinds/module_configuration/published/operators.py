"""The operators of Toth et al.'s evolutionary algorithm: sections 4.1, 4.3.3 and 4.3.4 of their paper.

`relevance` is by nozzle type, in the order of the masks' bits.
"""

from planning.kinds.module_configuration.instance import Instance, Setup, mounted
from planning.search.kernel import Array, inline_kernel, kernel
from planning.search.rng import below, shuffle, uniform

NONE = -1


@kernel
def assign_nozzles(instance: Instance, setup: Setup, relevance: Array, order: Array, rng: Array) -> None:
    """Their figure 3. Covers the parts that take one nozzle type, then the others at random, then fills the heads."""
    for module in range(instance.modules):
        setup.heads[module] = NONE
    for part in range(len(order)):
        order[part] = part
        if instance.part_nozzles[part] & (instance.part_nozzles[part] - 1) == 0:
            _cover(instance, setup, relevance, part)
    shuffle(rng, order)
    for part in order:
        _cover(instance, setup, relevance, part)
    for module in range(instance.modules):
        if setup.heads[module] == NONE:
            setup.heads[module] = _largest_head(instance, _spin(relevance, (1 << len(relevance)) - 1, rng))
        _fill_head(instance, setup, relevance, module, rng)
    _sort_nozzles(instance, setup)


@kernel
def allocate_feeders(instance: Instance, setup: Setup, covered: Array, free: Array, choices: Array) -> None:
    """Their figure 4. `covered` becomes, by module and part, the nozzles that hold the part."""
    for part in range(len(instance.width)):
        choices[part] = 0
        for module in range(instance.modules):
            setup.reels[module, part], covered[module, part], free[module] = False, 0, instance.slots
            for nozzle in setup.nozzles[module]:
                covered[module, part] += nozzle & instance.part_nozzles[part] != 0
            choices[part] += covered[module, part] > 0
    for modules in range(1, instance.modules + 1):
        for part in range(len(instance.width)):
            if choices[part] == modules:
                _load_where_best_covered(instance, setup, covered, free, part)
    for module in range(instance.modules):
        for nozzles in range(instance.capacity[setup.heads[module]], 0, -1):
            for part in range(len(instance.width)):
                if (
                    covered[module, part] == nozzles
                    and instance.width[part] <= free[module]
                    and not setup.reels[module, part]
                ):
                    setup.reels[module, part] = True
                    free[module] -= instance.width[part]


@kernel
def mutate(instance: Instance, setup: Setup, relevance: Array, chance: float, rng: Array) -> None:
    for module in range(instance.modules):
        if uniform(rng) < chance:
            setup.heads[module] = below(rng, len(instance.capacity))
            for position in range(setup.nozzles.shape[1]):
                setup.nozzles[module, position] = 0
            _fill_head(instance, setup, relevance, module, rng)
        else:
            head = setup.heads[module]
            for position in range(instance.capacity[head]):
                others = instance.head_nozzles[head] & ~setup.nozzles[module, position]
                if others and uniform(rng) < chance:
                    setup.nozzles[module, position] = _spin(relevance, others, rng)
    _sort_nozzles(instance, setup)


@kernel
def recombine(instance: Instance, one: Setup, other: Setup, rng: Array) -> None:
    """Half of the modules cross: unlike heads change sides with their nozzles, and like heads swap half of theirs."""
    for module in range(instance.modules):
        if below(rng, 2):
            alike = one.heads[module] == other.heads[module]
            one.heads[module], other.heads[module] = other.heads[module], one.heads[module]
            ours, theirs = one.nozzles[module], other.nozzles[module]
            for position in range(len(ours)):
                if not alike or below(rng, 2):
                    ours[position], theirs[position] = theirs[position], ours[position]
    _sort_nozzles(instance, one)
    _sort_nozzles(instance, other)


@kernel
def _cover(instance: Instance, setup: Setup, relevance: Array, part: int) -> None:
    """Unless a nozzle holds the part already, mounts the most relevant one for which there is room."""
    untried = instance.part_nozzles[part]
    for module in range(instance.modules):
        if mounted(setup, module) & untried:
            return
    while untried:
        best = NONE
        for index in range(len(relevance)):
            if untried >> index & 1 and (best == NONE or relevance[index] > relevance[best]):
                best = index
        if _mount(instance, setup, 1 << best):
            return
        untried &= ~(1 << best)


@inline_kernel
def _mount(instance: Instance, setup: Setup, nozzle: int) -> bool:
    """Uses the first head with room for the nozzle, or else gives the first bare module a head for it."""
    for module in range(instance.modules):
        if setup.heads[module] == NONE:
            setup.heads[module] = _largest_head(instance, nozzle)
        if instance.head_nozzles[setup.heads[module]] & nozzle:
            for position in range(instance.capacity[setup.heads[module]]):
                if setup.nozzles[module, position] == 0:
                    setup.nozzles[module, position] = nozzle
                    return True
    return False


@inline_kernel
def _largest_head(instance: Instance, nozzle: int) -> int:
    best = NONE
    for head in range(len(instance.capacity)):
        if instance.head_nozzles[head] & nozzle and (best == NONE or instance.capacity[head] > instance.capacity[best]):
            best = head
    return best


@inline_kernel
def _fill_head(instance: Instance, setup: Setup, relevance: Array, module: int, rng: Array) -> None:
    head = setup.heads[module]
    for position in range(instance.capacity[head]):
        if setup.nozzles[module, position] == 0:
            setup.nozzles[module, position] = _spin(relevance, instance.head_nozzles[head], rng)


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
def _load_where_best_covered(instance: Instance, setup: Setup, covered: Array, free: Array, part: int) -> None:
    best, most = NONE, 0
    for module in range(instance.modules):
        if covered[module, part] > most and free[module] >= instance.width[part]:
            best, most = module, covered[module, part]
    if best != NONE:
        setup.reels[best, part] = True
        free[best] -= instance.width[part]


@kernel
def _sort_nozzles(instance: Instance, setup: Setup) -> None:
    for module in range(instance.modules):
        nozzles = setup.nozzles[module]
        for position in range(1, instance.capacity[setup.heads[module]]):
            for back in range(position, 0, -1):
                if nozzles[back - 1] > nozzles[back]:
                    nozzles[back - 1], nozzles[back] = nozzles[back], nozzles[back - 1]
