"""Carrying on with the old plan, mended where it must be: a replan's start and its baseline."""

from collections.abc import Callable, Iterable, Sequence

from planning.factory.working_clock import AT_CLOSING
from planning.kinds.production_plan import rules
from planning.kinds.production_plan.evaluate import evaluate, timed_lines
from planning.kinds.production_plan.frozen import frozen_faults, unknown_frozen_names
from planning.kinds.production_plan.line_clock import TimedLine
from planning.kinds.production_plan.line_fit import LineFit
from planning.kinds.production_plan.model import (
    FrozenRun,
    FrozenSchedule,
    LineSchedule,
    ProductionPlanProblem,
    ProductionPlanSolution,
)
from planning.kinds.production_plan.work import Work

Plan = ProductionPlanSolution


def mended(problem: ProductionPlanProblem, plain_plan: Callable[[ProductionPlanProblem], Plan | None]) -> Plan | None:
    """The runs of `previous` that can stay, and after them all other work as `plain_plan` would do it.

    None if that gives no legal plan, as when someone has edited the problem since it was derived.
    """
    if problem.previous is None:
        return None
    work = Work.of(problem)
    staying = [(each.line, [run for run in each.runs if run.stays]) for each in problem.previous.lines]
    staying = [(line, runs) for line, runs in staying if runs]
    programmed = _plan((line, [run for run in runs if run.programs]) for line, runs in staying)
    checks = rules.names_are_known, rules.exchanges_are_possible, rules.programs_are_legal
    if any(any(check(work, programmed)) for check in checks):
        return None
    # `work` remembers these programs as legal and timed, which spares every evaluation below nearly all its time.
    late = {order for timed in timed_lines(work, programmed) for order in _out_of_time(work, timed)}
    if not any(rules.orders_are_built(work, programmed)) and evaluate(problem, programmed).feasible:
        return programmed
    kept = [FrozenSchedule(line=line, runs=[r for r in runs if (line, r.order) not in late]) for line, runs in staying]
    if not _can_be_completed(problem, kept):
        return None
    completed = plain_plan(problem.model_copy(update={"frozen": kept, "previous": None}))
    return completed if completed and evaluate(problem, completed).feasible else None


def _plan(lines: Iterable[tuple[str, Sequence[FrozenRun]]]) -> Plan:
    return Plan(lines=[LineSchedule(line=line, runs=[run.planned() for run in runs]) for line, runs in lines])


def _out_of_time(work: Work, timed: TimedLine) -> set[tuple[str, str]]:
    """The line, with each order that it no longer has the time for and need not keep."""
    late = {run.planned.order for run in timed.runs if run.times.end > work.time_limit(timed.line) + AT_CLOSING}
    return {(timed.line.id, order) for order in late - {run.order for run in work.frozen[timed.line.id]}}


def _can_be_completed(problem: ProductionPlanProblem, kept: Sequence[FrozenSchedule]) -> bool:
    """The programs are checked already, so they are left out."""
    bare = [
        FrozenSchedule(line=each.line, runs=[run.model_copy(update={"programs": None}) for run in each.runs])
        for each in kept
    ]
    work = Work(problem.model_copy(update={"frozen": bare}))
    fits = {name: LineFit(work, line) for name, line in work.lines.items()}
    return not (any(unknown_frozen_names(work)) or frozen_faults(work, fits))
