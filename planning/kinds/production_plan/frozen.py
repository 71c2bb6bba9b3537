"""Whether a problem's frozen runs are legal, and can be the beginning of a whole plan."""

from collections.abc import Iterable, Iterator, Mapping

from planning.core.errors import Fault, Violation
from planning.factory.board import SIDES
from planning.kinds.production_plan import rules
from planning.kinds.production_plan.evaluate import machine_times
from planning.kinds.production_plan.least_time import LeastTimes
from planning.kinds.production_plan.line_clock import LineClock
from planning.kinds.production_plan.line_fit import LineFit
from planning.kinds.production_plan.model import LineSchedule, Order, PlannedRun, ProductionPlanSolution
from planning.kinds.production_plan.work import Work

Lots = Mapping[str, tuple[list[PlannedRun], str]]
"""An order's frozen runs on each line, with the path of the first."""


def unknown_frozen_names(work: Work) -> Iterator[Fault]:
    return _as_faults(rules.names_are_known(work, _as_plan(work)))


def frozen_faults(work: Work, fits: Mapping[str, LineFit]) -> list[Fault]:
    """The times are looked at last, since only legal programs have any."""
    plan = _as_plan(work)
    broken = [*rules.orders_keep_to_their_lines(work, plan), *rules.exchanges_are_possible(work, plan)]
    for line, run, path in rules.runs_of(plan):
        if run.programs and work.left(work.orders[run.order], run.side):
            broken += rules.run_programs_are_legal(work, line, run, path)
    for name, lots in rules.lots_of(plan).items():
        if found := next(_obstacles(work, fits, work.orders[name], lots), None):
            broken.append(Violation(code="frozen", path=found[0], message=found[1]))
    return list(_as_faults(broken or rules.lines_have_time(work, plan, _least_totals(work, plan))))


def _as_plan(work: Work) -> ProductionPlanSolution:
    lines = [LineSchedule(line=each.line, runs=[run.planned() for run in each.runs]) for each in work.problem.frozen]
    return ProductionPlanSolution(lines=lines)


def _as_faults(violations: Iterable[Violation]) -> Iterator[Fault]:
    return (Fault(path="frozen" + each.path.removeprefix("lines"), message=each.message) for each in violations)


def _obstacles(work: Work, fits: Mapping[str, LineFit], order: Order, lots: Lots) -> Iterator[tuple[str, str]]:
    """Paths and reasons why an order cannot be finished after its frozen runs. Only the first is sure to be apt."""
    name, path = order.id, ""
    for number, (line, (runs, path)) in enumerate(lots.items()):
        sides = [run.side for run in runs]
        if number and not order.split:
            yield path, f"{name} is frozen on two lines, but may not be split"
        if sides not in (["bottom"], ["top"], ["bottom", "top"]):
            yield path, f"{line} may run each side of {name} once, the bottom first"
        if runs[0].quantity > runs[-1].quantity:
            yield path, f"{line} runs {runs[0].quantity} bottoms of {name}, but only {runs[-1].quantity} tops"
        for side in work.sides(order) if "bottom" in sides else sides:
            if reason := work.left(order, side) and fits[line].side_obstacle(order, side):
                yield path, f"{name} is frozen on a line that cannot build it: {reason}"

    # Where only the bottom is frozen, the line may run more tops than that, but no fewer.
    open_tops = [runs[0].quantity for runs, _ in lots.values() if runs[-1].side == "bottom"]
    rest = {}
    for side in SIDES:
        frozen = sum(run.quantity for runs, _ in lots.values() for run in runs if run.side == side)
        rest[side] = (left := work.left(order, side)) - frozen
        if rest[side] < 0:
            yield path, f"{frozen} {side} sides of {name} are frozen, but only {left} are left to build"
    if work.left(order, "top") and rest["top"] < sum(open_tops) + rest["bottom"]:
        yield path, f"more tops of {name} are frozen than have their bottom done, or run before them on their line"
    others = [line.id for line in work.allowed_lines(order) if order.split and line.id not in lots]
    for side in SIDES:
        needed = work.sides(order) if side == "bottom" else [side]
        takers = (line for line in others if not any(fits[line].side_obstacle(order, each) for each in needed))
        if rest[side] and not (side == "top" and open_tops) and not any(takers):
            yield path, f"the frozen runs leave {rest[side]} {side} sides of {name}, which no other line may take"


def _least_totals(work: Work, plan: ProductionPlanSolution) -> dict[str, float]:
    """Exact up to a line's first run without programs. From there on, changeovers are left out."""
    least, totals = LeastTimes(work), {}
    for schedule in plan.lines:
        line = work.lines[schedule.line]
        clock, now, exact = LineClock(work, line), 0.0, True
        for run in schedule.runs:
            order, exact = work.orders[run.order], exact and bool(run.programs)
            if exact:
                now = clock.run(run, max(machine_times(work, line, run).values())).end
            else:
                now = max(now, work.released(line, order)) + least.run(line, order, run.side, run.quantity)
        totals[line.id] = now
    return totals
