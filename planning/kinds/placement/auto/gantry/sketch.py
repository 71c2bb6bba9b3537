"""A first sketch: the parts dealt out to the heads that a nozzle plan gives them."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from planning.kinds.placement.auto.gantry.bundles import largest_bundle, smaller
from planning.kinds.placement.auto.gantry.geometry import Geometry
from planning.kinds.placement.auto.gantry.solution import Solution
from planning.kinds.placement.auto.set_up import NONE
from planning.kinds.placement.tooling.nozzle_plan import Demands, NozzlePlan
from planning.kinds.placement.tooling.phases import IDLE
from planning.search.kernel import Array
from planning.search.rng import below


def first_sketch(geometry: Geometry, demands: Sequence[Demands], plans: Sequence[NozzlePlan], rng: Array) -> Solution:
    """Each part is picked from its first reel."""
    instance, rows = geometry.instance, []
    slots = instance.blank.reels["slot"]
    mounted = np.append(instance.first_mounted(slots), NONE)
    for batch, (own, plan) in enumerate(zip(demands, plans, strict=True)):
        counts = np.bincount(instance.part_of[instance.batch_of == batch], minlength=len(instance.part_ids))
        groups = [np.array([instance.part_number[part] for part in parts]) for parts in own.parts]
        pools = [_Pool(parts, counts[parts], geometry.handling[parts]) for parts in groups]
        largest = largest_bundle(counts, int(plan.repeats.sum()))
        ring = [(batch, size, nozzles, mounted[parts]) for size, nozzles, parts in _deal(plan, pools, largest)]
        any_may_open = np.ptp(own.layers) == 0 and geometry.machine.head_order != "listed"
        first = below(rng, len(ring)) if any_may_open else 0
        rows += ring[first:] + ring[:first]
    batches, repeats, nozzles, reels = map(np.array, zip(*rows, strict=True))
    return Solution(slots, batches, repeats, nozzles, reels)


class _Pool:
    """What is left of a demand. Parts that are handled alike come out together, the most numerous first."""

    def __init__(self, parts: Array, counts: Array, handling: Array) -> None:
        self._parts, self._left, self._rank = parts, counts, handling * counts.max()

    def bundles(self, size: int) -> int:
        return int((self._left // size).sum())

    def take(self, size: int) -> int:
        index = ((self._left >= size) * (self._rank + self._left)).argmax()
        self._left[index] -= size
        return int(self._parts[index])


def _deal(plan: NozzlePlan, pools: Sequence[_Pool], largest: int) -> Iterator[tuple[int, Array, list[int]]]:
    """Bundles of cycles alike: how many, and each head's nozzle and part."""
    for nozzles, served, repeats in zip(plan.nozzles, plan.served.tolist(), plan.repeats.tolist(), strict=True):
        heads = Counter(demand for demand in served if demand != IDLE)
        size = largest
        while repeats:
            while size > repeats or (size > 1 and any(pools[d].bundles(size) < n for d, n in heads.items())):
                size = smaller(size)
            yield size, nozzles, [NONE if demand == IDLE else pools[demand].take(size) for demand in served]
            repeats -= size
