"""One head: a tour of the placements, each leg of which runs through a slot.

Ho and Ji's M3-5 linearises each product of a leg and a slot on its own. Here a leg is the sum of its routes, and all
the routes to one placement share one reel's binary, which leaves a far smaller gap.
"""

from itertools import permutations

import numpy as np

from planning.factory import Gantry
from planning.kinds.placement.arrays.sites import Array, Sites, at, travel_times
from planning.kinds.placement.model import Cycle, Program
from planning.kinds.placement.published.exact.formulation import Formulation, at_most, equal, exactly_one, mount_reels
from planning.search.mip import Mip


def one_head(machine: Gantry, sites: Sites, unit: float) -> Formulation:
    """A stop is a placement, or home, with the nozzle on the head. The tour leaves home with the one it brings back."""
    home = len(sites.target)
    fits = np.ones((len(sites.parts), 1), bool)
    if machine.nozzles:
        fits = sites.fits() & [nozzle.changeable or bool(machine.fixed_heads) for nozzle in machine.nozzles]
    place, nozzle = np.nonzero(np.vstack([fits[sites.part], fits.any(axis=0)]))
    points = np.append(sites.target, at(machine.home))[place]
    changes = nozzle[:, None] != nozzle
    allowed = _may_follow(sites)[np.ix_(place, place)] & ~(changes & (bool(machine.fixed_heads) | (place == home)))
    candidates = _undominated(machine, sites)

    mip = Mip()
    mounted = mount_reels(mip, sites, candidates)
    way_home = travel_times(machine.motion, points - at(machine.home))[:, None] * (place == home)
    legs = mip.binaries(allowed.shape, allowed=allowed, cost=(way_home + changes * machine.nozzle_change_time) / unit)
    for stop in range(len(place)):
        equal(mip, legs[stop], legs[:, stop])
    for visited in range(home + 1):
        exactly_one(mip, legs[place == visited])
    _forbid_subtours(mip, legs, place, home)

    routes = []
    for placement, part in enumerate(sites.part):
        slots = np.flatnonzero(candidates[part])
        before, after = np.nonzero(allowed & (place == placement))
        starts, detours = points[before], np.zeros(len(before))
        if machine.nozzle_changer:
            starts = np.where(changes[before, after], at(machine.nozzle_changer), starts)
            detours = travel_times(machine.motion, starts - points[before])
        times = detours[:, None] + _fetch_times(machine, starts, sites.point[part, slots], sites.target[placement])
        through = mip.variables(times.shape, cost=times / unit)
        for leg, its_routes in zip(legs[before, after], through, strict=True):
            equal(mip, its_routes, leg)
        for slot, its_routes in zip(slots, through.T, strict=True):
            (equal if sites.reel_limit[part] == 1 else at_most)(mip, its_routes, mounted[part, slot])
        routes.append((slots, through))

    def program(values: Array) -> Program:
        source = [int(slots[values[through].sum(axis=0).argmax()]) for slots, through in routes]
        following, cycles = values[legs].argmax(axis=1), []
        stop = values[legs[place == home]].sum(axis=0).argmax()
        while place[stop] != home:
            pick = sites.pick(place[stop], 0, source[place[stop]])
            carried = machine.nozzles[nozzle[stop]].id if machine.nozzles else None
            cycles.append(Cycle(nozzles=[carried], picks=[pick], places=[pick.ref]))
            stop = following[stop]
        return Program(feeders=sites.set_up(zip(sites.part.tolist(), source, strict=True)), cycles=cycles)

    return Formulation(mip, home * (machine.pick_time + machine.camera_time + machine.place_time), program)


def _may_follow(sites: Sites) -> Array:
    """By two placements, with home as the last: whether the second may come straight after the first."""
    layers = np.append(sites.layer, 0)
    rise = layers - layers[:, None]
    allowed = (rise == 0) | (rise == 1)
    allowed[-1, :-1], allowed[:-1, -1] = sites.layer == 0, sites.layer == sites.layer.max()
    return np.asarray(allowed & ~np.eye(len(allowed), dtype=bool))


def _forbid_subtours(mip: Mip, legs: Array, place: Array, placements: int) -> None:
    """Miller, Tucker and Zemlin's ranks, as lifted by Desrochers and Laporte."""
    rank = mip.variables(placements, upper=placements - 1)
    for one, other in permutations(range(placements), 2):
        there, back = legs[np.ix_(place == one, place == other)], legs[np.ix_(place == other, place == one)]
        mip.row((rank[one], 1), (rank[other], -1), (there, placements), (back, placements - 2), upper=placements - 1)


def _fetch_times(machine: Gantry, starts: Array, feeders: Array, target: complex) -> Array:
    """By start and feeder."""
    camera = at(machine.camera) if machine.camera else feeders
    onward = travel_times(machine.motion, feeders - camera) + travel_times(machine.motion, np.asarray(camera - target))
    return np.asarray(travel_times(machine.motion, starts[:, None] - feeders) + onward)


def _undominated(machine: Gantry, sites: Sites) -> Array:
    """Drops a part's slot if more are as good, on every route, than the other reels could ever block."""
    starts = np.append(sites.target, [at(machine.home), at(machine.nozzle_changer or machine.home)])
    reels, widths = np.minimum(sites.spare_reels, sites.counts), sites.width.max(axis=1)
    candidates = sites.usable.copy()
    for part, width in enumerate(widths):
        slots = np.flatnonzero(sites.usable[part] & ~sites.locked[part])
        targets = sites.target[sites.part == part]
        times = np.vstack([_fetch_times(machine, starts, sites.point[part, slots], target) for target in targets])
        ranked = times.sum(axis=0).argsort(kind="stable")
        as_good = np.tri(len(slots), k=-1, dtype=bool)
        for route in times[:, ranked]:
            as_good &= route <= route[:, None]
        blocked = reels @ (widths + width - 1) - (2 * width - 1)
        candidates[part, slots[ranked]] = as_good.sum(axis=1) <= blocked
    return np.asarray(candidates)
