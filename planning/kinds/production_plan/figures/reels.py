"""Follows the physical reels of a line: which is in each feeder, and what is taken from it."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from planning.kinds.placement.model import Program
from planning.kinds.production_plan.line_clock import Cart, Kit, LineClock, Mounted, TimedLine, TimedRun
from planning.kinds.production_plan.work import Work


class Draw(NamedTuple):
    """A run takes parts from a reel. With none for a panel, the reel is put on a feeder for that run."""

    run: TimedRun
    feeder: Mounted
    start: float
    """In working seconds."""
    per_panel: int


@dataclass
class Reel:
    part: str
    number: int
    fetch: bool
    free_from: float | None = None
    """The working time at which it came off its feeder; None while it is on one."""
    draws: list[Draw] = field(default_factory=list)
    placements: int = 0
    loads: int = 0


def line_reels(work: Work, timed: TimedLine) -> list[Reel]:
    """Those that the plan loads or picks from."""
    reels = _Reels(work, LineClock(work, timed.line))
    for run in timed.runs:
        for kit in run.times.kits:
            reels.exchange(run, kit)
        reels.change_over(run)
        for machine, program in zip(timed.line.machines, run.planned.programs, strict=True):
            reels.pick(run, machine.id, program)
    return [reel for own in reels.of_part.values() for reel in own if reel.draws]


class _Reels:
    def __init__(self, work: Work, at_first: LineClock) -> None:
        self._parts = work.parts
        self.of_part: dict[str, list[Reel]] = defaultdict(list)
        self._on_line = {feeder: self._take(feeder[3], 0.0, fetch=False) for feeder in sorted(at_first.loaded)}
        self._on_spare: dict[Cart, dict[Mounted, Reel]] = {
            cart: {feeder: self._take(feeder[3], 0.0, fetch=False) for feeder in sorted(feeders)}
            for cart, feeders in at_first.spares.items()
        }

    def exchange(self, run: TimedRun, kit: Kit) -> None:
        spare = self._on_spare[kit.cart]
        for feeder in kit.take_off:
            spare.pop(feeder).free_from = kit.start
        for feeder in sorted(kit.load):
            spare[feeder] = self._load(run, feeder, kit.start)
        coming_off = [feeder for feeder in self._on_line if feeder[:2] == kit.cart]
        self._on_spare[kit.cart] = {feeder: self._on_line.pop(feeder) for feeder in coming_off}
        self._on_line |= spare

    def change_over(self, run: TimedRun) -> None:
        for feeder in run.times.take_off:
            self._on_line.pop(feeder).free_from = run.times.changeover_start
        for feeder in sorted(run.times.load):
            self._on_line[feeder] = self._load(run, feeder, run.times.changeover_start)

    def pick(self, run: TimedRun, machine: str, program: Program) -> None:
        picks = Counter([(pick.bank, pick.slot) for cycle in program.cycles for pick in cycle.picks])
        for feeder in program.feeders:
            if count := picks.get((feeder.bank, feeder.slot)):
                mounted = machine, feeder.bank, feeder.slot, feeder.part
                reel = self._on_line[mounted]
                reel.draws.append(Draw(run, mounted, run.times.start, count))
                reel.placements += count * run.times.panels

    def _load(self, run: TimedRun, feeder: Mounted, when: float) -> Reel:
        reel = self._take(feeder[3], when, fetch=True)
        reel.draws.append(Draw(run, feeder, when, 0))
        reel.loads += 1
        return reel

    def _take(self, part: str, when: float, fetch: bool) -> Reel:
        """The first reel that is free by then, or else another. A single reel is taken from wherever it is."""
        own = self.of_part[part]
        for reel in own:
            if (reel.free_from is not None and reel.free_from <= when) or (
                part in self._parts and self._parts[part].single_reel
            ):
                reel.free_from = None
                return reel
        own.append(Reel(part, len(own) + 1, fetch))
        return own[-1]
