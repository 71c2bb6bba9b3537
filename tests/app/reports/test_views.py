"""What each kind's report says, against figures worked out by hand."""

import json
import re

from hypothesis import given
from hypothesis import strategies as st

from app.reports.charts.colours import COPPER, MINT
from tests.app.reports import plans
from tests.app.reports.reading import report_of


def cycles_of(page):
    return json.loads(re.search(r'<script type="application/json">(.*?)</script>', page.html)[1])


def test_placement_times_and_set_up_sheet():
    page = report_of(plans.placement())
    assert "Time for one board 8.3 s" in page.text
    for row in (
        ["Picking", "1.5 s", "18.1%"],
        ["fine", "1", "1"],
        ["front 7", "old"],
        ["front 1–2", "10µF", "ten", "16 mm", "1", "load"],
        ["front 4", "1k", "8 mm", "2", "stays"],
    ):
        assert row in page.rows
    assert ["top", "jack", "1", "R3"] in [row[:4] for row in page.rows]


def test_placement_cycles_follow_one_another():
    cycles = cycles_of(report_of(plans.placement()))
    assert [cycle["note"] for cycle in cycles] == [
        "Starts at 0 s and takes 1.8 s, with 1 pick stroke.",
        "Starts at 1.8 s and takes 2.75 s, with 1 pick stroke.",
        "Starts at 4.55 s and takes 3.75 s, with 1 pick stroke.",
    ]
    assert cycles[1]["route"][0] == cycles[0]["route"][-1]
    assert cycles[2]["route"][-1] == cycles[0]["route"][0]


def test_the_bottom_side_is_drawn_mirrored():
    problem, program = plans.placement()
    for placement in problem["board"]["placements"]:
        placement["side"] = "bottom"
    across = [cycle["places"][0][0] for cycle in cycles_of(report_of((problem | {"side": "bottom"}, program)))]
    assert across[0] > across[1] > across[2]


COORDINATE = st.floats(-1e6, 1e6) | st.sampled_from([0, 5e-324])
POINT = st.fixed_dictionaries({"x": COORDINATE, "y": COORDINATE})


@given(st.lists(POINT, min_size=8, max_size=8))
def test_any_layout_is_drawn_within_the_picture(points):
    problem, program = plans.placement()
    machine, bank = problem["machine"], problem["machine"]["banks"][0]
    machine["home"], machine["board_origin"], bank["first_slot"], bank["pitch"] = points[:4]
    for placement, point in zip(problem["board"]["placements"], points[4:], strict=True):
        placement |= point
    page = report_of((problem, program))
    width, height = next(map(float, each["viewbox"].split()[2:]) for _, each in page.tags if "viewbox" in each)
    assert all(0 <= x <= width and 0 <= y <= height for cycle in cycles_of(page) for x, y in cycle["route"])


def test_a_chip_shooter_has_its_own_words():
    problem, program = plans.placement()
    shared = {key: problem["machine"][key] for key in ("id", "motion", "banks")}
    problem["machine"] = shared | {"type": "chip_shooter", "heads": 2, "carrier_speed": 1000, "index_time": 1}
    page = report_of((problem, program | {"cycles": [cycle | {"nozzles": []} for cycle in program["cycles"]]}))
    assert ["Turning the turret", "3 s", "100%"] in page.rows
    assert cycles_of(page)[0]["rows"] == [["R0", "10µF", "front 1"]]


def test_production_plan_is_on_the_clock_of_its_start():
    page = report_of(plans.production_plan())
    assert "The plan starts on Mon 7 Jan 2030 at 06:00. Times are in UTC+01:00." in page.text
    assert ["1", "first", "top", "1,000", "2 loads", "Mon 7 Jan 06:10", "Mon 7 Jan 07:41", "5.5 s", "m1"] in page.rows
    assert "Late: second by 1 h 39 min." in page.text
    assert "second is due Mon 7 Jan 07:00" in page.html


def test_production_plan_without_a_calendar():
    problem, plan = plans.production_plan()
    problem |= {"starts_at": None, "orders": [order | {"due": None} for order in problem["orders"]]}
    page = report_of((problem, plan))
    assert ["1", "first", "top", "1,000", "2 loads", "10 min 00 s", "1 h 42 min", "5.5 s", "m1"] in page.rows
    assert "Due dates" not in page.text


def test_production_plan_due_at_the_end_of_the_calendar():
    problem, plan = plans.production_plan()
    problem["orders"][0]["due"] = "9999-12-31T23:59:59Z"
    assert "first is due 9999-12-31" in report_of((problem, plan)).html


def test_changeover_marks_loads_and_use_on_the_bank():
    page = report_of(plans.changeover())
    boxes = {shape["fill"]: shape["d"].count("M") for tag, shape in page.tags if tag == "path"}
    # The wide feeder wraps round, so it is drawn twice; `a` was there from the start; `wide` rests during j2.
    assert boxes[COPPER] == 2 + 1
    assert boxes[MINT] == 1 + 2 * 2 + 1
    assert ["3–1", "wide"] in page.rows
    assert "Before step 3: j3 take off 1, load 1" in page.text
    assert "Before step 2" not in page.text


def test_line_assignment():
    rows = report_of(plans.line_assignment()).rows
    assert ["north", "90.0%", "500 s", "1", "40", "85"] in rows
    assert rows[-2:] == [["north", "amp", "40", "80.0%", "450 s", "85"], ["south", "amp", "10", "20.0%", "150 s", "25"]]


def test_component_allocation():
    rows = report_of(plans.component_allocation()).rows
    assert ["fast", "10 s", "8", "1", "1 of 5"] in rows
    assert ["fine", "1k", "2", "20.0%", "6 s"] in rows


def test_module_configuration():
    rows = report_of(plans.module_configuration()).rows
    assert ["1", "twin", "2 × fine", "50.0%", "1 of 4"] in rows
    assert ["amp", "2", "8 s", "10", "80 s"] in rows


def test_head_assignment_tells_proven_points_from_the_rest():
    page = report_of(plans.head_assignment())
    assert "Point 1 8 s, suitability 20, 0 nozzle changes, proven" in page.text
    assert "Point 2 11 s, suitability 36, 1 nozzle change, not proven" in page.text
    assert ["h1", "fine", "2 × a, 2 × b"] in page.rows


def test_nozzle_selection_has_each_budget_once():
    page = report_of(plans.nozzle_selection())
    assert re.findall(r"(\d+) steps for (\d+)", page.html) == [("60", "25"), ("30", "35"), ("20", "45")]
    assert ["amp", "2 × fine, 1 × wide", "6", "5", "30"] in page.rows


def test_radial_sequencer_shows_which_locations_share_a_stop():
    rows = report_of(plans.radial_sequencer()).rows
    assert ["1", "1, 3", "1, 2", "0.5 s"] in rows
    assert ["2", "4", "1", "0.5 s"] in rows
