import numpy as np
import pytest

from planning import evaluate
from planning.kinds.changeover.auto.metropolis import walk
from planning.kinds.changeover.auto.move_filter import added_variety, tally
from planning.kinds.changeover.auto.population_annealing import PopulationAnnealer
from planning.kinds.changeover.instance import singly
from planning.search.budget import Budget
from tests.planning.kinds.changeover.problems import (
    any_problem,
    best_of_all_orders,
    equal_problem,
    instance_of,
    setups_of,
)


@pytest.mark.parametrize(("parts", "slots"), [(8, 4), (100, 40), (300, 120)])
@pytest.mark.parametrize("stop_cost", [0, 5])
@pytest.mark.parametrize("seed", range(4))
def test_records_cost_what_the_evaluator_says(seed, stop_cost, parts, slots):
    instance = instance_of(equal_problem(seed, 20, parts, slots, stop_cost=stop_cost))
    records = []
    PopulationAnnealer(instance, seed, 0).anneal(
        singly(instance.turns), Budget(60, 3000), lambda *record: records.append(record)
    )
    assert records
    for cost, groups in records[:: 1 + len(records) // 4]:
        plan = setups_of(instance, groups).stored()
        assert plan.cost == evaluate(instance.problem, plan.solution()).objective
        # Two equally good choices of feeders to keep can differ in which steps load nothing.
        assert (plan.cost - cost) % stop_cost == 0 if stop_cost else plan.cost == cost


@pytest.mark.parametrize("seed", range(12))
def test_a_cold_walk_never_climbs(seed):
    """Moves are judged by incremental scores, and the cost is then worked out in full, so any error would show."""
    instance = instance_of(any_problem(seed, jobs=25, parts=14, slots=12) | {"fixed_order": False})
    annealer = PopulationAnnealer(instance, seed, 0)
    population, costs = annealer._population(singly(instance.turns), 1), []
    for _ in range(200):
        walk(annealer._classes, annealer._jobs, annealer._schedule, population, 5, 0.0, 1e30, annealer._rng)
        costs.append(population.cost[0])
    assert np.diff(costs).max() <= 1e-9
    assert costs[-1] < costs[0]


@pytest.mark.parametrize("seed", range(5))
def test_annealing_finds_the_best_order(seed):
    instance = instance_of(equal_problem(seed))
    annealer = PopulationAnnealer(instance, seed, 0)
    best = annealer.anneal(singly(instance.turns), Budget(60, 5000), lambda *_: None)[0]
    assert annealer.cost(best) == best_of_all_orders(instance)


@pytest.mark.parametrize(("first", "last"), [(1, 2), (3, 5), (2, 11), (7, 12)])
def test_variety_changes_only_round_the_cuts(first, last):
    bits = np.random.default_rng(0).integers(0, 2**63, (14, 2), np.uint64)
    bits[13] = 0
    known, (before, after) = np.arange(14, dtype=np.uint32), np.zeros((2, 17), np.int64)
    trial, cuts = known.copy(), (first - 1, last, last, last)
    trial[first : last + 1] = known[first : last + 1][::-1]
    tally(bits, known, 12, 1, before)
    tally(bits, trial, 12, 1, after)
    assert added_variety(bits, before, cuts, trial, cuts, 12) == after[-1] - before[-1]
