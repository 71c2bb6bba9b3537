import pytest

import planning
from planning.core.check import check_job
from planning.core.errors import Impossible, InvalidInput
from tests.planning.kinds.production_plan.factories import line, order, plan_problem


def refusal(*arguments, **fields):
    with pytest.raises(InvalidInput) as caught:
        check_job(plan_problem(*arguments, **fields), {})
    return caught.value.faults[0].path, caught.value.faults[0].message


def test_an_order_with_too_many_reels_for_every_line_is_named_with_the_slots():
    assert refusal([order("A", 1, "a"), order("B", 1, "abcde")], [line("L", 2, slots=2)]) == (
        "problem.orders[1]",
        "no line can build B: on L the top side needs 5 slots of L-1 and L-2, where 4 are free",
    )


def test_a_part_that_only_a_barred_line_holds_is_named():
    fine = line("L")
    fine["machines"][0]["nozzles"] = [{"id": "fine", "max_size": 2}]
    _, message = refusal([order("A", 1, "ab", lines=["L"])], [fine, line("M")], {"b": {"size": 9}})
    assert message == "no line can build A: L has no machine with a nozzle and room for b"


def test_layers_that_would_send_a_board_back_up_the_line_are_named():
    mixed = line("L", 2)
    for machine, nozzle in zip(mixed["machines"], "xy", strict=True):
        machine["nozzles"] = [{"id": nozzle}]
    parts = {"a": {"nozzles": ["x"], "layer": 1}, "b": {"nozzles": ["y"]}}
    assert "a lies above b" in refusal([order("A", 1, "ab")], [mixed], parts)[1]


def test_an_order_too_long_for_its_lines_is_named_with_the_times():
    assert refusal([order("A", 100, "a")], [line("L", available_time=3000)]) == (
        "problem.orders[0]",
        "no line can build A: L would need at least 4000 s, and has 3000 s available",
    )


def test_orders_too_long_only_together_are_proven_impossible():
    problem = plan_problem([order("A", 50, "a"), order("B", 50, "a")], [line("L", available_time=3000)])
    with pytest.raises(Impossible, match="more time than their lines have"):
        planning.solve(problem, {"iterations": 1000, "time_limit": 600})


@pytest.mark.parametrize(
    ("orders", "lines", "path"),
    [
        ([order("A", 1, "a", due="2027-01-01T00:00:00Z")], [line("L")], "problem.orders[0].due"),
        ([order("A", 1, "a", lines=["M"])], [line("L")], "problem.orders[0].lines[0]"),
        ([order("A", 1, "z")], [line("L")], "problem.orders[0].board.placements[0].part"),
        ([], [line("L"), line("L") | {"id": "M"}], "problem.lines[1].machines[0].id"),
        ([], [line("L", loaded=[(1, "a", False), (1, "b", False)])], "problem.lines[0].machines[0].loaded[1]"),
    ],
)
def test_contradictions_are_named_with_their_place(orders, lines, path):
    assert refusal(orders, lines)[0] == path
