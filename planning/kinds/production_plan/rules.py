"""The rules that a production plan must obey, one function each. Its programs obey `placement`'s."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from planning.core.errors import Violation
from planning.core.model import repeats
from planning.factory import Side
from planning.factory.board import SIDES
from planning.factory.working_clock import AT_CLOSING, HORIZON_DAYS
from planning.kinds.placement.model import Program
from planning.kinds.placement.rules import line_violations
from planning.kinds.production_plan.model import FrozenRun, Order, PlannedRun, ProductionPlanSolution
from planning.kinds.production_plan.work import Work

Violations = Iterator[Violation]
Plan = ProductionPlanSolution


def violations(work: Work, plan: Plan) -> Violations:
    if unreadable := list(names_are_known(work, plan)):
        yield from unreadable
        return
    yield from orders_keep_to_their_lines(work, plan)
    yield from orders_are_built(work, plan)
    yield from frozen_runs_come_first(work, plan)
    yield from exchanges_are_possible(work, plan)
    yield from programs_are_legal(work, plan)


def names_are_known(work: Work, plan: Plan) -> Violations:
    for index, name in repeats(schedule.line for schedule in plan.lines):
        yield Violation(code="line_twice", message=f"line {name!r} is listed twice", path=f"lines[{index}]")
    for index, schedule in enumerate(plan.lines):
        if schedule.line not in work.lines:
            yield Violation(code="unknown_line", message=f"there is no line {schedule.line!r}", path=f"lines[{index}]")
    for _, run, path in runs_of(plan):
        if run.order not in work.orders:
            yield Violation(code="unknown_order", message=f"there is no order {run.order!r}", path=path)


def orders_keep_to_their_lines(work: Work, plan: Plan) -> Violations:
    for line, run, path in runs_of(plan):
        allowed = work.orders[run.order].lines
        if allowed and line not in allowed:
            yield Violation(code="line_not_allowed", message=f"{run.order} may not run on {line}", path=path)


def orders_are_built(work: Work, plan: Plan) -> Violations:
    lots = lots_of(plan)
    for order in work.orders.values():
        own = lots[order.id]
        broken = [each for line, (runs, path) in own.items() for each in sides_in_order(work, order, line, runs, path)]
        yield from broken or quantities_are_met(work, order, [run for runs, _ in own.values() for run in runs])
        if len(own) > 1 and not order.split:
            yield Violation(code="order_split", message=f"{order.id} may not be split between lines", path="lines")


def sides_in_order(work: Work, order: Order, line: str, runs: list[PlannedRun], path: str) -> Violations:
    """A line runs the bottom and then the top of its boards. It may also run tops whose bottoms are done already."""
    needed, sides = work.sides(order), [run.side for run in runs]
    bottoms_ahead = len(needed) == 2 and order.done.bottom > order.done.top
    if sides != needed and not (bottoms_ahead and sides == ["top"]):
        wanted = " and then ".join(f"the {side}" for side in needed) or "neither"
        message = f"{line} must run {wanted} side of {order.id}" + (", once" if needed else "")
        yield Violation(code="sides_wrong", message=message, path=path)
    elif runs[0].quantity > runs[-1].quantity or (runs[0].quantity < runs[-1].quantity and not bottoms_ahead):
        message = f"{line} runs {runs[0].quantity} bottoms of {order.id}, but {runs[-1].quantity} tops"
        yield Violation(code="side_quantities_differ", message=message, path=path)


def quantities_are_met(work: Work, order: Order, runs: list[PlannedRun]) -> Violations:
    made: Counter[Side] = Counter()
    for run in runs:
        made[run.side] += run.quantity
    for side in SIDES:
        if made[side] != (left := work.left(order, side)):
            message = f"{order.id} needs the {side} side of {left} boards, but the plan makes {made[side]}"
            yield Violation(code="quantity_not_met", message=message, path="lines")


def frozen_runs_come_first(work: Work, plan: Plan) -> Violations:
    planned = {schedule.line: (schedule.runs, f"lines[{index}]") for index, schedule in enumerate(plan.lines)}
    for line, frozen_runs in work.frozen.items():
        runs, path = planned.get(line, ([], "lines"))
        for number, frozen in enumerate(frozen_runs):
            what = f"run {number + 1} of {line} is frozen as the {frozen.side} of {frozen.quantity} of {frozen.order}"
            if number >= len(runs):
                yield Violation(code="frozen_run_missing", message=what, path=path)
            elif not _keeps(frozen, runs[number]):
                message = what + (", with its programs and exchanges" if frozen.programs else "")
                yield Violation(code="frozen_run_changed", message=message, path=f"{path}.runs[{number}]")


def exchanges_are_possible(work: Work, plan: Plan) -> Violations:
    carts = {
        line.id: {(m.id, b.id) for m in line.machines for b in m.banks if b.trolley} for line in work.lines.values()
    }
    locked = {(machine.id, feeder.bank) for machine in work.machines for feeder in machine.locked}
    for line, run, run_path in runs_of(plan):
        seen = set()
        for index, exchange in enumerate(run.exchanges):
            cart, path = (exchange.machine, exchange.bank), f"{run_path}.exchanges[{index}]"
            name = f"bank {exchange.bank!r} of {exchange.machine}"
            if cart not in carts[line]:
                yield Violation(code="no_trolley", message=f"{line} has no trolley at {name}", path=path)
            elif cart in locked:
                yield Violation(code="locked_cart_exchanged", message=f"{name} holds a locked feeder", path=path)
            elif cart in seen:
                yield Violation(code="exchanged_twice", message=f"{name} is exchanged twice", path=path)
            seen.add(cart)


def programs_are_legal(work: Work, plan: Plan) -> Violations:
    checked = set(work.timed)
    for line, run, path in runs_of(plan):
        if (key := work.run_key(line, run)) not in checked:
            broken = list(run_programs_are_legal(work, line, run, path))
            yield from broken
            if not broken:
                checked.add(key)


def run_programs_are_legal(work: Work, line: str, run: PlannedRun, path: str) -> Violations:
    machines = work.lines[line].machines
    if len(run.programs) != len(machines):
        message = f"a run on {line} has one program for each of its {len(machines)} machines"
        yield Violation(code="program_per_machine", message=message, path=f"{path}.programs")
    else:
        paths = [f"{path}.programs[{index}]." for index in range(len(machines))]
        yield from line_violations(machines, run.programs, work.parts, work.placements[run.order, run.side], paths)


def lines_have_time(work: Work, plan: Plan, totals: Mapping[str, float]) -> Violations:
    """`totals` has each line's working seconds."""
    for index, schedule in enumerate(plan.lines):
        name, path = schedule.line, f"lines[{index}]"
        available, open_time = work.lines[name].available_time, work.clocks[name].total
        if available is not None and totals[name] > available + AT_CLOSING:
            message = f"{name} needs {totals[name]:.0f} s, but has {available:.0f} s"
            yield Violation(code="line_out_of_time", message=message, path=path)
        elif totals[name] - AT_CLOSING > open_time:
            message = f"{name} needs {totals[name]:.0f} s, but is open for {open_time:.0f} s in {HORIZON_DAYS} days"
            yield Violation(code="calendar_too_short", message=message, path=path)


def runs_of(plan: Plan) -> Iterator[tuple[str, PlannedRun, str]]:
    """Each run with its line and its path."""
    for index, schedule in enumerate(plan.lines):
        for number, run in enumerate(schedule.runs):
            yield schedule.line, run, f"lines[{index}].runs[{number}]"


def lots_of(plan: Plan) -> dict[str, dict[str, tuple[list[PlannedRun], str]]]:
    """The runs of each order on each line, with the path of the first."""
    lots: dict[str, dict[str, tuple[list[PlannedRun], str]]] = defaultdict(dict)
    for line, run, path in runs_of(plan):
        lots[run.order].setdefault(line, ([], path))[0].append(run)
    return lots


def _keeps(frozen: FrozenRun, run: PlannedRun) -> bool:
    if (frozen.order, frozen.side, frozen.quantity) != (run.order, run.side, run.quantity):
        return False
    return not frozen.programs or (
        frozen.exchanges == run.exchanges
        and len(frozen.programs) == len(run.programs)
        and all(map(_same_program, frozen.programs, run.programs))
    )


def _same_program(one: Program, other: Program) -> bool:
    """The order in which the feeders are listed means nothing."""
    return one.cycles == other.cycles and {f.key for f in one.feeders} == {f.key for f in other.feeders}
