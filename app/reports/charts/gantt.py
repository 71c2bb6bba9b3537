"""A production plan against the clock: by line, and by order."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from markupsafe import Markup

from app.reports.blocks import figure
from app.reports.charts.canvas import WIDTH, Scale, box, drawing, fitted, label, line, margin_for
from app.reports.charts.colours import COPPER, INK, MINT, RED, ROSE, SKY
from app.reports.clock import Clock
from app.reports.markup import short, tag
from app.reports.wording import counted, duration
from planning.kinds.production_plan.breakdown import ProductionPlanBreakdown, RunFigures
from planning.kinds.production_plan.model import Order, ProductionPlanProblem

TOP, RIGHT = 24, 30
ORDER_ROW, ORDERS_IN_A_CHART = 16, 34
DUE_REACH = 1.3
"""The axis runs on to a due date only this far past the plan's end, or a distant one would squash the runs."""
SIDE_COLOURS = {"top": MINT, "bottom": SKY}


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


class Gantt:
    def __init__(self, problem: ProductionPlanProblem, figures: ProductionPlanBreakdown, clock: Clock) -> None:
        self._problem, self._figures, self._clock = problem, figures, clock
        self._orders = {order.id: order for order in problem.orders}
        self._due = {order.id: due for order in problem.orders if (due := problem.due_in(order)) is not None}
        self._late = {order.order: order.hours_late for order in figures.late_orders}
        self._runs_of: dict[str, list[RunFigures]] = defaultdict(list)
        for run in sorted(figures.runs, key=lambda run: run.end):
            self._runs_of[run.order].append(run)
        near = [due for due in self._due.values() if due <= DUE_REACH * figures.makespan]
        self._horizon = max(figures.makespan, *near, 1.0)

    def by_line(self) -> Markup:
        lines = [line.id for line in self._problem.lines]
        row = min(56, 1000 / len(lines))
        x = Scale(0, self._horizon, margin_for(lines), WIDTH - RIGHT)
        tops = {name: TOP + 6 + index * row for index, name in enumerate(lines)}
        height = row - 16
        last_runs = [runs[-1] for order, runs in self._runs_of.items() if order in self._due]
        picture = drawing(
            "The runs of each line",
            TOP + 6 + row * len(lines),
            self._axis(x, TOP + row * len(lines)),
            (label(0, top + height / 2, fitted(name, x.start - 8), class_="strong") for name, top in tops.items()),
            (self._named_run(each, x, tops[each.run.line], height) for each in numbered(self._figures.runs)),
            (self._due_mark(self._orders[run.order], x, tops[run.line] + height + 6) for run in last_runs),
        )
        return figure(picture, self._key())

    def by_order(self) -> Markup:
        """The orders that have a due date, earliest first, in charts that each fit half a page."""
        orders = sorted((order for order in self._due if order in self._runs_of), key=self._due.__getitem__)
        x = Scale(0, self._horizon, margin_for(orders), WIDTH - 130)
        starts = range(0, len(orders), ORDERS_IN_A_CHART)
        return Markup().join(self._orders_chart(orders[at : at + ORDERS_IN_A_CHART], x) for at in starts)

    def _orders_chart(self, orders: Sequence[str], x: Scale) -> Markup:
        bottom = TOP + ORDER_ROW * len(orders)
        rows = (self._order(order, x, TOP + index * ORDER_ROW) for index, order in enumerate(orders))
        return figure(drawing("Orders and their due dates", bottom, self._axis(x, bottom), rows), self._key())

    def _order(self, order: str, x: Scale, top: float) -> Iterator[Markup]:
        middle, end, late = top + ORDER_ROW / 2, self._runs_of[order][-1].end, order in self._late
        due = self._due[order]
        yield label(0, middle, fitted(order, x.start - 8), class_="late" if late else None)
        for run in self._runs_of[order]:
            yield from self._run(run, x, top + 3, ORDER_ROW - 6)
        reach = [(x(end), middle), (x(min(max(due, 0), self._horizon)), middle)]
        yield line(reach, stroke=RED if late else INK, stroke_dasharray=None if late else "1 3")
        yield self._due_mark(self._orders[order], x, middle)
        margin = f"{duration(abs(due - end))} {'late' if late else 'early'}"
        yield label(WIDTH, middle, margin, "end", class_="late" if late else None)

    def _key(self) -> dict[str, str]:
        used = {run.side for run in self._figures.runs if run.order not in self._late}
        sides = {f"{side.capitalize()} side": colour for side, colour in SIDE_COLOURS.items() if side in used}
        due = {"Due": INK} if self._due else {}
        return sides | {"Changeover": COPPER} | due | ({"Late order": ROSE, "Missed": RED} if self._late else {})

    def _axis(self, x: Scale, bottom: float) -> Iterator[Markup]:
        for seconds, name in self._clock.ticks(self._horizon):
            yield line([(x(seconds), TOP - 4), (x(seconds), bottom)], class_="grid")
            yield label(x(seconds), 8, name, "middle")

    def _run(self, run: RunFigures, x: Scale, top: float, height: float) -> Iterator[Markup]:
        if run.changeover.time:
            left = x(run.start - run.changeover.time)
            tip = f"Changeover: {counted(len(run.changeover.load), 'feeder')}, {duration(run.changeover.time)}"
            yield box(left, top + height / 5, x(run.start) - left, height * 3 / 5, tip, fill=COPPER)
        when = f"{self._clock.moment(run.start)} to {self._clock.moment(run.end)}"
        tip = f"{run.order}, {run.side}: {counted(run.quantity, 'board')} on {run.line}, {when}"
        colour = ROSE if run.order in self._late else SIDE_COLOURS[run.side]
        yield box(x(run.start), top, max(0.6, x(run.end) - x(run.start)), height, tip, fill=colour, class_="run")

    def _named_run(self, each: NumberedRun, x: Scale, top: float, height: float) -> Markup:
        """Where there is no room for the order's name, the run's number stands for it."""
        run, middle = each.run, top + height / 2
        left, room = x(run.start), x(run.end) - x(run.start)
        name, detail = fitted(run.order, room - 4), f"{run.quantity:,} {run.side}"
        if name == run.order or len(name) >= 10:
            two_lines = height >= 30 and fitted(detail, room) == detail
            text = label(left + 4, middle - 7 * two_lines, name, class_="on-tint")
            text += label(left + 4, middle + 7, detail if two_lines else "", font_size=10)
        else:
            text = label(left + room / 2, middle, fitted(str(each.position), room), "middle", font_size=10)
        return tag("a", self._run(run, x, top, height), text, href=f"#{each.anchor}")

    def _due_mark(self, order: Order, x: Scale, y: float) -> Markup:
        """A diamond, or at the chart's edge, an arrowhead towards a date beyond it."""
        due = self._due[order.id]
        shape = "m0 -5l7 5l-7 5z" if due > self._horizon else "m0 -5l-7 5l7 5z" if due < 0 else "m0 -5l5 5l-5 5l-5 -5z"
        tip = tag("title", f"{order.id} is due {self._clock.date(order.due)}") if order.due else None
        outline = f"M{short(x(min(max(due, 0), self._horizon)))} {short(y)}{shape}"
        return tag("path", tip, d=outline, fill=RED if order.id in self._late else INK, stroke="#fff", stroke_width=0.7)
