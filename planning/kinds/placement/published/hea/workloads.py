"""The first stage (3.2.1): which nozzles each head uses, and for how many placements."""

from typing import NamedTuple

import numpy as np

from planning.factory import Gantry
from planning.kinds.placement.arrays.sites import Array, Sites
from planning.kinds.placement.methods import HeaParameters
from planning.search.budget import Budget
from planning.search.mip import Mip

TIME_SHARE = 0.15
MAX_NODES = 1000
NO_NOZZLE = -1


class Workloads(NamedTuple):
    """A machine without nozzles counts as having one, which holds everything."""

    nozzle: Array
    """For each placement."""
    load: Array
    """Placements, by layer, head and nozzle."""
    resting: Array
    """A nozzle for each head, to carry while it has no work, or `NO_NOZZLE`."""


def assign_workloads(machine: Gantry, sites: Sites, parameters: HeaParameters, budget: Budget) -> Workloads | None:
    """None if time runs out first."""
    fits = sites.fits() if machine.nozzles else np.ones((len(sites.parts), 1), bool)
    # Parts of one layer that fit the same nozzles are alike to this stage.
    groups, group, sizes = np.unique(
        np.column_stack([sites.layer, fits[sites.part]]), axis=0, return_inverse=True, return_counts=True
    )
    layer, holds = groups[:, 0], groups[:, 1:] * sizes[:, None]
    fixed = np.isin(np.arange(machine.heads) + 1, machine.fixed_heads)
    allowed = sites.may_carry() if machine.nozzles else np.ones((machine.heads, 1), bool)
    stock = np.array([nozzle.count or machine.heads for nozzle in machine.nozzles] or [machine.heads])

    mip, layers = Mip(), layer.max() + 1
    cycles = mip.variables(layers, cost=parameters.workload_weight, integer=True)
    mounts = mip.variables(machine.heads, lower=1, upper=np.where(fixed, 1, np.inf), cost=parameters.nozzle_weight)
    uses = mip.binaries(allowed.shape, allowed=allowed)
    share = mip.variables(holds.shape, upper=holds, integer=True)
    load = mip.variables((layers, *allowed.shape), integer=True)
    for shares, size in zip(share, sizes, strict=True):
        mip.row((shares, 1), lower=size, upper=size)
    for head in range(machine.heads):
        mip.row((uses[head], 1), (mounts[head], -1), upper=0)
    for nozzle, copies in enumerate(stock):
        mip.row((uses[:, nozzle], 1), upper=copies)
    for level in range(layers):
        for head in range(machine.heads):
            mip.row((load[level, head], 1), (cycles[level], -1), upper=0)
        for nozzle, most in enumerate(holds[layer == level].sum(axis=0)):
            mip.row((load[level, :, nozzle], 1), (share[layer == level, nozzle], -1), lower=0, upper=0)
            for head in range(machine.heads):
                mip.row((load[level, head, nozzle], 1), (uses[head, nozzle], -most), upper=0)

    values = _solve(mip, budget)
    if values is None:
        return None
    nozzles = np.zeros(len(group), int)
    nozzles[np.lexsort((sites.part, group))] = np.repeat(np.indices(holds.shape)[1], values[share].ravel())
    return Workloads(nozzles, values[load], _resting(values[load].sum(axis=0), allowed, stock))


def _solve(mip: Mip, budget: Budget) -> Array | None:
    """Its nodes are not charged to the budget, whose iterations are generations."""
    seconds = budget.remaining * (TIME_SHARE if budget.iterations is None else 1)
    values = mip.solve(Budget(seconds, None, budget.halted), mip_max_nodes=MAX_NODES).values
    if values is None:
        values = mip.solve(Budget(budget.remaining, None, budget.halted), mip_max_improving_sols=1).values
    return None if values is None else values.astype(int)


def _resting(load: Array, allowed: Array, stock: Array) -> Array:
    """A head without work gets the busiest nozzle that is still in stock, so that the second stage can use it."""
    resting = np.where(load.any(axis=1), load.argmax(axis=1), NO_NOZZLE)
    spare = stock - np.count_nonzero(load, axis=0)
    for head in np.flatnonzero(resting == NO_NOZZLE):
        if (work := load.sum(axis=0) * (allowed[head] & (spare > 0))).any():
            resting[head] = work.argmax()
            spare[resting[head]] -= 1
    return resting
