import pytest

from planning.kinds.changeover.bounds import Bounds
from planning.kinds.changeover.grouping import covers
from planning.kinds.changeover.keeping import best_keeping
from planning.search.budget import Budget
from tests.planning.kinds.changeover.problems import best_of_all_orders, equal_problem, setups_of, shop_of


@pytest.mark.parametrize("seed", range(10))
def test_the_bound_on_reloads_is_exact_when_every_job_is_in_the_core(seed):
    shop = shop_of(equal_problem(seed))
    bounds = Bounds(shop)
    bounds.prove_reloads(1000, Budget(60))
    assert bounds.total == best_of_all_orders(shop)


@pytest.mark.parametrize("seed", range(10))
def test_three_ways_to_cost_a_fixed_order_agree(seed):
    shop = shop_of(equal_problem(seed, 30, 25, 9, fixed_order=True))
    jobs = setups_of(shop)
    assert best_keeping(jobs, Budget(60)).bound == pytest.approx(jobs.stored().cost)
    assert Bounds(shop).total == jobs.stored().cost


def fewest_groups(shop, jobs, groups=()):
    if not jobs:
        return len(groups)
    ways = [(*groups[:i], [*group, jobs[0]], *groups[i + 1 :]) for i, group in enumerate(groups)]
    fitting = [way for way in ways if all(shop.needs_of(group).sum() <= shop.capacity for group in way)]
    return min(fewest_groups(shop, jobs[1:], way) for way in [*fitting, (*groups, jobs[:1])])


@pytest.mark.parametrize("seed", range(6))
def test_covering_finds_the_fewest_groups(seed):
    shop = shop_of(equal_problem(seed, 10, 16, 6, loaded=[], count_first_load=True))
    *_, cover = covers(shop, Budget(60))
    assert cover.stops == len(shop.filled(cover.order)) == fewest_groups(shop, list(range(10)))
