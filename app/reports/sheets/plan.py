"""A production plan with what every sheet needs looked up, and the pieces that sheets share."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

from markupsafe import Markup

from app.reports.blocks import TICK_BOX, Entry, sheet
from app.reports.charts.gantt import numbered
from app.reports.clock import LineClocks
from app.reports.markup import Content, tag
from app.reports.sheets.barcodes import Barcodes
from app.reports.wording import number, span
from planning.core.result import Result
from planning.factory import Line
from planning.kinds.production_plan.breakdown import MachineFeeder, ProductionPlanBreakdown, RunFigures
from planning.kinds.production_plan.model import Order, PlannedRun, ProductionPlanProblem, ProductionPlanSolution

PlanResult = Result[ProductionPlanSolution, ProductionPlanBreakdown]
T = TypeVar("T", bound=MachineFeeder)


class Sheet(NamedTuple):
    """It starts a page of its own."""

    title: str
    summary: str
    content: Content


class Run(NamedTuple):
    anchor: str
    position: int
    line: Line
    order: Order
    planned: PlannedRun
    figures: RunFigures

    @property
    def name(self) -> str:
        return f"{self.line.id}, run {self.position}"

    def feeders(self) -> list[MachineFeeder]:
        programs = zip(self.line.machines, self.planned.programs, strict=True)
        return [MachineFeeder(machine=m.id, **dict(feeder)) for m, program in programs for feeder in program.feeders]


class Plan:
    def __init__(self, problem: ProductionPlanProblem, result: PlanResult, line: str | None = None) -> None:
        """With a `line`, the sheets are only for that one."""
        self.problem, self.result, self.figures = problem, result, result.breakdown
        self.lines = {each.id: each for each in problem.lines if line in (None, each.id)}
        self.orders = {order.id: order for order in problem.orders}
        self.parts = {part.id: part for part in problem.parts}
        self.barcodes = Barcodes()
        machines = [machine for each in problem.lines for machine in each.machines]
        self._banks = {(machine.id, bank.id): bank for machine in machines for bank in machine.banks}
        self._walk = {place: index for index, place in enumerate(self._banks)}
        self._clocks = LineClocks(problem, self.figures.makespan)

    def runs(self) -> Iterator[Run]:
        planned = {(each.line, run.order, run.side): run for each in self.result.solution.lines for run in each.runs}
        for anchor, position, run in numbered(self.figures.runs):
            if line := self.lines.get(run.line):
                yield Run(anchor, position, line, self.orders[run.order], planned[line.id, run.order, run.side], run)

    def moment(self, line: str, seconds: float) -> str:
        """In the line's own time zone."""
        return self._clocks.of(line).moment(seconds)

    def in_walking_order(self, feeders: Iterable[T]) -> list[T]:
        """Down the line, and along each bank."""
        return sorted(feeders, key=lambda feeder: (self._walk[feeder.machine, feeder.bank], feeder.slot))

    def slots(self, feeder: MachineFeeder) -> str:
        part = self.parts.get(feeder.part)
        width = self._banks[feeder.machine, feeder.bank].slots_for(part) if part else 1
        return span(feeder.slot, feeder.slot + width - 1)

    def described(self, name: str) -> tuple[Entry, Entry, Entry]:
        """A part's value, package and tape width. A reel that is only taken off may be of an unknown part."""
        if (part := self.parts.get(name)) is None:
            return None, None, None
        return part.value, part.package, f"{number(part.feeder_width)}\xa0mm" if part.supply == "tape" else part.supply

    def feeder_table(
        self, heading: str, feeders: Iterable[MachineFeeder], notes: Mapping[MachineFeeder, str] | None = None
    ) -> Markup:
        """`heading` is repeated on each page, so it should say where a loose page belongs."""
        rows = (
            (
                TICK_BOX,
                feeder.machine,
                feeder.bank,
                tag("b", self.slots(feeder), class_="slot"),
                part_name(feeder.part, (notes or {}).get(feeder)),
                *self.described(feeder.part),
                self.barcodes.of(feeder.part),
            )
            for feeder in self.in_walking_order(feeders)
        )
        return sheet(["", "Machine", "Bank", "Slot", heading, "Value", "Package", ">Tape", ">"], rows)

    def set_up_table(self, heading: str, feeders: Sequence[MachineFeeder], new: Iterable[MachineFeeder]) -> Markup:
        """One line for each feeder, to check against. The `new` ones are bold."""
        bold = set(new)
        rows = (
            (
                TICK_BOX,
                f.machine,
                f.bank,
                self.slots(f),
                tag("b", f.part) if f in bold else f.part,
                *self.described(f.part),
            )
            for f in self.in_walking_order(feeders)
        )
        columns = ["", "Machine", "Bank", "Slot", heading, "Value", "Package", ">Tape"]
        return tag("div", sheet(columns, rows), class_="compact")


def part_name(part: str, remark: Content = None) -> Markup:
    return tag("b", part, class_="part") + (tag("div", tag("small", remark)) if remark else "")


def facts(entries: Mapping[str, str | None]) -> Markup:
    cells = (tag("div", tag("dt", label), tag("dd", value)) for label, value in entries.items() if value)
    return tag("dl", cells, class_="sheet-facts")


def run_facts(run: Run) -> dict[str, str | None]:
    figures, board = run.figures, run.order.board
    panels = f" on {figures.panels:,} panels" if board.copies > 1 else ""
    before = f", after {figures.changeover.old_process}" if figures.changeover.old_process else ""
    return {
        "Order": run.order.id,
        "Board": board.id,
        "Side": figures.side,
        "Quantity": f"{figures.quantity:,} boards{panels}",
        "Stencil": f"{board.id}, {figures.side}" + ("" if figures.changeover.new_product else " (stays)"),
        "Process": board.process + before if board.process else "as it is",
    }
