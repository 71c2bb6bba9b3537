"""The schedule that a person would make: after the frozen runs, each order as it falls due, with a set-up a run."""

from collections import Counter
from collections.abc import Mapping, Sequence

from planning.core.errors import Impossible, NoPlanFound, PlanningError
from planning.kinds.production_plan.auto.cycle_times import CycleTimes
from planning.kinds.production_plan.auto.instance import Instance, NumberedLine, OrderSide
from planning.kinds.production_plan.auto.plan import Plan, Run, SetUp
from planning.kinds.production_plan.auto.solution import frozen_set_ups
from planning.kinds.production_plan.model import Order

Shares = Mapping[str, Sequence[int]]
"""For some orders, how many boards of the last side each line builds."""


def by_due_date(instance: Instance) -> list[Order]:
    problem = instance.problem
    return sorted(instance.orders, key=lambda o: (o.due is None, problem.due_in(o) or 0, problem.release_in(o) or 0))


def run_time(times: CycleTimes, line: NumberedLine, run: Run) -> tuple[float, float]:
    """The seconds of its panels, and of a changeover that loads every reel."""
    own, cycle_time = line.line, run.program.cycle_time if run.program else times.expected(line, run.side)
    changeover = own.stop_time + own.feeder_time * len(run.side.product.parts) + own.product_change_time
    return run.panels * line.panel_time(run.side, cycle_time), changeover


class PlainSchedule:
    def __init__(self, times: CycleTimes) -> None:
        self._times, self._instance = times, times.instance
        self.plan = [frozen_set_ups(self._instance, line) for line in self._instance.lines]
        self.busy = [0.0] * len(self.plan)
        self.frozen: dict[OrderSide, Counter[int]] = {side: Counter() for side in self._instance.sides}
        """Boards on each line."""
        for line, set_ups in zip(self._instance.lines, self.plan, strict=True):
            for (run,) in (set_up.runs for set_up in set_ups):
                if not run.verbatim and not times.can_build(line, run.side):
                    raise self._unbuildable(run.side.order)
                self.busy[line.number] = self._end_after(line, [run])
                self.frozen[run.side][line.number] = run.quantity

    def complete(self, shares: Shares) -> Plan:
        """An order without shares goes whole to the first free line that has time for it."""
        for order in by_due_date(self._instance):
            sides = self._instance.sides_of[order.id]
            if order.id in shares:
                lots = {
                    line: [Run(side, min(boards, side.left)) for side in sides if boards]
                    for line, boards in zip(self._instance.lines, shares[order.id], strict=True)
                }
            else:
                lots = self._first_free(order, sides)
            for line, runs in lots.items():
                self.busy[line.number] = self._end_after(line, runs)
                self.plan[line.number] += [SetUp([run]) for run in runs]
        return self.plan

    def _first_free(self, order: Order, sides: Sequence[OrderSide]) -> dict[NumberedLine, list[Run]]:
        """A line with a frozen bottom owes as many tops. The rest goes to one line, which has frozen none of it."""
        lines, last = self._instance.lines, sides[-1]
        owed = {n: boards for n, boards in self.frozen[sides[0]].items() if n not in self.frozen[last]}
        rest = {side: side.left - self.frozen[side].total() - (side is last) * sum(owed.values()) for side in sides}
        lots = {lines[number]: [Run(last, boards)] for number, boards in owed.items()}
        if not all(self._times.can_build(line, last) for line in lots):
            raise self._unbuildable(order)
        rest = {side: boards for side, boards in rest.items() if boards > 0}
        ends = {}
        for line in sorted(lines if rest else [], key=lambda line: self._on_the_wall(line, self.busy[line.number])):
            is_open = order.split or not owed or line.number in owed
            if is_open and all(line.number not in self.frozen[s] and self._times.can_build(line, s) for s in rest):
                runs = [Run(side, boards + (side is last) * owed.get(line.number, 0)) for side, boards in rest.items()]
                ends[line] = max(0.0, self._end_after(line, runs) - line.time_limit), runs
                if not ends[line][0]:
                    break
        if rest and not ends:
            raise self._unbuildable(order)
        return lots | {line: ends[line][1] for line in sorted(ends, key=lambda line: ends[line][0])[:1]}

    def _end_after(self, line: NumberedLine, runs: Sequence[Run]) -> float:
        now = self.busy[line.number]
        for run in runs:
            production, changeover = run_time(self._times, line, run)
            now = max(now + changeover, line.clock.working(self._instance.problem.release_in(run.side.order) or 0))
            now += production
        return now

    @staticmethod
    def _on_the_wall(line: NumberedLine, working: float) -> float:
        return line.clock.wall_start(working) if working < line.clock.total else float("inf")

    def _unbuildable(self, order: Order) -> PlanningError:
        if self._times.all_proven:
            return Impossible(f"no line can hold the reels and nozzles of {order.id} with its layers in order")
        return NoPlanFound(f"no way to fit the reels of {order.id} on a line was found in the time")
