import pytest

from planning.core.errors import InvalidInput
from planning.core.solve import evaluate, solve
from planning.kinds.line_assignment import KIND


def problem(available=(100, 100), quantity=10, **changes):
    rates = {"A": {"time": 10, "cost": 2, "setup_time": 20, "setup_cost": 7}, "B": {"time": 5, "cost": 3}}
    return {
        "kind": "line_assignment",
        "lines": [{"id": name, "available_time": time} for name, time in zip("ABC", [*available, 0], strict=True)],
        "products": [{"id": "P", "quantity": quantity, "lines": rates}],
        **changes,
    }


def lots(*rows):
    return {"lots": [dict(zip(("line", "product", "quantity"), row, strict=True)) for row in rows]}


def test_a_line_may_be_exactly_full():
    verdict = evaluate(problem(), lots(("A", "P", 8), ("B", "P", 2)))
    assert (verdict.objective, verdict.breakdown.setup_cost) == (8 * 2 + 7 + 2 * 3, 7)
    assert [line.utilisation for line in verdict.breakdown.lines] == [1, 0.1, 0]


def test_each_lot_pays_its_own_set_up():
    assert evaluate(problem(), lots(("A", "P", 3), ("A", "P", 3), ("B", "P", 4))).objective == 12 + 14 + 12


@pytest.mark.parametrize(
    ("code", "rows"),
    [
        ("unknown_product", [("A", "Q", 10)]),
        ("unknown_line", [("Z", "P", 10)]),
        ("line_cannot_make", [("C", "P", 10)]),
        ("wrong_quantity", [("B", "P", 11)]),
        ("line_out_of_time", [("A", "P", 9), ("B", "P", 1)]),
    ],
)
def test_each_rule(code, rows):
    assert [violation.code for violation in evaluate(problem(), lots(*rows)).violations] == [code]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (problem(quantity=29), "29 of P are wanted; its lines have time for 28"),
        (problem(products=[{"id": "P", "quantity": 1, "lines": {}}]), "no line can make it"),
        (problem(lines=[{"id": "A", "available_time": 1}]), "there is no line 'B'"),
        (problem(products=problem()["products"] * 2), "product 'P' appears twice"),
        (
            problem((0, 60), products=[{**problem()["products"][0], "id": name} for name in "PQ"]),
            "must run on A, B need at least 100 s of 60 s",
        ),
    ],
)
def test_a_hopeless_problem_is_refused_with_the_reason(given, message):
    with pytest.raises(InvalidInput, match=message):
        solve(given)


def test_the_tables_add_up_to_the_cost():
    result = solve(KIND.example())
    by_lot, by_line = (table(KIND.example(), result.solution, result.breakdown) for table in KIND.tables.values())
    assert sum(row[-2] + row[-1] for row in by_lot.rows) == pytest.approx(result.objective)
    assert sum(row[by_line.columns.index("cost")] for row in by_line.rows) == pytest.approx(result.objective)
