from functools import cache
from itertools import product
from math import ceil
from random import Random
from threading import Event

import numpy as np
import pytest

from benchmarks.cases import head_assignment as generated
from planning.core.solve import solve
from planning.kinds.head_assignment import KIND
from planning.kinds.head_assignment.auto import program
from planning.kinds.head_assignment.auto.annealer import Annealer, heads_of
from planning.kinds.head_assignment.auto.moves import Heat, anneal
from planning.kinds.head_assignment.auto.relaxation import most_suitability
from planning.kinds.head_assignment.auto.state import Records
from planning.kinds.head_assignment.auto.two_heads import rebalance
from planning.kinds.head_assignment.front import Front
from planning.kinds.head_assignment.instance import best_suited_plan, instance_of, plain_plan
from planning.kinds.head_assignment.model import HeadAssignmentProblem
from planning.kinds.head_assignment.solve import workload_grain
from planning.search.budget import Budget
from tests.planning.kinds.splits import splits

SEEDS = range(12)


def random_problem(seed, points=None):
    """Even seeds are graded per head; every third has times with no common grain."""
    rng = Random(seed)
    return HeadAssignmentProblem(
        kind="head_assignment",
        arm_speed=rng.choice([2, 3]),
        weighting="per_placement" if seed % 2 else "per_head",
        points=points,
        heads=[{"id": f"H{head}", "change_time": rng.choice([0, 0.5, 1, 2])} for head in range(2 + seed % 4 // 3)],
        parts=[
            {
                "id": f"P{number}",
                "count": count,
                "distance": rng.randint(0, 3),
                "handling_time": rng.randint(0, 9) / 10 if seed % 3 else rng.random(),
                "suitability": {"A": rng.randint(0, 9), "B": rng.choice([0, 3, 9]), "C": rng.randint(1, 5)},
            }
            for number, count in enumerate([1, 2, 3] if seed % 4 == 3 else [1, 1, 2, 4])
        ],
    )


@cache
def true_front(seed):
    given, pairs = random_problem(seed), set()
    heads, ways = range(len(given.heads)), []
    for part in given.parts:
        able = [nozzle for nozzle, grade in part.suitability.items() if grade]
        ways.append(
            [
                [(head, part, nozzle, count) for (head, count), nozzle in zip(split, nozzles, strict=True)]
                for split in splits(part.count, heads)
                for nozzles in product(able, repeat=len(split))
            ]
        )
    for plan in product(*ways):
        loads, nozzles, suitability = [0] * len(heads), [set() for _ in heads], 0
        for head, part, nozzle, count in (task for tasks in plan for task in tasks):
            loads[head] += count * given.placement_time(part)
            nozzles[head].add(nozzle)
            suitability += part.suitability[nozzle] * (count if seed % 2 else 1)
        workload = max(loads[h] + given.heads[h].change_time * (len(nozzles[h]) - 1) for h in heads)
        pairs.add((round(workload, 7), suitability))
    return sorted(a for a in pairs if not any(b != a and b[0] <= a[0] and b[1] >= a[1] for b in pairs))


def pairs_of(points):
    return [(round(point.workload, 7), point.suitability) for point in points]


@pytest.mark.parametrize("seed", SEEDS)
def test_finds_and_proves_the_brute_force_front(seed):
    result = solve(random_problem(seed), {"time_limit": 60})
    assert pairs_of(result.solution.front) == true_front(seed)
    assert all(point.proven for point in result.solution.front)
    assert (result.solution.complete, result.stop_reason) == (True, "optimal")


@pytest.mark.parametrize("seed", SEEDS)
def test_the_program_needs_no_help_from_the_search(seed):
    instance = instance_of(given := random_problem(seed))
    front = Front(instance, workload_grain(given, instance), None)
    front.add(best_suited_plan(instance))
    for _ in range(50):
        for level in front.open_levels()[:1]:
            program.settle(instance, front, level, front.at(level), Budget(60), 0)
    assert (pairs_of(front.plans), front.open_levels()) == (true_front(seed), [])


@pytest.mark.parametrize("seed", SEEDS)
def test_the_pooled_relaxation_never_cuts_off_a_plan(seed):
    instance = instance_of(random_problem(seed))
    for workload, suitability in true_front(seed):
        assert most_suitability(instance, workload + 1e-7, Budget(60), whole=True)[0] >= suitability


@pytest.mark.parametrize("method", ["auto", "points"])
@pytest.mark.parametrize(("seed", "points"), [(1, 3), (2, 3), (3, 1), (4, 2), (7, 4), (8, None)])
def test_points_come_from_an_even_grid(method, seed, points):
    expected = front = true_front(seed)
    if points:
        grid = np.linspace(front[0][1], front[-1][1], points)
        expected = sorted({next(pair for pair in front if pair[1] >= ceil(level)) for level in grid})
    result = solve(random_problem(seed, points), {"method": method, "time_limit": 120})
    assert pairs_of(result.solution.front) == expected
    assert result.optimal


@pytest.mark.parametrize("weighting", ["per_placement", "per_head"])
def test_the_kernels_keep_true_accounts(weighting):
    instance = instance_of(HeadAssignmentProblem(**generated.problem(4, 20, 8, 1, weighting, None)))
    annealer, plan = Annealer(instance, 0.01, 0, 0), plain_plan(instance)
    heads = heads_of(instance, plan.placed, plan.mounted)
    kept = np.stack([plan.placed] * 2), np.stack([plan.mounted] * 2)
    records = Records(0, 0.0, np.full(2, np.inf), np.zeros(2, np.int64), *kept)
    for temperature in (100.0, 10.0, 1.0):
        heat = Heat(0.9 * plan.workload, temperature, 1.0, 1.0, 1.0, keep_nozzles=False)
        anneal(instance, annealer.lottery, heads, records, annealer.rng, heat, 5000)
        rebalance(instance, heads, records, annealer.table, annealer.rng, np.ones(4), heat.target, 20)
        fresh = heads_of(instance, heads.placed, heads.mounted)
        assert (heads.totals.tolist(), heads.load) == (fresh.totals.tolist(), pytest.approx(fresh.load))
        assert heads.placed.sum(axis=0).tolist() == instance.placements.tolist()


def test_a_stopped_solve_keeps_its_start_and_says_what_is_unproven():
    given, stop = generated.problem(4, 20, 5, 1, "per_placement", 5), Event()
    first, again = (solve(given, {"iterations": 20, "time_limit": 120}) for _ in range(2))
    assert first.solution == again.solution
    stop.set()
    result = solve(given, {"start": first.solution.model_dump()}, stop=stop)
    assert pairs_of(result.solution.front)[0] == pairs_of(first.solution.front)[0]
    assert (result.solution.complete, result.stop_reason) == (False, "stopped")
    assert "points are proven" in result.warnings[0]


@pytest.mark.parametrize("method", ["auto", "points"])
def test_nothing_to_place_is_one_idle_point(method):
    result = solve(KIND.example().model_copy(update={"parts": []}), {"method": method})
    assert (pairs_of(result.solution.front), result.optimal) == ([(0, 0)], True)
