from itertools import product
from math import inf
from random import Random
from threading import Event

import pytest

from benchmarks.cases import line_assignment as generated
from planning.core.check import check_job
from planning.core.errors import Impossible, InvalidInput
from planning.core.solve import solve
from planning.kinds.line_assignment import KIND
from planning.kinds.line_assignment.auto import Search, first_bound
from planning.kinds.line_assignment.instance import Lots
from planning.kinds.line_assignment.model import LineAssignmentProblem, LineAssignmentSolution
from planning.search.budget import Budget
from planning.search.run import Run
from tests.planning.kinds.splits import splits


def problem(available, products):
    """A product is its quantity and, for each line, (time, cost, set-up time, set-up cost) or None."""
    fields = ("time", "cost", "setup_time", "setup_cost")
    return LineAssignmentProblem(
        kind="line_assignment",
        lines=[{"id": f"L{line}", "available_time": time} for line, time in enumerate(available)],
        products=[
            {
                "id": f"P{number}",
                "quantity": quantity,
                "lines": {f"L{i}": dict(zip(fields, rate, strict=False)) for i, rate in enumerate(rates) if rate},
            }
            for number, (quantity, rates) in enumerate(products)
        ],
    )


def random_problem(seed):
    rng = Random(seed)
    lines, quantities = (3, [0, 2, 3, 3]) if seed % 2 else (2, [rng.randint(21, 26), rng.randint(21, 26)])

    def rate():
        return rng.random() < 0.9 and (rng.randint(0, 9) / 2, rng.randint(0, 9), rng.randint(0, 4), rng.randint(0, 9))

    available = [rng.uniform(1.5, 3.5) * sum(quantities) / lines for _ in range(lines)]
    return problem(available, [(quantity, [rate() for _ in range(lines)]) for quantity in quantities])


def brute_force(given):
    ways = [
        [[{"line": line, "product": p.id, "quantity": n} for line, n in split] for split in splits(p.quantity, p.lines)]
        for p in given.products
    ]
    plans = (LineAssignmentSolution(lots=[lot for lots in plan for lot in lots]) for plan in product(*ways))
    return min((v.objective for plan in plans if (v := KIND.evaluate(given, plan)).feasible), default=inf)


@pytest.mark.parametrize("seed", range(24))
def test_agrees_with_brute_force(seed):
    given = random_problem(seed)
    if (best := brute_force(given)) == inf:
        with pytest.raises((InvalidInput, Impossible)):
            solve(given)
    else:
        result = solve(given, {"time_limit": 60})
        assert (result.objective, result.stop_reason) == (best, "optimal")
        bred = solve(given, {"method": "ga", "iterations": 300})
        assert bred.lower_bound <= best <= bred.objective


@pytest.mark.parametrize("method", ["auto", "ga"])
def test_reaches_the_optimum_of_ho_and_ji_table_5_1(method):
    times = [(5, 2, 4, 3), (2, 7, 2, 2), (2, 8, 2, 4), (5, 7, 1, 5), (6, 6, 6, 2)]
    costs = [(3, 6, 5, 4), (6, 5, 3, 4), (6, 6, 10, 7), (7, 15, 6, 8), (4, 8, 7, 9)]
    rates = [list(zip(*pair, strict=True)) for pair in zip(times, costs, strict=True)]
    book = problem([48_000] * 4, list(zip([12_000, 8000, 10_000, 8000, 6000], rates, strict=True)))
    result = solve(book, {"method": method, "iterations": 5000})
    assert (result.objective, result.optimal) == (203_200, True)


def test_proves_that_whole_units_do_not_fit():
    with pytest.raises(Impossible, match="available time"):
        solve(problem([3, 3], [(1, [(2, 1), (2, 1)])] * 3))


@pytest.mark.parametrize("method", ["auto", "ga"])
@pytest.mark.parametrize("given", [problem([], []), problem([5], [(0, [(1, 1)])])])
def test_nothing_to_make_costs_nothing(given, method):
    result = solve(given, {"method": method})
    assert (result.objective, result.optimal, result.solution.lots) == (0, True, [])


def test_a_stop_leaves_the_start_or_better():
    given, stop = generated.problem(6, 40, seed=1), Event()
    start = solve(given, {"method": "ga", "iterations": 200})
    stop.set()
    result = solve(given, {"start": start.solution.model_dump()}, stop=stop)
    assert (result.baseline, result.stop_reason) == (start.objective, "stopped")
    assert result.objective <= start.objective


def test_neighbourhoods_improve_on_the_rounded_relaxation():
    run = Run(check_job(generated.problem(6, 40, seed=1), {"time_limit": 60}), Event())
    lots = Lots.of(run.problem)
    search = Search(run, lots, first_bound(run, lots))
    search.round_relaxation()
    rounded = run.objective
    search.improve(0, Budget(60, iterations=60))
    assert run.bound <= run.objective < rounded < inf


@pytest.mark.parametrize("method", ["auto", "ga"])
def test_a_seed_repeats(method):
    options = {"method": method, "iterations": 20, "seed": 3, "time_limit": 120}
    first, second = (solve(generated.problem(6, 20, seed=1, load=1), options) for _ in range(2))
    assert first.solution == second.solution
