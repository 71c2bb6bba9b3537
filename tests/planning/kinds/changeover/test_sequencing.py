import numpy as np
import pytest

from planning import evaluate
from planning.kinds.changeover.annealing import walk
from planning.kinds.changeover.screening import added_variety, tally
from planning.kinds.changeover.sequencing import Sequencer
from planning.kinds.changeover.shop import singly
from planning.search.budget import Budget
from tests.planning.kinds.changeover.problems import any_problem, best_of_all_orders, equal_problem, setups_of, shop_of


@pytest.mark.parametrize(("parts", "slots"), [(8, 4), (100, 40), (300, 120)])
@pytest.mark.parametrize("stop_cost", [0, 5])
@pytest.mark.parametrize("seed", range(4))
def test_records_cost_what_the_evaluator_says(seed, stop_cost, parts, slots):
    shop = shop_of(equal_problem(seed, 20, parts, slots, stop_cost=stop_cost))
    records = []
    Sequencer(shop, seed, 0).anneal(singly(shop.turns), Budget(60, 3000), lambda *record: records.append(record))
    assert records
    for cost, groups in records[:: 1 + len(records) // 4]:
        plan = setups_of(shop, groups).stored()
        assert plan.cost == evaluate(shop.problem, plan.solution()).objective
        # Two equally good choices of feeders to keep can differ in which steps load nothing.
        assert (plan.cost - cost) % stop_cost == 0 if stop_cost else plan.cost == cost


@pytest.mark.parametrize("seed", range(12))
def test_a_cold_walk_never_climbs(seed):
    """Moves are judged by incremental scores, and the cost is then worked out in full, so any error would show."""
    shop = shop_of(any_problem(seed, jobs=25, parts=14, slots=12) | {"fixed_order": False})
    sequencer = Sequencer(shop, seed, 0)
    population, costs = sequencer._population(singly(shop.turns), 1), []
    for _ in range(200):
        walk(sequencer._classes, sequencer._jobs, sequencer._schedule, population, 5, 0.0, 1e30, sequencer._rng)
        costs.append(population.cost[0])
    assert np.diff(costs).max() <= 1e-9
    assert costs[-1] < costs[0]


@pytest.mark.parametrize("seed", range(5))
def test_annealing_finds_the_best_order(seed):
    shop = shop_of(equal_problem(seed))
    sequencer = Sequencer(shop, seed, 0)
    best = sequencer.anneal(singly(shop.turns), Budget(60, 5000), lambda *_: None)[0]
    assert sequencer.cost(best) == best_of_all_orders(shop)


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
