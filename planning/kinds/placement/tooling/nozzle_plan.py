"""Ways to fit a gantry's heads with nozzles, cycle by cycle, and to share its work between them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import cycle, islice
from typing import NamedTuple

import numpy as np

from planning.core.errors import NoPlanFound
from planning.factory import Gantry
from planning.kinds.placement.task import Task
from planning.kinds.placement.tooling.nozzle_cover import Undecided, like_heads, nozzle_cover
from planning.kinds.placement.tooling.phases import IDLE, Phases, Tally, Work, anneal_phases
from planning.kinds.placement.tooling.plain_nozzles import head_nozzles
from planning.search.kernel import Array
from planning.search.rng import below, new_rng, uniform

SPARE_PHASES = 4
MOVES_A_DEMAND = 600
MOST_WORK = 180_000
"""Moves times the size of a move, which keeps a plan to a few milliseconds."""
TRIES = 16
"""For a first legal plan. Each is longer than the one before."""


class NozzlePlan(NamedTuple):
    """A row for each run of cycles alike."""

    nozzles: Array
    """By row and head."""
    served: Array
    """The demand, or `IDLE`, by row and head."""
    repeats: Array

    def outline(self) -> bytes:
        """The same for plans that fit the heads alike, cycle by cycle."""
        return np.repeat(self.nozzles, self.repeats, axis=0).tobytes()

    def with_heads(self, order: Array) -> "NozzlePlan":
        return NozzlePlan(self.nozzles[:, order], self.served[:, order], self.repeats)

    def with_spare_cycle(self, rng: Array) -> "NozzlePlan":
        """Splits a cycle in two. The placement that goes into the second is of its highest layer."""
        several = np.flatnonzero((self.served != IDLE).sum(axis=1) > 1)
        if len(several) == 0:
            return self
        row = several[below(rng, len(several))]
        rows = np.insert(np.arange(len(self.repeats)), row, [row, row])
        nozzles, served, repeats = (array[rows] for array in self)
        alone = np.arange(served.shape[1]) == served[row].argmax()
        served[row + 1, alone] = served[row + 2, ~alone] = IDLE
        repeats[row : row + 3] = repeats[row] - 1, 1, 1
        return NozzlePlan(nozzles[repeats > 0], served[repeats > 0], repeats[repeats > 0])


class Demands:
    """A task's parts, in groups of one layer that fit the same nozzles; within a layer, the choosiest first.

    A machine without nozzles counts as having one, which fits all. The number after the last is a bare head.
    """

    def __init__(self, task: Task, machine: Gantry, cycle_cost: float = 1.0, changer_detour: float = 0.0) -> None:
        self._task, self._machine, self._bare = task, machine, len(machine.nozzles) or 1
        alike = defaultdict(list)
        for part in (task.parts[name] for name in task.counts):
            fits = nozzle_set(nozzle.fits(part) for nozzle in machine.nozzles)
            alike[part.layer, fits.bit_count(), fits].append(part.id)
        self.parts = [alike[demand] for demand in sorted(alike)]
        self.layers, _, fitting = np.array(sorted(alike), np.int64).T.copy()
        heads, limit = range(1, machine.heads + 1), machine.max_nozzle_changes
        allowed = np.array([nozzle_set(machine.may_carry(h, nozzle) for nozzle in machine.nozzles) for h in heads])
        stock = [nozzle.count or machine.heads + 1 for nozzle in machine.nozzles] or [machine.heads + 1]
        self._work = Work(
            layer=self.layers,
            fits=fitting,
            placements=np.array([sum(task.counts[part] for part in parts) for parts in self.parts]),
            total=len(task.placements),
            stock=np.array([*stock, machine.heads + 1]),
            favour=np.ones(self._bare + 1),
            allowed=allowed & np.bitwise_or.reduce(fitting) | 1 << self._bare,
            fixed=np.isin(heads, machine.fixed_heads),
            rising=machine.head_order == "rising",
            listed=machine.head_order == "listed",
            idle_heads_change=machine.idle_heads_change,
            max_changes=machine.heads * len(task.placements) if limit is None else limit,
            cycle_cost=float(cycle_cost),
            change_cost=float(machine.nozzle_change_time),
            stop_cost=float(changer_detour + machine.nozzle_stop_time),
        )
        # Where heads must rise, their order is part of the plan.
        groups = [[head] for head in heads] if self._work.rising else like_heads(machine, heads)
        self._like_heads = [np.array(group) - 1 for group in groups]

    def legal_plan(self) -> NozzlePlan:
        """Raises `NoPlanFound` if it finds none, as `plan` does."""
        return self.plan(new_rng(0), 0.0)

    def plan(self, rng: Array, boldness: float) -> NozzlePlan:
        """What a cycle costs is known only roughly; `boldness` is how far this plan may stray from the best guess."""
        if self._legal is None:
            raise NoPlanFound(
                f"no nozzles were found that let {self._machine.id} place every part within its rules for the order"
                " of heads and for nozzle changes"
            )
        cycle_cost = self._work.cycle_cost * 2.2 ** (boldness * (2 * uniform(rng) - 1))
        favour = np.array([uniform(rng) ** (3 * boldness) for _ in self._work.stock])
        work = self._work._replace(cycle_cost=cycle_cost, favour=favour)
        _, phases, tally = self._anneal(work, self._legal, rng, 1)
        rows = slice(np.argmin(tally.repeats > 0))
        return NozzlePlan(phases.nozzles[tally.phase[rows]], tally.served[rows].copy(), tally.repeats[rows].copy())

    def reordered(self, plan: NozzlePlan, rng: Array) -> NozzlePlan:
        """Among like heads, like nozzles go side by side; if the heads stand apart, the kinds in a random order."""
        apart = len(set(self._machine.offsets)) > 1
        rank = np.array([uniform(rng) if apart else nozzle for nozzle in range(self._bare + 1)])
        order = np.arange(self._machine.heads)
        for heads in self._like_heads:
            ranks = rank[plan.nozzles[:, heads]]
            order[heads] = heads[np.lexsort([*ranks, plan.repeats @ ranks])]
            if apart and below(rng, 4) == 0:
                order[heads] = np.roll(order[heads], below(rng, len(heads)))
        return plan.with_heads(order)

    def with_heads_swapped(self, plan: NozzlePlan, rng: Array) -> NozzlePlan:
        """Where parts lie in patches on the board, it can pay to have like nozzles far apart."""
        one, order = below(rng, self._machine.heads), np.arange(self._machine.heads)
        alike = next(heads for heads in self._like_heads if one in heads)
        other = alike[below(rng, len(alike))] if len(set(self._machine.offsets)) > 1 else one
        order[[one, other]] = other, one
        return plan.with_heads(order)

    @cached_property
    def _legal(self) -> Phases | None:
        rng = new_rng(0)
        for effort, start in enumerate(islice(cycle(self._starts()), TRIES)):
            legal, phases, _ = self._anneal(self._work, start, rng, effort)
            if legal:
                return phases
        return None

    def _starts(self) -> Iterator[Phases]:
        """The plain program's phases, which are legal on most machines; then those with the fewest nozzles."""
        number = {nozzle.id: index for index, nozzle in enumerate(self._machine.nozzles)}
        mounts, spare = head_nozzles(self._task), self._bare if number else 0
        rows = dict.fromkeys(
            (layer, *(spare if name is None else number[name] for name in mounts[parts[0]]))
            for layer, parts in zip(self.layers.tolist(), self.parts, strict=True)
        )
        yield self._phases([row[1:] for row in rows])
        limit, parts = self._machine.max_nozzle_changes, [self._task.parts[parts[0]] for parts in self.parts]
        with suppress(Undecided):
            if number and limit is not None and (cover := nozzle_cover(self._machine, parts, limit)):
                carried = [nozzles or (self._bare,) for nozzles in cover.values()]
                turns = [[own[min(turn, len(own) - 1)] for own in carried] for turn in range(max(map(len, carried)))]
                yield self._phases(turns * len(set(self.layers.tolist())))

    def _phases(self, mounts: Iterable[Iterable[int]]) -> Phases:
        """Each does all that it can. A nozzle that fits nothing is left off."""
        nozzles = np.array(list(mounts), np.int64)
        nozzles = np.where(self._work.allowed >> nozzles & 1, nozzles, self._bare)
        room = np.pad(nozzles, ((0, SPARE_PHASES), (0, 0)))
        return Phases(room, np.full(len(room), self._work.total), np.arange(len(self.parts)), np.array([len(nozzles)]))

    def _anneal(self, work: Work, start: Phases, rng: Array, effort: int) -> tuple[bool, Phases, Tally]:
        best, current, trial = (Phases(*(array.copy() for array in start)) for _ in range(3))
        demands, nozzles, (room, heads) = len(self.parts), len(work.stock), start.nozzles.shape
        rows = min(demands * (heads + 2) + room, work.total) + 1
        tally = Tally(*(np.zeros(n, np.int64) for n in (demands, demands, nozzles, nozzles, (rows, heads), rows, rows)))
        moves = min(MOVES_A_DEMAND * demands, MOST_WORK // (demands * room)) if self._machine.nozzles else 0
        return anneal_phases(work, (best, current, trial), tally, rng, effort * moves), best, tally


def nozzle_set(members: Iterable[bool]) -> int:
    """A bit for each nozzle that is in it. A machine without nozzles has one, which is in every set."""
    return sum(member << index for index, member in enumerate(list(members) or [True]))
