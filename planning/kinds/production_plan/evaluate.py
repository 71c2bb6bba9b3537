"""Scores a production plan: the rules of `rules.py`, then each line's clock, then the cost."""

from itertools import islice

from planning.core.result import MAX_VIOLATIONS, Evaluation
from planning.factory import Line
from planning.kinds.placement.task import Task
from planning.kinds.placement.timing import breakdown
from planning.kinds.production_plan.breakdown import ProductionPlanBreakdown
from planning.kinds.production_plan.figures.totals import plan_figures
from planning.kinds.production_plan.line_clock import LineClock, TimedLine, TimedRun
from planning.kinds.production_plan.model import PlannedRun, ProductionPlanProblem, ProductionPlanSolution
from planning.kinds.production_plan.rules import lines_have_time, violations
from planning.kinds.production_plan.work import Work

Verdict = Evaluation[ProductionPlanBreakdown]


def evaluate(problem: ProductionPlanProblem, plan: ProductionPlanSolution) -> Verdict:
    work = Work.of(problem)
    if broken := list(islice(violations(work, plan), MAX_VIOLATIONS)):
        return Verdict.illegal(broken)
    lines = timed_lines(work, plan)
    if broken := list(lines_have_time(work, plan, {timed.line.id: timed.clock.now for timed in lines})):
        return Verdict.illegal(broken)
    figures = plan_figures(work, lines)
    return Verdict.legal(figures.makespan if problem.objective == "makespan" else figures.cost, figures)


def timed_lines(work: Work, plan: ProductionPlanSolution) -> list[TimedLine]:
    """Every line of the problem, followed through a plan whose programs are legal."""
    planned = {schedule.line: schedule.runs for schedule in plan.lines}
    earlier, timed, lines = work.timed, {}, []
    for line in work.problem.lines:
        clock, runs = LineClock(work, line), []
        for run in planned.get(line.id, []):
            key = work.run_key(line.id, run)
            if key not in timed:
                timed[key] = earlier.get(key) or (run, machine_times(work, line, run))
            _, times = timed[key]
            runs.append(TimedRun(run, times, clock.run(run, max(times.values()))))
        lines.append(TimedLine(line, runs, clock))
    work.timed = timed
    return lines


def machine_times(work: Work, line: Line, run: PlannedRun) -> dict[str, float]:
    placements = work.placements[run.order, run.side]
    return {
        machine.id: breakdown(Task(machine, work.parts, placements), program).total
        for machine, program in zip(line.machines, run.programs, strict=True)
    }
