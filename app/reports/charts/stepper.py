"""The machine and the board, with what `report.js` needs to show one cycle at a time."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from jinja2.utils import htmlsafe_json_dumps
from markupsafe import Markup

from app.reports.blocks import figure, sheet_head, side_by_side
from app.reports.charts.board import board_drawing, board_view
from app.reports.charts.colours import BLUE, COPPER, GREY, MINT, PALE
from app.reports.charts.machine import Floor
from app.reports.markup import tag
from app.reports.wording import counted, number
from planning.factory import Board, Gantry
from planning.factory.motion import XY
from planning.kinds.placement.model import Cycle, Program
from planning.kinds.placement.task import Task
from planning.kinds.placement.timing import Step, steps

MACHINE_KEY = {"Feeder (darker: more picks)": BLUE, "Not used": GREY, "Empty": PALE, "Working head": COPPER}
BOARD_KEY = {"Placed": MINT, "This cycle": COPPER, "To place": "#3d876f"}
LANDMARK_OF = {"change": "nozzle changer", "camera": "camera", "home": "home"}
CONTROLS = Markup(
    '<div class="controls screen-only">'
    '<button type="button" data-step="-1" aria-label="Previous cycle">◀</button>'
    '<button type="button" data-play>Play</button>'
    '<button type="button" data-step="1" aria-label="Next cycle">▶</button>'
    '<input type="range" min="1" max="{}" value="1" aria-label="Cycle" autocomplete="off">'
    "</div>"
)


def stepper(task: Task, board: Board, program: Program) -> Markup:
    tracer = Tracer(task, board)
    placed = [[tracer.placements[ref] for ref in cycle.places] for cycle in program.cycles]
    machine = figure(tracer.floor.drawing(program), MACHINE_KEY)
    close_up = figure(board_drawing(board, placed, task.parts, tracer.board), BOARD_KEY)
    table = tag(
        "div", tag("table", sheet_head(["Order", "Ref", "Part", *tracer.tools, "Feeder"]), tag("tbody")), class_="sheet"
    )
    caption = tag("p", tag("b"), " ", tag("span", class_="note"))
    return tag(
        "div",
        side_by_side(machine, close_up),
        tag("div", CONTROLS.format(len(placed)), caption, table, class_="cycle", hidden=True),
        tag("script", htmlsafe_json_dumps([*tracer.cycles(program)], separators=(",", ":")), type="application/json"),
        class_="stepper",
    )


class Tracer:
    """Follows a program through both drawings."""

    def __init__(self, task: Task, board: Board) -> None:
        self.task, self.floor, self.board = task, Floor(task, board), board_view(board, task.placements)
        self.placements = {placement.ref: placement for placement in task.placements}
        self.is_gantry = isinstance(task.machine, Gantry)
        self.tools = [] if not self.is_gantry else ["Head", "Nozzle"] if task.machine.nozzles else ["Head"]

    def cycles(self, program: Program) -> Iterator[dict[str, Any]]:
        clock, last = 0.0, self.floor.landmarks.get("home")
        for index, group in groupby(steps(self.task, program), lambda step: step.cycle):
            cycle, done = program.cycles[index], list(group)
            feeders = {p.ref: self.floor.feeder(p.bank, p.slot, self.placements[p.ref].part) for p in cycle.picks}
            route = [*([last] if last and self.is_gantry else []), *self._route(done, feeders)]
            seconds = sum(step.travel + step.dwell for step in done)
            yield {
                "note": self._note(done, clock, seconds),
                "route": _rounded(route),
                "feeders": _rounded([*feeders.values()]),
                "places": _rounded(
                    [self.board((self.placements[ref].x, self.placements[ref].y)) for ref in cycle.places]
                ),
                "rows": [*self._rows(cycle)],
            }
            clock, last = clock + seconds, route[-1]

    def _route(self, done: Sequence[Step], feeders: dict[str, XY]) -> Iterator[XY]:
        for step in done:
            if not self.is_gantry:
                yield from (feeders[step.refs[0]], self.floor.landmarks["turret"])
            if step.action == "stroke":
                yield feeders[step.refs[0]]
            elif step.action == "place":
                yield self.floor.placement(self.placements[step.refs[0]])
            elif landmark := self.floor.landmarks.get(LANDMARK_OF[step.action]):
                yield landmark

    def _note(self, done: Sequence[Step], clock: float, seconds: float) -> str:
        actions = [step.action for step in done]
        strokes = f", with {counted(actions.count('stroke'), 'pick stroke')}" if self.is_gantry else ""
        change = " after a nozzle change" if "change" in actions else ""
        return f"Starts at {number(clock)} s and takes {number(seconds)} s{strokes}{change}."

    def _rows(self, cycle: Cycle) -> Iterator[list[object]]:
        picks = {pick.ref: pick for pick in cycle.picks}
        for pick in (picks[ref] for ref in cycle.places):
            tools = (pick.head if tool == "Head" else cycle.nozzles[pick.head - 1] for tool in self.tools)
            yield [pick.ref, self.placements[pick.ref].part, *tools, f"{pick.bank} {pick.slot}"]


def _rounded(points: Sequence[XY]) -> list[XY]:
    return [(round(x, 1), round(y, 1)) for x, y in points]
