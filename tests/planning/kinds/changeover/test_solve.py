from threading import Event

import pytest

from benchmarks.cases.changeover import generate, product_families, random_jobs, with_costs, with_every_rule
from planning import evaluate, solve
from planning.core.check import check_job
from planning.core.errors import Impossible
from planning.kinds.changeover import KIND
from tests.planning.kinds.changeover.problems import any_problem, equal_problem, optimum, problem_of

METHODS = [method.name for method in KIND.methods]
COUNTED = {"iterations": 30_000, "time_limit": 120}
MIXED = random_jobs((15, 20, 2, 6), 18, (1, 1, 1))


@pytest.mark.parametrize("seed", range(24))
def test_every_method_against_brute_force(seed):
    problem = any_problem(seed)
    best = optimum(problem)
    results = {method: solve(problem, {"method": method, "time_limit": 60}) for method in METHODS}
    for result in results.values():
        assert result.lower_bound - 1e-5 <= best <= result.objective + 1e-9
    for method in ("auto", "exact"):
        assert results[method].optimal
        assert results[method].objective == pytest.approx(best)


@pytest.mark.parametrize("seed", range(12))
def test_small_costs_count_beside_huge_ones(seed):
    problem = any_problem(seed) | {"stop_cost": 10**8 * (seed % 2)}
    problem["parts"][0]["cost"] = 10**7
    best = optimum(problem)
    for method in METHODS:
        result = solve(problem, {"method": method, "time_limit": 60})
        assert result.lower_bound <= best + 1e-3
        assert result.objective == pytest.approx(best, abs=1e-3, rel=0) or method in ("gmsa3", "genius_star", "dg_plus")


def test_a_plan_within_a_millionth_of_the_bound_is_still_improved():
    result = solve(problem_of(2, ["za", "zb", "za", "zb"], costs={"z": 10**9}))
    assert (result.baseline, result.objective, result.optimal) == (10**9 + 4, 10**9 + 2, True)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("problem", [problem_of(0, []), problem_of(0, [""]), problem_of(2, ["aa", ""], costs={"a": 0})])
def test_nothing_to_pay(problem, method):
    result = solve(problem, {"method": method})
    assert (result.objective, result.optimal) == (0, True)


@pytest.mark.parametrize("width", [1, 2])
def test_a_long_fixed_order_is_solved_without_a_search(width):
    problem = product_families(60, 300, 40, mixed=False) | {"fixed_order": True, "slots": 41 * width - 1}
    problem["parts"] = [part | {"slots": width} for part in problem["parts"]]
    result = solve(problem, {"iterations": 1})
    assert result.optimal
    assert result.objective == result.baseline > 300


def test_a_fixed_order_with_unequal_costs_is_solved_exactly():
    problem = equal_problem(3, jobs=25, parts=20, slots=8, fixed_order=True)
    problem["parts"] = [part | {"cost": 1 + index**2} for index, part in enumerate(problem["parts"])]
    result = solve(problem, COUNTED)
    assert result.optimal
    assert result.objective < result.baseline


def test_the_baseline_is_the_submitted_order():
    result = solve(problem_of(1, "abab"))
    assert (result.baseline, result.objective, result.unit) == (4, 2, "feeder loads")


def test_grouping_is_proven():
    result = solve(with_costs(product_families(20, 150, 60, mixed=True), 0, 0, 1), {"time_limit": 120})
    assert result.optimal
    assert result.unit == "set-ups"
    assert len(result.breakdown.groups) == result.objective < result.baseline


def test_auto_beats_dg_plus_on_mixed_widths():
    problem = random_jobs((30, 40, 5, 15), 45, (1, 1, 1))
    ours = solve(problem, COUNTED | {"iterations": 200_000})
    assert ours.objective <= 0.9 * solve(problem, {"method": "dg_plus", "time_limit": 120}).objective


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("problem", [MIXED, with_every_rule(product_families(16, 80, 30, mixed=True))])
def test_a_seed_and_a_count_repeat_exactly(problem, threads):
    first, second = (solve(problem, COUNTED | {"seed": 5, "threads": threads}) for _ in range(2))
    assert first.solution == second.solution
    assert first.objective < first.baseline


def test_a_start_is_the_baseline_and_is_never_made_worse():
    good = solve(MIXED, COUNTED)
    again = solve(MIXED, {"iterations": 1, "start": good.solution.model_dump()})
    assert again.objective <= again.baseline == good.objective == evaluate(MIXED, good.solution).objective


@pytest.mark.parametrize("method", METHODS)
def test_a_stopped_solve_has_a_plan(method):
    stop = Event()
    stop.set()
    result = solve(MIXED, {"method": method, "time_limit": 1000}, stop=stop)
    assert result.stop_reason == "stopped"
    assert evaluate(MIXED, result.solution).feasible


def between_locks(slots, locked_slot, widths):
    loaded = [{"part": "z", "slot": locked_slot, "locked": True}]
    return problem_of(slots, ["".join(widths)], widths | {"z": 1}, loaded=loaded)


@pytest.mark.parametrize("method", METHODS)
def test_feeders_that_fit_only_one_way_between_locks(method):
    assert solve(between_locks(8, 5, {"a": 3, "b": 2, "c": 2}), {"method": method}).objective == 3


def test_feeders_that_fit_no_way_between_locks():
    with pytest.raises(Impossible, match="job 'j0'"):
        solve(between_locks(7, 4, {"a": 2, "b": 2, "c": 2}))


def test_the_example_is_solved():
    result = solve(KIND.example(), {"time_limit": 120})
    assert (result.objective, result.optimal) == (1410, True)


def test_the_benchmark_cases_are_accepted():
    assert all(check_job(case["problem"], case["options"]).kind is KIND for case in generate().values())
