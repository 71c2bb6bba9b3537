"""How far each run of a plan has come at some moment: by the true counts where there are any, and else as planned."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from planning.factory import Side
from planning.factory.working_clock import AT_CLOSING
from planning.kinds.production_plan.breakdown import RunFigures
from planning.kinds.production_plan.line_clock import LineClock, RunTimes
from planning.kinds.production_plan.model import Done, Order, PlannedRun, ProductionPlanSolution
from planning.kinds.production_plan.work import Work


class OldPlan(NamedTuple):
    solution: ProductionPlanSolution
    runs: Sequence[RunFigures]
    """From its breakdown, which spares timing every program again."""


@dataclass
class RunProgress:
    line: str
    planned: PlannedRun
    times: RunTimes
    start: float
    """Of its first panel, on the wall clock."""
    made: int
    """Boards."""
    begun: bool

    @property
    def left(self) -> int:
        return self.planned.quantity - self.made


class Progress:
    def __init__(self, work: Work, old: OldPlan, elapsed: float, counts: Mapping[str, Done]) -> None:
        """`elapsed` is on the wall clock, and `counts` has the orders whose true counts are known."""
        self.work, self.elapsed, self._counts = work, elapsed, counts
        self.worked = {name: clock.working(elapsed) for name, clock in work.clocks.items()}
        self.runs: dict[str, list[RunProgress]] = {name: [] for name in work.lines}
        cycle_times = {(run.line, run.order, run.side): run.cycle_time for run in old.runs}
        for schedule in old.solution.lines:
            line, clock = schedule.line, LineClock(work, work.lines[schedule.line])
            for planned in schedule.runs:
                times = clock.run(planned, cycle_times[line, planned.order, planned.side])
                self.runs[line].append(self._as_planned(line, planned, times))
        in_first_panel = [run for runs in self.runs.values() for run in runs if run.begun and not run.made]
        self._of_side: dict[tuple[str, Side], list[RunProgress]] = defaultdict(list)
        for run in sorted((run for runs in self.runs.values() for run in runs), key=lambda run: run.start):
            self._of_side[run.planned.order, run.planned.side].append(run)
        for name in counts.keys() & work.orders.keys():
            self._fill(work.orders[name], counts[name])
        # No count can show a first panel that is under way. The plan is believed unless the line is behind it.
        for run in in_first_panel:
            run.begun |= not any(other.left for other in self.runs[run.line] if other.start < run.start)

    def done(self, order: Order) -> Done:
        def total(side: Side) -> int:
            return order.done.of(side) + sum(run.made for run in self._of_side[order.id, side])

        return self._counts.get(order.id) or Done(bottom=total("bottom"), top=total("top"))

    def begun(self, line: str) -> list[RunProgress]:
        """A line's runs up to the last that has begun."""
        runs = self.runs[line]
        return runs[: max((number for number, run in enumerate(runs, 1) if run.begun), default=0)]

    def _as_planned(self, line: str, planned: PlannedRun, times: RunTimes) -> RunProgress:
        running = self.worked[line] - times.start
        begun, made = running > AT_CLOSING, 0
        if begun:
            panels = int((running + AT_CLOSING) // times.panel_time) if times.panel_time else times.panels
            made = min(planned.quantity, panels * self.work.orders[planned.order].board.copies)
        return RunProgress(line, planned, times, self.work.clocks[line].wall_start(times.start), made, begun)

    def _fill(self, order: Order, done: Done) -> None:
        """A count fills its runs in planned order, but no line makes tops whose bottoms it has yet to make."""
        bottoms_left: dict[str, int] = {}
        for side in self.work.sides(order):
            count = max(0, done.of(side) - order.done.of(side))
            for run in self._of_side[order.id, side]:
                run.made = min(count, run.planned.quantity - bottoms_left.get(run.line, 0))
                run.begun, bottoms_left[run.line] = run.made > 0, run.left
                count -= run.made
