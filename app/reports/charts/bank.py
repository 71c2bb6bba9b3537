"""A feeder bank over time: slots down the page, jobs across it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

from markupsafe import Markup

from app.reports.blocks import figure
from app.reports.charts.canvas import WIDTH, Scale, box, boxes, drawing, fitted, label, numbers_that_fit
from app.reports.charts.colours import COPPER, MINT
from app.reports.wording import span
from planning.kinds.changeover.model import ChangeoverProblem, ChangeoverStep

LEFT, RIGHT, TOP, MAX_HEIGHT = 44, 12, 24, 700
IDLE = "#e8ecee"
MAX_CELLS = 120_000
MAX_NAMED_STAYS = 3_000

Rectangle = tuple[float, float, float, float]


@dataclass
class Stay:
    """A feeder's unbroken time in one place."""

    part: str
    slot: int
    first_step: int
    loaded: bool
    """False if it was on the bank from the start."""
    in_use: list[bool] = field(default_factory=list)


def bank_over_time(problem: ChangeoverProblem, all_steps: list[ChangeoverStep]) -> Markup:
    steps = all_steps[: MAX_CELLS // max(1, *(len(step.feeders) for step in all_steps))]
    row = min(24, MAX_HEIGHT / problem.slots)
    x, y = Scale(0, len(steps), LEFT, WIDTH - RIGHT), Scale(1, problem.slots + 1, TOP, TOP + row * problem.slots)
    column, widths, stays = x(1) - x(0), problem.widths(), _stays(problem, steps)
    seam = min(2, row / 6, column / 6)

    def rectangles(stay: Stay, skip: float, length: float) -> Iterator[Rectangle]:
        """Two, for a feeder that spans the ends of a circular bank."""
        wrapped = max(0, stay.slot + widths[stay.part] - 1 - problem.slots)
        for slot, count in ((stay.slot, widths[stay.part] - wrapped), (1, wrapped)):
            if count:
                yield x(stay.first_step + skip), y(slot), length * column - seam, count * row - seam

    def names(stay: Stay) -> Iterator[Markup]:
        tip = f"{stay.part}: slot {stay.slot}, steps {span(stay.first_step + 1, stay.first_step + len(stay.in_use))}"
        for left, top, width, height in rectangles(stay, 0, len(stay.in_use)):
            yield box(left, top, width, height, tip, fill="transparent")
            yield label(
                left + 9, top + height / 2, fitted(stay.part, width - 6) if height >= 9.5 else "", class_="on-tint"
            )

    load_mark = (min(5, column / 2) + seam) / column
    picture = drawing(
        "The bank over time",
        y.end + 6,
        label(0, 10, "Slot", class_="title"),
        (label(LEFT - 8, y(slot + 0.5), str(slot), "end") for slot in numbers_that_fit(problem.slots, row, 15)),
        _step_names(steps, x),
        boxes((r for stay in stays for r in rectangles(stay, 0, len(stay.in_use))), fill=IDLE),
        boxes((r for stay in stays for use in _uses(stay) for r in rectangles(stay, *use)), fill=MINT),
        boxes((r for stay in stays if stay.loaded for r in rectangles(stay, 0, load_mark)), fill=COPPER),
        map(names, stays) if len(stays) <= MAX_NAMED_STAYS else None,
    )
    cut = f"The first {len(steps):,} of {len(all_steps):,} steps." if len(steps) < len(all_steps) else None
    return figure(picture, {"Loaded here": COPPER, "Used by the job": MINT, "On the bank, not used": IDLE}, cut)


def _stays(problem: ChangeoverProblem, steps: list[ChangeoverStep]) -> list[Stay]:
    needs = {job.id: set(job.parts) for job in problem.jobs}
    at_first = {(feeder.part, feeder.slot) for feeder in problem.loaded}
    stays: list[Stay] = []
    latest: dict[tuple[str, int], Stay] = {}
    for index, step in enumerate(steps):
        for feeder in step.feeders:
            place = feeder.part, feeder.slot
            stay = latest.get(place)
            if stay is None or stay.first_step + len(stay.in_use) < index:
                stay = latest[place] = Stay(*place, index, loaded=index > 0 or place not in at_first)
                stays.append(stay)
            stay.in_use.append(feeder.part in needs[step.job])
    return stays


def _uses(stay: Stay) -> Iterator[tuple[int, int]]:
    """The start and the length of each stretch of use, in steps."""
    start = 0
    for used, stretch in groupby(stay.in_use):
        length = len(list(stretch))
        if used:
            yield start, length
        start += length


def _step_names(steps: list[ChangeoverStep], x: Scale) -> Iterator[Markup]:
    column = x(1) - x(0)
    for number in numbers_that_fit(len(steps), column, 26):
        name = fitted(f"{number}. {steps[number - 1].job}", column - 4) if column >= 70 else str(number)
        yield label(x(number - 0.5), 10, name, "middle")
