import pytest

from planning.core.errors import InvalidInput
from planning.core.solve import evaluate, solve
from planning.kinds.head_assignment import KIND

PROBLEM = {
    "kind": "head_assignment",
    "arm_speed": 10,
    "heads": [{"id": "H", "change_time": 5}, {"id": "I", "change_time": 7}],
    "parts": [
        {"id": "R", "count": 3, "distance": 10, "handling_time": 1, "suitability": {"S": 9, "L": 2}},
        {"id": "U", "count": 1, "distance": 20, "handling_time": 0, "suitability": {"S": 0, "L": 7}},
        {"id": "J", "count": 2, "distance": 1, "handling_time": 0, "suitability": {"S": 0}},
    ],
}


def point(workload, suitability, *rows):
    tasks = [dict(zip(("head", "part", "nozzle", "count"), row, strict=True)) for row in rows]
    return {"workload": workload, "suitability": suitability, "assignments": tasks}


IC = ("H", "U", "L", 1)
FAST = point(7, 27, IC, ("H", "R", "L", 1), ("I", "R", "S", 2))
CHANGING = point(18, 34, IC, ("H", "R", "S", 3))


def test_the_objective_is_the_first_workload_and_a_second_nozzle_costs_a_change():
    verdict = evaluate(PROBLEM, {"front": [FAST, CHANGING]})
    assert verdict.objective == 7
    assert [[head.workload for head in loads.heads] for loads in verdict.breakdown.points] == [[7, 6], [18, 0]]


def test_per_head_counts_a_grade_once_for_each_head_and_part():
    assert evaluate({**PROBLEM, "weighting": "per_head"}, {"front": [{**FAST, "suitability": 18}]}).feasible


@pytest.mark.parametrize(
    ("code", "front"),
    [
        ("too_many_points", [FAST] * 3),
        ("unknown_head", [point(9, 34, IC, ("Z", "R", "S", 3))]),
        ("unknown_part", [point(9, 34, IC, ("I", "R", "S", 3), ("I", "Z", "S", 1))]),
        ("nozzle_cannot_hold", [point(9, 34, ("H", "U", "S", 1), ("I", "R", "S", 3))]),
        ("part_twice_on_head", [point(9, 34, IC, ("I", "R", "S", 2), ("I", "R", "L", 1))]),
        ("wrong_count", [point(9, 34, IC)]),
        ("wrong_workload", [{**FAST, "workload": 6}]),
        ("wrong_suitability", [{**FAST, "suitability": 28}]),
        ("front_not_rising", [CHANGING, FAST]),
    ],
)
def test_each_rule(code, front):
    assert [v.code for v in evaluate({**PROBLEM, "points": 2}, {"front": front}).violations] == [code]


def test_a_repeated_head_is_refused():
    with pytest.raises(InvalidInput, match="head 'H' appears twice"):
        solve({**PROBLEM, "heads": PROBLEM["heads"] * 2})


def test_a_part_without_a_nozzle_is_left_for_hand_placement():
    assert [(work.part, work.count) for work in solve(PROBLEM).manual] == [("J", 2)]


def test_the_tables_agree_with_the_front():
    result = solve(example := KIND.example(), {"time_limit": 60})
    tables = {name: table(example, result.solution, result.breakdown).rows for name, table in KIND.tables.items()}
    assert len(tables["front"]) > 2
    for number, workload, suitability, *_ in tables["front"]:
        assert sum(row[4] * row[5] for row in tables["assignments"] if row[0] == number) == suitability
        assert max(row[6] for row in tables["heads"] if row[0] == number) == workload
