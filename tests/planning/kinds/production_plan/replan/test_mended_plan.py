import pytest

from planning import evaluate
from planning.kinds.production_plan.replan.mended_plan import mended
from tests.planning.kinds.production_plan.factories import order
from tests.planning.kinds.production_plan.replan.plans import at, line, replan, run, runs, solution, three_orders

A, B, C, RUSH = (run(name, 10, name.lower()) for name in "ABCD")


def kept_runs(problem, completed):
    """What the plain plan is asked to keep."""
    asked = []
    assert mended(problem, lambda rest: asked.append(runs(rest.frozen)) or completed) == completed
    return asked


def test_new_work_comes_after_the_old_plan():
    new = replan(three_orders(), at=at(1450), add=[order("D", 10, "d")])
    assert kept_runs(new, solution(L=[run("B", 8, "b"), C, RUSH])) == [["L B top 8*", "L C top 10*"]]


def test_orders_for_which_a_line_has_no_time_left_are_planned_anew():
    new = replan(three_orders(), lines=[line("L", available_time=2200)])
    assert kept_runs(new, solution(L=[A, B], M=[C])) == [["L A top 10*", "L B top 10*"]]


def test_an_edited_problem_gets_no_illegal_start():
    new = replan(three_orders())
    assert mended(new.model_copy(update={"orders": new.orders[1:]}), pytest.fail) is None


@pytest.mark.parametrize(
    ("changes", "plan", "moved"),
    [
        ({}, solution(L=[A, B, C]), []),
        ({"add": [order("D", 10, "d")]}, solution(L=[RUSH, A, B, C]), []),
        ({}, solution(L=[C, A, B]), [("C", "L", "L", 3, 1)]),
        ({}, solution(L=[B, C], M=[A]), [("A", "L", "M", 1, 1)]),
        ({"remove_lines": ["L"], "remove": ["A", "B"]}, solution(M=[C]), [("C", "L", "M", 1, 1)]),
    ],
)
def test_the_breakdown_lists_the_runs_that_changed_line_or_order(changes, plan, moved):
    found = evaluate(replan(three_orders(), **changes), plan).breakdown.moved
    assert [(m.order, m.from_line, m.to_line, m.from_position, m.to_position) for m in found] == moved
