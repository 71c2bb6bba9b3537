"""The set-up that a person would make: one reel of each part, and the work split among the modules by eye."""

from dataclasses import dataclass, field

import numpy as np

from planning.core.errors import Impossible
from planning.kinds.module_configuration.instance import Instance, Setup, bits, new_setup
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.mip import Mip

PACKING_TRIES = 30
MAX_PACKING_ENTRIES = 500_000


@dataclass
class Module:
    head: int
    free: int
    nozzles: int = 0
    parts: list[int] = field(default_factory=list)


def plain_setup(instance: Instance, budget: Budget) -> Setup | None:
    """None if no legal set-up turns up in the time. Raises `Impossible` if there is none."""
    rng = np.random.default_rng(0)
    for attempt in range(PACKING_TRIES):
        modules = _first_fit(instance, rng, noise=min(attempt, 1))
        if modules or budget.interrupted:
            break
    modules = modules or _pack_exactly(instance, budget)
    return _spread(instance, modules) if modules else None


def _first_fit(instance: Instance, rng: np.random.Generator, noise: float) -> list[Module]:
    """Packs first the parts that need the smallest heads, and the widest of those."""
    takes = (instance.head_nozzles[:, None] & instance.part_nozzles) != 0
    largest_head = (takes * instance.capacity[:, None]).max(axis=0)
    order = np.lexsort((-instance.width * (1 + noise * rng.random(len(instance.width))), largest_head))
    holds = {
        bit: np.count_nonzero(instance.part_nozzles & bit) for bit in bits(np.bitwise_or.reduce(instance.head_nozzles))
    }
    merit = {bit: parts * (1 + noise * rng.random()) for bit, parts in holds.items()}
    modules: list[Module] = []
    for part in order.tolist():
        width, wanted = int(instance.width[part]), int(instance.part_nozzles[part])
        roomy = [module for module in modules if module.free >= width]
        home = next((module for module in roomy if module.nozzles & wanted), None)
        if home is None:
            spare = (m for m in roomy if takes[m.head, part] and m.nozzles.bit_count() < instance.capacity[m.head])
            home = next(spare, None)
            if home is None:
                if len(modules) == instance.modules:
                    return []
                sizes = takes[:, part] * instance.capacity ** (1 - noise * rng.random(len(instance.capacity)))
                modules.append(home := Module(int(sizes.argmax()), instance.slots))
            home.nozzles |= max(bits(wanted & instance.head_nozzles[home.head]), key=merit.__getitem__)
        home.parts.append(part)
        home.free -= width
    return modules


def _pack_exactly(instance: Instance, budget: Budget) -> list[Module]:
    """Parts of one width that take the same nozzles are counted together."""
    alike: dict[tuple[int, int], list[int]] = {}
    for part, key in enumerate(zip(instance.width.tolist(), instance.part_nozzles.tolist(), strict=True)):
        alike.setdefault(key, []).append(part)
    if instance.modules * sum(mask.bit_count() + 3 for _, mask in alike) > MAX_PACKING_ENTRIES:
        return []
    types = np.array(bits(np.bitwise_or.reduce(instance.head_nozzles)))
    mip = Mip()
    heads = mip.binaries((instance.modules, len(instance.capacity)))
    nozzles = mip.binaries((instance.modules, len(types)))
    reels = mip.variables((instance.modules, len(alike)), integer=True)
    for module in range(instance.modules):
        if budget.interrupted:
            return []
        mip.row((heads[module], 1), lower=1, upper=1)
        mip.row((nozzles[module], 1), (heads[module], -instance.capacity), upper=0)
        mip.row((reels[module], [width for width, _ in alike]), upper=instance.slots)
        for nozzle, bit in zip(nozzles[module], types, strict=True):
            mip.row((nozzle, 1), (heads[module, instance.head_nozzles & bit != 0], -1), upper=0)
        for reel, ((width, mask), parts) in zip(reels[module], alike.items(), strict=True):
            mip.row((reel, 1), (nozzles[module, types & mask != 0], -min(len(parts), instance.slots // width)), upper=0)
    for column, parts in zip(reels.T, alike.values(), strict=True):
        mip.row((column, 1), lower=len(parts), upper=len(parts))
    outcome = mip.solve(Budget(budget.remaining, None, budget.halted))
    if outcome.status == "infeasible":
        raise Impossible(_reason(instance))
    if outcome.values is None:
        return []
    values = outcome.values.astype(np.int64)
    modules = []
    for head, mounted, counts in zip(values[heads], values[nozzles], values[reels], strict=True):
        parts = [waiting.pop() for waiting, count in zip(alike.values(), counts, strict=True) for _ in range(count)]
        modules.append(Module(int(head.argmax()), 0, int(types @ mounted), parts))
    return modules


def _reason(instance: Instance) -> str:
    if instance.width.sum() <= instance.slots:
        return f"no choice of heads for {instance.modules} module(s) carries a nozzle for every part at once"
    return (
        f"the {len(instance.width)} reels cannot be shared among {instance.modules} modules of {instance.slots} slots "
        "so that each is on a module whose head carries a nozzle for it"
    )


def _spread(instance: Instance, modules: list[Module]) -> Setup:
    """An idle module takes every other reel of the busiest."""
    volume = instance.batch @ instance.counts
    while len(modules) < instance.modules:
        seconds = instance.place_time + instance.travel_time / instance.capacity
        busiest = max(modules, key=lambda m: (len(m.parts) > 1, volume[m.parts].sum() * seconds[m.head]))
        parts = sorted(busiest.parts)
        busiest.parts = parts[::2]
        modules.append(Module(busiest.head, 0, busiest.nozzles, parts[1::2]))
    setup = new_setup(instance)
    for index, module in enumerate(modules):
        setup.heads[index] = module.head
        setup.reels[index, module.parts] = True
        setup.nozzles[index, : instance.capacity[module.head]] = _fill_head(instance, module, volume)
    return setup


def _fill_head(instance: Instance, module: Module, volume: Array) -> list[int]:
    """Each spare position goes to the nozzle with the most work for each copy."""
    nozzles = bits(module.nozzles) or bits(instance.head_nozzles[module.head])[:1]
    work = {bit: volume[module.parts] @ (instance.part_nozzles[module.parts] & bit != 0) for bit in nozzles}
    while len(nozzles) < instance.capacity[module.head]:
        nozzles.append(max(work, key=lambda bit: work[bit] / nozzles.count(bit)))
    return nozzles
