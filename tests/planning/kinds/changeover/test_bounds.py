import pytest

from planning.kinds.changeover.bounds.set_cover import covers
from planning.kinds.changeover.bounds.total import Bounds
from planning.kinds.changeover.loads.linear_program import best_keeping
from planning.search.budget import Budget
from tests.planning.kinds.changeover.problems import best_of_all_orders, equal_problem, instance_of, setups_of


@pytest.mark.parametrize("seed", range(10))
def test_the_bound_on_reloads_is_exact_when_every_job_is_in_the_core(seed):
    instance = instance_of(equal_problem(seed))
    bounds = Bounds(instance)
    bounds.prove_reloads(1000, Budget(60))
    assert bounds.total == best_of_all_orders(instance)


@pytest.mark.parametrize("seed", range(10))
def test_three_ways_to_cost_a_fixed_order_agree(seed):
    instance = instance_of(equal_problem(seed, 30, 25, 9, fixed_order=True))
    jobs = setups_of(instance)
    assert best_keeping(jobs, Budget(60)).bound == pytest.approx(jobs.stored().cost)
    assert Bounds(instance).total == jobs.stored().cost


def fewest_groups(instance, jobs, groups=()):
    if not jobs:
        return len(groups)
    ways = [(*groups[:i], [*group, jobs[0]], *groups[i + 1 :]) for i, group in enumerate(groups)]
    fitting = [way for way in ways if all(instance.needs_of(group).sum() <= instance.capacity for group in way)]
    return min(fewest_groups(instance, jobs[1:], way) for way in [*fitting, (*groups, jobs[:1])])


@pytest.mark.parametrize("seed", range(6))
def test_covering_finds_the_fewest_groups(seed):
    instance = instance_of(equal_problem(seed, 10, 16, 6, loaded=[], count_first_load=True))
    *_, cover = covers(instance, Budget(60))
    assert cover.stops == len(instance.filled(cover.order)) == fewest_groups(instance, list(range(10)))
