"""The stores' list for each line and shift: full reels to bring, when they are spliced, and what will run short."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from markupsafe import Markup

from app.reports.blocks import TICK_BOX, Entry, flag, note, sheet, titled
from app.reports.markup import tag
from app.reports.sheets.plan import Plan, Sheet, facts, part_name
from app.reports.wording import counted
from planning.factory import Line
from planning.factory.working_clock import Span, seconds_between, shift_spans
from planning.kinds.production_plan.breakdown import ReelNeed, Shortage, Splice

PLAIN_SHIFT = 8 * 3600
"""For a line without a calendar, counted from the plan's start."""


@dataclass
class _Needs:
    """Of one shift."""

    loads: list[ReelNeed] = field(default_factory=list)
    splices: list[Splice] = field(default_factory=list)
    shortages: list[Shortage] = field(default_factory=list)
    on_the_line: list[ReelNeed] = field(default_factory=list)


def pick_lists(plan: Plan) -> Iterator[Sheet]:
    for line in plan.lines.values():
        for (start, end), needs in sorted(_by_shift(plan, line).items()):
            shift = f"{plan.moment(line.id, start)} to {plan.moment(line.id, end)}"
            reels = counted(len(needs.loads) + len(needs.splices), "reel")
            totals = {"Line": line.id, "Shift": shift, "To bring": reels, "Splices": f"{len(needs.splices):,}"}
            summary = reels + (f", {counted(len(needs.shortages), 'part')} short" if needs.shortages else "")
            name = f"{line.id}, {plan.moment(line.id, start)}"
            yield Sheet(f"Pick list for {name}", summary, [facts(totals), *_tables(plan, line.id, name, end, needs)])


def _by_shift(plan: Plan, line: Line) -> dict[Span, _Needs]:
    figures, starts_at, shifts = plan.figures, plan.problem.starts_at, []
    if line.calendar and starts_at:
        extra = [(seconds_between(starts_at, p.start), seconds_between(starts_at, p.end)) for p in line.calendar.extra]
        shifts = sorted([*shift_spans(line.calendar, starts_at), *extra])
    needs: dict[Span, _Needs] = defaultdict(_Needs)

    def at(moment: float) -> _Needs:
        """Of shifts that overlap, the one that began last."""
        begun = (shifts[index] for index in reversed(range(bisect_right(shifts, (moment, math.inf)))))
        start = moment // PLAIN_SHIFT * PLAIN_SHIFT
        return needs[next((shift for shift in begun if moment <= shift[1]), (start, start + PLAIN_SHIFT))]

    first = min((run.changeover_start for run in figures.runs if run.line == line.id), default=0.0)
    for reel in (reel for reel in figures.reels if reel.line == line.id):
        (at(reel.needed_at).loads if reel.fetch else at(first).on_the_line).append(reel)
    for splice in (splice for splice in figures.splices if splice.line == line.id):
        at(splice.at).splices.append(splice)
    for shortage in (shortage for shortage in figures.shortages if shortage.line == line.id):
        at(shortage.at).shortages.append(shortage)
    return needs


def _tables(plan: Plan, line: str, name: str, end: float, needs: _Needs) -> Iterator[Markup]:
    figures = plan.figures
    if figures.splice_count > len(figures.splices) and figures.splices[-1].at <= end:
        last = plan.moment(line, figures.splices[-1].at)
        yield tag("p", flag(f"Reels for splices are listed only up to {last}. Replan nearer the time for the rest."))
    if needs.shortages:
        short = (
            (flag(each.part), each.needed, each.stock, each.needed - each.stock, each.order, plan.moment(line, each.at))
            for each in needs.shortages
        )
        yield titled("Short", sheet(["Part", ">The plan needs", ">In stock", ">Short by", "Stops", ">At"], short))
    if needs.loads or needs.splices:
        columns = ["", ">Reels", f"Part · {name}", "Value", "Package", ">Tape", ">First needed", ">"]
        yield titled("Bring", sheet(columns, _reels(plan, line, needs)))
    if needs.splices:
        splices = (
            (TICK_BOX, plan.moment(line, each.at), each.machine, each.bank, str(each.slot), each.part, each.order)
            for each in needs.splices
        )
        table = sheet(["", "At about", "Machine", "Bank", "Slot", f"Splice · {name}", "Order"], splices)
        yield titled("Splices", tag("div", table, class_="compact"))
    if needs.on_the_line:
        rows = ((TICK_BOX, reel.part, *plan.described(reel.part), reel.needed) for reel in needs.on_the_line)
        table = sheet(["", f"On the line · {name}", "Value", "Package", ">Tape", ">The plan takes"], rows)
        caution = note("These reels are taken to be full. One that is not will need its splice sooner.")
        yield titled("On the line already", caution + tag("div", table, class_="compact"))


def _reels(plan: Plan, line: str, needs: _Needs) -> Iterator[tuple[Entry, ...]]:
    """By part, as the stores are laid out."""
    moments: dict[str, list[float]] = defaultdict(list)
    parts: dict[str, int] = defaultdict(int)
    for reel in needs.loads:
        moments[reel.part].append(reel.needed_at)
        parts[reel.part] += reel.needed
    for splice in needs.splices:
        moments[splice.part].append(splice.at)
    short = {shortage.part for shortage in plan.figures.shortages}
    for name, own in sorted(moments.items()):
        if per_reel := plan.parts[name].per_reel:
            count, remark = f"{len(own):,}", f"{per_reel:,} on a reel"
        else:
            count, remark = f"≥\xa0{len(own):,}", f"reel size not known: enough reels for {parts[name]:,} parts"
        described = part_name(name, [remark, " · ", flag("runs short")] if name in short else remark)
        first = plan.moment(line, min(own))
        yield TICK_BOX, tag("b", count, class_="slot"), described, *plan.described(name), first, plan.barcodes.of(name)
