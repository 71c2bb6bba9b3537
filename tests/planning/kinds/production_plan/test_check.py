import pytest

import planning
from planning.core.check import check_job
from planning.core.errors import Impossible, InvalidInput
from planning.kinds.production_plan import check
from tests.planning.kinds.production_plan.factories import (
    STARTS_AT,
    calendar,
    line,
    order,
    plan_problem,
    run,
    schedules,
    trolley_line,
    with_board,
)


def refusal(*arguments, **fields):
    with pytest.raises(InvalidInput) as caught:
        check_job(plan_problem(*arguments, **fields), {})
    return caught.value.faults[0].path, caught.value.faults[0].message


def test_an_order_with_too_many_reels_for_every_line_is_named_with_the_slots():
    assert refusal([order("A", 1, "a"), order("B", 1, "abcde")], [line("L", 2, slots=2)]) == (
        "problem.orders[1]",
        "no line can build B: on L the top side needs 5 slots of L-1 and L-2, where 4 are free",
    )


def test_a_part_that_only_a_barred_line_holds_is_named():
    fine = line("L")
    fine["machines"][0]["nozzles"] = [{"id": "fine", "max_size": 2}]
    _, message = refusal([order("A", 1, "ab", lines=["L"])], [fine, line("M")], {"b": {"size": 9}})
    assert message == "no line can build A: L has no machine with a nozzle and room for b"


def test_layers_that_would_send_a_board_back_up_the_line_are_named():
    mixed = line("L", 2)
    for machine, nozzle in zip(mixed["machines"], "xy", strict=True):
        machine["nozzles"] = [{"id": nozzle}]
    parts = {"a": {"nozzles": ["x"], "layer": 1}, "b": {"nozzles": ["y"]}}
    assert "a lies above b" in refusal([order("A", 1, "ab")], [mixed], parts)[1]


def test_an_order_too_long_for_its_lines_is_named_with_the_times():
    assert refusal([order("A", 100, "a")], [line("L", available_time=3000)]) == (
        "problem.orders[0]",
        "no line can build A: L would need at least 4000 s, and has 3000 s available",
    )


def test_orders_too_long_only_together_are_proven_impossible():
    problem = plan_problem([order("A", 50, "a"), order("B", 50, "a")], [line("L", available_time=3000)])
    with pytest.raises(Impossible, match="more time than their lines have"):
        planning.solve(problem, {"iterations": 1000, "time_limit": 600})


@pytest.mark.parametrize(
    ("orders", "lines", "path"),
    [
        ([order("A", 1, "a", due="2027-01-01T00:00:00Z")], [line("L")], "problem.orders[0].due"),
        ([order("A", 1, "a", lines=["M"])], [line("L")], "problem.orders[0].lines[0]"),
        ([order("A", 1, "z")], [line("L")], "problem.orders[0].board.placements[0].part"),
        ([], [line("L"), line("L") | {"id": "M"}], "problem.lines[1].machines[0].id"),
        ([], [line("L", loaded=[(1, "a", False), (1, "b", False)])], "problem.lines[0].machines[0].loaded[1]"),
        ([order("A", 1, "a", release=STARTS_AT)], [line("L")], "problem.orders[0].release"),
        ([order("A", 1, "a", done={"top": 2})], [line("L")], "problem.orders[0].done"),
        ([order("A", 2, "a", "a", done={"top": 1})], [line("L")], "problem.orders[0].done.top"),
        (
            [with_board(order("A", 1, "a"), station_times={"x": 1})],
            [line("L")],
            "problem.orders[0].board.station_times.x",
        ),
        ([], [line("L", calendar=calendar())], "problem.lines[0].calendar"),
        ([], [line("L", calendar=calendar(time_zone="Europe/Atlantis"))], "problem.lines[0].calendar.time_zone"),
        ([], [line("L", calendar=calendar(end="25:00"))], "problem.lines[0].calendar.shifts[0].end"),
        ([], [trolley_line("L", [(1, "a"), (1, "b")])], "problem.lines[0].machines[0].banks[0].trolley.spare[1]"),
    ],
)
def test_contradictions_are_named_with_their_place(orders, lines, path):
    assert refusal(orders, lines)[0] == path


AN_HOUR = calendar(days=[], extra=[{"start": STARTS_AT, "end": "2027-01-01T01:00:00Z"}])


@pytest.mark.parametrize(
    ("orders", "hours", "path", "words"),
    [
        ([], calendar(days=[]), "lines[0].calendar", "never opens"),
        (
            [],
            calendar(closed=[{"start": STARTS_AT, "end": "2030-01-01T00:00:00Z"}]),
            "lines[0].calendar",
            "never opens",
        ),
        ([order("A", 91, "a")], AN_HOUR, "orders[0]", "at least 3640 s, and its calendar is open for 3600 s"),
        ([order("A", 1, "a", release="2027-01-02T00:00:00Z")], AN_HOUR, "orders[0]", "0 s after the release"),
        (
            [order("A", 90, "a"), order("B", 45, "a")],
            AN_HOUR,
            "lines[0].calendar",
            "at least 1.5 h, and there are 1.0 h",
        ),
    ],
)
def test_a_calendar_without_time_for_the_work_is_named(orders, hours, path, words):
    found, message = refusal(orders, [line("L", calendar=hours)], starts_at=STARTS_AT)
    assert (found, words in message) == (f"problem.{path}", True)


def test_a_short_calendar_is_no_fault_where_another_line_has_time():
    problem = plan_problem([order("A", 90, "a"), order("B", 45, "a")], [line("L", calendar=AN_HOUR), line("M")])
    assert len(check_job(problem | {"starts_at": STARTS_AT}, {}).problem.orders) == 2


def test_a_station_counts_in_the_least_time():
    slow = line("L", stations=[{"id": "oven", "cycle_time": 100}], available_time=900)
    assert "at least 1000 s" in refusal([order("A", 10, "a")], [slow])[1]


def test_a_camera_that_no_part_needs_does_not_count_in_the_least_time():
    lines = [line("L", available_time=40)]
    lines[0]["machines"][0] |= {"camera": {"x": 500, "y": 0}, "camera_time": 9}
    assert "at least" in refusal([order("A", 1, "a")], lines)[1]
    check_job(plan_problem([order("A", 1, "a")], lines, {"a": {"vision": False}}), {})


def test_too_few_slots_for_a_supply_are_named():
    mixed = line("L")
    mixed["machines"][0]["banks"].append(
        mixed["machines"][0]["banks"][0] | {"id": "t", "slots": 1, "supplies": ["tray"]}
    )
    _, message = refusal([order("A", 1, "ab")], [mixed], {"a": {"supply": "tray"}, "b": {"supply": "tray"}})
    assert message.endswith("needs 2 tray slots, where 1 are free")


def bare(quantity, side="top", name="A"):
    return {"order": name, "side": side, "quantity": quantity}


TEN = order("A", 10, "a", "a")
SHARED = TEN | {"split": True}


@pytest.mark.parametrize(
    ("wanted", "frozen", "path", "words"),
    [
        (TEN, {"X": []}, "frozen[0]", "no line 'X'"),
        (TEN, {"L": [bare(1, name="Z")]}, "frozen[0].runs[0]", "no order 'Z'"),
        (TEN | {"lines": ["M"]}, {"L": [bare(10, "bottom")]}, "frozen[0].runs[0]", "may not run on L"),
        (TEN, {"L": [bare(11, "bottom")]}, "frozen[0].runs[0]", "only 10 are left"),
        (TEN, {"L": [bare(9, "bottom")]}, "frozen[0].runs[0]", "leave 1 bottom"),
        (TEN, {"L": [bare(10)]}, "frozen[0].runs[0]", "than have their bottom done"),
        (TEN, {"L": [bare(10), bare(10, "bottom")]}, "frozen[0].runs[0]", "the bottom first"),
        (TEN, {"L": [bare(5, "bottom")], "M": [bare(5, "bottom")]}, "frozen[1].runs[0]", "may not be split"),
        (SHARED, {"L": [bare(5, "bottom"), bare(4)]}, "frozen[0].runs[0]", "only 4 tops"),
        (SHARED, {"L": [bare(5, "bottom")], "M": [bare(4, "bottom")]}, "frozen[1].runs[0]", "leave 1 bottom"),
        (
            order("A", 1, "a"),
            {"L": [run("A", 1, "b")]},
            "frozen[0].runs[0].programs[0].cycles[0].picks[0]",
            "needs 'a'",
        ),
        (order("A", 1, "a"), {"L": [run("A", 1, exchange="L-1")]}, "frozen[0].runs[0].exchanges[0]", "no trolley"),
        (order("A", 1, "a"), {"M": [run("A", 1)]}, "frozen[0]", "M needs 1040 s, but has 1000 s"),
    ],
)
def test_a_frozen_run_that_no_plan_can_begin_with_is_named(wanted, frozen, path, words):
    lines = [line("L"), line("M", stop_time=1000, available_time=1000)]
    found, message = refusal([wanted], lines, frozen=schedules(frozen))
    assert (found, words in message) == (f"problem.{path}", True), message


@pytest.mark.parametrize(
    ("wanted", "frozen"),
    [
        (TEN, {"L": [bare(10, "bottom")]}),
        (TEN | {"done": {"bottom": 10, "top": 3}}, {"L": [bare(7)]}),
        (SHARED, {"L": [bare(6, "bottom"), bare(6)]}),
        (SHARED | {"done": {"bottom": 4}}, {"L": [bare(4)]}),
    ],
)
def test_frozen_runs_that_can_be_finished_are_accepted(wanted, frozen):
    problem = plan_problem([wanted], [line("L"), line("M")], frozen=schedules(frozen))
    assert len(check_job(problem, {}).problem.frozen) == 1


def test_a_plan_warns_of_the_guessed_parts_that_it_has_yet_to_place():
    guessed = {part: {"guessed": {"size": "unknown package"}} for part in "abc"}
    problem = plan_problem([order("A", 2, "a", "b", done={"bottom": 2})], [line("L")], guessed)
    (warning,) = check.warnings(planning.ProductionPlanProblem.model_validate(problem))
    assert "guessed the size" in warning
    assert warning.endswith(": a")
