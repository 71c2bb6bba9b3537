"""A chip shooter's programs between searches."""

from dataclasses import dataclass

import numpy as np

from planning.kinds.placement.auto.hilbert_curve import along_curve
from planning.kinds.placement.auto.instance import Instance
from planning.kinds.placement.model import Cycle, Pick, Program
from planning.search.kernel import Array


@dataclass(frozen=True)
class Solution:
    slots: Array
    """Of each reel."""
    order: Array
    """The placements, batch after batch, in the order of placing."""
    reel: Array
    """Of each placement."""
    cost: float = np.inf
    """Weighted seconds."""


def first_solution(instance: Instance) -> Solution:
    """The carrier runs out and back in each layer, and a part's placements are shared between the two ways."""
    slots = instance.blank.reels["slot"].copy()
    reel, curve = instance.first_mounted(slots)[instance.part_of], along_curve(instance.xy)
    same_part = instance.batch_of * len(instance.part_ids) + instance.part_of
    by_same_part = np.lexsort((curve, same_part))
    rank = np.empty(len(same_part), int)
    rank[by_same_part] = np.arange(len(same_part)) - np.searchsorted(same_part[by_same_part], same_part[by_same_part])
    way = np.where(2 * rank < np.bincount(same_part)[same_part], 1, -1)
    return Solution(
        slots, np.lexsort((curve, way * slots[reel], -way, instance.layers[instance.part_of], instance.batch_of)), reel
    )


def programs_of(instance: Instance, solution: Solution) -> list[Program]:
    """One for each batch. The turret's heads take the parts in turn."""
    feeders, heads = instance.feeders_at(solution.slots), instance.machine.heads
    cycles: list[list[Cycle]] = [[] for _ in instance.batches]
    rows = (
        array.tolist() for array in (solution.order, solution.reel[solution.order], instance.batch_of[solution.order])
    )
    for placement, reel, batch in zip(*rows, strict=True):
        ref, head = instance.placements[placement].ref, len(cycles[batch]) % heads + 1
        pick = Pick(head=head, ref=ref, bank=feeders[reel].bank, slot=feeders[reel].slot)
        cycles[batch].append(Cycle(nozzles=[None] * heads, picks=[pick], places=[ref]))
    return [Program(feeders=list(feeders.values()), cycles=own) for own in cycles]


def solution_of(instance: Instance, programs: list[Program]) -> Solution:
    """Reads legal programs, one for each batch, whose feeders are those that the instance starts with."""
    order, reels = np.array(list(instance.picks_of(programs).values())).T
    return Solution(instance.blank.reels["slot"].copy(), order, reels[np.argsort(order)])
