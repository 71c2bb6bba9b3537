"""Derives the problem that follows from a plan and its changes. docs/replanning.md has the same rules in words."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

from planning.core.check import check_problem
from planning.core.errors import Fault, InvalidInput
from planning.factory import Line, Part
from planning.factory.board import SIDES
from planning.factory.working_clock import seconds_between
from planning.kinds.placement.check import listed
from planning.kinds.production_plan.model import Done, Order, PreviousPlan, ProductionPlanProblem
from planning.kinds.production_plan.replan.changes import Changes
from planning.kinds.production_plan.replan.line_state import LineState
from planning.kinds.production_plan.replan.progress import OldPlan, Progress
from planning.kinds.production_plan.replan.unfinished_runs import UnfinishedRuns
from planning.kinds.production_plan.work import Work

T = TypeVar("T", Order, Line, Part)


def replanned(
    old: ProductionPlanProblem, plan: OldPlan, changes: Changes, stored: Mapping[str, Done] | None = None
) -> ProductionPlanProblem:
    """`plan` is legal for `old`, and `stored` has the counts of the orders that are kept elsewhere."""
    orders, lines = _merged(old.orders, changes.add), _merged(old.lines, changes.lines)
    if faults := list(_faults(old, changes, orders, lines)):
        raise InvalidInput(faults)
    work, parts = Work(old), _merged(old.parts, changes.parts)
    elapsed = seconds_between(old.starts_at, changes.at) if old.starts_at and changes.at else 0.0
    progress = Progress(work, plan, elapsed, _true_counts(work, changes, stored or {}))

    up = [line for line in lines.values() if line.id not in changes.remove_lines]
    states = {line.id: LineState(progress, work.lines[line.id], parts) for line in up if line.id in work.lines}
    up = [states[line.id].on(line) if line.id in states else line for line in up]
    warnings = [warning for state in states.values() for warning in state.warnings]
    gone_stations = _stations([*old.lines, *changes.lines]) - _stations(up)
    kept = []
    for order in (order for order in orders.values() if order.id not in changes.remove):
        done = progress.done(work.orders[order.id]) if order.id in work.orders else changes.done.get(order.id)
        kept.append(_without(_with_done(order, done or order.done), changes.remove_lines, gone_stations))
        if order.lines and not kept[-1].lines and kept[-1].done.top < order.quantity:
            warnings.append(f"{order.id} was limited to lines that are down, and may now run on any line")
    if stale := _stale_stock(work, progress, parts):
        warnings.append(f"boards were built since the old plan's start, but the stock of {listed(stale)} is as it was")

    fields = {"orders": kept, "lines": up, "parts": list(parts.values()), "starts_at": changes.at or old.starts_at}
    try:
        _, new = check_problem(dict(old) | fields | {"frozen": [], "previous": None})
    except InvalidInput as error:
        raise InvalidInput(_in_the_request(fault, changes, kept, up) for fault in error.faults) from None
    assert isinstance(new, ProductionPlanProblem)
    runs = UnfinishedRuns(progress, Work(new), changes.freeze)
    begun = [name for name, state in states.items() if state.has_begun]
    previous = PreviousPlan(lines=runs.previous, begun_lines=begun, warnings=warnings + runs.warnings)
    return new.model_copy(update={"frozen": runs.frozen, "previous": previous})


def _merged(old: Sequence[T], new: Sequence[T]) -> dict[str, T]:
    return {each.id: each for each in old} | {each.id: each for each in new}


def _faults(
    old: ProductionPlanProblem, changes: Changes, orders: Mapping[str, Order], lines: Mapping[str, Line]
) -> Iterator[Fault]:
    if changes.at and not old.starts_at:
        yield Fault(path="at", message="the plan has no `starts_at`, so there is no telling what it had done by then")
    elif changes.at and old.starts_at and changes.at < old.starts_at:
        yield Fault(path="at", message=f"this is before the plan's start, {old.starts_at.isoformat()}")
    for name, done in changes.done.items():
        if name not in orders:
            yield Fault(path=f"done.{name}", message=f"the plan has no order {name!r}")
        elif (most := max(done.bottom, done.top)) > orders[name].quantity:
            yield Fault(path=f"done.{name}", message=f"{most:,} are done, but {name} is for {orders[name].quantity:,}")
    for index, name in enumerate(changes.remove):
        if name not in orders:
            yield Fault(path=f"remove[{index}]", message=f"the plan has no order {name!r}")
    for index, name in enumerate(changes.remove_lines):
        if name not in lines:
            yield Fault(path=f"remove_lines[{index}]", message=f"the plan has no line {name!r}")
    if lines.keys() <= set(changes.remove_lines):
        yield Fault(path="remove_lines", message="no line would be left")


def _in_the_request(fault: Fault, changes: Changes, orders: Sequence[Order], lines: Sequence[Line]) -> Fault:
    """A fault of the new problem, at the change that brought it in."""
    if (found := re.fullmatch(r"problem\.(orders|lines)\[(\d+)\](.*)", fault.path)) is None:
        return fault
    field, index, rest = found[1], int(found[2]), found[3]
    if field == "orders" and rest.startswith(".done") and orders[index].id in changes.done:
        return Fault(path=f"done.{orders[index].id}{rest.removeprefix('.done')}", message=fault.message)
    if field == "orders":
        field, name, given = "add", orders[index].id, [order.id for order in changes.add]
    else:
        name, given = lines[index].id, [line.id for line in changes.lines]
    return Fault(path=f"{field}[{given.index(name)}]{rest}", message=fault.message) if name in given else fault


def _true_counts(work: Work, changes: Changes, stored: Mapping[str, Done]) -> dict[str, Done]:
    """A count that has not risen since the old plan's start is taken to be out of date, unless it is in `done`.

    A removed order's says nothing of the lines: an import closes a cancelled order by raising it.
    """
    counts = {}
    for name, done in (*stored.items(), *((order.id, order.done) for order in changes.add)):
        order = work.orders.get(name)
        if (
            order
            and name not in changes.remove
            and any(done.of(side) > order.done.of(side) for side in work.sides_with_work(order))
        ):
            counts[name] = done
    return counts | changes.done


def _stale_stock(work: Work, progress: Progress, parts: Mapping[str, Part]) -> list[str]:
    """Parts that were used while their stock stood still, so that a shortage of them may go unreported."""
    used = {
        part
        for order in work.orders.values()
        for side in SIDES
        if progress.done(order).of(side) > order.done.of(side)
        for part in work.fitted[order.id, side]
    }
    counted = (old for old in work.parts.values() if old.id in used and old.stock is not None)
    return [old.id for old in counted if parts[old.id].stock == old.stock]


def _with_done(order: Order, done: Done) -> Order:
    """An order may have shrunk below what was built."""
    return order.model_copy(update={"done": Done(**{side: min(done.of(side), order.quantity) for side in SIDES})})


def _without(order: Order, lines: Sequence[str], stations: set[str]) -> Order:
    times = {name: time for name, time in order.board.station_times.items() if name not in stations}
    allowed = [name for name in order.lines or [] if name not in lines] or None
    return order.model_copy(update={"lines": allowed, "board": order.board.model_copy(update={"station_times": times})})


def _stations(lines: Iterable[Line]) -> set[str]:
    return {station.id for line in lines for station in line.stations}
