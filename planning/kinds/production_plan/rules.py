"""The rules that a production plan must obey, one function each. Its programs obey `placement`'s."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from planning.core.errors import Violation
from planning.core.model import repeats
from planning.kinds.placement.rules import line_violations
from planning.kinds.production_plan.model import LineFigures, PlannedRun, ProductionPlanSolution
from planning.kinds.production_plan.work import Work

Violations = Iterator[Violation]


def violations(work: Work, plan: ProductionPlanSolution) -> Violations:
    if unreadable := list(names_are_known(work, plan)):
        yield from unreadable
        return
    yield from orders_keep_to_their_lines(work, plan)
    yield from sides_in_order(work, plan)
    yield from quantities_are_met(work, plan)
    yield from programs_are_legal(work, plan)


def names_are_known(work: Work, plan: ProductionPlanSolution) -> Violations:
    for index, name in repeats(schedule.line for schedule in plan.lines):
        yield Violation(code="line_twice", message=f"line {name!r} is listed twice", path=f"lines[{index}]")
    for index, schedule in enumerate(plan.lines):
        if schedule.line not in work.lines:
            yield Violation(code="unknown_line", message=f"there is no line {schedule.line!r}", path=f"lines[{index}]")
    for _, run, path in _runs(plan):
        if run.order not in work.orders:
            yield Violation(code="unknown_order", message=f"there is no order {run.order!r}", path=path)


def orders_keep_to_their_lines(work: Work, plan: ProductionPlanSolution) -> Violations:
    for line, run, path in _runs(plan):
        allowed = work.orders[run.order].lines
        if allowed and line not in allowed:
            yield Violation(code="line_not_allowed", message=f"{run.order} may not run on {line}", path=path)


def sides_in_order(work: Work, plan: ProductionPlanSolution) -> Violations:
    """A line that takes some of an order runs that quantity once for each side with work, the bottom first."""
    for (order, line), (runs, path) in _lots(plan).items():
        needed = work.sides(work.orders[order])
        if [run.side for run in runs] != needed:
            wanted = " and then ".join(f"the {side}" for side in needed) or "neither"
            message = f"{line} must run {wanted} side of {order}" + (", once" if needed else "")
            yield Violation(code="sides_wrong", message=message, path=path)
        elif len({run.quantity for run in runs}) > 1:
            message = f"{line} runs different quantities of the two sides of {order}"
            yield Violation(code="side_quantities_differ", message=message, path=path)


def quantities_are_met(work: Work, plan: ProductionPlanSolution) -> Violations:
    made = defaultdict(list)
    for (name, _), (runs, _) in _lots(plan).items():
        made[name].append(runs[0].quantity)
    for order in work.orders.values():
        if work.sides(order) and sum(made[order.id]) != order.quantity:
            message = f"{order.id} is for {order.quantity} boards, but the plan makes {sum(made[order.id])}"
            yield Violation(code="quantity_not_met", message=message, path="lines")
        if len(made[order.id]) > 1 and not order.split:
            yield Violation(code="order_split", message=f"{order.id} may not be split between lines", path="lines")


def programs_are_legal(work: Work, plan: ProductionPlanSolution) -> Violations:
    for line, run, path in _runs(plan):
        machines = work.lines[line].machines
        if len(run.programs) != len(machines):
            message = f"a run on {line} has one program for each of its {len(machines)} machines"
            yield Violation(code="program_per_machine", message=message, path=f"{path}.programs")
        else:
            paths = [f"{path}.programs[{index}]." for index in range(len(machines))]
            yield from line_violations(machines, run.programs, work.parts, work.placements[run.order, run.side], paths)


def lines_have_time(work: Work, plan: ProductionPlanSolution, lines: Sequence[LineFigures]) -> Violations:
    totals = {figures.line: figures.total_time for figures in lines}
    for index, schedule in enumerate(plan.lines):
        available = work.lines[schedule.line].available_time
        if available is not None and totals[schedule.line] > available + 1e-6:
            message = f"{schedule.line} needs {totals[schedule.line]:.0f} s, but has {available:.0f} s"
            yield Violation(code="line_out_of_time", message=message, path=f"lines[{index}]")


def _runs(plan: ProductionPlanSolution) -> Iterator[tuple[str, PlannedRun, str]]:
    for index, schedule in enumerate(plan.lines):
        for number, run in enumerate(schedule.runs):
            yield schedule.line, run, f"lines[{index}].runs[{number}]"


def _lots(plan: ProductionPlanSolution) -> dict[tuple[str, str], tuple[list[PlannedRun], str]]:
    """The runs of each order on each line, with the path of the first."""
    lots: dict[tuple[str, str], tuple[list[PlannedRun], str]] = {}
    for line, run, path in _runs(plan):
        lots.setdefault((run.order, line), ([], path))[0].append(run)
    return lots
