"""Asks the phase planner for ways to fit the heads with nozzles."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from planning.kinds.placement.auto.gantry.geometry import Geometry
from planning.kinds.placement.auto.gantry.phases import Phases, Tally, Tooling, anneal_phases
from planning.kinds.placement.plain import head_nozzles
from planning.kinds.placement.task import Task
from planning.search.kernel import Array
from planning.search.rng import below, uniform

SPARE_PHASES = 4
MOVES_A_DEMAND = 500
MOST_WORK = 150_000
"""Moves times the size of a move, which keeps a plan to a few milliseconds."""


@dataclass(frozen=True)
class NozzlePlan:
    nozzles: Array
    """By phase and head."""
    cycles: Array
    """Of each phase; 0 for one that is not used."""
    shares: Array
    """Rows of (phase, demand, nozzle, first cell, cells)."""

    def outline(self) -> bytes:
        """The same for plans that fit the heads alike, cycle by cycle."""
        return np.repeat(self.nozzles, self.cycles, axis=0).tobytes()


class Demands:
    """One batch's parts, in groups of one layer that fit the same nozzles."""

    def __init__(self, geometry: Geometry, batch: int) -> None:
        self._geometry, instance, machine = geometry, geometry.instance, geometry.machine
        self.counts = np.bincount(instance.part_of[instance.batch_of == batch], minlength=len(instance.part_ids))
        alike = defaultdict(list)
        for part in np.flatnonzero(self.counts).tolist():
            fits = geometry.fits[part].tolist()
            alike[int(instance.layers[part]), sum(fits), tuple(reversed(fits))].append(part)
        self.parts = [alike[demand] for demand in sorted(alike)]
        self.layers = np.array([instance.layers[parts[0]] for parts in self.parts])
        self._tooling = Tooling(
            layer=self.layers,
            fits=np.array([geometry.fits[parts[0]] for parts in self.parts]),
            placements=np.array([self.counts[parts].sum() for parts in self.parts]),
            stock=np.array([*([n.count or machine.heads for n in machine.nozzles] or [machine.heads]), machine.heads]),
            changeable=np.array([*([nozzle.changeable for nozzle in machine.nozzles] or [True]), True]),
            favour=np.ones(geometry.fits.shape[1]),
            fixed=np.isin(np.arange(1, machine.heads + 1), machine.fixed_heads),
            total=int(self.counts.sum()),
            cycle_cost=geometry.round_trip + geometry.stroke,
            change_cost=float(machine.nozzle_change_time),
            trip_cost=geometry.changer_detour,
        )
        self._plain = self._plain_phases(Task(machine, instance.parts, instance.batches[batch].placements))

    def plan(self, rng: Array, boldness: float) -> NozzlePlan:
        """What a cycle costs is known only roughly; `boldness` is how far this plan may stray from the best guess."""
        cycle_cost = self._tooling.cycle_cost * 2.2 ** (boldness * (2 * uniform(rng) - 1))
        favour = np.array([uniform(rng) ** (3 * boldness) for _ in self._tooling.stock])
        best, current, trial = (Phases(*(array.copy() for array in self._plain)) for _ in range(3))
        demands, nozzles, room = *self._tooling.fits.shape, len(best.least)
        sizes = (demands, demands, nozzles, nozzles, nozzles, room, (demands + (room + demands) * nozzles + 1, 5))
        tally = Tally(*(np.zeros(size, np.int64) for size in sizes))
        moves = min(MOVES_A_DEMAND * demands, MOST_WORK // (demands * room)) if self._geometry.machine.nozzles else 0
        anneal_phases(
            self._tooling._replace(cycle_cost=cycle_cost, favour=favour), (best, current, trial), tally, rng, moves
        )
        shares = tally.shares[: np.argmax(tally.shares[:, 0] < 0)].copy()
        return self.reordered(NozzlePlan(best.nozzles[: best.in_use[0]], tally.cycles[: best.in_use[0]], shares), rng)

    def reordered(self, plan: NozzlePlan, rng: Array) -> NozzlePlan:
        """The planner takes all heads to be alike. Like nozzles go side by side, the kinds in a random order."""
        in_line = self._geometry.in_line
        rank = np.array([uniform(rng) if in_line else nozzle for nozzle in range(len(self._tooling.stock))])
        nozzles = plan.nozzles.copy()
        for heads in (np.flatnonzero(self._tooling.fixed), np.flatnonzero(~self._tooling.fixed)):
            ranks = rank[nozzles[:, heads]]
            order = np.lexsort([*ranks[plan.cycles > 0], plan.cycles @ ranks])
            if in_line and below(rng, 4) == 0:
                order = np.roll(order, below(rng, len(order)))
            nozzles[:, heads] = nozzles[:, heads[order]]
        return replace(plan, nozzles=nozzles)

    def with_heads_swapped(self, plan: NozzlePlan, rng: Array) -> NozzlePlan:
        """Where parts lie in patches on the board, it can pay to have like nozzles far apart."""
        one, fixed = below(rng, len(self._tooling.fixed)), self._tooling.fixed
        alike = np.flatnonzero(fixed == fixed[one])
        pair = [one, alike[below(rng, len(alike))] if self._geometry.in_line else one]
        nozzles = plan.nozzles.copy()
        nozzles[:, pair] = nozzles[:, pair[::-1]]
        return replace(plan, nozzles=nozzles)

    def _plain_phases(self, task: Task) -> Phases:
        """One phase for each layer and each way that the plain program fits the heads, which is always possible."""
        number = {nozzle.id: index for index, nozzle in enumerate(task.machine.nozzles)}
        mounts, ids = head_nozzles(task), self._geometry.instance.part_ids
        rows = dict.fromkeys(
            (int(layer), *(len(number) if name is None else number[name] for name in mounts[ids[parts[0]]]))
            for layer, parts in zip(self.layers, self.parts, strict=True)
        )
        nozzles = np.array([row[1:] for row in rows] + [[0] * task.machine.heads] * SPARE_PHASES, np.int64)
        return Phases(nozzles, np.full(len(nozzles), len(task.placements)), np.array([len(rows)]))
