"""Production plans side by side, as a page."""

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from typing import Any
from urllib.parse import urlencode

from markupsafe import Markup

from app.comparison import ComparedPlan, Comparison, OrderEnd
from app.reports.blocks import Entry, flag, note, sheet
from app.reports.clock import Clock
from app.reports.markup import Content, tag
from app.reports.standalone import standalone_page
from app.reports.wording import counted, duration, listed, number, percent

TOTALS: dict[str, tuple[str, Callable[[float], str]]] = {
    "cost": ("Total cost", number),
    "line_cost": ("Cost of the lines", number),
    "late_cost": ("Cost of lateness", number),
    "makespan": ("Makespan", duration),
    "production_time": ("Time in production", duration),
    "changeover_time": ("Time in changeovers", duration),
    "stops": ("Stops for feeders", number),
    "feeder_loads": ("Feeder loads", number),
    "late_orders": ("Late orders", number),
    "hours_late": ("Hours late", number),
    "shortages": ("Parts short", number),
}


def render_comparison(comparison: Comparison) -> str:
    plans = comparison.plans
    letters = "ABCDEFGH"[: len(plans)]
    names = [f"{letter}: {plan.name or plan.job[:8]}" for letter, plan in zip(letters, plans, strict=True)]
    figures = [f">{name}" for name in names]
    differences = (
        (each.subject or "The plan", each.field.replace("_", " ").replace(".", ": "), *map(_value, each.values))
        for each in comparison.differences
    )
    more = f"{counted(comparison.more_differences, 'more difference')} left out." if comparison.more_differences else ""
    ends = ((order.order, *(_end(end) for end in order.ends)) for order in comparison.orders)
    links = [tag("a", f"Report of {x}", href=f"../jobs/{p.job}/report") for x, p in zip(letters, plans, strict=True)]
    links.append(tag("a", "JSON", href="../comparisons?" + urlencode([("job", plan.job) for plan in plans])))
    return standalone_page(
        "Comparison",
        counted(len(plans), "plan") + " side by side",
        tag("nav", tag("p", links, data_served=True, hidden=True)),
        tag("ul", [tag("li", each) for each in cautions], class_="warnings")
        if (cautions := _cautions(plans))
        else None,
        _section("Totals", note("The least in each row is bold."), sheet(["", *figures], _totals(plans))),
        _section("What differs", sheet(["In", "What", *names], differences, "The problems are the same."), note(more)),
        _section("When each order ends", sheet(["Order", *figures], ends)),
    )


def _section(title: str, *content: Content) -> Markup:
    return tag("section", tag("h2", title), content)


def _cautions(plans: Sequence[ComparedPlan]) -> list[str]:
    found = [
        f"{p.name or p.job} is {p.status}: this is its best plan so far." for p in plans if p.status != "succeeded"
    ]
    if len({plan.starts_at for plan in plans}) > 1:
        found.append("The plans start at different times, so their totals cover different work.")
    return found


def _totals(plans: Sequence[ComparedPlan]) -> Iterator[Sequence[Entry]]:
    for field, (label, words) in TOTALS.items():
        values = [getattr(plan.totals, field) for plan in plans]
        cells = []
        for value in values:
            cell = tag("b" if value == min(values) < max(values) else "span", words(value))
            if values[0] and abs(value / values[0] - 1) >= 0.001:
                cell += " " + tag("small", ("+" if value > values[0] else "−") + percent(abs(value / values[0] - 1)))
            cells.append(cell)
        yield label, *cells
    if any(plan.ends_at for plan in plans):
        yield "Ends", *(_date(plan.ends_at) if plan.ends_at else "–" for plan in plans)


def _end(end: OrderEnd | None) -> Markup:
    if end is None:
        return Markup("–")
    late = " " + flag(f"{duration(3600 * end.hours_late)} late") if end.hours_late else ""
    moment = _date(end.ends_at) if end.ends_at else duration(end.end)
    return tag("div", moment) + tag("small", listed(end.lines, 3), late)


def _date(moment: datetime) -> str:
    """At its own offset, which is its line's."""
    return Clock(moment, 0).date(moment)


def _value(value: Any) -> str:
    match value:
        case None | []:
            return "–"
        case bool():
            return "yes" if value else "no"
        case int() | float():
            return f"{value:,.10g}"
        case list():
            return "; ".join(map(_value, value[:12])) + (f" and {len(value) - 12:,} more" if len(value) > 12 else "")
        case {"days": days, "start": start, "end": end}:
            return f"{' '.join(days)} {start}–{end}"
        case dict():
            return ", ".join(
                f"{key.replace('_', ' ')} {_value(own)}" for key, own in value.items() if own not in (None, [])
            )
    return str(value)
