"""Loads a solution into the kernels' state, anneals it, and reads it back."""

from dataclasses import replace

import numpy as np

from planning.kinds.placement.auto.gantry.cycles.state import CELL, CYCLE, PICKS, PLACEMENT, PLACES, STOP, State
from planning.kinds.placement.auto.gantry.geometry import Geometry
from planning.kinds.placement.auto.gantry.moves.loop import anneal, build_routes
from planning.kinds.placement.auto.gantry.solution import Solution
from planning.kinds.placement.auto.log import new_log
from planning.kinds.placement.auto.neighbours import NEIGHBOURS
from planning.kinds.placement.auto.set_up import NONE, total_price
from planning.search.kernel import Array

ANY_LAYER = np.iinfo(np.int16)


class Annealer:
    def __init__(self, geometry: Geometry, solution: Solution) -> None:
        self._geometry, self._solution = geometry, solution
        self.routed = solution.placement is not None
        self.arm = geometry.arm(self.routed)
        self._part = np.where(solution.reel == NONE, NONE, geometry.instance.blank.reels["part"][solution.reel])
        family = self._families()
        self._rows = np.argsort(family, kind="stable")
        """The solution's row for each of the state's cycles."""
        self.state, self._placement_ids = self._load(family[self._rows])
        self.placements = len(self.state.placements)
        build_routes(self.arm, self.state)
        self._overhead = self._fixed_cost()

    def run(self, rng: Array, mix: Array, temperature: float, moves: int) -> int:
        return anneal(self.arm, self.state, rng, mix, temperature, moves)

    @property
    def cost(self) -> float:
        cycles, prices = self.state.cycles, total_price(self.state.set_up)
        return float((cycles["weight"] * (cycles["time"] + cycles["link"])).sum() + prices + self._overhead)

    def solution(self) -> Solution:
        after, order = self.state.cycles["after"].tolist(), []
        for home in range(len(self._rows), len(after)):
            cycle = after[home]
            while cycle != home:
                order.append(cycle)
                cycle = after[cycle]
        cells, rows, old = self.state.cells[order], self._rows[order], self._solution
        slots = self.state.set_up.reels["slot"].copy()
        new = Solution(
            slots, old.batch[rows], old.repeats[rows], old.nozzle[rows], cells["reel"].copy(), cost=self.cost
        )
        if not self.routed:
            return new
        placement = np.where(cells["placement"] == NONE, NONE, self._placement_ids[cells["placement"]])
        return replace(new, placement=placement, order=np.stack([cells["pick"], cells["place"]], axis=1))

    def _families(self) -> Array:
        """A cycle that repeats must keep to one layer, or its copies would break the order of layers."""
        solution, layers = self._solution, self._geometry.instance.layers
        layer = np.where(solution.repeats > 1, layers[self._part.max(axis=1)], 0)
        return np.unique(np.column_stack([solution.batch, solution.repeats, layer]), axis=0, return_inverse=True)[
            1
        ].ravel()

    def _load(self, family: Array) -> tuple[State, Array]:
        instance, solution, families = self._geometry.instance, self._solution, int(family[-1]) + 1
        cycles, part, reel = self._cycles(family), self._part[self._rows], solution.reel[self._rows]
        cycle, head = np.nonzero(part != NONE)
        by_part = np.argsort(part[cycle, head], kind="stable")
        cycle, head = cycle[by_part], head[by_part]
        placements = np.zeros(len(cycle), PLACEMENT)
        placements["part"], placements["cycle"], placements["head"] = part[cycle, head], cycle, head
        placements["layer"] = instance.layers[placements["part"]]
        placements["fits"] = (self._geometry.fits @ (1 << np.arange(self._geometry.fits.shape[1])))[placements["part"]]
        if solution.placement is None:
            ids = np.arange(len(placements), dtype=np.int32)
            near = near_same_part = ids[:, None].repeat(NEIGHBOURS, axis=1)  # a sketch's placements have no neighbours
            placements["x"], placements["y"] = self._geometry.centroids[
                solution.batch[self._rows[cycle]], placements["part"]
            ].T
        else:
            ids = solution.placement[self._rows[cycle], head]
            near, near_same_part = (
                np.argsort(ids).astype(np.int32)[table[ids]] for table in (instance.near, instance.near_same_part)
            )
            placements["x"], placements["y"] = self._geometry.table_xy[ids].T
        cells = np.zeros(part.shape, CELL)
        cells["placement"], cells["reel"], cells["nozzle"] = NONE, reel, 1 << solution.nozzle[self._rows]
        cells["placement"][cycle, head] = np.arange(len(placements))
        cells["live_placement"], cells["live_reel"] = cells["placement"], cells["reel"]
        set_up = instance.set_up(solution.slots, reel[cycle, head], cycles["weight"][cycle])
        same_part = np.arange(len(instance.part_ids))[:, None] * families + np.arange(families + 1)
        first_placement = np.searchsorted(placements["part"].astype(int) * families + family[cycle], same_part)
        first_cycle = np.searchsorted(family, np.arange(families + 1))
        stops = self._stops(cells, placements, set_up.reels)
        state = State(
            stops,
            cells,
            cycles,
            placements,
            first_placement,
            first_cycle,
            near,
            near_same_part,
            new_log(len(cycles)),
            set_up,
        )
        return state, ids

    def _cycles(self, family: Array) -> Array:
        solution, weights, count = self._solution, self._geometry.instance.weights, len(self._rows)
        cycles, number = np.zeros(count + len(weights), CYCLE), np.argsort(self._rows)
        own, homes = cycles[:count], cycles[count:]
        own["family"], own["weight"] = family, (weights[solution.batch] * solution.repeats)[self._rows]
        own["size"] = (solution.reel != NONE).sum(axis=1)[self._rows]
        own["phase"] = np.unique(solution.nozzle, axis=0, return_inverse=True)[1].ravel()[self._rows]
        homes["home"], homes["weight"], homes["size"] = True, weights, 2
        for batch in range(len(weights)):
            ring = np.append(number[solution.batch == batch], count + batch)
            cycles["after"][ring], cycles["before"][ring] = np.roll(ring, -1), np.roll(ring, 1)
        homes["phase"] = cycles["phase"][homes["before"]]  # the arm comes home with the last cycle's nozzles
        return cycles

    def _stops(self, cells: Array, placements: Array, reels: Array) -> Array:
        geometry, solution, heads = self._geometry, self._solution, cells.shape[1]
        stops = np.zeros((len(cells) + len(geometry.centres), 2, 2, max(heads, 2) + 2), STOP)
        stops["item"] = NONE
        by_layer = np.where(cells["placement"] == NONE, ANY_LAYER.max, placements["layer"][cells["placement"]])
        reel = reels[cells["reel"]]
        in_sweep = np.where(cells["placement"] == NONE, np.inf, reel["along"] - np.arange(heads) * reel["lean"])
        order = np.argsort(np.argsort(np.stack([in_sweep, by_layer], axis=1), kind="stable")) + 1
        order = order if solution.order is None else solution.order[self._rows]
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
        where = np.tile(geometry.machine.home.xy, (len(homes), 1)) if self.routed else geometry.centres
        homes["x"], homes["y"] = where.T[..., None, None, None]
        homes["layer"][:, :, PLACES, 1:3] = ANY_LAYER.max, ANY_LAYER.min
        return stops

    def _fixed_cost(self) -> float:
        """What no move changes. For a sketch, also an estimate of the trips to the changer."""
        geometry, solution, machine = self._geometry, self._solution, self._geometry.machine
        size, changes = (
            (solution.reel != NONE).sum(axis=1),
            (solution.nozzle != solution.nozzle[solution.before]).sum(axis=1),
        )
        each, once = machine.camera_time + size * machine.place_time, changes * machine.nozzle_change_time
        if not self.routed:
            once = once + (changes > 0) * geometry.changer_detour
        return float(geometry.instance.weights[solution.batch] @ (each * solution.repeats + once))
