"""Machines, carts and the reels that stay."""

import math

import pytest

import planning
from planning.kinds.production_plan.auto.allocation.allocator import Allocator
from planning.kinds.production_plan.auto.allocation.integer_program import divide_exactly
from planning.kinds.production_plan.auto.slot_prices import rates_of
from planning.search.budget import Budget
from planning.search.rng import new_rng
from tests.planning.kinds.placement.random_problems import bank
from tests.planning.kinds.production_plan.auto.random_problems import planner_for, with_every_rule
from tests.planning.kinds.production_plan.factories import line, order, plan_problem


@pytest.mark.parametrize("seed", range(12))
def test_the_running_totals_are_those_of_a_fresh_count(seed):
    planner = planner_for(with_every_rule(seed))
    own, set_ups = max(zip(planner.instance.lines, planner.plain(), strict=True), key=lambda pair: len(pair[1]))
    walked, fresh = (Allocator(own, planner.times.speeds[own.equipment], set_ups, rates_of(own, 1.0)) for _ in range(2))
    for allocator in (walked, fresh):
        allocator.start_loaded(own.loaded, own.spare)
    walked.anneal(new_rng(seed), 3000, Budget(math.inf))
    fresh.state.uses[:], fresh.state.zones_at["exchanged"] = walked.state.uses, walked.state.zones_at["exchanged"]
    costs = [allocator.anneal(new_rng(seed), 0, Budget(math.inf)) for allocator in (walked, fresh)]
    assert costs[0] == pytest.approx(costs[1])


def test_common_reels_stay_on_one_cart_while_the_other_changes():
    carts = [bank(name, (0, 0), (0, 0), 2) | {"trolley": {"exchange_time": 5}} for name in ("front", "rear")]
    own = line("L", feeder_time=60, kitting_time=10, kitting_cost_per_hour=3600)
    own["machines"][0] |= {
        "banks": carts,
        "loaded": [{"bank": "front", "slot": n, "part": "ab"[n - 1]} for n in (1, 2)],
    }
    problem = plan_problem([order("A", 2, "abcd"), order("B", 2, "abef")], [own])
    figures = planning.solve(problem, {"iterations": 100_000, "time_limit": 600}).breakdown
    assert [[exchange.bank for exchange in run.changeover.exchanges] for run in figures.runs] == [["rear"], ["rear"]]
    assert (figures.feeder_loads, figures.kitted_feeders) == (0, 4)


@pytest.mark.parametrize(("widths", "fits"), [((24, 16, 16, 24), True), ((32, 16, 16, 16), False)])
def test_the_integer_program_packs_wide_reels_or_proves_that_it_cannot(widths, fits):
    parts = {part: {"feeder_width": width} for part, width in zip("abcd", widths, strict=True)}
    planner = planner_for(plan_problem([order("A", 1, "abcd")], [line("L", machines=2, slots=5)], parts))
    (speeds,), (product,) = planner.times.speeds.values(), planner.instance.products
    division, proven = divide_exactly(speeds, product, Budget(60))
    assert (division is not None and division.is_possible, proven) == (fits, not fits)
