"""The order of the jobs, the bank over time, and the swaps before each job."""

from markupsafe import Markup

from app.reports.blocks import TICK_BOX, Fact, Section, View, handout, handouts, sheet, side_by_side
from app.reports.charts.bank import bank_over_time
from app.reports.charts.bars import Piece, bar
from app.reports.charts.colours import COPPER
from app.reports.wording import counted, number, span
from planning.core.result import Result
from planning.kinds.changeover.model import (
    ChangeoverBreakdown,
    ChangeoverFeeder,
    ChangeoverProblem,
    ChangeoverSolution,
    ChangeoverSwap,
)


def view(problem: ChangeoverProblem, result: Result[ChangeoverSolution, ChangeoverBreakdown]) -> View:
    breakdown, steps = result.breakdown, result.solution.steps
    counted_from = "" if problem.count_first_load else " after the first set-up"
    facts = [
        Fact("Jobs", number(len(steps))),
        Fact("Set-ups", number(len(breakdown.groups))),
        Fact(f"Feeder loads{counted_from}", number(breakdown.loads)),
        Fact(f"Stops{counted_from}", number(breakdown.stops)),
    ]
    if result.unit == "cost":
        facts += [
            Fact("Cost of loads", number(breakdown.load_cost)),
            Fact("Cost of stops", number(breakdown.stop_cost)),
        ]
    free_start = "" if problem.count_first_load else " The first load is not counted."
    sections = [
        Section("Running order", _order(breakdown.steps), f"Jobs of one set-up run without a stop.{free_start}"),
        Section("Changeover sheets", _sheets(problem, breakdown.steps), handout=True),
    ]
    if any(step.feeders for step in steps):
        sections.insert(
            0, Section("The bank over time", bank_over_time(problem, steps), "Steps run from left to right.")
        )
    subject = f"{counted(len(problem.jobs), 'job')} on a bank of {counted(problem.slots, 'slot')}"
    return View("Changeover plan", subject, result.unit.capitalize(), facts, sections)


def _order(swaps: list[ChangeoverSwap]) -> Markup:
    most = max((len(swap.load) for swap in swaps), default=0)
    rows = (
        (
            step,
            swap.job,
            swap.group,
            len(swap.unload),
            len(swap.load),
            bar([Piece(len(swap.load), COPPER)], most),
            swap.cost,
        )
        for step, swap in enumerate(swaps, 1)
    )
    return sheet(["Step", "Job", ">Set-up", ">Take off", ">Load", "", ">Cost"], rows)


def _sheets(problem: ChangeoverProblem, swaps: list[ChangeoverSwap]) -> Markup:
    widths = problem.widths()

    def feeders(action: str, changed: list[ChangeoverFeeder]) -> Markup:
        covered = (problem.slots_under(feeder.slot, widths[feeder.part]) for feeder in changed)
        rows = ((TICK_BOX, span(slots[0], slots[-1]), f.part) for f, slots in zip(changed, covered, strict=True))
        return sheet(["", "Slot", action], rows, empty=f"Nothing to {action.lower()}.")

    stops = [(step, swap) for step, swap in enumerate(swaps, 1) if swap.load or swap.unload]
    sheets = (
        handout(
            f"Before step {step}: {swap.job}",
            f"take off {len(swap.unload):,}, load {len(swap.load):,}",
            side_by_side(feeders("Take off", swap.unload), feeders("Load", swap.load)),
        )
        for step, swap in stops
    )
    return handouts(sheets, len(stops))
