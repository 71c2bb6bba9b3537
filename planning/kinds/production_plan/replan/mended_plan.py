"""Carrying on with the old plan, mended where it must be: a replan's start and its baseline."""

from collections.abc import Callable, Sequence

from planning.kinds.production_plan.evaluate import evaluate, machine_times
from planning.kinds.production_plan.frozen import frozen_faults, unknown_frozen_names
from planning.kinds.production_plan.line_clock import LineClock
from planning.kinds.production_plan.line_fit import LineFit
from planning.kinds.production_plan.model import (
    FrozenRun,
    FrozenSchedule,
    LineSchedule,
    ProductionPlanProblem,
    ProductionPlanSolution,
)
from planning.kinds.production_plan.rules import run_programs_are_legal
from planning.kinds.production_plan.work import Work

Plan = ProductionPlanSolution


def mended(problem: ProductionPlanProblem, plain_plan: Callable[[ProductionPlanProblem], Plan | None]) -> Plan | None:
    """The runs of `previous` that can stay, and after them all other work as `plain_plan` would do it.

    None if that gives no legal plan, as when someone has edited the problem since it was derived.
    """
    if problem.previous is None:
        return None
    staying = {each.line: [run for run in each.runs if run.stays] for each in problem.previous.lines}
    staying = {line: runs for line, runs in staying.items() if runs}
    plan = Plan(lines=[LineSchedule(line=line, runs=[run.planned() for run in runs]) for line, runs in staying.items()])
    if evaluate(problem, plan).feasible:
        return plan
    work = Work.of(problem)
    if any(line not in work.lines or run.order not in work.orders for line, runs in staying.items() for run in runs):
        return None
    frozen = [FrozenSchedule(line=line, runs=_in_time(work, line, runs)) for line, runs in staying.items()]
    rest = Work(problem.model_copy(update={"frozen": frozen, "previous": None}))
    fits = {name: LineFit(rest, line) for name, line in rest.lines.items()}
    if any(unknown_frozen_names(rest)) or frozen_faults(rest, fits):
        return None
    completed = plain_plan(rest.problem)
    return completed if completed and evaluate(problem, completed).feasible else None


def _in_time(work: Work, name: str, runs: Sequence[FrozenRun]) -> list[FrozenRun]:
    """Without the orders for which the line no longer has the time. A run without programs counts as taking none."""
    line = work.lines[name]
    if line.available_time is None:
        return list(runs)
    clock, frozen = LineClock(work, line), {run.order for run in work.frozen[name]}
    late = {
        run.order
        for run in (run.planned() for run in runs)
        if not any(run_programs_are_legal(work, name, run, ""))
        and clock.run(run, max(machine_times(work, line, run).values())).end > work.time_limit(line)
    }
    return [run for run in runs if run.order not in late - frozen]
