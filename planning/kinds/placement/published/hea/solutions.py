"""Makes, varies and reads the second stage's solutions."""

from typing import NamedTuple

import numpy as np

from planning.factory import Feeder, Gantry
from planning.factory.machine import ROUNDING
from planning.kinds.placement.arrays.drives import drives_of
from planning.kinds.placement.arrays.sites import Array, Sites, at
from planning.kinds.placement.model import Cycle, Program
from planning.kinds.placement.published.evolution.arrays import NOWHERE, banks_of, grouped
from planning.kinds.placement.published.hea.cycles import (
    CELL,
    CYCLE,
    IDLE,
    PLACEMENT,
    SLOT,
    STOP,
    Instance,
    Plan,
    read_cycle,
    time_plan,
)
from planning.kinds.placement.published.hea.operators import (
    ANYWHERE,
    cycle_crossover,
    differential_targets,
    load_heads,
    mount_reels,
)
from planning.kinds.placement.published.hea.workloads import Workloads
from planning.search.rng import below, shuffle


class Solution(NamedTuple):
    """Never altered once it is made."""

    time: float
    plan: Plan


def copied(plan: Plan) -> Plan:
    return Plan(*(array.copy() for array in plan))


class Solutions:
    def __init__(self, machine: Gantry, sites: Sites, workloads: Workloads, feeders: list[Feeder]) -> None:
        self.machine, self._sites, self._workloads = machine, sites, workloads
        self.banks, self._plain_layout = banks_of(sites, feeders)
        self.instance = self._instance()
        layers, _, nozzles = workloads.load.shape
        self._pool = sites.layer * nozzles + workloads.nozzle
        self._by_pool, self._pool_starts = grouped(self._pool, layers * nozzles)
        self.cycle_layers = np.repeat(np.arange(layers), workloads.load.sum(axis=2).max(axis=1))
        # As many slots as the reels need, nearest to the middle of the board.
        distances = np.where(sites.room > 0, np.abs(sites.point[0] - sites.target.mean()), np.inf)
        needed = sites.width.min(axis=1)[self.banks.part[: self.banks.movable]].sum()
        self._central = distances.argsort(kind="stable").argsort() < needed
        self._anywhere = np.ones_like(self._central)

    def first(self, rng: Array) -> Solution:
        nozzle, load = self._cell_pools(rng)
        load_heads(self.instance, load, self._by_pool.copy(), self._pool_starts, self._pool_starts[1:].copy(), rng)
        choices = self._central if below(rng, 2) else self._anywhere
        layout = self._mounted(np.full(len(self._plain_layout), ANYWHERE), choices, self._plain_layout, rng)
        cycles = np.zeros(len(load), CYCLE)
        cycles["layer"] = self.cycle_layers
        return self._timed(Plan(load, nozzle, np.arange(len(load)), layout, np.zeros(len(self._pool), CELL), cycles))

    def crossed(self, own: Solution, mate: Solution, rng: Array) -> list[Solution]:
        """Lined up by pool, head and cycle, the parents' placements can trade cells without a change of nozzle."""
        plans = copied(own.plan), copied(mate.plan)
        genes = [np.lexsort((p.cycles["position"][p.cells["cycle"]], p.cells["head"], self._pool)) for p in plans]
        cells = [plan.cells[lined_up] for plan, lined_up in zip(plans, genes, strict=True)]
        cycle_crossover(genes[0], genes[1], genes[0].argsort(), below(rng, len(self._pool)))
        for plan, cell, placements in zip(plans, cells, genes, strict=True):
            plan.load[cell["cycle"], cell["head"]] = placements
        return [self._timed(plan) for plan in plans]

    def mutated(self, own: Solution, rng: Array) -> Solution:
        plan, one = copied(own.plan), below(rng, len(self._pool))
        alike = np.flatnonzero(self._pool == self._pool[one])
        other = alike[below(rng, len(alike))]
        cells = plan.cells[[one, other]]
        plan.load[cells["cycle"], cells["head"]] = other, one
        return self._timed(plan)

    def differed(self, own: Solution, best: Solution, other: Solution, rate: float, rng: Array) -> Solution:
        targets, slots = np.zeros_like(self._plain_layout), len(self.banks.room)
        differential_targets(own.plan.layout, best.plan.layout, other.plan.layout, slots, rate, targets, rng)
        return self._timed(
            copied(own.plan)._replace(layout=self._mounted(targets, self._anywhere, own.plan.layout, rng))
        )

    def program(self, solution: Solution) -> Program:
        sites, plan, picks, places = self._sites, copied(solution.plan), self.new_stops(), self.new_stops()
        slots = plan.layout[self.instance.placements["reel"]].tolist()
        names: dict[int, str] = {index: nozzle.id for index, nozzle in enumerate(self.machine.nozzles)}
        cycles = []
        for cycle in plan.order.tolist():
            load = plan.load[cycle].tolist()
            count, backward = read_cycle(self.instance, self.banks, plan, cycle, picks, places)
            picking, placing = picks["head"][:count][:: -1 if backward else 1].tolist(), places["head"][:count].tolist()
            cycles.append(
                Cycle(
                    nozzles=[names.get(nozzle) for nozzle in plan.nozzle[cycle].tolist()],
                    picks=[sites.pick(load[head], head, slots[load[head]]) for head in picking],
                    places=[sites.task.placements[load[head]].ref for head in placing],
                )
            )
        return Program(feeders=sites.set_up(zip(sites.part.tolist(), slots, strict=True)), cycles=cycles)

    def new_stops(self) -> Array:
        return np.zeros(self.machine.heads, STOP)

    def _timed(self, plan: Plan) -> Solution:
        return Solution(time_plan(self.instance, self.banks, plan, self.new_stops()), plan)

    def _mounted(self, targets: Array, choices: Array, fallback: Array, rng: Array) -> Array:
        layout, occupant = fallback.copy(), np.zeros(len(self.banks.room), int)
        return layout if mount_reels(self.banks, targets, choices, layout, occupant, rng) else fallback.copy()

    def _cell_pools(self, rng: Array) -> tuple[Array, Array]:
        """Each cell's nozzle and pool. In a layer, a head goes through its nozzles in a random order."""
        load, resting = self._workloads.load, self._workloads.resting
        nozzles = np.tile(resting, (len(self.cycle_layers), 1))
        pools = np.full_like(nozzles, IDLE)
        for layer, head in np.argwhere(load.any(axis=2)):
            turns = np.flatnonzero(load[layer, head])
            shuffle(rng, turns)
            carried, start = np.repeat(turns, load[layer, head, turns]), self.cycle_layers.searchsorted(layer)
            nozzles[start:, head] = turns[-1]
            nozzles[start : start + len(carried), head] = carried
            pools[start : start + len(carried), head] = layer * load.shape[2] + carried
        return nozzles, pools

    def _instance(self) -> Instance:
        machine, sites = self.machine, self._sites
        placements = np.zeros(len(sites.part), PLACEMENT)
        placements["target"], placements["layer"], placements["nozzle"] = (
            sites.target,
            sites.layer,
            self._workloads.nozzle,
        )
        placements["reel"] = self._reel_of_parts()[sites.part]
        # A sweep goes out along one bank and back along the next.
        pitches = np.array([at(bank.pitch) or 1 for bank in machine.banks], complex)
        sweeps = pitches * np.sign(np.where(pitches.real, pitches.real, pitches.imag)) * (-1) ** np.arange(len(pitches))
        slots = np.zeros(len(sites.bank), SLOT)
        slots["bank"], slots["sweep"] = sites.bank, sweeps[sites.bank]
        return Instance(
            drive=drives_of(machine.motion),
            placements=placements,
            slots=slots,
            offsets=sites.offsets,
            pick_time=float(machine.pick_time),
            tolerance=-1.0 if machine.pick_tolerance is None else machine.pick_tolerance + ROUNDING,
            change_time=float(machine.nozzle_change_time),
            home=at(machine.home),
            has_camera=machine.camera is not None,
            camera=at(machine.camera or NOWHERE),
            has_changer=machine.nozzle_changer is not None,
            changer=at(machine.nozzle_changer or NOWHERE),
        )

    def _reel_of_parts(self) -> Array:
        """A part has one reel. Of several locked ones, that is the nearest to the middle of the board."""
        distances = np.abs(self.banks.point[self.banks.part, self._plain_layout] - self._sites.target.mean())
        ranked = np.lexsort((distances, self.banks.part))
        return np.asarray(ranked[np.unique(self.banks.part[ranked], return_index=True)[1]])
