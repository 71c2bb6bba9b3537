from itertools import product
from math import inf
from random import Random

import numpy as np
import pytest

from benchmarks.cases import component_allocation as generated
from planning.core.errors import Impossible, InvalidInput
from planning.core.solve import solve
from planning.kinds.component_allocation import KIND
from planning.kinds.component_allocation.auto.annealer import Annealer
from planning.kinds.component_allocation.auto.program import relax, solve_program
from planning.kinds.component_allocation.instance import instance_of, loads, plain_plan, solution_of
from planning.kinds.component_allocation.model import ComponentAllocationProblem, ComponentAllocationSolution
from planning.search.budget import Budget
from tests.planning.kinds.splits import splits


def problem(machines, parts):
    return ComponentAllocationProblem(
        kind="component_allocation",
        machines=[{"id": f"M{number}", **machine} for number, machine in enumerate(machines)],
        parts=[
            {**part, "id": f"P{n}", "times": {f"M{m}": t for m, t in enumerate(part["times"]) if t is not None}}
            for n, part in enumerate(parts)
        ],
    )


def random_problem(seed):
    rng = Random(seed)

    def time():
        return rng.uniform(0, 3) if seed % 2 else rng.randint(0, 30) / 10

    machines = [{"setup_time": time(), "slots": rng.choice([None, 1, 2, 2, 3])} for _ in range(3)]
    parts = [
        {
            "count": count,
            "times": [time() if rng.random() < 0.8 else None for _ in machines],
            "slots": rng.randint(0, 2),
            "max_feeders": rng.choice([None, 1, 2]),
        }
        for count in (0, 1, 1, 2, 4)
    ]
    return problem(machines, parts)


def brute_force(given):
    ways = [
        [[{"machine": m, "part": p.id, "count": n} for m, n in split] for split in splits(p.count, p.times)]
        for p in given.parts
    ]
    plans = (ComponentAllocationSolution(allocations=[r for rows in plan for r in rows]) for plan in product(*ways))
    return min((v.objective for plan in plans if (v := KIND.evaluate(given, plan)).feasible), default=inf)


@pytest.mark.parametrize("seed", range(24))
def test_agrees_with_brute_force(seed):
    given = random_problem(seed)
    if (best := brute_force(given)) == inf:
        with pytest.raises((InvalidInput, Impossible)):
            solve(given)
    else:
        result = solve(given, {"time_limit": 60})
        assert (result.objective, result.optimal) == (pytest.approx(best), True)
        assert solve_program(instance_of(given), Budget(60), None, lambda _: None, 0).bound == pytest.approx(best)
        assert solve(given, {"method": "ga", "iterations": 500}).objective == pytest.approx(best)


def book():
    times = [(0.3, 0.7, 2.3), (0.7, 1.2, 3.8), (0.7, 1.5, 3.5), (0.5, 1.6, 3.5)]
    times += [(None, 1.5, 2.7), (None, 1.5, 3.3), (None, 2.1, 4.3)]
    parts = [{"count": n, "times": row} for n, row in zip([324, 37, 12, 5, 7, 5, 4], times, strict=True)]
    return problem([{"setup_time": time} for time in (11, 14.7, 14.7)], parts)


def test_proves_the_optimum_of_ho_and_ji_table_5_3():
    result = solve(book(), {"time_limit": 60})
    assert (result.objective, result.optimal) == (pytest.approx(97.1), True)


def test_the_genetic_algorithm_does_as_well_as_in_the_book():
    assert solve(book(), {"method": "ga", "iterations": 5000}).objective < 97.81


def test_proves_that_the_feeders_cannot_be_packed():
    with pytest.raises(Impossible, match="cannot be packed"):
        solve(problem([{"slots": 3}] * 2, [{"count": 1, "times": (1, 1), "slots": 2}] * 3))


@pytest.mark.parametrize("method", ["auto", "ga"])
def test_an_empty_board_takes_the_longest_set_up(method):
    result = solve(problem([{"setup_time": 2}, {"setup_time": 5}], []), {"method": method})
    assert (result.objective, result.optimal) == (5, True)


@pytest.mark.parametrize("seed", range(3))
def test_the_annealer_keeps_true_accounts(seed):
    given = ComponentAllocationProblem(**generated.problem(4, 40, seed))
    instance = instance_of(given)
    relaxed, prices = relax(instance, Budget(60))
    line = Annealer(instance, prices, relaxed.bound, seed, 0).search(
        plain_plan(instance), Budget(60, iterations=300_000), np.inf, lambda *_: None
    )
    cycle = KIND.evaluate(given, solution_of(given, line.best_plan)).objective
    assert cycle == pytest.approx(line.best[0])
    assert relaxed.bound <= cycle <= loads(instance, plain_plan(instance)).max()
