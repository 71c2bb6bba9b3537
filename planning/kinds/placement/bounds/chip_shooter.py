"""The least time of a chip shooter."""

from functools import partial

import numpy as np

from planning.factory import ChipShooter
from planning.kinds.placement.arrays.sites import Array, Sites
from planning.kinds.placement.bounds.distances import cruise_time, nearest, ramp_time, spanning_tree

MAX_TREE = 3000
"""Placements up to which a spanning tree is quick enough."""


def chip_shooter_bound(machine: ChipShooter, sites: Sites) -> float:
    steps = np.maximum(_table_moves(machine, sites), machine.index_time)
    # The carrier runs from end to end and back, in steps that each reach a feeder further on than any before.
    crossing_steps = int(np.minimum(2 * sites.reel_limit, sites.counts).sum())
    crossing = 2 * _carrier_span(machine, sites) / machine.carrier_speed
    return float(max(steps.sum(), crossing + steps[: len(steps) - crossing_steps].sum()))


def _table_moves(machine: ChipShooter, sites: Sites) -> Array:
    """In rising order; no tour has a k-th shortest move below the k-th of these."""
    metric = partial(cruise_time, machine.motion)
    if 1 < len(sites.target) <= MAX_TREE:
        tree = np.sort(spanning_tree(sites.target, metric))
        cruises = np.append(tree, tree[-1])
    else:
        cruises = np.sort(nearest(sites.target, metric))
    return np.asarray(cruises + ramp_time(machine.motion, cruises))


def _carrier_span(machine: ChipShooter, sites: Sites) -> float:
    """The least distance between the outermost feeders in use."""
    widths = np.sort(sites.width[:, 0])
    packed = (widths.sum() - widths[-2:].mean()) * abs(machine.banks[0].pitch.x)
    leftmost = np.where(sites.usable, sites.point.real, np.inf).min(axis=1)
    rightmost = np.where(sites.usable, sites.point.real, -np.inf).max(axis=1)
    return float(max(packed, leftmost.max() - rightmost.min()))
