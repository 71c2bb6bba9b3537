"""A chip shooter's programs between searches."""

from dataclasses import dataclass

import numpy as np

from planning.kinds.placement.auto.bench import Bench
from planning.kinds.placement.auto.curve import along_curve
from planning.kinds.placement.model import Cycle, Pick, Program
from planning.search.kernel import Array


@dataclass(frozen=True)
class Draft:
    slots: Array
    """Of each reel."""
    order: Array
    """The placements, batch after batch, in the order of placing."""
    reel: Array
    """Of each placement."""
    cost: float = np.inf
    """Weighted seconds."""


def first_draft(bench: Bench) -> Draft:
    """The carrier runs out and back in each layer, and a part's placements are shared between the two ways."""
    slots = bench.blank.reels["slot"].copy()
    reel, curve = bench.first_mounted(slots)[bench.part_of], along_curve(bench.xy)
    kin = bench.batch_of * len(bench.part_ids) + bench.part_of
    by_kin = np.lexsort((curve, kin))
    rank = np.empty(len(kin), int)
    rank[by_kin] = np.arange(len(kin)) - np.searchsorted(kin[by_kin], kin[by_kin])
    way = np.where(2 * rank < np.bincount(kin)[kin], 1, -1)
    return Draft(slots, np.lexsort((curve, way * slots[reel], -way, bench.layers[bench.part_of], bench.batch_of)), reel)


def programs_of(bench: Bench, draft: Draft) -> list[Program]:
    """One for each batch. The turret's heads take the parts in turn."""
    feeders, heads = bench.feeders_at(draft.slots), bench.machine.heads
    cycles: list[list[Cycle]] = [[] for _ in bench.batches]
    rows = (array.tolist() for array in (draft.order, draft.reel[draft.order], bench.batch_of[draft.order]))
    for placement, reel, batch in zip(*rows, strict=True):
        ref, head = bench.placements[placement].ref, len(cycles[batch]) % heads + 1
        pick = Pick(head=head, ref=ref, bank=feeders[reel].bank, slot=feeders[reel].slot)
        cycles[batch].append(Cycle(nozzles=[None] * heads, picks=[pick], places=[ref]))
    return [Program(feeders=list(feeders.values()), cycles=own) for own in cycles]


def draft_of(bench: Bench, programs: list[Program]) -> Draft:
    """Reads legal programs, one for each batch, whose feeders are those that the bench starts with."""
    order, reels = np.array(list(bench.picks_of(programs).values())).T
    return Draft(bench.blank.reels["slot"].copy(), order, reels[np.argsort(order)])
