"""What is wrong with a production plan's problem, or worth a warning, before any search."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import MAXYEAR, MINYEAR

from planning.core.errors import Fault
from planning.core.result import ManualWork
from planning.factory import Line
from planning.factory.board import SIDES
from planning.factory.guesses import guess_warnings
from planning.factory.working_clock import HORIZON_DAYS
from planning.kinds.placement.check import ignored_fields, listed, loaded_faults, outline_warnings, unknown_parts
from planning.kinds.placement.task import hand_work
from planning.kinds.production_plan.frozen import frozen_faults, unknown_frozen_names
from planning.kinds.production_plan.least_time import LeastTimes
from planning.kinds.production_plan.line_fit import SLACK, LineFit
from planning.kinds.production_plan.model import Order, ProductionPlanProblem
from planning.kinds.production_plan.work import Work


def faults(problem: ProductionPlanProblem) -> Iterator[Fault]:
    work = Work(problem)
    seen = set()
    for index, line in enumerate(problem.lines):
        if line.calendar and not (problem.starts_at and MINYEAR < problem.starts_at.year < MAXYEAR - 3):
            needs = f"a `starts_at` before the year {MAXYEAR - 3}" if problem.starts_at else "`starts_at`"
            yield Fault(path=f"lines[{index}].calendar", message=f"{line.id} has a calendar, which needs {needs}")
        for number, machine in enumerate(line.machines):
            path = f"lines[{index}].machines[{number}]"
            if machine.id in seen:
                yield Fault(path=f"{path}.id", message=f"machine {machine.id!r} stands in two lines")
            seen.add(machine.id)
            yield from loaded_faults(machine, work.parts, path)
    stations = {station.id for line in problem.lines for station in line.stations}
    for index, order in enumerate(problem.orders):
        yield from _order_faults(work, order, stations, f"orders[{index}]")
    yield from unknown_frozen_names(work)


def shortages(problem: ProductionPlanProblem) -> Iterator[Fault]:
    """Each step takes for granted what the ones before have checked."""
    work = Work(problem)
    fits = {line.id: LineFit(work, line) for line in problem.lines}
    yield from (
        list(_calendars_that_never_open(work))
        or list(_orders_without_a_line(work, fits))
        or frozen_faults(work, fits)
        or _calendars_too_short(work, fits)
    )


def manual(problem: ProductionPlanProblem) -> list[ManualWork]:
    work = Work(problem)
    return [
        entry.model_copy(update={"order": order.id})
        for order in problem.orders
        for side in SIDES
        if len(work.fitted[order.id, side]) > len(work.counts[order.id, side]) and order.done.of(side) < order.quantity
        for entry in hand_work(order.board, side, work.parts, work.machines)
    ]


def warnings(problem: ProductionPlanProblem) -> list[str]:
    work = Work(problem)
    found = [warning for order in problem.orders for warning in outline_warnings(order.board, SIDES)]
    found += [f"{o.id} has nothing for a machine to place" for o in problem.orders if not work.sides_with_work(o)]
    done = [order.id for order in problem.orders if work.sides_with_work(order) and not work.sides(order)]
    if done and not problem.previous:
        found.append(f"done already, and left out: {listed(done)}")
    used = {
        part: work.parts[part]
        for order in problem.orders
        for side in SIDES
        if order.done.of(side) < order.quantity
        for part in work.fitted[order.id, side]
    }
    found += guess_warnings(used.values())
    found += [warning for machine in work.machines for warning in ignored_fields(machine, used.values())]
    found += problem.previous.warnings if problem.previous else []
    return list(dict.fromkeys(found))


def _order_faults(work: Work, order: Order, stations: set[str], path: str) -> Iterator[Fault]:
    if not all(work.fitted[order.id, side].keys() <= work.parts.keys() for side in SIDES):
        yield from unknown_parts(order.board, SIDES, work.parts, f"{path}.board")
    for field, moment in (("due", order.due), ("release", order.release)):
        if moment and not work.problem.starts_at:
            yield Fault(path=f"{path}.{field}", message=f"{order.id} has `{field}`, which needs `starts_at`")
    for number, name in enumerate(order.lines or []):
        if name not in work.lines:
            yield Fault(path=f"{path}.lines[{number}]", message=f"there is no line {name!r}")
    for name in order.board.station_times:
        if name not in stations:
            message = f"{order.board.id} has a time for the station {name!r}, which no line has"
            yield Fault(path=f"{path}.board.station_times.{name}", message=message)
    if order.done.top > order.done.bottom and len(work.sides_with_work(order)) == 2:
        message = f"{order.done.top} tops of {order.id} are done but only {order.done.bottom} bottoms, which come first"
        yield Fault(path=f"{path}.done.top", message=message)


def _calendars_that_never_open(work: Work) -> Iterator[Fault]:
    for index, line in enumerate(work.problem.lines):
        if not work.clocks[line.id].total:
            message = f"the calendar of {line.id} never opens in the {HORIZON_DAYS} days from `starts_at`"
            yield Fault(path=f"lines[{index}].calendar", message=message)


def _orders_without_a_line(work: Work, fits: Mapping[str, LineFit]) -> Iterator[Fault]:
    for index, order in enumerate(work.problem.orders):
        lines = work.allowed_lines(order)
        if work.sides(order) and all(fits[line.id].obstacle(order) for line in lines):
            reasons = "; ".join(str(fits[line.id].obstacle(order)) for line in lines[:6])
            yield Fault(path=f"orders[{index}]", message=f"no line can build {order.id}: {reasons}")


def _calendars_too_short(work: Work, fits: Mapping[str, LineFit]) -> Iterator[Fault]:
    """Some lines are open for less, together, than the orders need that only they may take."""
    least, orders = LeastTimes(work), [order for order in work.problem.orders if work.sides(order)]

    def able(order: Order) -> Iterator[Line]:
        return (line for line in work.allowed_lines(order) if not fits[line.id].side_obstacle(order, last[order.id]))

    last = {order.id: work.sides(order)[-1] for order in orders}
    short = {
        name for name, line in work.lines.items() if line.calendar and work.time_limit(line) != line.available_time
    }
    # Nearly always the first able lines have time for it all, and the others need no look.
    on_first: dict[str, float] = defaultdict(float)
    for order in orders if short else ():
        first = next(able(order))
        on_first[first.id] += least.order(first, order)
    if all(time <= work.time_limit(work.lines[name]) for name, time in on_first.items()):
        return
    needs: dict[frozenset[str], float] = defaultdict(float)
    for order in orders:
        lines = list(able(order))
        time = sum(min(least.run(line, order, side) for line in lines) for side in work.sides(order))
        needs[frozenset(line.id for line in lines)] += time
    for names in sorted({*needs, frozenset(work.lines)}, key=lambda names: (len(names), sorted(names))):
        needed = sum(time for own, time in needs.items() if own <= names)
        if names & short and needed > (has := sum(work.time_limit(work.lines[name]) for name in names)) + SLACK:
            index = next(index for index, name in enumerate(work.lines) if name in names & short)
            message = (
                f"the calendar is too short for the work: the orders for {listed(sorted(names))} need at least "
                f"{needed / 3600:,.1f} h, and there are {has / 3600:,.1f} h in the {HORIZON_DAYS} days from `starts_at`"
            )
            yield Fault(path=f"lines[{index}].calendar", message=message)
            return
