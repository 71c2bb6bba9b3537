"""Smaller problems whose optimum is no higher than the real one."""

import math

import numpy as np

from planning.kinds.module_configuration.instance import Instance, bits

MAX_SUPER_PLACEMENTS = 10**7


def without_slots(instance: Instance) -> Instance:
    """If every module may pick every part, parts that take the same nozzles act as one."""
    masks = np.unique(instance.part_nozzles)
    members = instance.part_nozzles[:, None] == masks
    counts = (instance.counts.astype(float) @ members).astype(np.int64)  # exact, and far quicker than in integers
    order = np.argsort(-(instance.batch @ counts), kind="stable")
    return instance._replace(
        relaxed=True,
        width=(instance.width @ members)[order],
        part_nozzles=masks[order],
        counts=np.ascontiguousarray(counts[:, order]),
    )


def super_pcb(instance: Instance) -> Instance:
    """Toth et al.'s one board with the placements of all, here each board in proportion to its batch.

    The loads of any real plan add up to a plan for it that takes no longer. Huge batches are rounded down.
    """
    batches = instance.batch.astype(np.int64)
    unit = max(math.gcd(*batches.tolist()), math.ceil((instance.batch @ instance.counts).sum() / MAX_SUPER_PLACEMENTS))
    return instance._replace(counts=((batches // unit) @ instance.counts)[None, :], batch=np.array([float(unit)]))


def without_lesser_nozzles(instance: Instance) -> Instance:
    """Drops a nozzle from a head if another on that head holds all its parts. This keeps the optimum."""
    masks = set(instance.part_nozzles.tolist())
    kept = []
    for allowed in instance.head_nozzles.tolist():
        holds = {nozzle: {mask for mask in masks if mask & nozzle} for nozzle in bits(allowed)}
        for nozzle, parts in list(holds.items()):
            if any(other != nozzle and parts <= more for other, more in holds.items()):
                del holds[nozzle]
        kept.append(sum(holds))
    return instance._replace(head_nozzles=np.array(kept, np.int64))
