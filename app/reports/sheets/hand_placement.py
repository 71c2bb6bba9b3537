"""For each order, the parts that no machine places."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from app.reports.blocks import TICK_BOX, Entry, note, sheet
from app.reports.markup import short, tag
from app.reports.sheets.plan import Plan, Sheet, facts, part_name
from app.reports.wording import counted
from planning.core.result import ManualWork
from planning.kinds.production_plan.model import Order


def hand_placement_lists(plan: Plan) -> Iterator[Sheet]:
    by_order, runs = defaultdict(list), defaultdict(list)
    for work in plan.result.manual:
        by_order[work.order].append(work)
    for run in sorted(plan.figures.runs, key=lambda run: run.end):
        runs[run.order].append(run)
    for order in (order for order in plan.problem.orders if order.id in by_order):
        own = [run for run in runs[order.id] if run.line in plan.lines]
        if runs[order.id] and not own:
            continue
        heading = {
            "Order": order.id,
            "Board": order.board.id,
            "Quantity": counted(order.quantity, "board"),
            "Off the line": f"{own[-1].line}, {plan.moment(own[-1].line, own[-1].end)}" if own else None,
        }
        columns = ["", "Side", f"Part · {order.id}", "Value", "Package", "Where: x, y, angle", ">In all", ">"]
        table = sheet(columns, _rows(plan, order, by_order[order.id]))
        caution = note(
            "Positions and angles are the CAD file's, seen from the top. The counts are for the boards left."
        )
        summary = counted(len({work.part for work in by_order[order.id]}), "part")
        yield Sheet(f"By hand: {order.id}", summary, [facts(heading), caution, table])


def _rows(plan: Plan, order: Order, manual: Sequence[ManualWork]) -> Iterator[tuple[Entry, ...]]:
    placements = defaultdict(list)
    for placement in order.board.placements:
        if placement.fit:
            placements[placement.side, placement.part].append(placement)
    for work in manual:
        side = work.side or "top"
        own = placements[side, work.part]
        where = [tag("div", tag("b", p.ref), f" {short(p.x)}, {short(p.y)}, {short(p.rotation)}°") for p in own]
        total = len(own) * (order.quantity - order.done.of(side))
        value, package, _ = plan.described(work.part)
        name, places = part_name(work.part, work.reason), tag("div", where, class_="places")
        yield TICK_BOX, side, name, value, package, places, total, plan.barcodes.of(work.part)
