"""Improves a built line run by run, always on the run's slowest machine, and keeps what lowers the line's cost."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from planning.kinds.placement.auto.cooling import moves_left, shares_of
from planning.kinds.placement.auto.instance import Batch, Instance
from planning.kinds.placement.auto.search import best_programs, refined_programs
from planning.kinds.placement.model import Program
from planning.kinds.production_plan.search.building import Builder
from planning.kinds.production_plan.search.plan import LinePlan, SetUp, Share, needed
from planning.search.budget import Budget
from planning.search.kernel import Array

T = TypeVar("T")

Search = Callable[[Instance, list[Program], Array, int, Budget], list[Program]]

LEAST_MOVES = 300
"""For each placement."""


def polish(builder: Builder, line: LinePlan, budget: Budget) -> None:
    """Time goes to each run in proportion to its length. Runs whose share would be too short to help get none."""
    runs = [
        (lot.panels * set_up.cycle_time(run) + 1e-9, index, run)
        for index, set_up in enumerate(line.set_ups)
        for run, lot in enumerate(set_up.lots)
    ]
    runs.sort(reverse=True)
    moves = moves_left(budget) / sum(length for length, _, _ in runs) if runs else 0
    worth = [r for r in runs if r[0] * moves > LEAST_MOVES * len(line.set_ups[r[1]].lots[r[2]].job.placements)] or runs[
        :1
    ]
    cost = line.cost(builder.load_weight)
    for (_, index, run), own in zip(worth, shares_of(budget, [length for length, _, _ in worth]), strict=True):
        for search, part in zip((best_programs, refined_programs), shares_of(own, [2, 1]), strict=True):
            if not part.over:
                before, line.set_ups[index] = line.set_ups[index], _improved(builder, line, index, run, search, part)
                if (found := line.cost(builder.load_weight)) < cost:
                    cost = found
                else:
                    line.set_ups[index] = before


def _improved(builder: Builder, line: LinePlan, index: int, run: int, search: Search, budget: Budget) -> SetUp:
    """Reels that the set-up's other runs pick from stay where they are."""
    floor, set_up = line.floor, line.set_ups[index]
    slowest = max(range(len(floor.machines)), key=lambda machine: set_up.shares[run][machine].time)
    share, feeders = set_up.shares[run][slowest], set_up.feeders[slowest]
    if not share.task.placements:
        return set_up
    others = [shares[slowest] for other, shares in enumerate(set_up.shares) if other != run]
    pinned = {feeder.key for feeder in needed(floor, slowest, feeders, others)}
    elsewhere = Counter(f.part for machine, own in enumerate(set_up.feeders) if machine != slowest for f in own)
    limits = {
        placement.part: floor.reel_limit(placement.part) - elsewhere[placement.part]
        for placement in share.task.placements
    }
    batch = Batch(share.task.placements, set_up.lots[run].panels / len(floor.machines))
    prices = partial(builder.prices(line, index).of_slots, slowest)
    instance = Instance(floor.machines[slowest], floor.shop.work.parts, [batch], feeders, pinned, limits, prices)
    (program,) = search(instance, [share.program], builder.rng, builder.threads, budget)
    shares = _with(set_up.shares[run], slowest, Share(share.task, program))
    return replace(
        set_up, feeders=_with(set_up.feeders, slowest, program.feeders), shares=_with(set_up.shares, run, shares)
    )


def _with(items: Sequence[T], index: int, item: T) -> list[T]:
    return [*items[:index], item, *items[index + 1 :]]
