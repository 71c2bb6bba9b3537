"""The sequencer's reels, and the stops of each tape."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from markupsafe import Markup

from app.reports.blocks import TICK_BOX, Fact, Section, View, figure, handout, handouts, sheet
from app.reports.charts.bars import Piece, bar
from app.reports.charts.canvas import WIDTH, Scale, box, boxes, drawing, fitted, label, line, numbers_that_fit
from app.reports.charts.colours import COPPER, GREY, MINT, SAND, WASH
from app.reports.wording import counted, duration, listed, number
from planning.core.result import Result
from planning.kinds.radial_sequencer.evaluate import stops
from planning.kinds.radial_sequencer.model import (
    RadialSequencerBreakdown,
    RadialSequencerProblem,
    RadialSequencerSolution,
    SequencerTape,
    SequencerTapeDelay,
)

KEY = {"Slow part": SAND, "No delay": MINT, "Empty": WASH}
SLOTS_IN_A_ROW, MAX_DRAWN_SLOTS = 15, 240


class Reel(NamedTuple):
    part: str | None
    delay: float

    @property
    def colour(self) -> str:
        return WASH if self.part is None else SAND if self.delay else MINT


class Stop(NamedTuple):
    seconds: float
    slots: list[int]
    locations: list[int]


def view(problem: RadialSequencerProblem, result: Result[RadialSequencerSolution, RadialSequencerBreakdown]) -> View:
    solution, breakdown = result.solution, result.breakdown
    delays = {part.id: part.delay for part in problem.parts}
    reels = [Reel(part, delays[part] if part else 0) for part in solution.slots]
    tapes = (
        _tape(delay, _stops(tape, solution.sources[tape.id], problem.spacing, delays), reels, opened=index == 0)
        for index, (tape, delay) in enumerate(zip(problem.tapes, breakdown.tapes, strict=True))
    )
    setup = ((TICK_BOX, slot, reel.part, duration(reel.delay)) for slot, reel in enumerate(reels, 1) if reel.part)
    allowed = "" if problem.slow_slots is None else f" of {problem.slow_slots:,}"
    return View(
        "Radial sequencer",
        f"{counted(len(problem.tapes), 'tape')} from {counted(problem.slots, 'slot')}",
        "Total delay",
        [
            Fact("Tapes made", number(sum(tape.lot for tape in problem.tapes))),
            Fact("Stops", number(breakdown.stops)),
            Fact("Slots used", f"{breakdown.slots_used:,} of {problem.slots:,}"),
            Fact("Slots with slow parts", f"{breakdown.slow_slots_used:,}{allowed}"),
        ],
        [
            Section("The sequencer", _sequencer(reels)),
            Section("Tapes", _tapes(problem, breakdown), "Slow parts that are filled at the same moment share a stop."),
            Section("Stops", handouts(tapes, len(problem.tapes))),
            Section("Set-up sheet", sheet(["", "Slot", "Part", ">Delay"], setup), handout=True),
        ],
    )


def _sequencer(reels: list[Reel]) -> Markup:
    width, height, drawn = WIDTH / SLOTS_IN_A_ROW, 42, reels[:MAX_DRAWN_SLOTS]

    def cell(index: int, reel: Reel) -> Iterator[Markup]:
        x, y = index % SLOTS_IN_A_ROW * width, index // SLOTS_IN_A_ROW * height
        yield box(x, y, width - 3, height - 3, reel.part, fill=reel.colour, rx=3)
        yield label(x + 4, y + 10, str(index + 1), font_size=10)
        yield label(x + 4, y + 26, fitted(reel.part or "", width - 3), class_="on-tint")

    rows = -(-len(drawn) // SLOTS_IN_A_ROW)
    cut = f"The first {len(drawn)} slots; the set-up sheet has them all." if len(drawn) < len(reels) else None
    return figure(drawing("The sequencer's slots", rows * height, (cell(*at) for at in enumerate(drawn))), KEY, cut)


def _tapes(problem: RadialSequencerProblem, breakdown: RadialSequencerBreakdown) -> Markup:
    longest = max((delay.lot_delay for delay in breakdown.tapes), default=0)
    rows = (
        (
            tape.id,
            len(tape.parts),
            delay.slow_locations,
            delay.stops,
            tape.lot,
            bar([Piece(delay.lot_delay, COPPER)], longest),
            duration(delay.lot_delay),
        )
        for tape, delay in zip(problem.tapes, breakdown.tapes, strict=True)
    )
    return sheet(["Tape", ">Locations", ">Slow", ">Stops", ">Lot", "", ">Delay of the lot"], rows)


def _stops(tape: SequencerTape, sources: list[int], spacing: int, delays: dict[str, float]) -> list[Stop]:
    filled = defaultdict(list)
    for location, (part, slot) in enumerate(zip(tape.parts, sources, strict=True), 1):
        if delays[part]:
            filled[location - spacing * slot].append(location)
    return [
        Stop(seconds, [sources[location - 1] for location in filled[offset]], filled[offset])
        for offset, seconds in sorted(stops(tape, sources, spacing, delays).items())
    ]


def _tape(delay: SequencerTapeDelay, halts: list[Stop], reels: list[Reel], *, opened: bool) -> Markup:
    rows = (
        (position, listed([*map(str, stop.locations)], 40), listed([*map(str, stop.slots)], 40), duration(stop.seconds))
        for position, stop in enumerate(halts, 1)
    )
    return handout(
        f"Tape {delay.tape}",
        f"{counted(delay.stops, 'stop')}, {duration(delay.delay)}",
        _stop_chart(halts, reels) if halts else None,
        sheet(["Stop", "Fills the locations", "From the slots", ">Lasts"], rows, empty="The tape never stops."),
        opened=opened,
    )


def _stop_chart(halts: list[Stop], reels: list[Reel]) -> Markup:
    """A row for each stop, marked under the slots that drop a slow part at it."""
    column, row = min(40, (WIDTH - 54) / len(reels)), min(14, 420 / len(halts))
    x, y = Scale(1, 2, 44, 44 + column), Scale(1, 2, 38, 38 + row)
    rows = list(enumerate(halts, 1))
    picture = drawing(
        "The slots that fill each stop",
        y(len(halts) + 1) + 6,
        label(0, 8, "Slot", class_="title"),
        label(0, 26, "Stop", class_="title"),
        (label(x(slot + 0.45), 8, str(slot), "middle") for slot in numbers_that_fit(len(reels), column, 24)),
        (box(x(slot), 19, column * 0.9, 14, reel.part, fill=reel.colour) for slot, reel in enumerate(reels, 1)),
        (label(34, y(stop + 0.5), str(stop), "end") for stop in numbers_that_fit(len(halts), row, 14)),
        (
            line([(x(slot + 0.45), y(position + 0.5)) for slot in (stop.slots[0], stop.slots[-1])], stroke=GREY)
            for position, stop in rows
            if len(stop.slots) > 1
        ),
        boxes(
            ((x(slot), y(at + 0.15), column * 0.9, row * 0.7) for at, stop in rows for slot in stop.slots), fill=COPPER
        ),
    )
    return figure(picture, caption="Each row is a stop, marked under the slots that drop a slow part at it.")
