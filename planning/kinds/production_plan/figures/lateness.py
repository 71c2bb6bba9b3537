"""The orders that end late, and why."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Literal, NamedTuple

from planning.factory import Line
from planning.kinds.production_plan.breakdown import LateOrder
from planning.kinds.production_plan.line_clock import TimedLine
from planning.kinds.production_plan.model import Order
from planning.kinds.production_plan.work import Work

Cause = Literal["release", "kitting", "capacity"]


class Ending(NamedTuple):
    """The end of one of an order's runs, and the working seconds that led up to it on its line."""

    wall: float
    line: Line
    working: float
    production: float
    """Of the order itself."""
    release_waits: float
    kitting_waits: float
    """Since the last wait for a release, which would have swallowed any time saved before it."""


def late_orders(work: Work, lines: Sequence[TimedLine]) -> list[LateOrder]:
    late = []
    for name, ending in _last_endings(work, lines).items():
        order = work.orders[name]
        if (due := work.problem.due_in(order)) is not None and ending.wall > due:
            hours, (cause, why) = (ending.wall - due) / 3600, _cause(work, order, due, ending)
            cost = hours * order.late_cost_per_hour
            late.append(LateOrder(order=name, hours_late=hours, cost=cost, cause=cause, explanation=why))
    return late


def _last_endings(work: Work, lines: Sequence[TimedLine]) -> dict[str, Ending]:
    endings = []
    for line, runs, _ in lines:
        production: dict[str, float] = defaultdict(float)
        release_waits = kitting_waits = 0.0
        for run, _, times in runs:
            production[run.order] += times.end - times.start
            release_waits += times.start - times.changeover_end
            kitting_waits = 0.0 if times.start > times.changeover_end else kitting_waits + times.wait_for_kitting
            wall = work.clocks[line.id].wall(times.end)
            ending = Ending(wall, line, times.end, production[run.order], release_waits, kitting_waits)
            endings.append((run.order, ending))
    return dict(sorted(endings, key=lambda entry: entry[1].wall))


def _cause(work: Work, order: Order, due: float, ending: Ending) -> tuple[Cause, str]:
    name, own = ending.line.id, _hours(ending.production)
    open_until_due = work.clocks[name].working(due)
    open_after_release = max(0.0, open_until_due - work.released(ending.line, order))
    overrun = ending.working - open_until_due
    if due <= 0:
        return "capacity", "It was due before the plan starts."
    if open_until_due < ending.production:
        return "capacity", f"It runs for {own}, and {name} is open for only {_hours(open_until_due)} before it is due."
    if open_after_release < ending.production:
        between = _hours(open_after_release)
        return "release", f"It runs for {own}, and {name} is open for {between} between its release and its due date."
    if ending.kitting_waits >= overrun > 0:
        return "kitting", f"{name} waits {_hours(ending.kitting_waits)} for carts to be kitted before it ends."
    if ending.release_waits >= overrun > 0:
        return "release", f"{name} waits {_hours(ending.release_waits)} for orders to be released before it ends."
    ahead = _hours(ending.working - ending.production)
    return "capacity", (
        f"{name} is open for {_hours(open_until_due)} before it is due. "
        f"It runs for {own}, after {ahead} of other runs, changeovers and waits."
    )


def _hours(seconds: float) -> str:
    if seconds < 3600:
        return f"{seconds:.0f} s" if seconds < 120 else f"{seconds / 60:.0f} min"
    return f"{seconds / 3600:,.1f} h"
