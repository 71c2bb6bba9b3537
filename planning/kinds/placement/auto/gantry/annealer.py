"""Loads a draft into the kernels' state, anneals it, and reads it back."""

from dataclasses import replace

import numpy as np

from planning.kinds.placement.auto.gantry.anneal import anneal, build_routes
from planning.kinds.placement.auto.gantry.draft import Draft
from planning.kinds.placement.auto.gantry.gauge import Gauge
from planning.kinds.placement.auto.gantry.state import CELL, CYCLE, PICKS, PLACEMENT, PLACES, STOP, State
from planning.kinds.placement.auto.log import new_log
from planning.kinds.placement.auto.nearest import NEIGHBOURS
from planning.kinds.placement.auto.rack import NONE, total_price
from planning.search.kernel import Array

ANY_LAYER = np.iinfo(np.int16)


class Annealer:
    def __init__(self, gauge: Gauge, draft: Draft) -> None:
        self._gauge, self._draft = gauge, draft
        self.routed = draft.placement is not None
        self.arm = gauge.arm(self.routed)
        self._part = np.where(draft.reel == NONE, NONE, gauge.bench.blank.reels["part"][draft.reel])
        family = self._families()
        self._rows = np.argsort(family, kind="stable")
        """The draft's row for each of the state's cycles."""
        self.state, self._placement_ids = self._load(family[self._rows])
        self.placements = len(self.state.placements)
        build_routes(self.arm, self.state)
        self._overhead = self._fixed_cost()

    def run(self, rng: Array, menu: Array, temperature: float, moves: int) -> int:
        return anneal(self.arm, self.state, rng, menu, temperature, moves)

    @property
    def cost(self) -> float:
        cycles, prices = self.state.cycles, total_price(self.state.rack)
        return float((cycles["weight"] * (cycles["time"] + cycles["link"])).sum() + prices + self._overhead)

    def draft(self) -> Draft:
        after, order = self.state.cycles["after"].tolist(), []
        for home in range(len(self._rows), len(after)):
            cycle = after[home]
            while cycle != home:
                order.append(cycle)
                cycle = after[cycle]
        cells, rows, old = self.state.cells[order], self._rows[order], self._draft
        slots = self.state.rack.reels["slot"].copy()
        new = Draft(slots, old.batch[rows], old.repeats[rows], old.nozzle[rows], cells["reel"].copy(), cost=self.cost)
        if not self.routed:
            return new
        placement = np.where(cells["placement"] == NONE, NONE, self._placement_ids[cells["placement"]])
        return replace(new, placement=placement, order=np.stack([cells["pick"], cells["place"]], axis=1))

    def _families(self) -> Array:
        """A cycle that repeats must keep to one layer, or its copies would break the order of layers."""
        draft, layers = self._draft, self._gauge.bench.layers
        layer = np.where(draft.repeats > 1, layers[self._part.max(axis=1)], 0)
        return np.unique(np.column_stack([draft.batch, draft.repeats, layer]), axis=0, return_inverse=True)[1].ravel()

    def _load(self, family: Array) -> tuple[State, Array]:
        bench, draft, families = self._gauge.bench, self._draft, int(family[-1]) + 1
        cycles, part, reel = self._cycles(family), self._part[self._rows], draft.reel[self._rows]
        cycle, head = np.nonzero(part != NONE)
        by_part = np.argsort(part[cycle, head], kind="stable")
        cycle, head = cycle[by_part], head[by_part]
        placements = np.zeros(len(cycle), PLACEMENT)
        placements["part"], placements["cycle"], placements["head"] = part[cycle, head], cycle, head
        placements["layer"] = bench.layers[placements["part"]]
        placements["fits"] = (self._gauge.fits @ (1 << np.arange(self._gauge.fits.shape[1])))[placements["part"]]
        if draft.placement is None:
            ids = np.arange(len(placements), dtype=np.int32)
            near = near_kin = ids[:, None].repeat(NEIGHBOURS, axis=1)  # a sketch's placements have no neighbours
            placements["x"], placements["y"] = self._gauge.centroids[
                draft.batch[self._rows[cycle]], placements["part"]
            ].T
        else:
            ids = draft.placement[self._rows[cycle], head]
            near, near_kin = (np.argsort(ids).astype(np.int32)[table[ids]] for table in (bench.near, bench.near_kin))
            placements["x"], placements["y"] = self._gauge.table_xy[ids].T
        cells = np.zeros(part.shape, CELL)
        cells["placement"], cells["reel"], cells["nozzle"] = NONE, reel, 1 << draft.nozzle[self._rows]
        cells["placement"][cycle, head] = np.arange(len(placements))
        cells["live_placement"], cells["live_reel"] = cells["placement"], cells["reel"]
        rack = bench.rack(draft.slots, reel[cycle, head], cycles["weight"][cycle])
        kin = np.arange(len(bench.part_ids))[:, None] * families + np.arange(families + 1)
        first_placement = np.searchsorted(placements["part"].astype(int) * families + family[cycle], kin)
        first_cycle = np.searchsorted(family, np.arange(families + 1))
        stops = self._stops(cells, placements, rack.reels)
        state = State(
            stops, cells, cycles, placements, first_placement, first_cycle, near, near_kin, new_log(len(cycles)), rack
        )
        return state, ids

    def _cycles(self, family: Array) -> Array:
        draft, weights, count = self._draft, self._gauge.bench.weights, len(self._rows)
        cycles, number = np.zeros(count + len(weights), CYCLE), np.argsort(self._rows)
        own, homes = cycles[:count], cycles[count:]
        own["family"], own["weight"] = family, (weights[draft.batch] * draft.repeats)[self._rows]
        own["size"] = (draft.reel != NONE).sum(axis=1)[self._rows]
        own["phase"] = np.unique(draft.nozzle, axis=0, return_inverse=True)[1].ravel()[self._rows]
        homes["home"], homes["weight"], homes["size"] = True, weights, 2
        for batch in range(len(weights)):
            ring = np.append(number[draft.batch == batch], count + batch)
            cycles["after"][ring], cycles["before"][ring] = np.roll(ring, -1), np.roll(ring, 1)
        homes["phase"] = cycles["phase"][homes["before"]]  # the arm comes home with the last cycle's nozzles
        return cycles

    def _stops(self, cells: Array, placements: Array, reels: Array) -> Array:
        gauge, draft, heads = self._gauge, self._draft, cells.shape[1]
        stops = np.zeros((len(cells) + len(gauge.centres), 2, 2, max(heads, 2) + 2), STOP)
        stops["item"] = NONE
        by_layer = np.where(cells["placement"] == NONE, ANY_LAYER.max, placements["layer"][cells["placement"]])
        reel = reels[cells["reel"]]
        in_sweep = np.where(cells["placement"] == NONE, np.inf, reel["along"] - np.arange(heads) * reel["lean"])
        order = np.argsort(np.argsort(np.stack([in_sweep, by_layer], axis=1), kind="stable")) + 1
        order = order if draft.order is None else draft.order[self._rows]
        cycle, head = placements["cycle"], placements["head"]
        for route, item, points in (
            (PICKS, cells["reel"][cycle, head], reels),
            (PLACES, np.arange(len(placements)), placements),
        ):
            at = cycle, 0, route, order[cycle, route, head]
            stops["x"][at], stops["y"][at] = points["x"][item] - head * self.arm.head_pitch, points["y"][item]
            stops["item"][at], stops["head"][at] = item, head
            stops["layer"][at] = placements["layer"] if route == PLACES else 0
        # Home may follow any layer and precede any: its two stops have the highest and the lowest.
        homes = stops[len(cells) :]
        where = np.tile(gauge.machine.home.xy, (len(homes), 1)) if self.routed else gauge.centres
        homes["x"], homes["y"] = where.T[..., None, None, None]
        homes["layer"][:, :, PLACES, 1:3] = ANY_LAYER.max, ANY_LAYER.min
        return stops

    def _fixed_cost(self) -> float:
        """What no move changes. For a sketch, also an estimate of the trips to the changer."""
        gauge, draft, machine = self._gauge, self._draft, self._gauge.machine
        size, changes = (draft.reel != NONE).sum(axis=1), (draft.nozzle != draft.nozzle[draft.before]).sum(axis=1)
        each, once = machine.camera_time + size * machine.place_time, changes * machine.nozzle_change_time
        if not self.routed:
            once = once + (changes > 0) * gauge.changer_detour
        return float(gauge.bench.weights[draft.batch] @ (each * draft.repeats + once))
