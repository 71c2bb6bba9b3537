import pytest

from planning.core.errors import InvalidInput
from planning.core.solve import evaluate, solve
from planning.kinds.nozzle_selection import KIND

PROBLEM = {
    "kind": "nozzle_selection",
    "capacity": 3,
    "budget": 10,
    "nozzles": [{"id": "S", "price": 2}, {"id": "L", "price": 3}],
    "boards": [{"id": "A", "batch": 10, "placements": {"S": 7, "L": 3}}, {"id": "bare", "placements": {"S": 0}}],
}
ARM = {"S": 2, "L": 1}


def test_steps_round_up_and_count_for_the_batch():
    verdict = evaluate(PROBLEM, {"purchase": ARM, "arms": {"A": ARM}})
    assert (verdict.objective, verdict.breakdown.price) == (40, 7)
    assert [board.bottleneck for board in verdict.breakdown.boards] == ["S", None]


@pytest.mark.parametrize(
    ("code", "purchase", "arms"),
    [
        ("unknown_board", ARM, {"A": ARM, "Z": {}}),
        ("unknown_nozzle", {**ARM, "Z": 1}, {"A": ARM}),
        ("over_budget", {"S": 4, "L": 1}, {"A": ARM}),
        ("arm_too_full", {"S": 3, "L": 1}, {"A": {"S": 3, "L": 1}}),
        ("nozzle_not_bought", {"S": 1, "L": 1}, {"A": ARM}),
        ("nozzle_missing", ARM, {"A": {"S": 2, "L": 0}}),
    ],
)
def test_each_rule(code, purchase, arms):
    assert [v.code for v in evaluate(PROBLEM, {"purchase": purchase, "arms": arms}).violations] == [code]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"capacity": 1}, "A needs 2 types of nozzle; the arm holds 1"),
        ({"budget": 4}, "costs 5; the budget is 4"),
        ({"nozzles": [{"id": "S"}]}, "there is no nozzle 'L'"),
        ({"boards": PROBLEM["boards"] * 2}, "board 'A' appears twice"),
    ],
)
def test_a_hopeless_problem_is_refused_with_the_reason(changes, message):
    with pytest.raises(InvalidInput, match=message):
        solve({**PROBLEM, **changes})


def test_the_tables_agree_with_the_result():
    result = solve(example := KIND.example(), {"time_limit": 60})
    tables = {name: table(example, result.solution, result.breakdown).rows for name, table in KIND.tables.items()}
    assert sum(row[3] for row in tables["purchase"]) == result.breakdown.price
    assert sum(row[3] for row in tables["boards"]) == result.objective
    assert sum(row[2] for row in tables["arms"]) == sum(board.mounted for board in result.breakdown.boards)
    assert (result.breakdown.price, result.objective) in [row[:2] for row in tables["curve"]]
