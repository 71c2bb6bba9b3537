"""What the three integer programs share."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from planning.kinds.placement.arrays.sites import Array, Sites
from planning.kinds.placement.model import Program
from planning.search.mip import Mip


class Formulation(NamedTuple):
    mip: Mip
    standing_time: float
    """Seconds that every solution takes besides its objective."""
    program: Callable[[Array], Program]


def mount_reels(mip: Mip, sites: Sites, candidates: Array) -> Array:
    """A binary for each part and first slot: no slot is shared, and no part has more reels than its limit."""
    mounted = mip.variables(candidates.shape, lower=sites.locked, upper=candidates | sites.locked, integer=True)
    for reels, limit in zip(mounted, sites.reel_limit, strict=True):
        mip.row((reels, 1), lower=1, upper=limit)
    starts = np.arange(len(sites.slots))
    for slot in np.flatnonzero(candidates.any(axis=0)):
        mip.row((mounted[candidates & (starts <= slot) & (slot < starts + sites.width)], 1), upper=1)
    return mounted


def equal(mip: Mip, these: Array, those: Array) -> None:
    """The two sums of variables are the same."""
    mip.row((these, 1), (those, -1), lower=0, upper=0)


def at_most(mip: Mip, these: Array, those: Array) -> None:
    mip.row((these, 1), (those, -1), upper=0)


def exactly_one(mip: Mip, variables: Array) -> None:
    mip.row((variables, 1), lower=1, upper=1)
