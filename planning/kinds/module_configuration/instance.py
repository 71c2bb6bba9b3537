"""The problem and a set-up as arrays. A set of nozzle types is a mask, with one bit for each type."""

from typing import NamedTuple

import numpy as np

from planning.search.kernel import Array, inline_kernel, kernel
from planning.search.rng import below


class Instance(NamedTuple):
    """The machine and its work. Parts are in order of falling volume, and boards of falling batch."""

    modules: int
    slots: int
    capacity: Array
    place_time: Array
    travel_time: Array
    head_nozzles: Array
    width: Array
    part_nozzles: Array
    counts: Array
    """By board and part."""
    batch: Array
    relaxed: bool = False
    """Whether every module may pick every part. The slots then only need to suffice for one reel of each."""


class Setup(NamedTuple):
    heads: Array
    """By module."""
    nozzles: Array
    """By module and position: a mask of one bit, or 0 if empty. In a relaxation, several bits act as all at once."""
    reels: Array
    """By module and part: whether it is loaded."""


def new_setup(instance: Instance) -> Setup:
    return Setup(
        heads=np.zeros(instance.modules, np.int64),
        nozzles=np.zeros((instance.modules, instance.capacity.max()), np.int64),
        reels=np.zeros((instance.modules, len(instance.width)), np.bool_),
    )


def clone(setup: Setup) -> Setup:
    return Setup(*(array.copy() for array in setup))


def bits(mask: int) -> list[int]:
    """The one-bit masks within a mask, in rising order."""
    return [1 << index for index in range(int(mask).bit_length()) if mask >> index & 1]


@kernel
def copy_setup(source: Setup, target: Setup) -> None:
    for module in range(len(source.heads)):
        target.heads[module] = source.heads[module]
        for position in range(source.nozzles.shape[1]):
            target.nozzles[module, position] = source.nozzles[module, position]
        for part in range(source.reels.shape[1]):
            target.reels[module, part] = source.reels[module, part]


@inline_kernel
def mounted(setup: Setup, module: int) -> int:
    """The mask of all nozzles on a module's head."""
    mask = 0
    for position in range(setup.nozzles.shape[1]):
        mask |= setup.nozzles[module, position]
    return mask


@kernel
def any_bit(rng: Array, mask: int) -> int:
    chosen = seen = 0
    while mask:
        seen += 1
        if below(rng, seen) == 0:
            chosen = mask & -mask
        mask &= mask - 1
    return chosen
