"""Turns a machine and a set-up into what the kernels take."""

from collections.abc import Sequence

import numpy as np

from planning.factory import Feeder, Point
from planning.kinds.placement.arrays.sites import Array, Sites
from planning.kinds.placement.published.evolution.layout import Banks, Exchange

NOWHERE = Point(x=0, y=0)
"""Stands in for a camera or a changer that a machine lacks."""


def banks_of(sites: Sites, feeders: Sequence[Feeder]) -> tuple[Banks, Array]:
    """The reels that the board uses, and their layout."""
    reels = [
        (sites.part_number[feeder.part], sites.slot_number[feeder.bank, feeder.slot])
        for feeder in feeders
        if feeder.part in sites.part_number
    ]
    reels = sorted((reel for reel in reels if sites.takes[reel]), key=lambda reel: bool(sites.locked[reel]))
    part, layout = np.array(reels).T.copy()
    movable = int(np.count_nonzero(~sites.locked[part, layout]))
    width = np.where(sites.takes, sites.width, len(sites.slots) + 1)  # too wide for a bank that does not take it
    return Banks(part, movable, np.ascontiguousarray(width), np.ascontiguousarray(sites.point), sites.room), layout


def new_exchange(banks: Banks) -> Exchange:
    return Exchange(np.zeros(len(banks.room), int), np.zeros(len(banks.part), int), np.zeros(len(banks.part), int))


def grouped(keys: Array, groups: int) -> tuple[Array, Array]:
    """The indices in order of their keys, and where each key's indices start, with the end as a last entry."""
    return np.argsort(keys, kind="stable"), np.append(0, np.bincount(keys, minlength=groups).cumsum())
