"""What every report says, whatever its kind: how good the plan is, and how the search went."""

from typing import Any, NamedTuple

from markupsafe import Markup

from app.reports.blocks import Section, figure, sheet
from app.reports.charts.bars import Piece, bar
from app.reports.charts.colours import BLUE, GREEN, GREY
from app.reports.charts.plot import Level, Mark, step_plot
from app.reports.wording import SECONDS, amount, counted, duration, listed, number, percent
from planning.core.result import Result, StopReason

AnyResult = Result[Any, Any]

ENDINGS: dict[StopReason | None, str] = {
    None: "is still running",
    "optimal": "proved this plan optimal",
    "stop_at": "reached its target",
    "stopped": "was stopped",
    "time_limit": "reached its time limit",
    "iterations": "used its iterations",
    "finished": "finished",
}
WEAKLY_BOUNDED = ("changeover", "radial_sequencer")
WEAK_BOUND = "For this kind of problem the bound is weak by nature, so a wide gap does not mean a poor plan."


class Headline(NamedTuple):
    label: str
    value: str
    detail: str


def objective(result: AnyResult, measure: str) -> Headline:
    value, in_seconds = amount(result.objective, result.unit), f"{number(result.objective)} s"
    return Headline(measure, value, in_seconds if result.unit == SECONDS and value != in_seconds else "")


def saving(result: AnyResult) -> Headline:
    label = "Saving on the baseline"
    if result.baseline is None:
        return Headline(label, "–", "There is no plain plan to compare with.")
    saved, baseline = result.baseline - result.objective, amount(result.baseline, result.unit)
    if abs(saved) <= 1e-9 * result.baseline:
        return Headline(label, "None", f"The baseline is as good, at {baseline}.")
    if saved < 0:
        return Headline(label, "None", f"{amount(-saved, result.unit)} more than {baseline}.")
    detail = f"{amount(saved, result.unit)} less than {baseline}."
    return Headline(label, percent(saved / result.baseline), detail)


def gap(result: AnyResult) -> Headline:
    label = "Gap to the bound"
    if result.optimal:
        return Headline(label, "Optimal", "It is proven that no plan is better.")
    if result.lower_bound is None or result.gap is None:
        return Headline(label, "–", "No bound has been proven.")
    detail = f"No plan can be below {amount(result.lower_bound, result.unit)}."
    return Headline(label, percent(result.gap), f"{detail} {WEAK_BOUND}" if result.kind in WEAKLY_BOUNDED else detail)


def comparison(result: AnyResult) -> list[tuple[str, Markup, str]]:
    """The baseline, the plan and the bound, to one scale."""
    whole = max(result.baseline or 0, result.objective)
    bars = [
        ("Baseline", result.baseline, GREY),
        ("This plan", result.objective, GREEN),
        ("Bound", result.lower_bound, BLUE),
    ]
    return [
        (name, bar([Piece(value, colour)], whole), amount(value, result.unit))
        for name, value, colour in bars
        if value is not None
    ]


def cautions(result: AnyResult) -> list[str]:
    found = []
    if result.stop_reason is None:
        found.append("The search had not ended: this is the best plan so far.")
    if result.manual:
        parts = counted(len({work.part for work in result.manual}), "part")
        found.append(f"Left for hand placement, and not counted in the figures: {parts}, listed below.")
    return [*found, *result.warnings]


def hand_placement(result: AnyResult) -> list[Section]:
    rows = [
        (work.order, work.side, work.part, work.count, listed(work.refs, 60), work.reason) for work in result.manual
    ]
    columns = ["Order", "Side", "Part", ">Count", "References", "Why"]
    return [Section("Hand placement", sheet(columns, rows))] if rows else []


def progress(result: AnyResult, measure: str) -> Section:
    story = f"The search by method “{result.method}” {ENDINGS[result.stop_reason]} after {duration(result.solve_time)}."
    if not result.history:
        return Section("The search", Markup(), story)
    story += f" It reached this objective at {duration(result.history[-1].time)}."
    in_hours = result.unit == SECONDS and result.objective >= 7200
    per, y_title = (3600, f"{measure} (h)") if in_hours else (1, measure + " (s)" * (result.unit == SECONDS))
    marks = [
        Mark(step.time, step.objective / per, f"{amount(step.objective, result.unit)} at {duration(step.time)}")
        for step in result.history
    ]
    levels = {
        name: Level(value / per, colour)
        for name, value, colour in [("Baseline", result.baseline, GREY), ("Proven bound", result.lower_bound, BLUE)]
        if value is not None
    }
    end = max(result.solve_time, marks[-1].x, 0.01)
    plot = step_plot("Search time (s)", y_title, marks, levels=list(levels.values()), x_range=(0, end), height=230)
    key = {"Best plan": GREEN} | {name: level.colour for name, level in levels.items()}
    return Section("The search", figure(plot, key), story)
