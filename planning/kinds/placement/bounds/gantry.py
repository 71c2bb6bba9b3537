"""The least time of a gantry, for each number of cycles."""

from functools import partial

import numpy as np

from planning.factory import Gantry
from planning.factory.machine import ROUNDING
from planning.kinds.placement.arrays.sites import Array, Sites, at, travel_times
from planning.kinds.placement.bounds.assignment import assignment_bound
from planning.kinds.placement.bounds.distances import cruise_time, nearest, ramp_time
from planning.kinds.placement.bounds.nozzles import fewest_changes, fewest_cycles


def gantry_bounds(machine: Gantry, sites: Sites) -> Array:
    """Entry `c - 1` bounds the programs of `c` cycles. It is infinite where there are too few for the work."""
    placements = len(sites.target)
    cycles = np.arange(1, placements + 1)
    strokes, among_feeders = _picking(machine, sites, cycles)
    travel = np.maximum(_round_trips(machine, sites) + among_feeders, assignment_bound(machine, sites))
    standing = (
        strokes * machine.pick_time
        + cycles * machine.camera_time
        + placements * machine.place_time
        + fewest_changes(machine, sites, cycles) * machine.nozzle_change_time
    )
    return np.where(cycles >= fewest_cycles(machine, sites), travel + standing, np.inf)


def _picking(machine: Gantry, sites: Sites, cycles: Array) -> tuple[Array, Array]:
    """The fewest strokes, and the least travel between the strokes of a cycle."""
    slack = 0.0 if machine.pick_tolerance is None else machine.pick_tolerance + ROUNDING
    busiest_reel = np.ceil(sites.counts / sites.reel_limit).max()
    to_next_head = travel_times(machine.motion, np.array(max(0.0, abs(machine.head_pitch) - 2 * slack)))
    travel = np.maximum(0, busiest_reel - cycles) * to_next_head
    closest = _closest_picks(machine, sites)
    if machine.pick_tolerance is not None and closest <= slack + ROUNDING:
        return np.maximum(cycles, busiest_reel), travel
    to_next_feeder = travel_times(machine.motion, np.array([closest, closest * 1j])).min()
    feeder_visits = np.ceil(sites.counts / machine.heads).sum()
    travel = np.maximum(travel, np.maximum(0, feeder_visits - cycles) * to_next_feeder)
    return np.full(len(cycles), len(sites.target)), travel


def _closest_picks(machine: Gantry, sites: Sites) -> float:
    """The least that the arm must move, on its longer axis, between two heads' picks from two feeders."""
    if machine.heads == 1:
        return 0.0
    # No two feeders of a set-up have their centre on the same half slot.
    centres = (2 * np.arange(len(sites.slots)) + sites.width)[sites.usable]
    points = sites.point[sites.usable][np.unique(centres, return_index=True)[1]]
    return float(nearest(points, np.maximum, abs(machine.head_pitch), machine.heads - 1).min())


def _round_trips(machine: Gantry, sites: Sites) -> Array:
    """The least travel from each cycle's last stroke, over the board, to the next cycle's first."""
    motion, pitch = machine.motion, abs(machine.head_pitch)
    hops = np.zeros(len(sites.target))
    if machine.heads > 1:
        hops = nearest(sites.target, partial(cruise_time, motion), pitch, machine.heads - 1)
    reach = pitch * (machine.heads - 1)
    back = _to_feeders(machine, sites, sites.target, reach)
    legs_out = [back]
    if machine.camera:
        middle_head = at(machine.camera) + machine.head_pitch * (machine.heads - 1) / 2
        offsets = sites.target - middle_head
        onward = cruise_time(motion, np.maximum(0, np.abs(offsets.real) - reach / 2), np.abs(offsets.imag))
        legs_out = [_to_feeders(machine, sites, np.full(len(onward), middle_head), reach / 2), onward]
    out, out_ramps = np.sum(legs_out, axis=0), ramp_time(motion, np.array(legs_out)).sum(axis=0)
    back_ramps, hop_ramps = ramp_time(motion, back), ramp_time(motion, hops)
    trips: Array = np.max(
        [
            _by_moves(out + out_ramps, hops + hop_ramps, back + back_ramps),
            _by_furthest(out + out_ramps + back + back_ramps, machine.heads),
            _by_furthest(out + back, machine.heads) + _by_moves(out_ramps, hop_ramps, back_ramps),
        ],
        axis=0,
    )
    return trips


def _to_feeders(machine: Gantry, sites: Sites, points: Array, reach: float) -> Array:
    """The least cruise time from each point to the box round a bank's pick points, widened by the heads' reach."""
    least = np.full(len(points), np.inf)
    for bank in range(len(machine.banks)):
        picks = sites.point[sites.usable & (sites.bank == bank)]
        if len(picks):
            across = np.abs(points.real - points.real.clip(picks.real.min() - reach, picks.real.max() + reach))
            along = np.abs(points.imag - points.imag.clip(picks.imag.min(), picks.imag.max()))
            least = np.minimum(least, cruise_time(machine.motion, across, along))
    return least


def _by_moves(out: Array, hops: Array, back: Array) -> Array:
    """Each cycle reaches one placement from the feeders and leaves one for them; it hops to all the others."""
    return np.asarray(hops.sum() + np.sort(out - hops).cumsum() + np.sort(back).cumsum())


def _by_furthest(round_trips: Array, heads: int) -> Array:
    """Each cycle goes as far as its furthest placement. At best, the far ones share cycles."""
    furthest = np.sort(round_trips)[::-1][::heads]
    return np.append(furthest, np.full(len(round_trips) - len(furthest), round_trips.min())).cumsum()
