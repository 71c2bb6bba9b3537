from threading import Event

import pytest

from planning.core.check import check_job
from planning.core.errors import NoPlanFound, SolverFault
from planning.kinds.placement.model import Program
from planning.search.run import Run
from tests.planning.kinds.placement.random_problems import problem_of, unit_gantry

PROBLEM = problem_of(unit_gantry(1), [("r", 0, 5)])


def from_slot(slot):
    """Takes 10 s from slot 1, and 20 s more for each slot further."""
    pick = {"head": 1, "ref": "C1", "bank": "front", "slot": slot}
    feeder = {"bank": "front", "slot": slot, "part": "r"}
    return Program.model_validate({"feeders": [feeder], "cycles": [{"picks": [pick], "places": ["C1"]}]})


def new_run(on_progress=None, **options):
    return Run(check_job(PROBLEM, {"time_limit": 600, **options}), Event(), on_progress)


def test_only_better_plans_are_kept_and_reported():
    seen = []
    run = new_run(lambda result: seen.append(result.objective))
    assert [run.offer(from_slot(slot)) for slot in (3, 4, 1)] == [True, False, True]
    assert seen == [entry.objective for entry in run.finish().history] == [45, 10]


def test_an_illegal_plan_never_reaches_the_result():
    run = new_run()
    with pytest.warns(SolverFault, match="illegal plan"):
        run.offer(from_slot(9))
    with pytest.raises(NoPlanFound):
        run.finish()


def test_a_false_bound_is_dropped():
    run = new_run()
    run.offer(from_slot(1))
    run.raise_bound(11)
    with pytest.warns(SolverFault, match="above a legal plan"):
        result = run.finish()
    assert (result.lower_bound, result.optimal) == (None, False)


def test_meeting_the_bound_ends_the_search_as_optimal():
    run = new_run()
    run.raise_bound(10)
    run.offer(from_slot(2))
    assert (run.budget.over, run.finish().gap) == (False, pytest.approx(0.6))
    run.offer(from_slot(1))
    assert (run.budget.over, run.finish().optimal, run.finish().stop_reason) == (True, True, "optimal")


def test_reaching_stop_at_ends_the_search():
    run = new_run(stop_at=30)
    run.offer(from_slot(2))
    assert (run.budget.over, run.finish().stop_reason) == (True, "stop_at")


def test_the_start_is_the_baseline_and_is_never_lost():
    run = new_run(start=from_slot(2).model_dump())
    run.set_baseline(from_slot(4))
    assert (run.finish().baseline, run.finish().objective) == (25, 25)


@pytest.mark.parametrize(("method", "objective"), [("auto", 10), ("hga", 45)])
def test_a_published_method_reports_its_own_plan_even_if_the_plain_one_is_better(method, objective):
    run = new_run(method=method)
    run.set_baseline(from_slot(1))
    run.offer(from_slot(3))
    assert run.finish().objective == objective


def test_a_resumed_solve_keeps_its_baseline_and_history():
    first = new_run()
    first.set_baseline(from_slot(4))
    first.offer(from_slot(3))
    second = new_run()
    second.resume(first.finish())
    second.offer(from_slot(1))
    result = second.finish()
    assert (result.baseline, [entry.objective for entry in result.history]) == (65, [65, 45, 10])
