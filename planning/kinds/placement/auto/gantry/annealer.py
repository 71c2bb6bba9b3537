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
        keys = np.column_stack([solution.batch, solution.repeats, layer])
        return np.unique(keys, axis=0, return_inverse=True)[1].ravel()

    def _load(self, family: Array) -> tuple[State, Array]:
        instance, solution, families = self._geometry.instance, self._solution, int(family[-1]) + 1
        cycles, reel = self._cycles(family), solution.reel[self._rows]
        placements, ids = self._placements()
        cycle, head = placements["cycle"], placements["head"]
        if self.routed:
            number = np.argsort(ids).astype(np.int32)
            near, near_same_part = number[instance.near[ids]], number[instance.near_same_part[ids]]
        else:
            near = near_same_part = ids[:, None].repeat(NEIGHBOURS, axis=1)  # a sketch's placements have no neighbours
        cells = np.zeros(reel.shape, CELL)
        cells["placement"], cells["reel"], cells["nozzle"] = NONE, reel, 1 << solution.nozzle[self._rows]
        cells["placement"][cycle, head] = np.arange(len(placements))
        cells["live_placement"], cells["live_reel"] = cells["placement"], cells["reel"]
        set_up = instance.set_up(solution.slots, reel[cycle, head], cycles["weight"][cycle])
        groups = np.arange(len(instance.part_ids))[:, None] * families + np.arange(families + 1)
        state = State(
            stops=self._stops(cells, placements, set_up.reels),
            cells=cells,
            cycles=cycles,
            placements=placements,
            first_placement=np.searchsorted(placements["part"].astype(int) * families + family[cycle], groups),
            first_cycle=np.searchsorted(family, np.arange(families + 1)),
            near=near,
            near_same_part=near_same_part,
            touched=new_log(len(cycles)),
            set_up=set_up,
        )
        return state, ids

    def _placements(self) -> tuple[Array, Array]:
        """The state's, and the instance's number for each."""
        geometry, solution, parts = self._geometry, self._solution, self._part[self._rows]
        cycle, head = np.nonzero(parts != NONE)
        by_part = np.argsort(parts[cycle, head], kind="stable")
        cycle, head = cycle[by_part], head[by_part]
        placements, part, row = np.zeros(len(cycle), PLACEMENT), parts[cycle, head], self._rows[cycle]
        placements["part"], placements["cycle"], placements["head"] = part, cycle, head
        placements["layer"], placements["fits"] = geometry.instance.layers[part], geometry.fits[part]
        placements["slowness"] = geometry.instance.blank.reels["slowness"][solution.reel[row, head]]
        placements["handling"] = geometry.handling[part]
        if solution.placement is None:
            placements["x"], placements["y"] = geometry.centroids[solution.batch[row], part].T
            return placements, np.arange(len(placements), dtype=np.int32)
        ids = solution.placement[row, head]
        placements["x"], placements["y"] = geometry.table_xy[ids].T
        return placements, ids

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
        order = self._first_order(reels) if solution.order is None else solution.order
        cycle, head, offsets = placements["cycle"], placements["head"], geometry.heads[placements["head"]]
        routes = (PICKS, cells["reel"][cycle, head], reels), (PLACES, np.arange(len(placements)), placements)
        for route, item, points in routes:
            at = cycle, 0, route, order[self._rows[cycle], route, head]
            stops["x"][at], stops["y"][at] = points["x"][item] - offsets["x"], points["y"][item] - offsets["y"]
            stops["item"][at], stops["head"][at] = item, head
            stops["layer"][at] = placements["layer"] if route == PLACES else 0
        # Home may follow any layer and precede any: its two stops have the highest and the lowest.
        homes = stops[len(cells) :]
        where = np.tile(geometry.machine.home.xy, (len(homes), 1)) if self.routed else geometry.centres
        homes["x"], homes["y"] = where.T[..., None, None, None]
        homes["layer"][:, :, PLACES, 1:3] = ANY_LAYER.max, ANY_LAYER.min
        return stops

    def _first_order(self, reels: Array) -> Array:
        """A legal one, if any is: picks in a sweep and placements by layer, unless the machine ties the two."""
        geometry, solution = self._geometry, self._solution
        reel, idle, heads = reels[solution.reel], solution.reel == NONE, geometry.heads
        sweep = reel["along"] - heads["x"] * reel["way_x"] - heads["y"] * reel["way_y"]
        layer = geometry.instance.layers[self._part]
        if self.arm.rising:
            picking = placing = np.lexsort([idle])
        elif self.arm.listed:
            picking = placing = np.lexsort([sweep, idle[solution.before], layer, idle])
        else:
            picking, placing = np.lexsort([sweep, idle]), np.lexsort([layer, idle])
        return np.argsort(np.stack([picking, placing], axis=1)) + 1

    def _fixed_cost(self) -> float:
        """What no move changes. For a sketch, also an estimate of the trips to the changer."""
        geometry, solution, machine = self._geometry, self._solution, self._geometry.machine
        placing = (solution.reel != NONE).sum(axis=1) * solution.repeats * machine.place_time
        changes = (solution.nozzle != solution.nozzle[solution.before]).sum(axis=1)
        stop = machine.nozzle_stop_time + (0 if self.routed else geometry.changer_detour)
        changing = changes * machine.nozzle_change_time + (changes > 0) * stop
        return float(geometry.instance.weights[solution.batch] @ (placing + changing))
