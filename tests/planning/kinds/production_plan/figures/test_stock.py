"""A panel takes 40 s."""

from random import Random

import pytest

from planning.kinds.production_plan.breakdown import MAX_SPLICES
from tests.planning.kinds.production_plan.factories import line, order, run, trolley_line, verdict

A_B_A = [order("A", 100, "a"), order("B", 1, "b"), order("C", 100, "a")]
RUNS = {"L": [run("A", 100), run("B", 1, "b"), run("C", 100)]}


def figures(**a):
    return verdict(A_B_A, [line("L")], RUNS, {"a": a}).breakdown


@pytest.mark.parametrize(("attrition", "needed"), [(0, 210), (0.07, 224), (0.071, 225)])
def test_the_need_has_attrition_rounded_up_and_a_leader_for_each_load(attrition, needed):
    assert figures(attrition=attrition, leader=5).parts[0].needed == needed


def test_a_reel_is_spliced_on_the_panel_for_which_it_is_empty():
    found = figures(per_reel=70, leader=5)
    assert [(each.order, each.at) for each in found.splices] == [("A", 65 * 40), ("C", (101 + 30) * 40)]
    assert (found.reels[0].to_fetch, found.splice_count) == (3, 2)


def test_splices_are_listed_up_to_a_limit_and_all_counted():
    found = verdict([order("A", 10**8, "a")], [line("L")], {"L": [run("A", 10**8)]}, {"a": {"per_reel": 1}}).breakdown
    assert (len(found.splices), found.splice_count) == (MAX_SPLICES, 10**8 - 1)


@pytest.mark.parametrize(
    ("stock", "short"), [(210, []), (209, [("C", 200 * 40)]), (105, [("C", 101 * 40)]), (0, [("A", 0)])]
)
def test_a_shortage_names_the_run_that_first_goes_short_and_when(stock, short):
    found = figures(stock=stock, leader=5).shortages
    assert [(each.order, each.at) for each in found] == short
    assert all((each.part, each.needed, each.stock) == ("a", 210, stock) for each in found)


@pytest.mark.parametrize("seed", range(20))
def test_lines_draw_on_one_stock_at_the_same_time(seed):
    rng, orders, runs, panels = Random(seed), [], {}, []
    transfers = {name: rng.uniform(0, 60) for name in "LMN"}
    for name, transfer in transfers.items():
        runs[name], now = [], 0
        for number in range(3):
            orders.append(order(f"{name}{number}", quantity := rng.randint(1, 9), "a"))
            runs[name].append(run(f"{name}{number}", quantity))
            panels += [((now + panel) * (40 + transfer), f"{name}{number}") for panel in range(quantity)]
            now += quantity
    stock = rng.randrange(3, len(panels))
    lines = [line(name, transfer_time=transfer) for name, transfer in transfers.items()]
    (short,) = verdict(orders, lines, runs, {"a": {"stock": stock}}).breakdown.shortages
    at, name = sorted(panels)[stock]
    assert (short.at, short.order) == (pytest.approx(at), name)


@pytest.mark.parametrize(("single", "reels"), [(False, [(1, False, 1), (2, True, 1)]), (True, [(1, False, 2)])])
def test_kitting_a_part_that_the_line_is_using_takes_a_second_reel(single, reels):
    orders, runs = [order("A", 1, "a"), order("B", 1, "a")], [run("A", 1), run("B", 1, exchange="L-1")]
    found = verdict(orders, [trolley_line("L", loaded=[(1, "a", False)])], {"L": runs}, {"a": {"single_reel": single}})
    assert [(reel.reel, reel.fetch, reel.quantity) for reel in found.breakdown.reels] == reels
