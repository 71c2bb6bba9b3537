"""A production plan as sheets."""

from collections.abc import Callable, Iterator, Sequence

from planning.core.kind import Cell, Table
from planning.kinds.placement.model import Program
from planning.kinds.placement.tables import PROGRAM_COLUMNS, SETUP_COLUMNS, program_rows, setup_rows
from planning.kinds.placement.task import Task
from planning.kinds.production_plan.breakdown import ProductionPlanBreakdown
from planning.kinds.production_plan.model import ProductionPlanProblem, ProductionPlanSolution
from planning.kinds.production_plan.work import Work

Problem = ProductionPlanProblem
Plan = ProductionPlanSolution
Figures = ProductionPlanBreakdown

RUN_COLUMNS = ("line", "order", "side")


def schedule(_: Problem, __: Plan, figures: Figures) -> Table:
    columns = ("quantity", "panels", "changeover_s", "feeder_loads", "start_s", "end_s", "starts_at", "ends_at")
    rows: list[list[Cell]] = [
        [
            *(run.line, run.order, run.side, run.quantity, run.panels),
            *(run.changeover.time, len(run.changeover.load), round(run.start, 1), round(run.end, 1)),
            *(moment.isoformat() if moment else None for moment in (run.starts_at, run.ends_at)),
            *(round(run.cycle_time, 3), run.bottleneck),
        ]
        for run in figures.runs
    ]
    return Table((*RUN_COLUMNS, *columns, "cycle_time_s", "bottleneck"), rows)


def changeovers(_: Problem, __: Plan, figures: Figures) -> Table:
    rows = [
        (run.line, run.order, run.side, action, feeder.machine, feeder.bank, feeder.slot, feeder.part)
        for run in figures.runs
        for action, feeders in (("unload", run.changeover.take_off), ("load", run.changeover.load))
        for feeder in feeders
    ]
    return Table((*RUN_COLUMNS, "action", "machine", "bank", "slot", "part"), rows)


def reels(_: Problem, __: Plan, figures: Figures) -> Table:
    rows = [(r.line, r.part, r.reel, r.quantity, r.fetch, round(r.needed_at, 1)) for r in figures.reels]
    return Table(("line", "part", "reel", "quantity", "fetch", "needed_at_s"), rows)


def setup(problem: Problem, plan: Plan, _: Figures) -> Table:
    return _for_each_program(problem, plan, SETUP_COLUMNS, setup_rows)


def program(problem: Problem, plan: Plan, _: Figures) -> Table:
    return _for_each_program(problem, plan, PROGRAM_COLUMNS, program_rows)


def _for_each_program(
    problem: Problem, plan: Plan, columns: Sequence[str], rows_of: Callable[[Task, Program], Iterator[list[Cell]]]
) -> Table:
    work = Work(problem)
    rows = [
        [line.line, run.order, run.side, machine.id, *row]
        for line in plan.lines
        for run in line.runs
        for machine, machine_program in zip(work.lines[line.line].machines, run.programs, strict=True)
        for row in rows_of(Task(machine, work.parts, work.placements[run.order, run.side]), machine_program)
    ]
    return Table((*RUN_COLUMNS, "machine", *columns), rows)
