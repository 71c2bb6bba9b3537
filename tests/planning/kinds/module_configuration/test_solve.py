import math
from threading import Event

import pytest

from benchmarks.cases.module_configuration import SIZES, generate
from benchmarks.cases.module_configuration import problem as generated
from planning.core.check import check_job
from planning.core.errors import Impossible, InvalidInput
from planning.core.solve import evaluate, solve
from planning.kinds.module_configuration import KIND
from tests.planning.kinds.module_configuration.small import brute_force, random_problem

METHODS = ["auto", "mea", "exact"]


@pytest.mark.parametrize("seed", range(40))
def test_against_brute_force(seed):
    problem = random_problem(seed, modules=1 if seed % 5 == 0 else 2)
    optimum = brute_force(problem)
    if optimum == math.inf:
        with pytest.raises((Impossible, InvalidInput)):
            solve(problem, {"time_limit": 60})
        return
    for method in ("auto", "exact"):
        result = solve(problem, {"method": method, "time_limit": 60})
        assert result.objective == pytest.approx(optimum)
        assert result.optimal
    evolved = solve(problem, {"method": "mea", "iterations": 3, "time_limit": 60})
    assert evolved.lower_bound - 1e-9 <= optimum <= evolved.objective + 1e-9


def test_a_problem_with_too_few_nozzle_positions_is_impossible():
    head = {"id": "H", "capacity": 1, "place_time": 1, "travel_time": 1, "nozzles": ["a", "b"]}
    parts = [{"id": "R", "nozzles": ["a"]}, {"id": "U", "nozzles": ["b"]}]
    problem = {"kind": KIND.name, "modules": 1, "slots": 9, "heads": [head], "parts": parts}
    with pytest.raises(Impossible, match="a nozzle for every part"):
        solve(problem | {"boards": [{"id": "B", "placements": {"R": 1, "U": 1}}]})


def test_reels_are_packed_where_first_fit_fails():
    widths = [50, 49, 34, 33, 33, 26, 25, 25, 25]
    head = {"id": "H", "capacity": 1, "place_time": 1, "travel_time": 0, "nozzles": ["a"]}
    parts = [{"id": str(n), "slots": width, "nozzles": ["a"]} for n, width in enumerate(widths)]
    board = {"id": "B", "placements": {part["id"]: 1 for part in parts}}
    problem = {"kind": KIND.name, "modules": 3, "slots": 100, "heads": [head], "parts": parts, "boards": [board]}
    assert solve(problem).breakdown.slots_used == [100] * 3
    parts[0]["slots"], parts[1]["slots"] = 98, 1
    with pytest.raises(Impossible, match="cannot be shared among 3 modules"):
        solve(problem)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("boards", [[], [{"id": "B", "batch": 0, "placements": {"LM358": 2}}]])
def test_nothing_to_make_takes_no_time(method, boards):
    result = solve(KIND.example().model_dump() | {"boards": boards}, {"method": method})
    assert (result.objective, result.optimal) == (0, True)


@pytest.mark.parametrize("method", METHODS)
def test_a_start_is_never_made_worse_even_if_stopped_at_once(method):
    best, stop = solve(KIND.example(), {"iterations": 300, "time_limit": 60}), Event()
    stop.set()
    again = solve(KIND.example(), {"method": method, "start": best.solution.model_dump()}, stop=stop)
    assert again.objective == again.baseline == best.objective < best.baseline


@pytest.mark.parametrize(("method", "iterations"), [("auto", 600), ("mea", 3)])
def test_a_seed_repeats(method, iterations):
    problem = generated(SIZES["large"], 2)
    options = {"method": method, "iterations": iterations, "seed": 5, "time_limit": 120}
    assert solve(problem, options).solution == solve(problem, options).solution


def test_the_super_pcb_bound_is_that_of_the_summed_board():
    problem = KIND.example().model_dump()
    summed = {
        part["id"]: sum(board["batch"] // 100 * board["placements"].get(part["id"], 0) for board in problem["boards"])
        for part in problem["parts"]
    }
    options = {"iterations": 3000, "time_limit": 60, "threads": 2}
    whole = solve(problem | {"boards": [{"id": "super", "batch": 100, "placements": summed}]}, options)
    result = solve(problem, options)
    assert 0.9 * whole.objective <= result.solution.super_pcb.bound <= whole.objective + 1e-6 <= result.objective
    assert result.solution.super_pcb.gap == pytest.approx(1 - result.solution.super_pcb.bound / result.objective)
    assert evaluate(problem, result.solution).objective == result.objective


def test_benchmark_cases_are_accepted():
    assert {check_job(case["problem"], case["options"]).kind.name for case in generate().values()} == {KIND.name}
