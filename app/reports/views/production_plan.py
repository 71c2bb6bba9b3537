"""What goes wrong and why, the schedule, the bottlenecks, and the sheets to work from."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from markupsafe import Markup

from app.reports.blocks import Entry, Fact, Section, View, flag, legend, note, sheet, titled
from app.reports.charts.bars import Piece, bar
from app.reports.charts.colours import COPPER, GREEN, GREY
from app.reports.charts.gantt import Gantt, numbered
from app.reports.clock import LineClocks
from app.reports.markup import tag
from app.reports.sheets import page as sheets
from app.reports.wording import counted, duration, listed, number, percent
from planning.core.result import Result
from planning.kinds.production_plan.breakdown import ProductionPlanBreakdown, RunFigures
from planning.kinds.production_plan.model import ProductionPlanProblem, ProductionPlanSolution

Figures = ProductionPlanBreakdown


def view(problem: ProductionPlanProblem, result: Result[ProductionPlanSolution, Figures]) -> View:
    figures = result.breakdown
    clocks = LineClocks(problem, figures.makespan)
    gantt = Gantt(problem, figures, clocks)
    sections = [
        Section("Late orders", _late_orders(problem, figures, clocks)),
        Section("Shortages", _shortages(figures, clocks), "The plan goes on as if the parts had come in time."),
        Section(
            "Schedule",
            gantt.by_line() + _lines(problem, figures),
            f"{clocks.note} A bar too short for its order shows the run's number.",
        ),
        Section("What moved", _moved(figures), "Against the unfinished runs of the plan before."),
        Section("Due dates", gantt.by_order()),
        Section(
            "Bottlenecks", _bottlenecks(problem, figures), "Each machine's and station's work while its line produces."
        ),
        Section("Runs", _runs(figures, clocks)),
        Section(
            "Splices",
            _splices(figures),
            "A reel that is loaded already is taken to be full. The pick lists say when each is due.",
        ),
        *sheets.sections(problem, result),
    ]
    subject = f"{counted(len(problem.orders), 'order')} on {counted(len(problem.lines), 'line')}"
    measure = "Total cost" if problem.objective == "cost" else "Makespan"
    facts, shown = list(_facts(problem, figures)), [section for section in sections if section.content]
    return View("Production plan", subject, measure, facts, shown, list(_warnings(figures)))


def _facts(problem: ProductionPlanProblem, figures: Figures) -> Iterator[Fact]:
    if problem.objective == "cost":
        yield Fact("Makespan", duration(figures.makespan))
    yield Fact("Cost of the lines", number(figures.line_cost))
    costs = {"lateness": figures.late_cost, "kitting": figures.kitting_cost, "the makespan": figures.makespan_cost}
    yield from (Fact(f"Cost of {what}", number(cost)) for what, cost in costs.items() if cost)
    yield Fact("Feeder loads", number(figures.feeder_loads))
    if figures.exchanges:
        yield Fact("Carts exchanged", number(figures.exchanges))
    yield Fact("Time in changeovers", duration(figures.changeover_time))
    yield Fact("Late orders", number(len(figures.late_orders)))


def _warnings(figures: Figures) -> Iterator[str]:
    if worst_first := sorted(figures.late_orders, key=lambda order: -order.hours_late):
        yield f"Late: {listed([f'{order.order} by {duration(3600 * order.hours_late)}' for order in worst_first], 6)}."
    if figures.shortages:
        yield f"Short: {listed([f'{each.part} by {each.needed - each.stock:,}' for each in figures.shortages], 6)}."


def _late_orders(problem: ProductionPlanProblem, figures: Figures, clocks: LineClocks) -> Markup:
    due = {order.id: clocks.plan.date(order.due) for order in problem.orders if order.due}
    rows = [
        (
            flag(late.order),
            due[late.order],
            duration(3600 * late.hours_late),
            late.cost,
            tag("b", late.cause.capitalize()) + ". " + late.explanation if late.explanation else None,
        )
        for late in sorted(figures.late_orders, key=lambda order: -order.cost)
    ]
    return sheet(["Order", ">Due", ">Late by", ">Cost", "Cause"], rows) if rows else Markup()


def _shortages(figures: Figures, clocks: LineClocks) -> Markup:
    rows = [
        (
            *(flag(each.part), each.needed, each.stock, each.needed - each.stock),
            *(clocks.of(each.line).moment(each.at), f"{each.order}, {each.side}, on {each.line}"),
        )
        for each in figures.shortages
    ]
    return sheet(["Part", ">Needed", ">Stock", ">Short by", ">Runs out", "During"], rows) if rows else Markup()


def _moved(figures: Figures) -> Markup:
    rows = [
        (run.order, run.side, f"{run.from_line}, run {run.from_position}", f"{run.to_line}, run {run.to_position}")
        for run in figures.moved
    ]
    return sheet(["Order", "Side", "Was", "Is now"], rows) if rows else Markup()


def _lines(problem: ProductionPlanProblem, figures: Figures) -> Markup:
    available = {line.id: line.available_time for line in problem.lines}
    key = {"Production": GREEN, "Changeovers": COPPER} | ({"Waiting": GREY} if figures.waiting_time else {})
    longest, rows = max(line.total_time for line in figures.lines), []
    for line in figures.lines:
        times = line.production_time, line.changeover_time, line.waiting_time
        at_hand = available[line.line] or figures.makespan - sum(span.end - span.start for span in line.closed)
        rows.append(
            (
                line.line,
                bar(map(Piece, times, key.values()), longest),
                *map(duration, times[:2]),
                duration(line.waiting_time) if figures.waiting_time else None,
                duration(line.kitting_time) if figures.kitting_time else None,
                f"{percent(line.use)} of {duration(at_hand)}",
                line.runs,
                line.cost,
            )
        )
    columns = ["Line", "", ">Production", ">Changeovers", ">Waiting", ">Kitting", ">Use", ">Runs", ">Cost"]
    return sheet(columns, rows) + legend(key)


def _bottlenecks(problem: ProductionPlanProblem, figures: Figures) -> Markup:
    rows: list[tuple[Entry, ...]] = []
    for line in problem.lines:
        runs = [run for run in figures.runs if run.line == line.id]
        producing = sum(run.production_time for run in runs)
        busy = [(m.id, sum(run.panels * run.machine_times[m.id] for run in runs)) for m in line.machines]
        busy += [(s.id, sum(run.panels * run.station_times[s.id] for run in runs)) for s in line.stations]
        for name, time in busy if producing else ():
            slowest = f"{sum(run.bottleneck == name for run in runs):,} of {counted(len(runs), 'run')}"
            rows.append((line.id, name, bar([Piece(time)], producing), percent(time / producing), slowest))
    return sheet(["Line", "Machine or station", "", ">Busy", ">Bottleneck in"], rows)


def _runs(figures: Figures, clocks: LineClocks) -> Markup:
    late = {order.order for order in figures.late_orders}
    columns = ["Run", "Order", "Side", ">Boards", "Before it", ">Starts", ">Ends", ">Each panel", "Bottleneck"]
    rows: dict[str, list[tuple[Entry, ...]]] = defaultdict(list)
    for _, position, run in numbered(figures.runs):
        order, clock = run.order + " " + flag("late") if run.order in late else run.order, clocks.of(run.line)
        times = clock.moment(run.start), clock.moment(run.end), duration(run.panel_time)
        rows[run.line].append(
            (position, order, run.side, run.quantity, ", ".join(_before(run)), *times, run.bottleneck)
        )
    return Markup().join(titled(line, sheet(columns, runs)) for line, runs in rows.items()) or note("None.")


def _before(run: RunFigures) -> Iterator[str]:
    change = run.changeover
    if run.wait_for_kitting:
        yield f"waits {duration(run.wait_for_kitting)} for kitting"
    if change.exchanges:
        yield counted(len(change.exchanges), "cart")
    if change.load:
        yield counted(len(change.load), "load")
    if change.old_process:
        yield f"process to {run.process}"
    if change.product_change:
        yield "product change"
    if run.wait_for_release:
        yield f"waits {duration(run.wait_for_release)} for its release"


def _splices(figures: Figures) -> Markup:
    counts: Counter[tuple[str, str]] = Counter()
    for reel in figures.reels:
        counts[reel.line, reel.part] += reel.to_fetch - reel.fetch
    rows = [(line, part, count) for (line, part), count in counts.most_common() if count]
    return sheet(["Line", "Part", ">Splices"], rows) if rows else Markup()
