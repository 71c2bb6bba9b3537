"""Programs between searches: a few arrays, one row for each cycle, batch after batch and in order."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from planning.kinds.placement.auto.gantry.bundles import smaller
from planning.kinds.placement.auto.gantry.geometry import Geometry
from planning.kinds.placement.auto.hilbert_curve import along_curve
from planning.kinds.placement.auto.set_up import NONE
from planning.kinds.placement.model import Cycle, Pick, Program
from planning.search.kernel import Array


@dataclass(frozen=True)
class Solution:
    """Without `placement` it is a sketch, which takes all of a part's placements to lie at their centroid."""

    slots: Array
    """Of each reel."""
    batch: Array
    repeats: Array
    """A sketch's cycle may stand for several alike, so that a large board is as quick to sketch as a small one."""
    nozzle: Array
    """By cycle and head."""
    reel: Array
    """By cycle and head; `NONE` for an idle head."""
    placement: Array | None = None
    order: Array | None = None
    """By cycle, route and head: the number of the head's stop."""
    cost: float = np.inf
    """Weighted seconds; an estimate for a sketch."""

    @cached_property
    def before(self) -> Array:
        """The row before each; for a batch's first, its last."""
        rows = np.arange(len(self.batch))
        first = np.searchsorted(self.batch, self.batch) == rows
        return np.where(first, np.searchsorted(self.batch, self.batch, "right"), rows) - 1

    def split(self, most: int) -> "Solution":
        """The same sketch, in which no cycle stands for more than `most`."""
        sizes = self.repeats.copy()
        while (largest := int(sizes.max())) > most:
            sizes[sizes == largest] = smaller(largest)
        rows = np.repeat(np.arange(len(self.batch)), self.repeats // sizes)
        return Solution(self.slots, self.batch[rows], sizes[rows], self.nozzle[rows], self.reel[rows], cost=self.cost)


def with_placements(geometry: Geometry, sketch: Solution) -> Solution:
    """Hands out the placements so that cycles alike are spread over the board, each with all its parts in one area."""
    instance, solution = geometry.instance, sketch.split(1)
    alike = np.unique(np.column_stack([solution.batch, solution.reel]), axis=0, return_inverse=True)[1].ravel()
    by_kind = np.argsort(alike, kind="stable")
    rank = np.empty(len(alike))
    rank[by_kind] = np.arange(len(alike)) - np.searchsorted(alike[by_kind], alike[by_kind])
    area = (rank + 0.5) / np.bincount(alike)[alike]
    rows, heads = np.nonzero(solution.reel != NONE)
    cells = np.lexsort(
        (heads, rows, area[rows], instance.blank.reels["part"][solution.reel[rows, heads]], solution.batch[rows])
    )
    placement = np.full(solution.reel.shape, NONE)
    placement[rows[cells], heads[cells]] = np.lexsort((along_curve(instance.xy), instance.part_of, instance.batch_of))
    return replace(solution, placement=placement, cost=np.inf)


def programs_of(geometry: Geometry, solution: Solution) -> list[Program]:
    """One for each batch."""
    assert solution.placement is not None
    assert solution.order is not None
    instance = geometry.instance
    feeders = instance.feeders_at(solution.slots)
    names = dict(enumerate(nozzle.id for nozzle in geometry.machine.nozzles))
    cycles: list[list[Cycle]] = [[] for _ in instance.batches]
    rows = (
        array.tolist()
        for array in (solution.batch, solution.nozzle, solution.reel, solution.placement, np.argsort(solution.order))
    )
    for batch, nozzles, reels, placements, (picking, placing) in zip(*rows, strict=True):
        picks = [
            Pick(
                head=h + 1,
                ref=instance.placements[placements[h]].ref,
                bank=feeders[reels[h]].bank,
                slot=feeders[reels[h]].slot,
            )
            for h in picking
            if placements[h] != NONE
        ]
        places = [instance.placements[placements[head]].ref for head in placing if placements[head] != NONE]
        cycles[batch].append(Cycle(nozzles=[names.get(nozzle) for nozzle in nozzles], picks=picks, places=places))
    return [Program(feeders=list(feeders.values()), cycles=own) for own in cycles]


def solution_of(geometry: Geometry, programs: list[Program]) -> Solution:
    """Reads legal programs, one for each batch, whose feeders are those that the instance starts with."""
    instance, machine = geometry.instance, geometry.machine
    slots, picked = instance.blank.reels["slot"].copy(), instance.picks_of(programs)
    number = {nozzle.id: index for index, nozzle in enumerate(machine.nozzles)}
    cycles = [(batch, cycle) for batch, program in enumerate(programs) for cycle in program.cycles]
    shape = len(cycles), machine.heads
    nozzle, reel, placement = np.zeros(shape, int), np.full(shape, NONE), np.full(shape, NONE)
    order = np.zeros((len(cycles), 2, machine.heads), int)
    for row, (batch, cycle) in enumerate(cycles):
        if number:
            nozzle[row] = [len(number) if name is None else number[name] for name in cycle.nozzles]
        for stop, pick in enumerate(cycle.picks, 1):
            placement[row, pick.head - 1], reel[row, pick.head - 1] = picked[batch, pick.ref]
            order[row, :, pick.head - 1] = stop, 1 + cycle.places.index(pick.ref)
    return Solution(
        slots, np.array([batch for batch, _ in cycles]), np.ones(len(cycles), int), nozzle, reel, placement, order
    )
