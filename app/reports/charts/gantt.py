"""A production plan against the clock: by line, and by order."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from markupsafe import Markup

from app.reports.blocks import figure
from app.reports.charts.canvas import WIDTH, Scale, box, boxes, drawing, fitted, label, line, margin_for
from app.reports.charts.colours import BLUE, COPPER, GREY, INK, MINT, PALE, RED, ROSE, SAND, SKY, VIOLET
from app.reports.clock import Clock, LineClocks
from app.reports.markup import short, tag
from app.reports.wording import counted, duration
from planning.factory.working_clock import Span, WorkingClock
from planning.kinds.production_plan.breakdown import ProductionPlanBreakdown, RunFigures
from planning.kinds.production_plan.model import ProductionPlanProblem

TOP, RIGHT = 24, 30
CREW_ROW, CREW_NAME = 18, "kitting crew"
ORDER_ROW, ORDERS_IN_A_CHART = 16, 34
DUE_REACH = 1.3
"""The axis runs on to a due date only this far past the plan's end, or a distant one would squash the runs."""
COLOURS = {
    "Top side": MINT,
    "Bottom side": SKY,
    "Late order": ROSE,
    "Feeder work": COPPER,
    "Process change": VIOLET,
    "Product change": SAND,
    "Waiting": GREY,
    "Kitting": BLUE,
    "Closed": PALE,
    "Due": INK,
    "Missed": RED,
}


class NumberedRun(NamedTuple):
    anchor: str
    """Where its changeover sheet is in the page."""
    position: int
    """Each line counts its own runs, from 1."""
    run: RunFigures


def numbered(runs: Sequence[RunFigures]) -> Iterator[NumberedRun]:
    seen: Counter[str] = Counter()
    for index, run in enumerate(runs, 1):
        seen[run.line] += 1
        yield NumberedRun(f"run-{index}", seen[run.line], run)


class Row(NamedTuple):
    x: Scale
    top: float
    height: float

    @property
    def middle(self) -> float:
        return self.top + self.height / 2

    def narrowed(self, share: float) -> "Row":
        return Row(self.x, self.middle - share * self.height / 2, share * self.height)


class Gantt:
    """Work is drawn only where its line is open."""

    def __init__(self, problem: ProductionPlanProblem, figures: ProductionPlanBreakdown, clocks: LineClocks) -> None:
        self._problem, self._figures, self._clocks = problem, figures, clocks
        self._working = {each.id: WorkingClock(each.calendar, problem.starts_at) for each in problem.lines}
        self._orders = {order.id: order for order in problem.orders}
        self._due = {order.id: due for order in problem.orders if (due := problem.due_in(order)) is not None}
        self._late = {order.order for order in figures.late_orders}
        self._runs_of: dict[str, list[RunFigures]] = defaultdict(list)
        for run in sorted(figures.runs, key=lambda run: run.end):
            self._runs_of[run.order].append(run)
        near = [due for due in self._due.values() if due <= DUE_REACH * figures.makespan]
        self._horizon = max(figures.makespan, *near, 1.0)
        self._crews = {
            each.id for each in problem.lines if any(bank.trolley for m in each.machines for bank in m.banks)
        }
        self._drawn: set[str] = set()
        """What the chart in hand shows, for its key."""

    def by_line(self) -> Markup:
        """A chart for each time zone, all to one scale."""
        names = [each.id for each in self._problem.lines]
        x = Scale(0, self._horizon, margin_for([*names, *(["  " + CREW_NAME] if self._crews else [])]), WIDTH - RIGHT)
        zones = defaultdict(list)
        for name in names:
            zones[self._clocks.of(name).zone].append(name)
        return Markup().join(
            self._figure(self._lines_chart(own, x), f"Times are in {zone}." if len(zones) > 1 else None)
            for zone, own in zones.items()
        )

    def by_order(self) -> Markup:
        """The orders that have a due date, earliest first, in charts that each fit half a page."""
        orders = sorted((order for order in self._due if order in self._runs_of), key=self._due.__getitem__)
        x = Scale(0, self._horizon, margin_for(orders), WIDTH - 130)
        starts = range(0, len(orders), ORDERS_IN_A_CHART)
        return Markup().join(self._figure(self._orders_chart(orders[at : at + ORDERS_IN_A_CHART], x)) for at in starts)

    def _figure(self, chart: Markup, caption: str | None = None) -> Markup:
        drawn, self._drawn = self._drawn, set()
        return figure(chart, {name: colour for name, colour in COLOURS.items() if name in drawn}, caption)

    def _colour(self, name: str) -> str:
        self._drawn.add(name)
        return COLOURS[name]

    def _lines_chart(self, names: Sequence[str], x: Scale) -> Markup:
        height, top = min(56, 1000 / len(self._problem.lines)), float(TOP)
        shading, rows = [], []
        for name in names:
            whole = Row(x, top, height + CREW_ROW * (name in self._crews))
            shading.append(self._closed(name, whole.narrowed(1 - 3 / whole.height)))
            rows.append(self._line(name, Row(x, top + 6, height - 16), Row(x, top + height, CREW_ROW - 8)))
            top += whole.height
        return drawing("The runs of each line", top + 4, shading, self._axis(self._clocks.of(names[0]), x, top), rows)

    def _line(self, name: str, row: Row, crew: Row) -> Iterator[Markup]:
        own = [each for each in numbered(self._figures.runs) if each.run.line == name]
        yield label(0, row.middle, fitted(name, row.x.start - 8), class_="strong")
        for each in own:
            yield tag(
                "a", self._waits(each.run, row), self._run(each.run, row), self._name(each, row), href=f"#{each.anchor}"
            )
        if name in self._crews:
            yield label(10, crew.middle, CREW_NAME, font_size=11)
            yield from (piece for each in own for piece in self._kitting(each, crew))
        for _, _, run in own:
            if run.order in self._due and run is self._runs_of[run.order][-1]:
                yield self._due_mark(run.order, self._clocks.of(name), row.x, row.top + row.height + 5)

    def _orders_chart(self, orders: Sequence[str], x: Scale) -> Markup:
        bottom = TOP + ORDER_ROW * len(orders)
        rows = (
            self._order(name, Row(x, TOP + index * ORDER_ROW + 3, ORDER_ROW - 6)) for index, name in enumerate(orders)
        )
        return drawing("Orders and their due dates", bottom, self._axis(self._clocks.plan, x, bottom), rows)

    def _order(self, order: str, row: Row) -> Iterator[Markup]:
        x, due, end, late = row.x, self._due[order], self._runs_of[order][-1].end, order in self._late
        yield label(0, row.middle, fitted(order, x.start - 8), class_="late" if late else None)
        for run in self._runs_of[order]:
            yield from self._run(run, row)
        reach = [(x(end), row.middle), (x(min(max(due, 0), self._horizon)), row.middle)]
        yield line(reach, stroke=RED if late else INK, stroke_dasharray=None if late else "1 3")
        yield self._due_mark(order, self._clocks.plan, x, row.middle)
        margin = f"{duration(abs(due - end))} {'late' if late else 'early'}"
        yield label(WIDTH, row.middle, margin, "end", class_="late" if late else None)

    def _axis(self, clock: Clock, x: Scale, bottom: float) -> Iterator[Markup]:
        for seconds, name in clock.ticks(self._horizon):
            yield line([(x(seconds), TOP - 4), (x(seconds), bottom)], class_="grid")
            yield label(x(seconds), 8, name, "middle")

    def _closed(self, name: str, row: Row) -> Markup:
        spans = self._working[name].closed(self._horizon)
        shapes = ((row.x(start), row.top, row.x(end) - row.x(start), row.height) for start, end in spans)
        return boxes(shapes, fill=self._colour("Closed"), fill_opacity=0.7, class_="closed") if spans else Markup()

    def _pieces(self, name: str, start: float, end: float) -> list[Span]:
        return self._working[name].open_between(start, end) or [(start, end)]

    def _bar(self, name: str, span: Span, row: Row, what: str, tip: str, style: str | None = None) -> Iterator[Markup]:
        for start, end in self._pieces(name, *span):
            width = max(0.6, row.x(end) - row.x(start))
            yield box(row.x(start), row.top, width, row.height, tip, fill=self._colour(what), class_=style)

    def _waits(self, run: RunFigures, row: Row) -> Iterator[Markup]:
        clock, thin = self._working[run.line], row.narrowed(0.15)
        if wait := run.wait_for_kitting:
            span = clock.wall_start(max(0, clock.working(run.changeover_start) - wait)), run.changeover_start
            yield from self._bar(run.line, span, thin, "Waiting", f"Waits {duration(wait)} for kitting")
        if wait := run.wait_for_release:
            tip = f"Waits {duration(wait)} for the release of {run.order}"
            yield from self._bar(run.line, (run.changeover_end, run.start), thin, "Waiting", tip)

    def _run(self, run: RunFigures, row: Row) -> Iterator[Markup]:
        yield from self._changeover(run, row.narrowed(0.6))
        clock = self._clocks.of(run.line)
        when = f"{clock.moment(run.start)} to {clock.moment(run.end)}"
        tip = f"{run.order}, {run.side}: {counted(run.quantity, 'board')} on {run.line}, {when}"
        what = "Late order" if run.order in self._late else f"{run.side.capitalize()} side"
        yield from self._bar(run.line, (run.start, run.end), row, what, tip, "run")

    def _changeover(self, run: RunFigures, row: Row) -> Iterator[Markup]:
        """The feeder work is drawn over the process change, which goes on meanwhile."""
        change, clock = run.changeover, self._working[run.line]
        start = clock.working(run.changeover_start)
        carts = f", {counted(len(change.exchanges), 'cart')}" if change.exchanges else ""
        steps = [
            ("Process change", f"{change.old_process} to {run.process}", 0.0, change.process_change),
            ("Feeder work", counted(len(change.load), "feeder") + carts, 0.0, change.feeder_work),
            ("Product change", f"{run.board}, {run.side}", change.time - change.product_change, change.product_change),
        ]
        for what, detail, after, time in steps:
            if time:
                span = clock.wall_span(start + after, start + after + time)
                own = row.narrowed(0.5) if what == "Feeder work" and change.process_change else row
                yield from self._bar(run.line, span, own, what, f"{what}: {detail}, {duration(time)}")

    def _kitting(self, each: NumberedRun, row: Row) -> Iterator[Markup]:
        for cart in each.run.changeover.exchanges:
            if cart.kitting_time:
                work = f"{counted(len(cart.load), 'feeder')}, {duration(cart.kitting_time)}"
                tip = f"Kitting {cart.machine} {cart.bank} for run {each.position}: {work}"
                yield from self._bar(each.run.line, (cart.start, cart.end), row, "Kitting", tip, "kit")

    def _name(self, each: NumberedRun, row: Row) -> Markup:
        """On the run's longest piece. Where there is no room for the order's name, the run's number stands for it."""
        run = each.run
        start, end = max(self._pieces(run.line, run.start, run.end), key=lambda piece: piece[1] - piece[0])
        left, room = row.x(start), row.x(end) - row.x(start)
        name, detail = fitted(run.order, room - 4), f"{run.quantity:,} {run.side}"
        if name != run.order and len(name) < 10:
            return label(left + room / 2, row.middle, fitted(str(each.position), room), "middle", font_size=10)
        two_lines = row.height >= 30 and fitted(detail, room) == detail
        text = label(left + 4, row.middle - 7 * two_lines, name, class_="on-tint")
        return text + label(left + 4, row.middle + 7, detail if two_lines else "", font_size=10)

    def _due_mark(self, name: str, clock: Clock, x: Scale, y: float) -> Markup:
        """A diamond, or at the chart's edge, an arrowhead towards a date beyond it."""
        order, due = self._orders[name], self._due[name]
        shape = "m0 -5l7 5l-7 5z" if due > self._horizon else "m0 -5l-7 5l7 5z" if due < 0 else "m0 -5l5 5l-5 5l-5 -5z"
        tip = tag("title", f"{name} is due {clock.date(order.due)}") if order.due else None
        outline = f"M{short(x(min(max(due, 0), self._horizon)))} {short(y)}{shape}"
        colour = self._colour("Missed" if name in self._late else "Due")
        return tag("path", tip, d=outline, fill=colour, stroke="#fff", stroke_width=0.7)
