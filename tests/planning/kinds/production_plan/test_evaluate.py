import pytest

import planning
from tests.planning.kinds.production_plan.factories import STARTS_AT, line, order, plan_problem


def run(name, quantity, part="a", slot=1, side="top", idle=()):
    """A run of one placement on one machine; `idle` are further feeders, as slot and part."""
    feeders = [{"bank": "front", "slot": s, "part": p} for s, p in [(slot, part), *idle]]
    ref = f"{side[0]}1"
    cycle = {"picks": [{"head": 1, "ref": ref, "bank": "front", "slot": slot}], "places": [ref]}
    return {"order": name, "side": side, "quantity": quantity, "programs": [{"feeders": feeders, "cycles": [cycle]}]}


def verdict(orders, lines, runs, parts=None, **fields):
    plan = {"lines": [{"line": name, "runs": own} for name, own in runs.items()]}
    return planning.evaluate(plan_problem(orders, lines, parts, **fields), plan)


TWO_ORDERS = [order("A", 1, "a"), order("B", 1, "b")]
SLOW_CHANGEOVERS = {"stop_time": 1000, "feeder_time": 100}


def test_a_run_takes_its_panels_times_the_cycle_and_transfer():
    assert verdict([order("A", 3, "a")], [line("L", transfer_time=5)], {"L": [run("A", 3)]}).objective == 135


@pytest.mark.parametrize(
    ("runs", "loaded", "changeover"),
    [
        ([run("A", 1), run("B", 1, "b")], [], 2200),
        ([run("A", 1, idle=[(2, "b")]), run("B", 1, "b", 2)], [], 1200),
        ([run("A", 1), run("B", 1, "b", 2)], [(1, "a", False), (2, "b", False)], 1100),
        ([run("A", 1, idle=[(2, "b")]), run("B", 1, "b", 2)], [(1, "a", False), (2, "b", False)], 0),
        ([run("A", 1, idle=[(3, "b")]), run("B", 1, "b", 2)], [(1, "a", False), (3, "b", False)], 1100),
    ],
    ids=["a stop for each", "loaded ahead", "taken off and loaded again", "all loaded", "a move is a load"],
)
def test_each_feeder_that_the_run_before_lacked_costs_a_load_and_any_a_stop(runs, loaded, changeover):
    found = verdict(TWO_ORDERS, [line("L", loaded=loaded, **SLOW_CHANGEOVERS)], {"L": runs})
    assert found.breakdown.changeover_time == changeover


def test_lateness_counts_from_the_last_line_to_finish():
    orders = [order("A", 100, "a", split=True, due="2027-01-01T00:30:00Z", late_cost_per_hour=10)]
    found = verdict(orders, [line("L"), line("M")], {"L": [run("A", 90)], "M": [run("A", 10)]}, starts_at=STARTS_AT)
    assert (found.objective, found.breakdown.late_orders[0].hours_late) == (4000 + 5, 0.5)


def test_the_makespan_is_the_longest_line():
    runs = {"L": [run("A", 7)], "M": [run("A", 3)]}
    assert (
        verdict([order("A", 10, "a", split=True)], [line("L"), line("M")], runs, objective="makespan").objective == 280
    )


def test_a_reel_that_comes_back_is_fetched_once_and_holds_all_its_parts():
    orders = [order("A", 5, "a"), order("B", 2, "b"), order("C", 4, "a")]
    runs = {"L": [run("A", 5), run("B", 2, "b"), run("C", 4, slot=2)]}
    reels = verdict(orders, [line("L", loaded=[(4, "b", False)])], runs).breakdown.reels
    assert {(reel.part, reel.quantity, reel.fetch) for reel in reels} == {("a", 9, True), ("b", 2, False)}


def test_final_feeders_keep_their_locks():
    found = verdict([order("A", 1, "a")], [line("L", loaded=[(2, "b", True)])], {"L": [run("A", 1, idle=[(2, "b")])]})
    assert [(f.part, f.locked) for f in found.breakdown.lines[0].final_feeders["L-1"]] == [("a", False), ("b", True)]


BOTH = [order("A", 2, "a", "a")]


@pytest.mark.parametrize(
    ("code", "orders", "lines", "runs"),
    [
        ("unknown_line", [], [line("L")], {"M": []}),
        ("unknown_order", [], [line("L")], {"L": [run("A", 1)]}),
        ("line_not_allowed", [order("A", 1, "a", lines=["M"])], [line("L"), line("M")], {"L": [run("A", 1)]}),
        ("sides_wrong", BOTH, [line("L")], {"L": [run("A", 2), run("A", 2, side="bottom")]}),
        ("sides_wrong", BOTH, [line("L")], {"L": [run("A", 2)]}),
        ("side_quantities_differ", BOTH, [line("L")], {"L": [run("A", 2, side="bottom"), run("A", 1)]}),
        ("quantity_not_met", [order("A", 2, "a")], [line("L")], {"L": [run("A", 1)]}),
        ("order_split", [order("A", 2, "a")], [line("L"), line("M")], {"L": [run("A", 1)], "M": [run("A", 1)]}),
        ("program_per_machine", [order("A", 1, "a")], [line("L", 2)], {"L": [run("A", 1)]}),
        ("line_out_of_time", [order("A", 1, "a")], [line("L", available_time=39)], {"L": [run("A", 1)]}),
        ("not_placed", [order("A", 1, "aa")], [line("L")], {"L": [run("A", 1)]}),
    ],
)
def test_each_rule_has_its_own_code(code, orders, lines, runs):
    assert {violation.code for violation in verdict(orders, lines, runs).violations} == {code}


@pytest.mark.parametrize(
    ("parts", "code"), [({}, "too_many_feeders"), ({"a": {"max_feeders": 2, "layer": 1}}, "layer_order")]
)
def test_reels_and_layers_count_across_the_line(parts, code):
    both = run("A", 1)
    second = run("A", 1, "b", idle=[(2, "a")])["programs"][0]
    second["cycles"][0]["picks"][0]["ref"] = second["cycles"][0]["places"][0] = "t2"
    both["programs"].append(second)
    (violation,) = verdict([order("A", 1, "ab")], [line("L", 2)], {"L": [both]}, parts).violations
    assert (violation.code, violation.path.startswith("lines[0].runs[0].programs[1].")) == (code, True)
