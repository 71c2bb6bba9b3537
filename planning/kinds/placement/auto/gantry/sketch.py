"""A first sketch: the parts dealt out to the heads that a nozzle plan gives them."""

from collections.abc import Iterator, Sequence

import numpy as np

from planning.kinds.placement.auto.gantry.nozzle_plan import Demands, NozzlePlan
from planning.kinds.placement.auto.gantry.solution import Solution
from planning.kinds.placement.auto.instance import Instance
from planning.kinds.placement.auto.set_up import NONE
from planning.search.kernel import Array
from planning.search.rng import below, shuffle

CYCLES_A_SKETCH = 8
"""Cycles are bundled until about this many bundles would do the whole board."""


def first_sketch(
    instance: Instance, demands: Sequence[Demands], plans: Sequence[NozzlePlan], rng: Array, spare: int = 0
) -> Solution:
    """Each part is picked from its first reel. `spare` adds up to so many cycles to the fewest that would do."""
    slots = instance.blank.reels["slot"]
    mounted = instance.first_mounted(slots)
    rows = []
    for batch, (own, plan) in enumerate(zip(demands, plans, strict=True)):
        bundle = 2 ** max(0, (int(plan.cycles.sum()) // CYCLES_A_SKETCH).bit_length() - 1)
        nozzles, parts = np.repeat(plan.nozzles, plan.cycles, axis=0), _deal(own, plan, rng, bundle)
        for _ in range(spare):
            nozzles, parts = _with_spare_cycle(nozzles, parts, instance.layers, rng)
        reels = np.where(parts == NONE, NONE, mounted[parts])
        ring = [(batch, size, nozzles[row], reels[row]) for row, size in _bundles(np.hstack([nozzles, parts]), bundle)]
        first = below(rng, len(ring)) if np.ptp(own.layers) == 0 else 0  # without layers, any cycle may follow home
        rows += ring[first:] + ring[:first]
    batches, repeats, nozzles, reels = map(np.array, zip(*rows, strict=True))
    return Solution(slots, batches, repeats, nozzles, reels)


def _deal(demands: Demands, plan: NozzlePlan, rng: Array, bundle: int) -> Array:
    """The part on each head in each cycle, with up to `bundle` cycles in a row alike."""
    first_row = np.cumsum(plan.cycles) - plan.cycles
    parts = np.full((plan.cycles.sum(), plan.nozzles.shape[1]), NONE)
    for (phase, nozzle, _), (first, pool) in _pools(demands, plan, rng).items():
        _deal_pool(parts[first_row[phase] :], np.flatnonzero(plan.nozzles[phase] == nozzle), first, pool, bundle)
    return parts


def _pools(demands: Demands, plan: NozzlePlan, rng: Array) -> dict[tuple[int, int, int], tuple[int, Array]]:
    """For each phase, nozzle and layer: its first cell, and how many of each part it places."""
    queues = [np.array(parts) for parts in demands.parts]
    for queue in queues:
        shuffle(rng, queue)
    waiting = [np.repeat(queue, demands.counts[queue]) for queue in queues]
    pools: dict[tuple[int, int, int], tuple[int, Array]] = {}
    for phase, demand, nozzle, first, cells in plan.shares.tolist():
        _, pool = pools.setdefault((phase, nozzle, int(demands.layers[demand])), (first, np.zeros_like(demands.counts)))
        pool += np.bincount(waiting[demand][:cells], minlength=len(pool))
        waiting[demand] = waiting[demand][cells:]
    return pools


def _deal_pool(parts: Array, heads: Array, first: int, pool: Array, bundle: int) -> None:
    cell, end = first, first + int(pool.sum())
    while cell < end:
        cycle, column = divmod(cell, len(heads))
        size = bundle if column == 0 else 1
        while size > 1 and (cycle % size or (pool // size).sum() < len(heads)):
            size //= 2
        for head in heads if size > 1 else heads[column : column + 1]:
            part = pool.argmax()
            parts[cycle : cycle + size, head] = part
            pool[part] -= size
            cell += size


def _with_spare_cycle(nozzles: Array, parts: Array, layers: Array, rng: Array) -> tuple[Array, Array]:
    """Splits a cycle in two. The part that goes into the second is of its highest layer."""
    several = np.flatnonzero((parts != NONE).sum(axis=1) > 1)
    if len(several) == 0:
        return nozzles, parts
    row = several[below(rng, len(several))]
    last = np.where(parts[row] == NONE, -1, layers[parts[row]]).argmax()
    alone = np.arange(parts.shape[1]) == last
    halves = np.where([~alone, alone], parts[row], NONE)
    return np.insert(nozzles, row, nozzles[row], axis=0), np.vstack([parts[:row], halves, parts[row + 1 :]])


def _bundles(rows: Array, bundle: int) -> Iterator[tuple[int, int]]:
    """Each stretch of rows alike as its first row, in sizes that are powers of two."""
    starts = [0, *(np.flatnonzero((rows[1:] != rows[:-1]).any(axis=1)) + 1).tolist(), len(rows)]
    for start, length in zip(starts, np.diff(starts).tolist(), strict=False):
        yield from [(start, bundle)] * (length // bundle)
        yield from ((start, 2**bit) for bit in range(bundle.bit_length() - 1) if length >> bit & 1)
