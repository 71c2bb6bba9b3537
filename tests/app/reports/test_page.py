"""What holds for the report of every kind."""

import pytest

from app.reports import blocks
from planning.core.registry import KIND_NAMES
from tests.app.reports import plans
from tests.app.reports.reading import report_of

MARKUP = "\"'></script></style></title></svg><img src=x>{{7*7}}&amp;"


@pytest.mark.parametrize("kind", KIND_NAMES)
def test_opens_with_the_answer_and_shows_the_search(kind):
    page = report_of(getattr(plans, kind)(), "Monday's job", warnings=["mind the gap"])
    opening = page.text[: page.text.index("The search")]
    for words in ("Monday's job", "Saving on the baseline 50.0%", "Gap to the bound 10.0%", "mind the gap"):
        assert words in opening
    assert "reached its time limit after 4 s. It reached this objective at 1.5 s." in page.text


@pytest.mark.parametrize("kind", KIND_NAMES)
def test_needs_nothing_from_outside(kind):
    page = report_of(getattr(plans, kind)())
    assert not [tag for tag, attributes in page.tags if "src" in attributes]
    assert [attributes["href"] for tag, attributes in page.tags if tag == "link"] == ["data:,"]
    assert "url(" not in page.html


@pytest.mark.parametrize("kind", KIND_NAMES)
def test_names_never_become_markup(kind):
    page = report_of(getattr(plans, kind)(lambda text: MARKUP + text), MARKUP, warnings=[MARKUP], method=MARKUP)
    assert "<img" not in page.html
    assert page.html.count("</style>") == 1
    assert any(MARKUP in cell for row in page.rows for cell in row)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"baseline": None}, "There is no plain plan to compare with."),
        ({"baseline": 110}, "Saving on the baseline None The baseline is as good"),
        ({"baseline": 100}, "Saving on the baseline None 10 more than 100."),
        ({"lower_bound": None, "gap": None}, "No bound has been proven."),
        ({"lower_bound": 110, "gap": 0, "optimal": True}, "Optimal It is proven"),
        ({"lower_bound": 109.999, "gap": 1e-5}, "Gap to the bound <0.1%"),
        ({"stop_reason": None}, "this is the best plan so far"),
        ({"history": [], "stop_reason": "stopped"}, "was stopped after 4 s."),
    ],
)
def test_claims_only_what_the_result_says(changes, words):
    assert words in report_of(plans.line_assignment(), **changes).text


@pytest.mark.parametrize(
    ("kind", "emptied", "solution"),
    [
        ("placement", {"board": {"id": "bare", "placements": []}}, {"feeders": [], "cycles": []}),
        ("production_plan", {"orders": []}, {"lines": []}),
        ("changeover", {"jobs": [], "loaded": [], "parts": [], "slots": 0}, {"steps": []}),
        ("line_assignment", {"lines": [], "products": []}, {"lots": []}),
        ("component_allocation", {"parts": [], "machines": [{"id": "idle"}]}, {"allocations": []}),
        ("module_configuration", {"boards": []}, {"loads": []}),
        ("head_assignment", {"parts": []}, {"front": [{"workload": 0, "suitability": 0, "assignments": []}]}),
        ("nozzle_selection", {"boards": [], "capacity": 0}, {"purchase": {}, "arms": {}, "curve": []}),
        ("radial_sequencer", {"tapes": [], "slots": 0}, {"slots": [], "sources": {}}),
    ],
)
def test_a_plan_with_nothing_in_it(kind, emptied, solution):
    problem, full = getattr(plans, kind)()
    assert "The baseline is as good, at 0" in report_of((problem | emptied, full | solution)).text


def test_says_what_a_very_large_plan_leaves_out(monkeypatch):
    monkeypatch.setattr(blocks, "MAX_ROWS", 1)
    monkeypatch.setattr(blocks, "MAX_HANDOUT_TEXT", 1)
    text = report_of(plans.changeover()).text
    assert "2 more rows are left out" in text
    assert "1 more sheet is left out" in text
