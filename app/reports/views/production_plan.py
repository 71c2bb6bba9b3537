"""The schedule, the machines' balance, and the sheets to work from."""

from markupsafe import Markup

from app.reports.blocks import (
    Entry,
    Fact,
    Section,
    View,
    flag,
    legend,
    note,
    sheet,
    titled,
)
from app.reports.charts.bars import Piece, bar
from app.reports.charts.colours import COPPER, GREEN
from app.reports.charts.gantt import Gantt, numbered
from app.reports.clock import Clock
from app.reports.sheets import page as sheets
from app.reports.wording import counted, duration, listed, number, percent
from planning.core.result import Result
from planning.kinds.production_plan.breakdown import ProductionPlanBreakdown
from planning.kinds.production_plan.model import ProductionPlanProblem, ProductionPlanSolution


def view(problem: ProductionPlanProblem, result: Result[ProductionPlanSolution, ProductionPlanBreakdown]) -> View:
    figures = result.breakdown
    clock = Clock(problem.starts_at, figures.makespan)
    gantt = Gantt(problem, figures, clock)
    sections = [
        Section(
            "Schedule",
            gantt.by_line() + _lines(problem, figures),
            f"{clock.note} A bar too short for its order shows the run's number.",
        ),
        Section("Machine balance", _balance(problem, figures), "Each machine's work while its line produces."),
        Section("Runs", _runs(figures, clock)),
        *sheets.sections(problem, result),
    ]
    if due_dates := gantt.by_order():
        sections.insert(1, Section("Due dates", due_dates))
    by_cost = problem.objective == "cost"
    facts = [
        Fact("Makespan", duration(figures.makespan))
        if by_cost
        else Fact("Cost of the lines", number(figures.line_cost)),
        Fact("Runs", number(len(figures.runs))),
        Fact("Changeovers", number(figures.stops)),
        Fact("Feeder loads", number(figures.feeder_loads)),
        Fact("Time in changeovers", duration(figures.changeover_time)),
        Fact("Late orders", number(len(figures.late_orders))),
    ]
    if figures.late_orders:
        facts.append(Fact("Cost of lateness", number(figures.late_cost)))
    subject = f"{counted(len(problem.orders), 'order')} on {counted(len(problem.lines), 'line')}"
    measure = "Total cost" if by_cost else "Makespan"
    return View("Production plan", subject, measure, facts, sections, _lateness(figures))


def _lateness(figures: ProductionPlanBreakdown) -> list[str]:
    worst_first = sorted(figures.late_orders, key=lambda order: -order.hours_late)
    late = [f"{order.order} by {duration(3600 * order.hours_late)}" for order in worst_first]
    return [f"Late: {listed(late, 6)}."] if late else []


def _lines(problem: ProductionPlanProblem, figures: ProductionPlanBreakdown) -> Markup:
    at_hand = {line.id: line.available_time or figures.makespan for line in problem.lines}
    rows = (
        (
            line.line,
            bar([Piece(line.production_time, GREEN), Piece(line.changeover_time, COPPER)], figures.makespan),
            duration(line.production_time),
            duration(line.changeover_time),
            f"{percent(line.use)} of {duration(at_hand[line.line])}",
            line.runs,
            line.cost,
        )
        for line in figures.lines
    )
    columns = ["Line", "", ">Production", ">Changeovers", ">Use", ">Runs", ">Cost"]
    return sheet(columns, rows) + legend({"Production": GREEN, "Changeovers": COPPER})


def _balance(problem: ProductionPlanProblem, figures: ProductionPlanBreakdown) -> Markup:
    rows: list[tuple[Entry, ...]] = []
    for line in problem.lines:
        runs = [run for run in figures.runs if run.line == line.id]
        producing = sum(run.end - run.start for run in runs)
        for machine in line.machines if producing else ():
            busy = sum(run.panels * run.machine_times[machine.id] for run in runs)
            slowest = f"{sum(run.bottleneck == machine.id for run in runs):,} of {counted(len(runs), 'run')}"
            rows.append((line.id, machine.id, bar([Piece(busy)], producing), percent(busy / producing), slowest))
    return sheet(["Line", "Machine", "", ">Busy", ">Slowest in"], rows)


def _runs(figures: ProductionPlanBreakdown, clock: Clock) -> Markup:
    late = {order.order for order in figures.late_orders}
    columns = ["Run", "Order", "Side", ">Boards", ">Loads", ">Starts", ">Ends", ">Cycle time", "Slowest machine"]
    rows: dict[str, list[tuple[Entry, ...]]] = {}
    for _, position, run in numbered(figures.runs):
        order = run.order + " " + flag("late") if run.order in late else run.order
        times = clock.moment(run.start), clock.moment(run.end), duration(run.cycle_time)
        row = position, order, run.side, run.quantity, len(run.changeover.load), *times, run.bottleneck
        rows.setdefault(run.line, []).append(row)
    return Markup().join(titled(line, sheet(columns, runs)) for line, runs in rows.items()) or note("None.")
