"""A production plan as sheets."""

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from operator import attrgetter
from typing import TypeVar

from planning.core.kind import Cell, Table
from planning.kinds.placement.model import Program
from planning.kinds.placement.tables import PROGRAM_COLUMNS, SETUP_COLUMNS, program_rows, setup_rows
from planning.kinds.placement.task import Task
from planning.kinds.production_plan.breakdown import CartExchange, ProductionPlanBreakdown, RunChangeover
from planning.kinds.production_plan.model import ProductionPlanProblem, ProductionPlanSolution
from planning.kinds.production_plan.work import Work

Problem = ProductionPlanProblem
Plan = ProductionPlanSolution
Figures = ProductionPlanBreakdown
T = TypeVar("T")

RUN_COLUMNS = ("line", "order", "side")
ACTION_COLUMNS = ("action", "machine", "bank", "slot", "part")


def schedule(_: Problem, __: Plan, figures: Figures) -> Table:
    return _table(
        figures.runs,
        *RUN_COLUMNS,
        "quantity",
        "panels",
        changeover_s=lambda run: run.changeover.time,
        feeder_loads=lambda run: len(run.changeover.load),
        start_s=lambda run: round(run.start, 1),
        end_s=lambda run: round(run.end, 1),
        starts_at=lambda run: _written(run.starts_at),
        ends_at=lambda run: _written(run.ends_at),
        cycle_time_s=lambda run: round(run.cycle_time, 3),
        bottleneck=lambda run: run.bottleneck,
        panel_time_s=lambda run: round(run.panel_time, 3),
        process=lambda run: run.process,
        wait_for_kitting_s=lambda run: round(run.wait_for_kitting, 1),
        changeover_start_s=lambda run: round(run.changeover_start, 1),
        exchanges=lambda run: len(run.changeover.exchanges),
        feeder_work_s=lambda run: run.changeover.feeder_work,
        process_change_s=lambda run: run.changeover.process_change,
        product_change_s=lambda run: run.changeover.product_change,
        wait_for_release_s=lambda run: round(run.wait_for_release, 1),
    )


def orders(problem: Problem, _: Plan, figures: Figures) -> Table:
    due = {order.id: _written(order.due) for order in problem.orders}
    late = {each.order: (round(each.hours_late, 3), round(each.cost, 2), each.cause) for each in figures.late_orders}
    rows = [
        (each.order, round(each.end, 1), _written(each.ends_at), due[each.order], *late.get(each.order, (0, 0, None)))
        for each in figures.orders
    ]
    return Table(("order", "end_s", "ends_at", "due", "hours_late", "late_cost", "cause"), rows)


def changeovers(_: Problem, __: Plan, figures: Figures) -> Table:
    rows: list[Sequence[Cell]] = []
    for run in figures.runs:
        which, change = (run.line, run.order, run.side), run.changeover
        rows += [(*which, "exchange", cart.machine, cart.bank, None, None) for cart in change.exchanges]
        rows += [(*which, *action) for action in _actions(change)]
    return Table((*RUN_COLUMNS, *ACTION_COLUMNS), rows)


def kitting(_: Problem, __: Plan, figures: Figures) -> Table:
    rows = [
        (run.line, run.order, run.side, *action, round(cart.start, 1), round(cart.end, 1))
        for run in figures.runs
        for cart in run.changeover.exchanges
        for action in _actions(cart)
    ]
    return Table((*RUN_COLUMNS, *ACTION_COLUMNS, "start_s", "end_s"), rows)


def reels(_: Problem, __: Plan, figures: Figures) -> Table:
    return _table(
        figures.reels,
        *("line", "part", "reel", "quantity", "fetch"),
        needed_at_s=lambda reel: round(reel.needed_at, 1),
        needed=lambda reel: reel.needed,
        to_fetch=lambda reel: reel.to_fetch,
    )


def parts(_: Problem, __: Plan, figures: Figures) -> Table:
    return _table(figures.parts, "part", "placements", "loads", "needed", "to_fetch", "stock")


def splices(_: Problem, __: Plan, figures: Figures) -> Table:
    place = "machine", "bank", "slot", "part"
    return _table(figures.splices, *RUN_COLUMNS, *place, at_s=lambda splice: round(splice.at, 1))


def shortages(_: Problem, __: Plan, figures: Figures) -> Table:
    return _table(figures.shortages, "part", "needed", "stock", *RUN_COLUMNS, at_s=lambda each: round(each.at, 1))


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


def _table(entries: Sequence[T], *fields: str, **columns: Callable[[T], Cell]) -> Table:
    """A row for each entry: some fields as they are, and then further columns."""
    cells: list[Callable[[T], Cell]] = [*map(attrgetter, fields), *columns.values()]
    return Table((*fields, *columns), [[cell(entry) for cell in cells] for entry in entries])


def _actions(change: RunChangeover | CartExchange) -> Iterator[tuple[Cell, ...]]:
    for action, feeders in (("unload", change.take_off), ("load", change.load)):
        yield from ((action, feeder.machine, *feeder.key) for feeder in feeders)


def _written(moment: datetime | None) -> str | None:
    return moment.isoformat() if moment else None
