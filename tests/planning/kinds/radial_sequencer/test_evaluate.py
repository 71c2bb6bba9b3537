import pytest

from planning.core.check import check_job
from planning.core.errors import InvalidInput
from planning.core.solve import evaluate
from planning.kinds.radial_sequencer import KIND

PROBLEM = {
    "kind": "radial_sequencer",
    "slots": 4,
    "slow_slots": 2,
    "parts": [{"id": "A", "delay": 1}, {"id": "B", "delay": 3}, {"id": "f"}],
    "tapes": [{"id": "T", "lot": 10, "parts": ["A", "f", "B", "A"]}],
}
PLAN = {"slots": ["A", "B", "f", None], "sources": {"T": [1, 3, 2, 1]}}


def test_a_shared_stop_lasts_its_longest_delay():
    verdict = evaluate(PROBLEM, PLAN)
    assert (verdict.objective, verdict.breakdown.stops) == (10 * (3 + 1), 20)


def test_spacing_decides_what_is_shared():
    assert evaluate(PROBLEM | {"spacing": 1}, PLAN).objective == 10 * (1 + 3 + 1)


def test_tables():
    given = KIND.problem(**PROBLEM), KIND.solution(**PLAN), evaluate(PROBLEM, PLAN).breakdown
    assert {name: table(*given).rows[0] for name, table in KIND.tables.items()} == {
        "slots": (1, "A", 1, 20),
        "sources": ("T", 1, "A", 1, 1, 3),
        "tapes": ("T", 10, 3, 2, 4, 40),
    }


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"slots": ["A", "B", "f"]}, "wrong_slot_count"),
        ({"slots": ["A", "B", "f", "?"]}, "unknown_part"),
        ({"slots": ["A", "B", "f", "A"]}, "too_many_slow_slots"),
        ({"sources": {"T": [1, 3, 2, 1], "?": []}}, "unknown_tape"),
        ({"sources": {}}, "missing_tape"),
        ({"sources": {"T": [1, 3, 2]}}, "wrong_source_count"),
        ({"sources": {"T": [1, 3, 2, 2]}}, "wrong_source"),
        ({"sources": {"T": [1, 3, 2, 9]}}, "wrong_source"),
    ],
)
def test_each_rule(change, code):
    assert [violation.code for violation in evaluate(PROBLEM, PLAN | change).violations] == [code]


@pytest.mark.parametrize(
    ("change", "options", "path"),
    [
        ({"slots": 2}, {}, "problem.slots"),
        ({"slow_slots": 1}, {}, "problem.slow_slots"),
        ({"tapes": [{"id": "T", "parts": ["A", "?"]}]}, {}, "problem.tapes[0].parts[1]"),
        ({"tapes": [{"id": "T", "parts": ["A"] * 6000}]}, {"method": "exact"}, "options.method"),
        ({}, {"method": "patterns", "parameters": {"shortest": 11}}, "options.parameters"),
    ],
)
def test_a_bad_job_is_refused_with_the_place(change, options, path):
    with pytest.raises(InvalidInput) as refusal:
        check_job(PROBLEM | change, options)
    assert [fault.path for fault in refusal.value.faults] == [path]
