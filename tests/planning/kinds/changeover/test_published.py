from itertools import groupby, pairwise, permutations

import numpy as np
import pytest

from benchmarks.cases.changeover import random_jobs
from planning import solve
from planning.kinds.changeover.published.dg_plus import best_insertion
from planning.kinds.changeover.published.genius import genius
from planning.search.budget import Budget
from tests.planning.kinds.changeover.problems import equal_problem, instance_of


@pytest.mark.parametrize("size", range(3, 9))
@pytest.mark.parametrize("seed", range(3))
def test_genius_finds_the_shortest_small_tour(seed, size):
    points = np.random.default_rng(seed).integers(0, 100, (size, 2))
    distance = np.abs(points[:, None] - points).sum(axis=2).astype(float)

    def length(tour):
        return sum(distance[leg] for leg in pairwise([*tour, tour[0]]))

    tour = genius(distance, np.arange(size), 6, Budget(60))
    assert sorted(tour) == list(range(size))
    assert length(tour) == min(length([0, *rest]) for rest in permutations(range(1, size)))


def test_merging_improves_on_the_multi_start():
    def costs(parameters):
        options = {"method": "gmsa3", "parameters": parameters, "time_limit": 120}
        return np.array([solve(random_jobs((30, 40, 5, 15), 20, seed=seed), options).objective for seed in range(5)])

    gains = costs({"merges": 0}) - costs({})
    assert gains.min() >= 0
    assert gains.max() > 0


def test_judging_by_loads_beats_gmsa3_as_in_the_paper():
    problems = [random_jobs((30, 40, 5, 15), 20, seed=seed) for seed in range(3)]
    star, gmsa3 = (
        sum(solve(problem, {"method": method, "time_limit": 120}).objective for problem in problems)
        for method in ("genius_star", "gmsa3")
    )
    assert star < gmsa3


@pytest.mark.parametrize("seed", range(5))
def test_best_insertion_opens_the_fewest_gaps(seed):
    instance, order = instance_of(equal_problem(seed, jobs=8)), np.zeros(8, np.int64)
    best_insertion(instance.differences, np.zeros((8, 8), bool), np.arange(8), order)

    def runs_of_use(jobs):
        return sum(used for part in instance.needs[jobs].T for used, _ in groupby(part.tolist()))

    others = order[order != 7]
    assert runs_of_use(order) == min(runs_of_use(np.insert(others, place, 7)) for place in range(8))
