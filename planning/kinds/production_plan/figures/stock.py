"""What a plan takes from the stores: reels to fetch, splices and shortages. None of it changes the objective."""

import heapq
import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from planning.factory import Part
from planning.factory.working_clock import WorkingClock
from planning.kinds.production_plan.breakdown import MAX_SPLICES, PartNeed, ReelNeed, Shortage, Splice
from planning.kinds.production_plan.figures.reels import Draw, Reel, line_reels
from planning.kinds.production_plan.line_clock import TimedLine
from planning.kinds.production_plan.work import Work


def need(part: Part, placements: int, loads: int) -> int:
    """A millionth of a part is put down to floating point, and not rounded up."""
    return placements + math.ceil(placements * part.attrition - 1e-6) + part.leader * loads


class Use(NamedTuple):
    """A draw as steps on the wall clock: one for a load, and for a run one as each panel begins."""

    line: str
    clock: WorkingClock
    draw: Draw

    @property
    def steps(self) -> int:
        return self.draw.run.times.panels if self.draw.per_panel else 1

    def moment(self, step: int) -> float:
        return self.clock.wall_start(self.draw.start + step * self.draw.run.times.panel_time)

    def taken(self, steps: int) -> tuple[int, int]:
        """The placements and the loads in its first steps."""
        return (steps * self.draw.per_panel, 0) if self.draw.per_panel else (0, steps)

    def taken_by(self, moment: float) -> tuple[int, int]:
        return self.taken(bisect_right(range(self.steps), moment, key=self.moment))


class Stock:
    def __init__(self, work: Work, lines: Sequence[TimedLine]) -> None:
        self._work = work
        self._reels = [(timed.line.id, reel) for timed in lines for reel in line_reels(work, timed)]
        self.reels = [self._reel_need(line, reel) for line, reel in self._reels]
        self.splice_count = sum(reel.to_fetch - reel.fetch for reel in self.reels)
        of_part = defaultdict(list)
        for reel in self.reels:
            of_part[reel.part].append(reel)
        self.parts = [_part_need(work.parts[part], reels) for part, reels in sorted(of_part.items())]

    def splices(self) -> list[Splice]:
        each_reel = (self._splices(line, reel) for line, reel in self._reels if self._work.parts[reel.part].per_reel)
        return list(islice(heapq.merge(*each_reel, key=lambda splice: splice.at), MAX_SPLICES))

    def shortages(self) -> list[Shortage]:
        short = {each.part: each for each in self.parts if each.stock is not None and each.needed > each.stock}
        uses = defaultdict(list)
        for line, reel in self._reels:
            if reel.part in short:
                uses[reel.part] += self._uses(line, reel)
        found = []
        for part, own in uses.items():
            stock = short[part].stock or 0
            at, use = _first_short(self._work.parts[part], stock, own)
            run, needed = use.draw.run.planned, short[part].needed
            found.append(
                Shortage(part=part, needed=needed, stock=stock, order=run.order, line=use.line, side=run.side, at=at)
            )
        return sorted(found, key=lambda shortage: (shortage.at, shortage.part))

    def _uses(self, line: str, reel: Reel) -> list[Use]:
        return [Use(line, self._work.clocks[line], draw) for draw in reel.draws]

    def _reel_need(self, line: str, reel: Reel) -> ReelNeed:
        part = self._work.parts[reel.part]
        needed = need(part, reel.placements, reel.loads)
        splices = max(0, needed - 1) // part.per_reel if part.per_reel else 0
        return ReelNeed(
            line=line,
            part=reel.part,
            reel=reel.number,
            quantity=reel.placements,
            fetch=reel.fetch,
            needed_at=self._work.clocks[line].wall_start(reel.draws[0].start) if reel.fetch else 0.0,
            loads=reel.loads,
            needed=needed,
            to_fetch=reel.fetch + splices,
        )

    def _splices(self, line: str, reel: Reel) -> Iterator[Splice]:
        part, before = self._work.parts[reel.part], (0, 0)
        per_reel = supplied = part.per_reel or 0
        for use in self._uses(line, reel):
            while (step := _step_beyond(part, supplied, use, before)) < use.steps:
                run, (machine, bank, slot, _) = use.draw.run.planned, use.draw.feeder
                place = {"machine": machine, "bank": bank, "slot": slot}
                yield Splice(line=line, order=run.order, side=run.side, part=part.id, at=use.moment(step), **place)
                supplied += per_reel
            before = _together([before, use.taken(use.steps)])


def _part_need(part: Part, reels: Sequence[ReelNeed]) -> PartNeed:
    placements, loads = sum(reel.quantity for reel in reels), sum(reel.loads for reel in reels)
    return PartNeed(
        part=part.id,
        placements=placements,
        loads=loads,
        needed=need(part, placements, loads),
        to_fetch=sum(reel.to_fetch for reel in reels),
        stock=part.stock,
    )


def _together(amounts: Sequence[tuple[int, int]]) -> tuple[int, int]:
    return sum(placements for placements, _ in amounts), sum(loads for _, loads in amounts)


def _step_beyond(part: Part, supply: int, use: Use, before: tuple[int, int]) -> int:
    """The first step of a use that needs more than the supply, after what was taken before; `steps` if none does."""

    def lacking(step: int) -> bool:
        placements, loads = use.taken(step + 1)
        return need(part, before[0] + placements, before[1] + loads) > supply

    return bisect_left(range(use.steps), True, key=lacking) if lacking(use.steps - 1) else use.steps


def _first_short(part: Part, stock: int, uses: Sequence[Use]) -> tuple[float, Use]:
    """Lines draw on the stock at the same time, so this takes their steps in the order of the wall clock."""
    finished, under_way = (0, 0), list[Use]()
    starts = sorted(((use.moment(0), use) for use in uses), key=lambda start: start[0])
    for (_, begun), (until, _) in zip(starts, [*starts[1:], (math.inf, None)], strict=True):
        under_way.append(begun)
        if need(part, *_together([finished, *(use.taken(use.steps) for use in under_way)])) > stock:
            at, use = min(_shortfalls(part, stock, finished, under_way), key=lambda found: found[0])
            if at <= until:
                break
        over = [use.moment(use.steps - 1) <= until for use in under_way]
        finished = _together([finished, *(u.taken(u.steps) for u, ends in zip(under_way, over, strict=True) if ends)])
        under_way = [use for use, ends in zip(under_way, over, strict=True) if not ends]
    return at, use


def _shortfalls(part: Part, stock: int, finished: tuple[int, int], uses: Sequence[Use]) -> Iterator[tuple[float, Use]]:
    """For each of the uses under way, the first of its steps by which they have together taken more than the stock."""

    def lacking(moment: float) -> bool:
        return need(part, *_together([finished, *(use.taken_by(moment) for use in uses)])) > stock

    for use in reversed(uses):
        step = bisect_left(range(use.steps), True, key=lambda step: lacking(use.moment(step)))
        if step < use.steps:
            yield use.moment(step), use
