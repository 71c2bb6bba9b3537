"""Scores a production plan: each line's clock, then the cost. The rules are in `rules.py`."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import islice

from planning.core.result import MAX_VIOLATIONS, Evaluation
from planning.factory import Feeder, Line, LoadedFeeder
from planning.kinds.placement.task import Task
from planning.kinds.placement.timing import breakdown
from planning.kinds.production_plan.model import (
    LateOrder,
    LineFigures,
    MachineFeeder,
    PlannedRun,
    ProductionPlanBreakdown,
    ProductionPlanProblem,
    ProductionPlanSolution,
    RunChangeover,
    RunFigures,
)
from planning.kinds.production_plan.reels import reel_needs
from planning.kinds.production_plan.rules import lines_have_time, violations
from planning.kinds.production_plan.work import Work, panels

Verdict = Evaluation[ProductionPlanBreakdown]
SetUp = Sequence[Sequence[Feeder]]
"""The feeders of each of a line's machines."""


def evaluate(problem: ProductionPlanProblem, plan: ProductionPlanSolution) -> Verdict:
    work = Work(problem)
    if broken := list(islice(violations(work, plan), MAX_VIOLATIONS)):
        return Verdict.illegal(broken)
    figures = plan_figures(work, plan)
    if broken := list(lines_have_time(work, plan, figures.lines)):
        return Verdict.illegal(broken)
    objective = figures.makespan if problem.objective == "makespan" else figures.line_cost + figures.late_cost
    return Verdict.legal(objective, figures)


def plan_figures(work: Work, plan: ProductionPlanSolution) -> ProductionPlanBreakdown:
    planned = defaultdict(list, {schedule.line: schedule.runs for schedule in plan.lines})
    clocks = {name: list(_clock(work, line, planned[name])) for name, line in work.lines.items()}
    runs = [run for clock in clocks.values() for run in clock]
    makespan = max((run.end for run in runs), default=0.0)
    lines = [_line_figures(line, planned[name], clocks[name], makespan) for name, line in work.lines.items()]
    late = list(_late_orders(work, runs))
    return ProductionPlanBreakdown(
        makespan=makespan,
        production_time=sum(line.production_time for line in lines),
        changeover_time=sum(line.changeover_time for line in lines),
        line_cost=sum(line.cost for line in lines),
        late_cost=sum(order.cost for order in late),
        stops=sum(bool(run.changeover.load) for run in runs),
        feeder_loads=sum(len(run.changeover.load) for run in runs),
        runs=runs,
        lines=lines,
        late_orders=late,
        reels=[need for name, line in work.lines.items() for need in reel_needs(line, planned[name], clocks[name])],
    )


def _clock(work: Work, line: Line, runs: Sequence[PlannedRun]) -> Iterator[RunFigures]:
    end = 0.0
    before: SetUp = [machine.loaded for machine in line.machines]
    for run in runs:
        after = [program.feeders for program in run.programs]
        changeover, before = _changeover(line, before, after), after
        placements = work.placements[run.order, run.side]
        times = {
            machine.id: breakdown(Task(machine, work.parts, placements), program).total
            for machine, program in zip(line.machines, run.programs, strict=True)
        }
        count = panels(work.orders[run.order], run.quantity)
        start = end + changeover.time
        end = start + count * (max(times.values()) + line.transfer_time)
        yield RunFigures(
            line=line.id,
            order=run.order,
            side=run.side,
            quantity=run.quantity,
            panels=count,
            changeover=changeover,
            start=start,
            end=end,
            starts_at=_on_calendar(work.problem.starts_at, start),
            ends_at=_on_calendar(work.problem.starts_at, end),
            cycle_time=max(times.values()),
            bottleneck=max(times, key=times.__getitem__),
            machine_times=times,
        )


def _changeover(line: Line, before: SetUp, after: SetUp) -> RunChangeover:
    """Moving a reel counts as loading it; taking one off is free."""
    load = _only_in(line, after, before)
    time = line.stop_time + line.feeder_time * len(load) if load else 0.0
    return RunChangeover(time=time, take_off=_only_in(line, before, after), load=load)


def _only_in(line: Line, one: SetUp, other: SetUp) -> list[MachineFeeder]:
    return [
        MachineFeeder(machine=machine.id, bank=bank, slot=slot, part=part)
        for machine, these, those in zip(line.machines, one, other, strict=True)
        for bank, slot, part in sorted({feeder.key for feeder in these} - {feeder.key for feeder in those})
    ]


def _on_calendar(start: datetime | None, seconds: float) -> datetime | None:
    try:
        return start + timedelta(seconds=round(seconds)) if start else None
    except OverflowError:
        return None


def _line_figures(
    line: Line, planned: Sequence[PlannedRun], clock: Sequence[RunFigures], makespan: float
) -> LineFigures:
    total = clock[-1].end if clock else 0.0
    last: SetUp = [p.feeders for p in planned[-1].programs] if planned else [m.loaded for m in line.machines]
    final = {}
    for machine, feeders in zip(line.machines, last, strict=True):
        locked = {feeder.key for feeder in machine.locked}
        final[machine.id] = [
            LoadedFeeder(bank=f.bank, slot=f.slot, part=f.part, locked=f.key in locked) for f in feeders
        ]
    return LineFigures(
        line=line.id,
        runs=len(clock),
        production_time=sum(run.end - run.start for run in clock),
        changeover_time=sum(run.changeover.time for run in clock),
        total_time=total,
        use=total and total / (line.available_time or makespan),
        cost=line.cost_per_hour * total / 3600,
        final_feeders=final,
    )


def _late_orders(work: Work, runs: Sequence[RunFigures]) -> Iterator[LateOrder]:
    finished = {run.order: run.end for run in sorted(runs, key=lambda run: run.end)}
    for name, end in finished.items():
        due = work.problem.due_in(work.orders[name])
        if due is not None and end > due:
            hours = (end - due) / 3600
            yield LateOrder(order=name, hours_late=hours, cost=hours * work.orders[name].late_cost_per_hour)
