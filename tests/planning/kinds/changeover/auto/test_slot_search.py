import numpy as np
import pytest

from benchmarks.cases.changeover import random_jobs
from planning import evaluate
from planning.kinds.changeover.auto.slot_search import SlotSearch
from planning.kinds.changeover.instance import singly
from planning.kinds.changeover.loads.linear_program import best_keeping
from planning.search.budget import Budget
from tests.planning.kinds.changeover.problems import any_problem, instance_of, problem_of, setups_of


def beam_plan(setups, width):
    return SlotSearch(setups, best_keeping(setups, Budget(60))).search(width, Budget(60), np.random.default_rng(0))


@pytest.mark.parametrize("seed", range(30))
def test_plans_are_legal_and_cost_what_they_claim(seed):
    instance = instance_of(any_problem(seed, jobs=12, parts=12, slots=11))
    setups = setups_of(instance, singly(instance.turns))
    for plan in (setups.stored(), beam_plan(setups, 1), beam_plan(setups, 8)):
        assert evaluate(instance.problem, plan.solution()).objective == pytest.approx(plan.cost)


def test_the_beam_beats_the_storage_manager():
    setups = setups_of(instance_of(random_jobs((30, 40, 5, 15), 45, (1, 1, 1))))
    assert best_keeping(setups, Budget(60)).bound <= beam_plan(setups, 24).cost < setups.stored().cost


def last_bank(slots, jobs, widths, loaded, **rules):
    loaded = [{"part": part, "slot": slot} for part, slot in loaded.items()]
    solution = setups_of(instance_of(problem_of(slots, jobs, widths, loaded=loaded, **rules))).stored().solution()
    return {feeder.part: feeder.slot for feeder in solution.steps[0].feeders}


def test_the_manager_takes_the_shortest_free_area():
    assert last_bank(5, ["ab"], {}, {"a": 4}) == {"a": 4, "b": 5}


def test_the_manager_removes_the_least_cost_for_each_step_to_its_next_use():
    assert last_bank(2, ["c", "a", "b"], {}, {"a": 1, "b": 2}) == {"a": 1, "c": 2}
    assert last_bank(2, ["c", "a", "b"], {}, {"a": 1, "b": 2}, costs={"b": 3}) == {"c": 1, "b": 2}


def test_the_manager_moves_a_needed_feeder_only_if_it_must():
    assert last_bank(3, ["ab"], {"b": 2}, {"a": 2}) == {"b": 1, "a": 3}
    assert last_bank(3, ["ab"], {"b": 2}, {"a": 2}, circular=True) == {"a": 2, "b": 3}
