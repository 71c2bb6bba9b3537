"""The reels that a line picks from, and how many parts each must hold."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count

from planning.factory import Feeder, Line
from planning.kinds.production_plan.model import PlannedRun, ReelNeed, RunFigures

Reel = tuple[str, int]
"""A part, and the number of one of its reels."""
Place = tuple[int, str, int, str]
"""A machine's index, a bank, a slot and the part there."""


def reel_needs(line: Line, planned: Sequence[PlannedRun], clock: Sequence[RunFigures]) -> Iterator[ReelNeed]:
    mounted = _numbered([machine.loaded for machine in line.machines], {})
    at_first = set(mounted.values())
    needed_at = dict.fromkeys(mounted.values(), 0.0)
    used: Counter[Reel] = Counter()
    for run, figures in zip(planned, clock, strict=True):
        mounted = _numbered([program.feeders for program in run.programs], mounted)
        for reel in mounted.values():
            needed_at.setdefault(reel, figures.start - figures.changeover.time)
        reel_at = {place[:3]: reel for place, reel in mounted.items()}
        for index, program in enumerate(run.programs):
            for cycle in program.cycles:
                for pick in cycle.picks:
                    used[reel_at[index, pick.bank, pick.slot]] += figures.panels
    for reel, time in needed_at.items():
        if used[reel] or reel not in at_first:
            part, number = reel
            fetch = reel not in at_first
            yield ReelNeed(line=line.id, part=part, reel=number, quantity=used[reel], fetch=fetch, needed_at=time)


def _numbered(set_up: Sequence[Sequence[Feeder]], before: dict[Place, Reel]) -> dict[Place, Reel]:
    """A reel that stays keeps its number; one that is loaded takes the lowest that is not on the line."""
    places = [(index, *feeder.key) for index, feeders in enumerate(set_up) for feeder in feeders]
    mounted = {place: before[place] for place in places if place in before}
    on_line = set(mounted.values())
    for place in places:
        if place not in mounted:
            mounted[place] = next((place[3], n) for n in count(1) if (place[3], n) not in on_line)
            on_line.add(mounted[place])
    return mounted
