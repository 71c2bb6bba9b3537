import pytest

import planning
from planning.kinds.production_plan.evaluate import evaluate
from planning.kinds.production_plan.work import Work
from tests.planning.kinds.production_plan.factories import (
    STARTS_AT,
    calendar,
    line,
    order,
    plan_problem,
    run,
    schedules,
    trolley_line,
    verdict,
)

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


ONE, BOTH = [order("A", 1, "a")], [order("A", 2, "a", "a")]
HALF_DONE = order("A", 4, "a", "a", done={"bottom": 2})
BOTTOM, EXCHANGED = run("A", 2, side="bottom"), run("A", 1, exchange="L-1")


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
        ("sides_wrong", [order("A", 2, "a", "a", done={"bottom": 2})], [line("L")], {"L": [BOTTOM, run("A", 2)]}),
        ("side_quantities_differ", [HALF_DONE], [line("L")], {"L": [run("A", 3, side="bottom"), run("A", 2)]}),
        ("quantity_not_met", [HALF_DONE], [line("L")], {"L": [run("A", 4)]}),
        ("no_trolley", ONE, [line("L")], {"L": [run("A", 1, exchange="L-1")]}),
        ("no_trolley", ONE, [line("L"), trolley_line("M")], {"L": [run("A", 1, exchange="M-1")]}),
        ("locked_cart_exchanged", ONE, [trolley_line("L", loaded=[(1, "a", True)])], {"L": [EXCHANGED]}),
        ("exchanged_twice", ONE, [trolley_line("L")], {"L": [EXCHANGED | {"exchanges": 2 * EXCHANGED["exchanges"]}]}),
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


def test_only_what_is_not_done_is_run_and_tops_may_go_to_another_line():
    runs = {"L": [BOTTOM, run("A", 3)], "M": [run("A", 1)]}
    assert verdict([HALF_DONE | {"split": True}], [line("L"), line("M")], runs).objective == 6 * 40


def test_work_that_does_not_fit_the_calendar_has_its_code():
    minute = calendar(days=[], extra=[{"start": STARTS_AT, "end": "2027-01-01T00:01:00Z"}])
    found = verdict([order("A", 2, "a")], [line("L", calendar=minute)], {"L": [run("A", 2)]}, starts_at=STARTS_AT)
    assert [(each.code, each.path) for each in found.violations] == [("calendar_too_short", "lines[0]")]


A, B = run("A", 1, idle=[(2, "b")]), run("B", 1, "b", 2)


@pytest.mark.parametrize(
    ("frozen", "runs", "codes"),
    [
        (A, {"L": [run("A", 1, idle=[(2, "b")]), B]}, []),
        (A | {"programs": None}, {"L": [EXCHANGED, B]}, []),
        (A, {"L": [B, A]}, ["frozen_run_changed"]),
        (A, {"L": [run("A", 1), B]}, ["frozen_run_changed"]),
        (A, {"L": [A | {"exchanges": EXCHANGED["exchanges"]}, B]}, ["frozen_run_changed"]),
        (A, {"M": [A, B]}, ["frozen_run_missing"]),
    ],
    ids=["kept", "without programs", "later", "other feeders", "other exchanges", "another line"],
)
def test_a_line_begins_with_its_frozen_runs(frozen, runs, codes):
    found = verdict(TWO_ORDERS, [trolley_line("L"), line("M")], runs, frozen=schedules({"L": [frozen]}))
    assert [each.code for each in found.violations] == codes


def test_the_makespan_cost_counts_the_wall_clock_and_the_line_cost_the_working_clock():
    lines = [line("L", calendar=calendar("01:00", "09:00"))]
    found = verdict(ONE, lines, {"L": [run("A", 1)]}, starts_at=STARTS_AT, makespan_cost_per_hour=7200)
    assert (found.breakdown.makespan_cost, found.objective) == (2 * 3640, 2 * 3640 + 40)


def test_a_program_that_was_legal_for_one_order_is_checked_again_for_another():
    problem = planning.ProductionPlanProblem.model_validate(plan_problem(TWO_ORDERS, [line("L")]))
    plan = planning.ProductionPlanSolution.model_validate({"lines": schedules({"L": [A, B]})})
    work = Work.of(problem)
    assert evaluate(problem, plan).feasible
    assert len(work.timed) == 2
    first, second = plan.lines[0].runs
    runs = [first, second.model_copy(update={"programs": first.programs})]
    swapped = planning.ProductionPlanSolution(lines=[planning.LineSchedule(line="L", runs=runs)])
    assert [each.code for each in evaluate(problem, swapped).violations] == ["no_feeder"]
