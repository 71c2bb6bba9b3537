"""A chip shooter: a placement and a reel for each step.

Ho and Ji's M4-5 has a binary for every product of two placements and two slots. Here the carrier's position at each
step is a number, and its move is the difference of two.
"""

import numpy as np

from planning.factory import ChipShooter
from planning.kinds.placement.arrays.sites import Array, Sites, travel_times
from planning.kinds.placement.model import Cycle, Program
from planning.kinds.placement.published.exact.formulation import Formulation, at_most, equal, exactly_one, mount_reels
from planning.search.mip import Mip


def chip_shooter(machine: ChipShooter, sites: Sites, unit: float) -> Formulation:
    steps, candidates = len(sites.target), _packed(machine, sites)
    carrier = (sites.point.real - machine.banks[0].first_slot.x) / machine.carrier_speed / unit
    table = np.maximum(travel_times(machine.motion, sites.target[:, None] - sites.target), machine.index_time) / unit
    widths = sites.width[sites.part, 0] * abs(machine.banks[0].pitch.x) / machine.carrier_speed / unit
    side_by_side = (widths[:, None] + widths) / 2 * (sites.part[:, None] != sites.part)

    mip = Mip()
    mounted = mount_reels(mip, sites, candidates)
    placed = mip.binaries((steps, steps), allowed=_may_take(sites))
    # `source[step, part, slot]` is whole by itself where a part has one reel, and HiGHS then branches to more effect.
    by_part = [
        mip.variables((steps, len(slots)), upper=slots, integer=bool(limit > 1))
        for slots, limit in zip(candidates, sites.reel_limit, strict=True)
    ]
    source = np.stack(by_part, axis=1)
    # `pairs[step, one, other]`: the step places `other`, and the step before it `one`.
    pairs = mip.variables((steps, steps, steps), upper=~np.eye(steps, dtype=bool) | (steps == 1))
    times = mip.variables(steps, cost=1)
    for placement in range(steps):
        exactly_one(mip, placed[:, placement])
    for step in range(steps):
        exactly_one(mip, placed[step])
        for placement in range(steps):
            equal(mip, pairs[step, placement], placed[step - 1, placement])
            equal(mip, pairs[step, :, placement], placed[step, placement])
        ahead = (step + machine.gap + 1) % steps
        mip.row((times[step], 1), (pairs[step], -table), lower=0)
        mip.row((times[step], 1), (pairs[ahead], -side_by_side), lower=0)
        for sign in (1, -1):
            mip.row((times[step], 1), (source[ahead], sign * carrier), (source[ahead - 1], -sign * carrier), lower=0)
    for part, count in enumerate(sites.counts):
        for step in range(steps):
            equal(mip, source[step, part], placed[step, sites.part == part])
        for slot in np.flatnonzero(candidates[part]):
            picks, reel = source[:, part, slot], mounted[part, slot]
            mip.row((picks, 1), (reel, -count), lower=0 if sites.reel_limit[part] == 1 else -np.inf, upper=0)
            for pick in picks if count > 1 else []:
                at_most(mip, pick, reel)
    if not machine.locked:
        # A set-up's mirror image is as good, so the first pick may as well come from the lower half.
        centres = np.arange(len(sites.slots)) + sites.width / 2
        middle = (centres[candidates].min() + centres[candidates].max()) / 2
        mip.row((source[0][centres > middle], 1), upper=0)

    def program(values: Array) -> Program:
        sequence, slots = values[placed].argmax(axis=1), values[source].sum(axis=1).argmax(axis=1).tolist()
        picks = [sites.pick(placement, 0, slot) for placement, slot in zip(sequence, slots, strict=True)]
        cycles = [Cycle(nozzles=[None] * machine.heads, picks=[pick], places=[pick.ref]) for pick in picks]
        return Program(feeders=sites.set_up(zip(sites.part[sequence].tolist(), slots, strict=True)), cycles=cycles)

    return Formulation(mip, 0.0, program)


def _may_take(sites: Sites) -> Array:
    """By step and placement. With one layer, the sequence is a ring, and may as well start with the first placement."""
    allowed = np.sort(sites.layer)[:, None] == sites.layer
    if not sites.layer.any():
        allowed[0, 1:] = False
    return np.asarray(allowed)


def _packed(machine: ChipShooter, sites: Sites) -> Array:
    """Closing a gap between reels lengthens no move. So, unless some are locked, they may as well start at slot 1."""
    needed = np.minimum(sites.reel_limit, sites.counts) @ sites.width[:, 0]
    return np.asarray(sites.usable & (bool(machine.locked) | (np.arange(len(sites.slots)) + sites.width <= needed)))
