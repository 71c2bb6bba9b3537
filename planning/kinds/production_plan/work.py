"""A production plan's problem with its references looked up."""

import math
from collections import Counter
from functools import cached_property
from typing import ClassVar
from weakref import WeakValueDictionary

from planning.factory import Line, Machine, PanelPlacement, Side
from planning.factory.board import SIDES
from planning.factory.working_clock import WorkingClock
from planning.kinds.production_plan.model import FrozenRun, Order, PlannedRun, ProductionPlanProblem

RunKey = tuple[str | int, ...]


class Work:
    _in_use: ClassVar[WeakValueDictionary[int, "Work"]] = WeakValueDictionary()

    def __init__(self, problem: ProductionPlanProblem) -> None:
        self.problem = problem
        self.parts = {part.id: part for part in problem.parts}
        self.orders = {order.id: order for order in problem.orders}
        self.lines = {line.id: line for line in problem.lines}
        self.machines: list[Machine] = [machine for line in problem.lines for machine in line.machines]
        self.frozen: dict[str, list[FrozenRun]] = {name: [] for name in self.lines}
        self.frozen |= {schedule.line: schedule.runs for schedule in problem.frozen}
        self.timed: dict[RunKey, tuple[PlannedRun, dict[str, float]]] = {}
        """The runs of the plan evaluated last, whose programs are legal, with each machine's time."""

    @classmethod
    def of(cls, problem: ProductionPlanProblem) -> "Work":
        """The one that is in use for this very problem, if any: a solve offers many plans, and looks it up once."""
        return cls._in_use.get(id(problem)) or cls._in_use.setdefault(id(problem), cls(problem))

    @cached_property
    def machine_parts(self) -> set[str]:
        """The parts that are not left for hand placement."""
        return {part.id for part in self.problem.parts if any(machine.can_place(part) for machine in self.machines)}

    @cached_property
    def fitted(self) -> dict[tuple[str, Side], Counter[str]]:
        """How many of each part are fitted on each side of one board of each order, by machine or by hand."""
        return {
            (order.id, side): Counter([p.part for p in order.board.placements if p.side == side and p.fit])
            for order in self.problem.orders
            for side in SIDES
        }

    @cached_property
    def counts(self) -> dict[tuple[str, Side], dict[str, int]]:
        """How many of each part the machines place on each side of one panel of each order."""
        counts = {}
        for (order, side), fitted in self.fitted.items():
            copies = self.orders[order].board.copies
            counts[order, side] = {part: n * copies for part, n in fitted.items() if part in self.machine_parts}
        return counts

    @cached_property
    def placements(self) -> dict[tuple[str, Side], list[PanelPlacement]]:
        """What the machines place on each side of each order. Equal sides share one list."""
        lists: dict[tuple[PanelPlacement, ...], list[PanelPlacement]] = {}
        placements = {}
        for (order, side), counts in self.counts.items():
            fitted = self.orders[order].board.panel_placements(side) if counts else []
            own = [placement for placement in fitted if placement.part in counts]
            placements[order, side] = lists.setdefault(tuple(own), own)
        return placements

    @cached_property
    def clocks(self) -> dict[str, WorkingClock]:
        return {line.id: WorkingClock(line.calendar, self.problem.starts_at) for line in self.problem.lines}

    def sides_with_work(self, order: Order) -> list[Side]:
        """The sides on which a machine places something, the bottom first."""
        return [side for side in SIDES if self.counts[order.id, side]]

    def left(self, order: Order, side: Side) -> int:
        """The boards whose side is still to be run."""
        return order.quantity - order.done.of(side) if self.counts[order.id, side] else 0

    def sides(self, order: Order) -> list[Side]:
        """The sides with boards left, the bottom first."""
        return [side for side in SIDES if self.left(order, side)]

    def allowed_lines(self, order: Order) -> list[Line]:
        return [line for line in self.problem.lines if not order.lines or line.id in order.lines]

    def time_limit(self, line: Line) -> float:
        """The working seconds that a line has."""
        return min(self.clocks[line.id].total, math.inf if line.available_time is None else line.available_time)

    def released(self, line: Line, order: Order) -> float:
        """The line's working time when the order is released."""
        return self.clocks[line.id].working(self.problem.release_in(order))

    def process_time(self, line: Line, old: str | None, new: str | None) -> float:
        if old is None or new is None or old == new:
            return 0.0
        times = self._process_times[line.id]
        return max(times.get(entry, 0.0) for entry in ((old, new), (old, None), (None, new), (None, None)))

    def run_key(self, line: str, run: PlannedRun) -> RunKey:
        """The same for runs that put the very same programs to the same use."""
        return line, id(self.placements[run.order, run.side]), *map(id, run.programs)

    @cached_property
    def _process_times(self) -> dict[str, dict[tuple[str | None, str | None], float]]:
        return {
            line.id: {(c.old, c.new): c.time for c in sorted(line.process_changes, key=lambda change: change.time)}
            for line in self.problem.lines
        }


def panels(order: Order, quantity: int) -> int:
    return -(-quantity // order.board.copies)
