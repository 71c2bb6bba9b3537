"""One exact figure for each rule of a run on the working clock. A run of one board takes 40 s."""

import pytest

from tests.planning.kinds.production_plan.factories import (
    STARTS_AT,
    calendar,
    line,
    order,
    run,
    trolley_line,
    verdict,
    with_board,
)

A, B, C = (order(name.upper(), 1, name) for name in "abc")
TIMES = {"stop_time": 100, "feeder_time": 50, "kitting_time": 200}
SINGLE_B = {"b": {"single_reel": True}}


def runs_of(orders, on, runs, parts=None):
    return verdict(orders, [on], {"L": runs}, parts, starts_at=STARTS_AT).breakdown.runs


def exchanged(name, slot=1, idle=()):
    return run(name, 1, name.lower(), slot, idle=idle, exchange="L-1")


def test_the_example_of_the_manual():
    changes = {"product_change_time": 300, "process_changes": [{"time": 900}], "transfer_time": 260}
    on = trolley_line("L", slots=5, loaded=[(1, "a", False)], **TIMES, **changes)
    orders = [with_board(A, process="leaded"), with_board(B, process="lead-free")]
    runs = [run("A", 1, idle=[(2, "b")]), exchanged("B", idle=enumerate("cdef", 2))]
    first, second = runs_of(orders, on, runs, SINGLE_B)
    assert (first.changeover.feeder_work, first.changeover.time, first.end) == (150, 450, 750)
    assert (second.wait_for_kitting, second.changeover.feeder_work, second.changeover.time) == (50, 210, 1200)
    assert second.end == 2300


@pytest.mark.parametrize(("own", "time", "bottleneck"), [({}, 60, "oven"), ({"oven": 44}, 45, "L-1")])
def test_a_panel_takes_the_longest_of_the_stations_and_the_program_with_its_transfer(own, time, bottleneck):
    on = line("L", transfer_time=5, stations=[{"id": "printer", "cycle_time": 9}, {"id": "oven", "cycle_time": 60}])
    (only,) = runs_of([with_board(A, station_times=own)], on, [run("A", 1)])
    assert (only.end, only.bottleneck) == (time, bottleneck)


@pytest.mark.parametrize(("set_for", "first"), [(None, 7), ({"board": "A"}, 7), ({"board": "A", "side": "bottom"}, 0)])
def test_the_product_changes_with_the_board_or_the_side(set_for, first):
    orders = [order("A", 1, "a", "a"), with_board(order("again", 1, "a"), id="A"), B]
    runs = [run("A", 1, side="bottom"), run("A", 1), run("again", 1), run("B", 1, "b")]
    timed = runs_of(orders, line("L", product_change_time=7, set_for=set_for), runs)
    assert [each.changeover.time for each in timed] == [first, 7, 0, 7]


@pytest.mark.parametrize(
    ("old", "new", "time"),
    [("x", "y", 30), ("x", "z", 20), ("z", "y", 10), ("y", "z", 0), ("x", "x", 0), (None, "y", 0)],
)
def test_the_longest_process_change_that_matches_applies(old, new, time):
    changes = [{"old": "x", "new": "y", "time": 30}, {"old": "x", "new": "y", "time": 1}]
    changes += [{"old": "x", "time": 20}, {"new": "y", "time": 10}]
    on = line("L", process_changes=changes, set_for={"process": old})
    assert runs_of([with_board(A, process=new)], on, [run("A", 1)])[0].changeover.time == time


def test_a_board_without_a_process_leaves_the_line_as_it_is():
    on = line("L", process_changes=[{"time": 9}], set_for={"process": "x"})
    timed = runs_of([A, with_board(B, process="y")], on, [run("A", 1), run("B", 1, "b")])
    assert [(each.changeover.time, each.changeover.old_process) for each in timed] == [(0, None), (9, "x")]


def test_the_changeover_is_done_before_the_release():
    (only,) = runs_of([A | {"release": "2027-01-01T00:10:00Z"}], line("L", **TIMES), [run("A", 1)])
    assert (only.changeover_end, only.wait_for_release, only.start, only.end) == (150, 450, 600, 640)


def test_waiting_counts_for_cost_but_closed_time_does_not():
    released = A | {"release": "2027-01-02T06:01:00Z"}
    found = verdict([released], [line("L", calendar=calendar())], {"L": [run("A", 1)]}, starts_at=STARTS_AT)
    assert (found.objective, found.breakdown.makespan) == (8 * 3600 + 100, 30 * 3600 + 100)


def test_a_run_pauses_over_night_and_is_dated_in_its_zone():
    on = line("L", calendar=calendar(time_zone="Asia/Tokyo"))
    (only,) = runs_of([order("A", 540, "a")], on, [run("A", 540)])
    assert (only.production_time, only.ends_at.isoformat()) == (6 * 3600, "2027-01-02T07:00:00+09:00")


def test_only_feeders_that_the_spare_lacks_are_kitted():
    on = trolley_line("L", spare=[(1, "a"), (2, "c"), (4, "b")], **TIMES)
    (only,) = runs_of([A], on, [exchanged("A", idle=[(2, "b")])])
    (cart,) = only.changeover.exchanges
    assert ([f.part for f in cart.take_off], [f.part for f in cart.load]) == (["c", "b"], ["b"])
    assert (only.wait_for_kitting, only.changeover.time, only.changeover.load) == (200, 160, [])


def test_kitting_takes_the_feeder_time_by_default_and_has_its_own_cost():
    on = trolley_line("L", feeder_time=30, kitting_cost_per_hour=7200)
    assert verdict([A], [on], {"L": [exchanged("A")]}).objective == (30 + 60 + 40) + 2 * 30


def test_the_crew_starts_on_a_cart_once_it_has_come_off_and_it_keeps_its_feeders():
    on = trolley_line("L", loaded=[(2, "c", False)], **TIMES)
    _, second = runs_of([A, B], on, [exchanged("A"), exchanged("B", idle=[(2, "c")])])
    (cart,) = second.changeover.exchanges
    assert (cart.start, cart.end, second.wait_for_kitting, second.changeover.take_off) == (360, 560, 160, [])


def test_one_crew_kits_the_carts_one_after_another():
    on = trolley_line("L", **TIMES)
    banks = on["machines"][0]["banks"]
    banks.append(banks[0] | {"id": "rear"})
    both = exchanged("A")
    both["programs"][0]["feeders"].append({"bank": "rear", "slot": 1, "part": "b"})
    both["exchanges"].insert(0, {"machine": "L-1", "bank": "rear"})
    (only,) = runs_of([A], on, [both])
    assert [(cart.bank, cart.end) for cart in only.changeover.exchanges] == [("rear", 200), ("front", 400)]
    assert only.changeover.time == 100 + 2 * 60


def test_kitting_pauses_while_the_line_is_closed():
    on = trolley_line("L", calendar=calendar("00:00", "00:02"), **TIMES)
    assert runs_of([A], on, [exchanged("A")])[0].changeover.exchanges[0].end == 86_400 + 80


@pytest.mark.parametrize(
    ("loaded", "before", "in_the_stop"),
    [
        ([], [run("A", 1), run("C", 1, "c")], []),
        ([(2, "b", False)], [run("A", 1), run("C", 1, "c")], ["b"]),
        ([], [run("A", 1, idle=[(2, "b")]), run("C", 1, "c")], ["b"]),
        ([], [run("A", 1, idle=[(2, "b")]), exchanged("C")], []),
    ],
    ids=["never held", "loaded at first", "held since", "held only before the spare came off"],
)
def test_a_single_reel_that_the_line_has_held_is_loaded_in_the_stop(loaded, before, in_the_stop):
    last = runs_of([A, B, C], trolley_line("L", loaded=loaded, **TIMES), [*before, exchanged("B")], SINGLE_B)[-1]
    assert [feeder.part for feeder in last.changeover.load] == in_the_stop


def test_the_final_state_is_the_next_plans_start():
    on = trolley_line("L", loaded=[(3, "c", False)])
    (final,) = verdict([with_board(A, process="x")], [on], {"L": [exchanged("A")]}).breakdown.lines
    assert final.model_dump()["final_spares"] == {"L-1": {"front": [{"slot": 3, "part": "c"}]}}
    assert final.final_set_for.model_dump() == {"board": "A", "side": "top", "process": "x"}
