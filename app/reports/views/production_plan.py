"""The schedule, the machines' balance, the reels to fetch, and a changeover sheet for each run."""

from collections import defaultdict
from typing import Literal

from markupsafe import Markup

from app.reports.blocks import (
    TICK_BOX,
    Entry,
    Fact,
    Section,
    View,
    flag,
    handout,
    handouts,
    legend,
    note,
    sheet,
    side_by_side,
    titled,
)
from app.reports.charts.bars import Piece, bar
from app.reports.charts.colours import COPPER, GREEN
from app.reports.charts.gantt import Gantt, NumberedRun, numbered
from app.reports.clock import Clock
from app.reports.markup import tag
from app.reports.wording import counted, duration, listed, number, percent
from planning.core.result import Result
from planning.kinds.production_plan.breakdown import MachineFeeder, ProductionPlanBreakdown
from planning.kinds.production_plan.model import ProductionPlanProblem, ProductionPlanSolution


def view(problem: ProductionPlanProblem, result: Result[ProductionPlanSolution, ProductionPlanBreakdown]) -> View:
    figures = result.breakdown
    clock = Clock(problem.starts_at, figures.makespan)
    gantt = Gantt(problem, figures, clock)
    run_sheets = (_run_sheet(each, clock) for each in numbered(figures.runs))
    sections = [
        Section(
            "Schedule",
            gantt.by_line() + _lines(problem, figures),
            f"{clock.note} A bar too short for its order shows the run's number.",
        ),
        Section("Machine balance", _balance(problem, figures), "Each machine's work while its line produces."),
        Section("Runs", _runs(figures, clock)),
        Section("Reels to fetch", _reels(figures, clock), "The counts allow nothing for waste.", handout=True),
        Section("Changeover sheets", handouts(run_sheets, len(figures.runs)), handout=True),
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


def _reels(figures: ProductionPlanBreakdown, clock: Clock) -> Markup:
    rows: dict[str, list[tuple[Entry, ...]]] = {}
    for need in sorted(figures.reels, key=lambda need: (need.needed_at, need.part, need.reel)):
        if need.fetch:
            part = need.part if need.reel == 1 else f"{need.part} (reel {need.reel})"
            rows.setdefault(need.line, []).append((TICK_BOX, part, need.quantity, clock.moment(need.needed_at)))
    sheets = (
        handout(line, counted(len(reels), "reel"), sheet(["", f"Part for {line}", ">Must hold", ">Needed at"], reels))
        for line, reels in sorted(rows.items())
    )
    return handouts(sheets, len(rows))


def _run_sheet(each: NumberedRun, clock: Clock) -> Markup:
    anchor, position, run = each
    change = run.changeover
    pace = ", ".join(f"{machine} {duration(time)}" for machine, time in run.machine_times.items())
    work = f"{counted(run.quantity, 'board')} from {clock.moment(run.start)} to {clock.moment(run.end)}."
    content = [tag("p", f"{work} Cycle times: {pace}.", id=anchor, class_="note")]
    for machine in run.machine_times:
        if any(feeder.machine == machine for feeder in (*change.take_off, *change.load)):
            content.append(side_by_side(_feeders("Take off", machine, each), _feeders("Load", machine, each)))
    summary = f"take off {len(change.take_off):,}, load {len(change.load):,}" if len(content) > 1 else "no change"
    when = clock.moment(max(0, run.start - change.time))
    return handout(f"{run.line}, run {position}: {run.order}, {run.side}", f"{when} · {summary}", content)


def _feeders(action: Literal["Take off", "Load"], machine: str, each: NumberedRun) -> Markup:
    """A reel that only moves says so, which saves a walk to the store."""
    off, on = each.run.changeover.take_off, each.run.changeover.load
    feeders, opposite, direction = (on, off, "from") if action == "Load" else (off, on, "to")
    # The nth reel of a part to come off is the nth to go on, so that no reel is sent to two places.
    other_places: dict[str, list[MachineFeeder]] = defaultdict(list)
    for feeder in reversed(opposite):
        other_places[feeder.part].append(feeder)
    rows = []
    for feeder in feeders:
        part = feeder.part
        if other_places[part]:
            other = other_places[part].pop()
            elsewhere = "" if other.machine == machine else f"{other.machine} "
            part += " " + tag("small", f"moves {direction} {elsewhere}{other.bank} {other.slot}")
        if feeder.machine == machine:
            rows.append((TICK_BOX, f"{feeder.bank}\xa0{feeder.slot}", part))
    # The head of a table is repeated on each page, so it says where a loose page belongs.
    columns = ["", action, f"{machine}, run {each.position}"]
    return sheet(columns, rows, empty=f"Nothing to {action.lower()} on {machine}.")
