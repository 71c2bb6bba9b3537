"""The set-up that a person would make: one reel of each part, and the work split among the modules by eye."""

from dataclasses import dataclass, field

import numpy as np

from planning.core.errors import Impossible
from planning.kinds.module_configuration.state import Setup, Shop, bits, new_setup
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


def plain_setup(shop: Shop, budget: Budget) -> Setup | None:
    """None if no legal set-up turns up in the time. Raises `Impossible` if there is none."""
    rng = np.random.default_rng(0)
    for attempt in range(PACKING_TRIES):
        modules = _first_fit(shop, rng, noise=min(attempt, 1))
        if modules or budget.interrupted:
            break
    modules = modules or _pack_exactly(shop, budget)
    return _spread(shop, modules) if modules else None


def _first_fit(shop: Shop, rng: np.random.Generator, noise: float) -> list[Module]:
    """Packs first the parts that need the smallest heads, and the widest of those."""
    takes = (shop.head_nozzles[:, None] & shop.part_nozzles) != 0
    largest_head = (takes * shop.capacity[:, None]).max(axis=0)
    order = np.lexsort((-shop.width * (1 + noise * rng.random(len(shop.width))), largest_head))
    holds = {bit: np.count_nonzero(shop.part_nozzles & bit) for bit in bits(np.bitwise_or.reduce(shop.head_nozzles))}
    merit = {bit: parts * (1 + noise * rng.random()) for bit, parts in holds.items()}
    modules: list[Module] = []
    for part in order.tolist():
        width, wanted = int(shop.width[part]), int(shop.part_nozzles[part])
        roomy = [module for module in modules if module.free >= width]
        home = next((module for module in roomy if module.nozzles & wanted), None)
        if home is None:
            spare = (m for m in roomy if takes[m.head, part] and m.nozzles.bit_count() < shop.capacity[m.head])
            home = next(spare, None)
            if home is None:
                if len(modules) == shop.modules:
                    return []
                sizes = takes[:, part] * shop.capacity ** (1 - noise * rng.random(len(shop.capacity)))
                modules.append(home := Module(int(sizes.argmax()), shop.slots))
            home.nozzles |= max(bits(wanted & shop.head_nozzles[home.head]), key=merit.__getitem__)
        home.parts.append(part)
        home.free -= width
    return modules


def _pack_exactly(shop: Shop, budget: Budget) -> list[Module]:
    """Parts of one width that take the same nozzles are counted together."""
    alike: dict[tuple[int, int], list[int]] = {}
    for part, key in enumerate(zip(shop.width.tolist(), shop.part_nozzles.tolist(), strict=True)):
        alike.setdefault(key, []).append(part)
    if shop.modules * sum(mask.bit_count() + 3 for _, mask in alike) > MAX_PACKING_ENTRIES:
        return []
    types = np.array(bits(np.bitwise_or.reduce(shop.head_nozzles)))
    mip = Mip()
    heads = mip.binaries((shop.modules, len(shop.capacity)))
    nozzles = mip.binaries((shop.modules, len(types)))
    reels = mip.variables((shop.modules, len(alike)), integer=True)
    for module in range(shop.modules):
        if budget.interrupted:
            return []
        mip.row((heads[module], 1), lower=1, upper=1)
        mip.row((nozzles[module], 1), (heads[module], -shop.capacity), upper=0)
        mip.row((reels[module], [width for width, _ in alike]), upper=shop.slots)
        for nozzle, bit in zip(nozzles[module], types, strict=True):
            mip.row((nozzle, 1), (heads[module, shop.head_nozzles & bit != 0], -1), upper=0)
        for reel, ((width, mask), parts) in zip(reels[module], alike.items(), strict=True):
            mip.row((reel, 1), (nozzles[module, types & mask != 0], -min(len(parts), shop.slots // width)), upper=0)
    for column, parts in zip(reels.T, alike.values(), strict=True):
        mip.row((column, 1), lower=len(parts), upper=len(parts))
    outcome = mip.solve(Budget(budget.remaining, None, budget.halted))
    if outcome.status == "infeasible":
        raise Impossible(_reason(shop))
    if outcome.values is None:
        return []
    values = outcome.values.astype(np.int64)
    modules = []
    for head, mounted, counts in zip(values[heads], values[nozzles], values[reels], strict=True):
        parts = [waiting.pop() for waiting, count in zip(alike.values(), counts, strict=True) for _ in range(count)]
        modules.append(Module(int(head.argmax()), 0, int(types @ mounted), parts))
    return modules


def _reason(shop: Shop) -> str:
    if shop.width.sum() <= shop.slots:
        return f"no choice of heads for {shop.modules} module(s) carries a nozzle for every part at once"
    return (
        f"the {len(shop.width)} reels cannot be shared among {shop.modules} modules of {shop.slots} slots so that each "
        "is on a module whose head carries a nozzle for it"
    )


def _spread(shop: Shop, modules: list[Module]) -> Setup:
    """An idle module takes every other reel of the busiest."""
    volume = shop.batch @ shop.counts
    while len(modules) < shop.modules:
        seconds = shop.place_time + shop.travel_time / shop.capacity
        busiest = max(modules, key=lambda m: (len(m.parts) > 1, volume[m.parts].sum() * seconds[m.head]))
        parts = sorted(busiest.parts)
        busiest.parts = parts[::2]
        modules.append(Module(busiest.head, 0, busiest.nozzles, parts[1::2]))
    setup = new_setup(shop)
    for index, module in enumerate(modules):
        setup.heads[index] = module.head
        setup.reels[index, module.parts] = True
        setup.nozzles[index, : shop.capacity[module.head]] = _fill_head(shop, module, volume)
    return setup


def _fill_head(shop: Shop, module: Module, volume: Array) -> list[int]:
    """Each spare position goes to the nozzle with the most work for each copy."""
    nozzles = bits(module.nozzles) or bits(shop.head_nozzles[module.head])[:1]
    work = {bit: volume[module.parts] @ (shop.part_nozzles[module.parts] & bit != 0) for bit in nozzles}
    while len(nozzles) < shop.capacity[module.head]:
        nozzles.append(max(work, key=lambda bit: work[bit] / nozzles.count(bit)))
    return nozzles
