"""The report and the tables of a plan with shifts, a station, a trolley and stock."""

import pytest

from app.reports.charts.colours import BLUE, GREY, SAND, VIOLET
from app.reports.clock import Clock
from planning.factory import Calendar
from planning.kinds.production_plan import KIND
from tests.app.reports.plans import finished
from tests.app.reports.reading import report_of
from tests.planning.kinds.production_plan.factories import (
    calendar,
    line,
    order,
    plan_problem,
    run,
    schedules,
    trolley_line,
    with_board,
)

STARTS_AT = "2027-03-27T12:00:00Z"
"""Berlin's clocks go forward that night."""


def week():
    berlin = trolley_line(
        "L",
        calendar=calendar(time_zone="Europe/Berlin"),
        stations=[{"id": "oven", "cycle_time": 60}],
        set_for={"process": "leaded"},
        process_changes=[{"time": 900}],
        product_change_time=300,
        kitting_time=600,
    )
    orders = [
        with_board(order("A", 90, "a", due="2027-03-27T13:00:00Z"), process="lead-free"),
        order("B", 1, "b", release="2027-03-27T23:00:00Z"),
    ]
    lines = [berlin, line("M", calendar=calendar(time_zone="Asia/Tokyo"))]
    problem = plan_problem(orders, lines, {"a": {"per_reel": 50, "stock": 80}}, starts_at=STARTS_AT)
    return problem, {"lines": schedules({"L": [run("A", 90, exchange="L-1")], "M": [run("B", 1, "b")]})}


def test_runs_show_waits_changes_and_the_true_bottleneck_in_the_time_zone_of_their_line():
    rows = report_of(week()).rows
    before = "waits 10 min 00 s for kitting, 1 cart, process to lead-free, product change"
    assert ["1", "A late", "top", "90", before, "Sat 27 Mar 13:30", "Sun 28 Mar 07:00", "60 s", "oven"] in rows
    assert ["1 load, waits 2 h 00 min for its release", "Sun 28 Mar 08:00"] in [row[4:6] for row in rows]
    assert ["L", "oven", "100%", "1 of 1 run"] in rows


def test_shortages_and_splices_are_listed():
    page = report_of(week())
    assert "Short: a by 10." in page.text
    assert ["a", "90", "80", "10", "Sun 28 Mar 06:50", "A, top, on L"] in page.rows
    assert ["L", "a", "1"] in page.rows


def test_the_chart_shades_closed_time_and_has_a_row_for_the_kitting_crew():
    page = report_of(week())
    assert page.text.count("kitting crew") == 1
    assert sum(shape.get("class") == "closed" for _, shape in page.tags) == 2
    assert {BLUE, GREY, SAND, VIOLET} <= {shape.get("fill") for tag, shape in page.tags if tag == "rect"}
    assert "Times are in Asia/Tokyo." in page.text


def test_ticks_keep_to_local_time_across_daylight_saving():
    problem, _ = finished(*week())
    ticks = Clock(problem.starts_at, 86_400, Calendar(**calendar(time_zone="Europe/Berlin")).zone).ticks(86_400)
    assert [(seconds / 3600, name) for seconds, name in ticks[3:5]] == [(11, "Sun 28 Mar"), (13, "03:00")]


@pytest.mark.parametrize(
    ("table", "row"),
    [
        ("kitting", ["L", "A", "top", "load", "L-1", "front", 1, "a", 0, 600]),
        ("changeovers", ["L", "A", "top", "exchange", "L-1", "front", None, None]),
        ("splices", ["L", "A", "top", "L-1", "front", 1, "a", 16 * 3600 + 1200]),
        ("shortages", ["a", 90, 80, "L", "A", "top", 16 * 3600 + 3000]),
        ("parts", ["a", 90, 1, 90, 2, 80]),
        ("orders", ["A", 17 * 3600, "2027-03-28T07:00:00+02:00", "2027-03-27T13:00:00+00:00", 16, 16_000, "capacity"]),
    ],
)
def test_each_table_has_its_row(table, row):
    problem, result = finished(*week())
    assert row in map(list, KIND.tables[table](problem, result.solution, result.breakdown).rows)
