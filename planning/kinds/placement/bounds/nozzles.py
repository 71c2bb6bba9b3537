"""What a gantry's stock of nozzles forces: more cycles, or changes."""

import numpy as np

from planning.factory import Gantry
from planning.kinds.placement.arrays.sites import Array, Sites


def fewest_cycles(machine: Gantry, sites: Sites) -> int:
    fewest = -(-len(sites.target) // machine.heads)
    stock = np.array([nozzle.count or machine.heads for nozzle in machine.nozzles])
    changeable = np.array([nozzle.changeable for nozzle in machine.nozzles])
    for nozzles, work in _work_by_nozzles(sites):
        on_fixed_heads = min(len(set(machine.fixed_heads)), stock[nozzles & ~changeable].sum())
        at_once = max(1, stock[nozzles & changeable].sum() + on_fixed_heads)
        fewest = max(fewest, int(-(-work // at_once)))
    return fewest


def fewest_changes(machine: Gantry, sites: Sites, cycles: Array) -> Array:
    """Work that shares no nozzle needs mounts of its own, each good for one part a cycle."""
    groups = _work_by_nozzles(sites)
    mounts = np.zeros(len(cycles), int)
    for ranked in (sorted(groups, key=lambda group: group[0].sum()), sorted(groups, key=lambda group: -group[1])):
        taken, needed = np.zeros(len(machine.nozzles), bool), np.zeros(len(cycles), int)
        for nozzles, work in ranked:
            if not (nozzles & taken).any():
                taken |= nozzles
                needed += -(-work // cycles)
        mounts = np.maximum(mounts, needed)
    # A head that changes at all must also change back for the next board.
    return np.where(mounts > machine.heads, mounts - machine.heads + 1, 0)


def _work_by_nozzles(sites: Sites) -> list[tuple[Array, int]]:
    """Each set of nozzles that fits some part, and how many placements no other nozzle can make."""
    if not sites.task.machine.nozzles:
        return []
    fits = sites.fits()
    return [(nozzles, int(sites.counts[~fits[:, ~nozzles].any(axis=1)].sum())) for nozzles in np.unique(fits, axis=0)]
