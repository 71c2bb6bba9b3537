"""The least time of a gantry, for each number of cycles."""

from functools import partial
from itertools import combinations

import numpy as np

from planning.factory import Gantry
from planning.factory.machine import ROUNDING
from planning.kinds.placement.arrays.sites import Array, Sites, at, travel_times
from planning.kinds.placement.bounds.assignment import assignment_bound
from planning.kinds.placement.bounds.distances import Metric, cruise_time, nearest, needs_camera, ramp_time
from planning.kinds.placement.bounds.nozzles import fewest_changes, fewest_cycles


def gantry_bounds(machine: Gantry, sites: Sites) -> Array:
    """Entry `c - 1` bounds the programs of `c` cycles. It is infinite where there are too few for the work."""
    changes = fewest_changes(machine, sites, np.arange(1, len(sites.target) + 1))
    changing = changes * machine.nozzle_change_time + np.minimum(changes, 2) * machine.nozzle_stop_time
    trips = np.maximum(_round_trips(machine, sites), assignment_bound(machine, sites))
    return np.asarray(picking_and_standing(machine, sites) + changing + trips)


def picking_and_standing(machine: Gantry, sites: Sites) -> Array:
    """The same, without nozzle changes, and without the trips from each last stroke to the next first."""
    placements, looked_at = len(sites.target), int(needs_camera(sites).sum())
    cycles = np.arange(1, placements + 1)
    strokes, among_feeders = _picking(machine, sites, cycles)
    # A cycle can skip the camera only if none of its parts needs it.
    looks = np.maximum(-(-looked_at // machine.heads), cycles - (placements - looked_at))
    standing = (
        strokes * (machine.pick_time + min(bank.pick_delay for bank in machine.banks))
        + (looked_at if machine.camera_per_head else looks) * machine.camera_time
        + placements * machine.place_time
    )
    return np.where(cycles >= fewest_cycles(machine, sites), among_feeders + standing, np.inf)


def _picking(machine: Gantry, sites: Sites, cycles: Array) -> tuple[Array, Array]:
    """The fewest strokes, and the least travel between the strokes of a cycle."""
    slack = 0.0 if machine.pick_tolerance is None else machine.pick_tolerance + ROUNDING
    busiest_reel = np.ceil(sites.counts / sites.reel_limit).max()
    between_heads = np.abs(np.array([np.subtract(*pair) for pair in combinations(machine.offsets, 2)] or [(0, 0)]))
    to_next_head = travel_times(machine.motion, np.maximum(0, between_heads - 2 * slack) @ np.array([1, 1j])).min()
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
    return float(_nearest_on_another_head(machine, points, np.maximum).min())


def _nearest_on_another_head(machine: Gantry, points: Array, metric: Metric) -> Array:
    """For each point, no more than the arm's move to it from another point on another head."""
    if machine.head_offsets is None:
        return nearest(points, metric, abs(machine.head_pitch), machine.heads - 1)
    across, along = np.ptp(machine.offsets, axis=0)
    return nearest(points, lambda x, y: metric(np.maximum(0, x - across), np.maximum(0, y - along)))


def _round_trips(machine: Gantry, sites: Sites) -> Array:
    """The least travel from each cycle's last stroke, over the board, to the next cycle's first."""
    motion, offsets = machine.motion, np.array(machine.offsets)
    hops = np.zeros(len(sites.target))
    if machine.heads > 1:
        hops = _nearest_on_another_head(machine, sites.target, partial(cruise_time, motion))
    reach = complex(*np.ptp(offsets, axis=0))
    back = _to_feeders(machine, sites, sites.target, reach)
    legs_out = [back]
    if machine.camera:
        # At the camera the heads stand within `spread` of `middle`.
        middle, spread = at(machine.camera) + complex(*offsets.min(axis=0)) + reach / 2, reach / 2
        if machine.camera_per_head:
            middle, spread = at(machine.camera), reach
        onward = _to_box(machine, sites.target, middle - spread, middle + spread)
        to_camera = _to_feeders(machine, sites, np.full(len(onward), middle), spread)
        legs_out = [np.where(needs_camera(sites), to_camera, back), np.where(needs_camera(sites), onward, 0)]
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


def _to_feeders(machine: Gantry, sites: Sites, points: Array, reach: complex) -> Array:
    """The least cruise time from each point to the box round a bank's pick points, widened by the heads' reach."""
    least = np.full(len(points), np.inf)
    for bank in range(len(machine.banks)):
        picks = sites.point[sites.usable & (sites.bank == bank)]
        if len(picks):
            low, high = complex(picks.real.min(), picks.imag.min()), complex(picks.real.max(), picks.imag.max())
            least = np.minimum(least, _to_box(machine, points, low - reach, high + reach))
    return least


def _to_box(machine: Gantry, points: Array, low: complex, high: complex) -> Array:
    across, along = (
        points.real - points.real.clip(low.real, high.real),
        points.imag - points.imag.clip(low.imag, high.imag),
    )
    return cruise_time(machine.motion, np.abs(across), np.abs(along))


def _by_moves(out: Array, hops: Array, back: Array) -> Array:
    """Each cycle reaches one placement from the feeders and leaves one for them; it hops to all the others."""
    return np.asarray(hops.sum() + np.sort(out - hops).cumsum() + np.sort(back).cumsum())


def _by_furthest(round_trips: Array, heads: int) -> Array:
    """Each cycle goes as far as its furthest placement. At best, the far ones share cycles."""
    furthest = np.sort(round_trips)[::-1][::heads]
    return np.append(furthest, np.full(len(round_trips) - len(furthest), round_trips.min())).cumsum()
