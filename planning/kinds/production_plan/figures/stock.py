"""What a plan takes from the stores: reels to fetch, splices and shortages. None of it changes the objective."""

import heapq
import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, islice
from operator import attrgetter, itemgetter

from planning.factory import Part
from planning.factory.working_clock import WorkingClock
from planning.kinds.production_plan.breakdown import MAX_SPLICES, PartNeed, ReelNeed, Shortage, Splice
from planning.kinds.production_plan.figures.reels import Draw, Reel, line_reels
from planning.kinds.production_plan.line_clock import TimedLine
from planning.kinds.production_plan.work import Work


def need(part: Part, placements: int, loads: int) -> int:
    """A millionth of a part is put down to floating point, and not rounded up."""
    return placements + math.ceil(placements * part.attrition - 1e-6) + part.leader * loads


Amount = tuple[int, int]
"""Placements and loads."""


class Use:
    """A draw as steps on the wall clock: one for a load, and for a run one as each panel begins."""

    def __init__(self, line: str, clock: WorkingClock, draw: Draw) -> None:
        self.line, self.draw, self._clock = line, draw, clock
        self.steps = draw.run.times.panels if draw.per_panel else 1
        self.first, self.last, self.whole = self.moment(0), self.moment(self.steps - 1), self.taken(self.steps)

    def moment(self, step: int) -> float:
        return self._clock.wall_start(self.draw.start + step * self.draw.run.times.panel_time)

    def taken(self, steps: int) -> Amount:
        return (steps * self.draw.per_panel, 0) if self.draw.per_panel else (0, steps)

    def taken_by(self, moment: float) -> Amount:
        if not self.first <= moment < self.last:
            return self.whole if moment >= self.last else (0, 0)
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
        spliced = (each for each, needs in zip(self._reels, self.reels, strict=True) if needs.to_fetch > needs.fetch)
        each_reel = (self._splices(line, reel) for line, reel in spliced)
        return list(islice(heapq.merge(*each_reel, key=lambda splice: splice.at), MAX_SPLICES))

    def shortages(self) -> list[Shortage]:
        short = {each.part: each for each in self.parts if each.stock is not None and each.needed > each.stock}
        uses: dict[str, list[Use]] = defaultdict(list)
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
            before = _together([before, use.whole])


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


def _together(amounts: Sequence[Amount]) -> Amount:
    return sum(placements for placements, _ in amounts), sum(loads for _, loads in amounts)


def _step_beyond(part: Part, supply: int, use: Use, before: Amount) -> int:
    """The first step of a use that needs more than the supply, after what was taken before; `steps` if none does."""

    def lacking(step: int) -> bool:
        placements, loads = use.taken(step + 1)
        return need(part, before[0] + placements, before[1] + loads) > supply

    return bisect_left(range(use.steps), True, key=lacking) if lacking(use.steps - 1) else use.steps


def _first_short(part: Part, stock: int, uses: Sequence[Use]) -> tuple[float, Use]:
    """Lines draw on the stock at the same time, so this takes their steps in the order of the wall clock."""

    def lacking(before: Amount, under_way: Iterable[Amount]) -> bool:
        return need(part, *_together([before, *under_way])) > stock

    def turning_point(key: Callable[[Use], float]) -> float:
        """The moment at which the stock would run out if each use took all its parts at that key."""
        ordered = sorted(uses, key=key)
        totals = list(accumulate((use.whole for use in ordered), lambda a, b: (a[0] + b[0], a[1] + b[1])))
        return key(ordered[bisect_left(totals, True, key=lambda total: lacking(total, ()))])

    earliest, latest = turning_point(attrgetter("first")), turning_point(attrgetter("last"))
    finished = _together([use.whole for use in uses if use.last < earliest])
    under_way = [use for use in uses if use.last >= earliest and use.first <= latest]

    def first_lack(use: Use) -> float:
        def short(step: int) -> bool:
            return lacking(finished, (other.taken_by(use.moment(step)) for other in under_way))

        return use.moment(bisect_left(range(use.steps), True, key=short)) if short(use.steps - 1) else math.inf

    # Of two that go short at one moment, it is the later in the plan.
    return min(((first_lack(use), use) for use in reversed(under_way)), key=itemgetter(0))
