"""Several heads, in a given number of cycles: a path through strokes and placements.

Luo, Liu and Hu's second-stage model charges distances through big-M rows. Here each move is an arc with its own cost.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from planning.factory import Gantry
from planning.factory.machine import ROUNDING
from planning.kinds.placement.arrays.sites import Array, Sites, at
from planning.kinds.placement.model import Cycle, Program
from planning.kinds.placement.published.exact.formulation import Formulation, at_most, equal, exactly_one, mount_reels
from planning.kinds.placement.published.exact.network import Network, Stops, path
from planning.search.mip import Mip


class _Trip(NamedTuple):
    """One cycle's variables."""

    takes: Array
    """By head, placement and feeder."""
    strokes: Stops
    """By the head and the feeder that the arm stops for."""
    joins: Array
    """For each of the pairs of picks that can share a stroke."""
    stroke_moves: Array
    places: Stops
    """By head and placement."""
    place_moves: Array


def multi_head(machine: Gantry, sites: Sites, cycles: int, unit: float) -> Formulation:
    model = _Model(machine, sites, cycles, unit)
    return Formulation(model.mip, len(sites.target) * machine.place_time + cycles * machine.camera_time, model.program)


class _Model:
    """A feeder is a first slot and a width, whatever its part. A pick is a head and a feeder, numbered through."""

    def __init__(self, machine: Gantry, sites: Sites, cycles: int, unit: float) -> None:
        self.machine, self.sites, self.unit, self.mip = machine, sites, unit, Mip()
        self.network = Network(self.mip, machine.motion, unit)
        parts, slots = np.nonzero(sites.usable)
        (self.slot, width), first = np.unique([slots, sites.width[parts, slots]], axis=1, return_index=True)
        self.feeds = (sites.usable[:, self.slot] & (sites.width[:, self.slot] == width))[sites.part]
        self.offsets = sites.offsets[:, None]
        self.arms = (sites.point[parts, slots][first] - self.offsets).ravel()
        self.head, self.feeder = np.divmod(np.arange(len(self.arms)), len(self.slot))
        self.leader, self.follower = np.nonzero(self._may_join())

        self.trips = [self._trip() for _ in range(cycles)]
        self._feed_every_placement()
        self._keep_layers_in_order()
        self.nozzles = self._mount_nozzles()
        self._join_trips()
        self.network.close()

    def program(self, values: Array) -> Program:
        sites, names = self.sites, [*(nozzle.id for nozzle in self.machine.nozzles), None]
        cycles, reels = [], []
        for trip, nozzles in zip(self.trips, self.nozzles, strict=True):
            load = dict(divmod(stop, len(sites.target)) for stop in path(values, trip.places, trip.place_moves))
            picks = []
            for stroke in path(values, trip.strokes, trip.stroke_moves):
                for pick in (stroke, *self.follower[(self.leader == stroke) & (values[trip.joins] > 0)]):
                    head, slot = int(self.head[pick]), int(self.slot[self.feeder[pick]])
                    picks.append(sites.pick(load[head], head, slot))
                    reels.append((int(sites.part[load[head]]), slot))
            places = [sites.task.placements[placement].ref for placement in load.values()]
            cycles.append(Cycle(nozzles=[names[n] for n in values[nozzles].argmax(axis=1)], picks=picks, places=places))
        return Program(feeders=sites.set_up(reels), cycles=cycles)

    def _may_join(self) -> Array:
        offsets = self.arms[:, None] - self.arms
        reach = -1 if self.machine.pick_tolerance is None else self.machine.pick_tolerance + ROUNDING
        near = np.maximum(np.abs(offsets.real), np.abs(offsets.imag)) <= reach
        return np.asarray(near & _differ(self.head) & _differ(self.feeder))

    def _trip(self) -> _Trip:
        mip, network, sites, heads = self.mip, self.network, self.sites, self.machine.heads
        takes = mip.variables((heads, *self.feeds.shape), upper=self.feeds)
        strokes = network.stops(self.arms, mip.binaries(len(self.arms), cost=self.machine.pick_time / self.unit))
        places = network.stops(sites.target - self.offsets, mip.binaries((heads, len(sites.target))))
        head, placement = np.divmod(np.arange(len(places.points)), len(sites.target))
        for stop, visit in enumerate(places.visits):
            equal(mip, takes[head[stop], placement[stop]], visit)
        for loads in places.visits.reshape(heads, -1):
            mip.row((loads, 1), upper=1)

        stroke_moves = network.connect(strokes, strokes, _differ(self.head))
        joins = self._share_strokes(strokes, stroke_moves)
        for pick, visit in enumerate(strokes.visits):
            equal(mip, takes[self.head[pick], :, self.feeder[pick]], np.append(joins[self.follower == pick], visit))
        in_order = sites.layer[placement, None] <= sites.layer[placement]
        place_moves = network.connect(places, places, _differ(head) & _differ(placement) & in_order)
        for stops, moves, labels in (
            (strokes, stroke_moves, self.head),
            (places, place_moves, head),
            (places, place_moves, placement),
        ):
            network.forbid_subtours(stops, moves, labels, min(heads, len(sites.target)))
        return _Trip(takes, strokes, joins, stroke_moves, places, place_moves)

    def _share_strokes(self, strokes: Stops, moves: Array) -> Array:
        """A stroke takes once from a feeder. A pick that could join it must, so the arm never moves for one."""
        joins = self.mip.binaries(len(self.leader))
        for leader in np.unique(self.leader):
            its_joins, followers = joins[self.leader == leader], self.follower[self.leader == leader]
            for labels in (self.head[followers], self.feeder[followers]):
                for label in np.unique(labels):
                    at_most(self.mip, its_joins[labels == label], strokes.visits[leader])
            for feeder in np.unique(self.feeder[followers]):
                from_it = self.feeder[followers] == feeder
                at_most(self.mip, moves[leader, followers[from_it]], its_joins[from_it])
        return joins

    def _feed_every_placement(self) -> None:
        sites = self.sites
        mounted, takes = mount_reels(self.mip, sites, sites.usable), np.array([trip.takes for trip in self.trips])
        for placement, part in enumerate(sites.part):
            exactly_one(self.mip, takes[:, :, placement])
            for feeder in np.flatnonzero(self.feeds[placement]):
                at_most(self.mip, takes[:, :, placement, feeder], mounted[part, self.slot[feeder]])

    def _keep_layers_in_order(self) -> None:
        loads = np.array([trip.places.visits.reshape(self.machine.heads, -1) for trip in self.trips])
        for low, high in np.argwhere(self.sites.layer[:, None] < self.sites.layer):
            for cycle in range(1, len(loads)):
                at_most(self.mip, loads[:cycle, :, high], loads[:cycle, :, low])

    def _mount_nozzles(self) -> Array:
        """A binary by cycle, head and nozzle. The last nozzle is none."""
        machine, mip = self.machine, self.mip
        allowed = np.column_stack([self.sites.may_carry(), np.ones(machine.heads, bool)])
        nozzles = mip.binaries((len(self.trips), *allowed.shape), allowed=allowed)
        fits = self.sites.fits()[self.sites.part] if machine.nozzles else []
        for trip, mounts in zip(self.trips, nozzles, strict=True):
            for loads, mount in zip(trip.places.visits.reshape(machine.heads, -1), mounts, strict=True):
                exactly_one(mip, mount)
                for fitting in fits:
                    at_most(mip, loads[[not (other & ~fitting).any() for other in fits]], mount[:-1][fitting])
            for number, nozzle in enumerate(machine.nozzles):
                mip.row((mounts[:, number], 1), upper=nozzle.count or machine.heads)
        return nozzles

    def _join_trips(self) -> None:
        machine, mip, network = self.machine, self.mip, self.network
        before = home = network.waypoint(at(machine.home))
        for cycle, trip in enumerate(self.trips):
            changes = self._changes(cycle)
            entries = [network.connect(before, trip.strokes).ravel()]
            if machine.nozzle_changer and machine.nozzles:
                changer = network.waypoint(at(machine.nozzle_changer), optional=True)
                network.connect(before, changer)
                entries.append(network.connect(changer, trip.strokes).ravel())
                for change in changes:
                    at_most(mip, change, changer.visits)
            exactly_one(mip, np.concatenate(entries))
            last = trip.strokes
            if machine.camera:
                last = network.waypoint(at(machine.camera))
                network.connect(trip.strokes, last)
            network.connect(last, trip.places)
            before = trip.places
        network.connect(before, home)

    def _changes(self, cycle: int) -> Array:
        machine = self.machine
        movable = ~np.isin(np.arange(machine.heads) + 1, machine.fixed_heads)
        changes = self.mip.variables(machine.heads, upper=movable, cost=machine.nozzle_change_time / self.unit)
        for head, nozzle in product(range(machine.heads), range(self.nozzles.shape[2])):
            now, before = self.nozzles[cycle, head, nozzle], self.nozzles[cycle - 1, head, nozzle]
            at_most(self.mip, now, np.array([before, changes[head]]))
        return changes


def _differ(labels: Array) -> Array:
    return np.asarray(labels[:, None] != labels)
