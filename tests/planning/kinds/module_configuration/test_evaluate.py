import pytest

from planning.core.check import check_job
from planning.core.errors import InvalidInput
from planning.core.solve import evaluate
from planning.kinds.module_configuration import KIND


def problem(**changes):
    return {
        "kind": "module_configuration",
        "modules": 2,
        "slots": 3,
        "heads": [{"id": "H", "capacity": 2, "place_time": 1, "travel_time": 10, "nozzles": ["a", "b"]}],
        "parts": [{"id": "R", "nozzles": ["a"]}, {"id": "U", "slots": 3, "nozzles": ["b"]}],
        "boards": [{"id": "B", "batch": 4, "placements": {"R": 5, "U": 1}}],
    } | changes


def plan():
    return {
        "modules": [
            {"head": "H", "nozzles": ["a", "a"], "parts": ["R"]},
            {"head": "H", "nozzles": ["b"], "parts": ["U"]},
        ],
        "loads": [
            {"board": "B", "module": 1, "position": 1, "part": "R", "count": 3},
            {"board": "B", "module": 1, "position": 2, "part": "R", "count": 2},
            {"board": "B", "module": 2, "position": 1, "part": "U", "count": 1},
        ],
    }


def test_the_busiest_position_of_the_slowest_module_sets_the_time():
    verdict = evaluate(problem(), plan())
    assert verdict.objective == 4 * (5 * 1 + 3 * 10)
    assert verdict.breakdown.slots_used == [1, 3]
    assert verdict.breakdown.utilisation == [1, 11 / 35]


def test_tables():
    given = KIND.problem(**problem()), KIND.solution(**plan()), evaluate(problem(), plan()).breakdown
    assert {name: table(*given).rows[-1] for name, table in KIND.tables.items()} == {
        "nozzles": (2, "H", 1, "b"),
        "feeders": (2, "U", 3, 4),
        "loads": ("B", 2, 1, "b", "U", 1),
        "times": ("B", 2, 1, 1, 11, False),
    }


@pytest.mark.parametrize(
    ("where", "change", "code"),
    [
        ("modules", {"head": "?"}, "unknown_head"),
        ("modules", {"parts": ["R", "?"]}, "unknown_part"),
        ("modules", {"nozzles": ["a", "a", "a"]}, "too_many_nozzles"),
        ("modules", {"nozzles": ["a", "z"]}, "nozzle_misfits_head"),
        ("modules", {"nozzles": ["a", "b"]}, "nozzle_misfits_part"),
        ("modules", {"parts": ["R", "U"]}, "too_many_slots"),
        ("modules", {"parts": []}, "part_not_loaded"),
        ("loads", {"board": "?"}, "unknown_board"),
        ("loads", {"module": 3}, "unknown_module"),
        ("loads", {"position": 3}, "unknown_position"),
        ("loads", {"count": 4}, "wrong_count"),
    ],
)
def test_each_rule(where, change, code):
    broken = plan()
    broken[where][0] |= change
    assert evaluate(problem(), broken).violations[0].code == code


def test_every_module_needs_a_setup():
    assert [violation.code for violation in evaluate(problem(modules=3), plan()).violations] == ["wrong_module_count"]


@pytest.mark.parametrize(
    ("changes", "path"),
    [
        ({"boards": [{"id": "B", "placements": {"X": 1}}]}, "problem.boards[0].placements.X"),
        ({"parts": [{"id": "R", "nozzles": []}, {"id": "U", "nozzles": ["b"]}]}, "problem.parts[0].nozzles"),
        ({"parts": [{"id": "R", "nozzles": []}] * 2}, "problem.parts"),
        ({"slots": 2}, "problem.parts[1].slots"),
        ({"modules": 1}, "problem.slots"),
    ],
)
def test_a_bad_problem_is_refused_with_the_place(changes, path):
    with pytest.raises(InvalidInput) as refusal:
        check_job(problem(**changes), {})
    assert [fault.path for fault in refusal.value.faults] == [path]
