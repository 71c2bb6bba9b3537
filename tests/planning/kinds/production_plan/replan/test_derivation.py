import pytest

from planning import InvalidInput
from planning.kinds.production_plan.model import Done
from planning.kinds.production_plan.replan.mended_plan import mended
from tests.planning.kinds.production_plan.factories import order
from tests.planning.kinds.production_plan.replan.plans import (
    at,
    done,
    line,
    loaded,
    planned,
    replan,
    run,
    runs,
    three_orders,
)


def carried_on(problem):
    return problem, mended(problem, lambda _: None)


def test_with_no_change_the_problem_and_the_plan_stay():
    old, plan = three_orders(line("L", available_time=5000))
    new = replan((old, plan))
    assert new.model_copy(update={"previous": None}) == old
    assert carried_on(new)[1] == plan


@pytest.mark.parametrize(
    ("seconds", "tops", "frozen", "reel"),
    [
        (100, [0, 0, 0], [], None),
        (101, [0, 0, 0], ["L A top 10*"], "a"),
        (400, [3, 0, 0], ["L A top 7*"], "a"),
        (1100, [10, 0, 0], [], "a"),
        (1199, [10, 0, 0], [], "a"),
        (1450, [10, 2, 0], ["L B top 8*"], "b"),
        (9000, [10, 10, 10], [], "c"),
    ],
)
def test_without_counts_the_line_stands_where_it_was_planned_to(seconds, tops, frozen, reel):
    new = replan(three_orders(), at=at(seconds))
    assert new.starts_at.isoformat() == at(seconds)
    assert list(done(new).values()) == [(0, top) for top in tops]
    assert runs(new.frozen) == frozen
    assert loaded(new) == ([(1, reel)] if reel else [])
    set_for = new.lines[0].set_for
    assert (set_for and (set_for.board, set_for.side)) == (reel and (reel.upper(), "top"))


def test_only_whole_panels_are_done():
    panel = {"columns": 4, "rows": 1, "pitch": {"x": 0, "y": 0}}
    first = run("A", 10, "a")
    first["programs"][0]["cycles"] = [
        {"picks": [{"head": 1, "ref": ref, "bank": "front", "slot": 1}], "places": [ref]}
        for ref in ("t1#1", "t1#2", "t1#3", "t1#4")
    ]
    old = planned([order("A", 10, "a", panel=panel)], [line("L")], {"L": [first]})
    assert [done(replan(old, at=at(100 + 160 * n)))["A"][1] for n in (0.9, 1, 2.5, 3)] == [0, 4, 8, 10]


@pytest.mark.parametrize(
    ("seconds", "tops", "frozen", "reel"),
    [
        (1450, {"A": 4, "B": 0}, ["L A top 6*"], "a"),
        (1450, {"B": 0}, [], "a"),
        (1250, {"B": 0}, ["L B top 10*"], "b"),
        (1250, {"A": 4, "B": 0}, ["L A top 6*"], "a"),
        (400, {"A": 10, "B": 1}, ["L B top 9*"], "b"),
        (400, {"B": 1}, ["L B top 9*"], "b"),
    ],
)
def test_true_counts_put_the_line_behind_or_ahead(seconds, tops, frozen, reel):
    new = replan(three_orders(), at=at(seconds), done={name: {"top": top} for name, top in tops.items()})
    assert {name: done(new)[name][1] for name in tops} == tops
    assert (runs(new.frozen), loaded(new)) == (frozen, [(1, reel)])
    assert carried_on(new)[1] is not None


def test_a_stored_count_holds_only_if_it_has_risen_and_the_request_has_none():
    old = planned([order("A", 10, "a", done={"top": 2})], [line("L")], {"L": [run("A", 8, "a")]})

    def top(stored, **changes):
        return done(replan(old, {"A": Done(top=stored)}, at=at(600), **changes))["A"][1]

    assert [top(2), top(3), top(3, done={"A": {"top": 1}})] == [7, 3, 1]


def test_runs_within_the_freeze_are_frozen_whole():
    frozen = {freeze: runs(replan(three_orders(), at=at(400), freeze=freeze).frozen) for freeze in (799, 800)}
    assert frozen == {799: ["L A top 7*"], 800: ["L A top 7*", "L B top 10*"]}


def test_what_was_frozen_stays_frozen_as_it_was():
    bare = [{"order": name, "side": "top", "quantity": 10} for name in "AB"]
    old = three_orders(frozen=[{"line": "L", "runs": bare}])
    assert runs(replan(old).frozen) == ["L A top 10", "L B top 10"]
    assert runs(replan(old, at=at(400)).frozen) == ["L A top 7*", "L B top 10"]
    assert replan(old, remove_lines=["L"]).frozen == []


def test_orders_are_added_replaced_and_removed():
    new = replan(three_orders(), at=at(1450), add=[order("B", 30, "b"), order("D", 5, "d")], remove=["C"])
    assert done(new) == {"A": (0, 10), "B": (0, 2), "D": (0, 0)}
    assert runs(new.frozen) == ["L B top 28*"]
    assert done(replan(three_orders(), at=at(1450), add=[order("B", 1, "b")]))["B"] == (0, 1)


def test_a_removed_order_leaves_its_reels_on_the_line():
    new = replan(three_orders(), at=at(400), remove=["A"])
    assert (new.frozen, loaded(new)) == ([], [(1, "a")])


def test_a_changed_board_never_keeps_programs_that_no_longer_fit():
    new = replan(three_orders(), at=at(400), add=[order("A", 10, "d", bottom="e")], done={"A": {"bottom": 3, "top": 3}})
    assert runs(new.previous.lines) == ["L A bottom 7", "L A top 7", "L B top 10*", "L C top 10*"]
    new = replan(three_orders(), at=at(400), add=[order("A", 10, "d")])
    assert runs(new.frozen) == ["L A top 7"]
    assert "gets new programs" in new.previous.warnings[0]


def test_a_replaced_line_keeps_the_state_and_loses_the_time_gone_by():
    wider = line("L", slots=9, machines=2, available_time=9000, loaded=[(4, "f", False), (5, "e", True)])
    new = replan(three_orders(), at=at(1450), lines=[wider], parts=[{"id": "a", "max_feeders": 2}])
    assert (loaded(new), new.lines[0].set_for.board, new.lines[0].available_time) == ([(5, "e"), (1, "b")], "B", 7550)
    assert (new.lines[0].machines[0].slots, new.parts[0].max_feeders) == (9, 2)
    assert loaded(replan(three_orders(), lines=[wider])) == [(4, "f"), (5, "e")]


def test_more_room_keeps_every_program_also_in_a_what_if_of_a_replan():
    morning = carried_on(replan(three_orders(), at=at(1450)))
    what_if = replan(morning, lines=[line("L", slots=9, machines=2, loaded=[(4, "f", False)])])
    assert (loaded(what_if), runs(what_if.frozen)) == ([(1, "b")], ["L B top 8*"])
    assert runs(carried_on(what_if)[1].lines) == ["L B top 8*", "L C top 10*"]


def test_a_reel_without_room_is_taken_off():
    old = planned([order("A", 10, "a")], [line("L")], {"L": [run("A", 10, "a", slot=4)]})
    new = replan(old, at=at(400), parts=[{"id": "a", "feeder_width": 16}])
    assert (loaded(new), runs(new.frozen)) == ([], ["L A top 7"])
    assert "a in front 4" in new.previous.warnings[0]


def test_only_open_hours_count():
    calendar = {"time_zone": "UTC", "shifts": [{"days": ["fri", "sat"], "start": "06:00", "end": "06:10"}]}
    calendar["shifts"].append({"days": ["mon"], "start": "06:00", "end": "14:00"})
    new = replan(three_orders(line("L", calendar=calendar, available_time=9000)), at=at(20 * 3600))
    assert (done(new)["A"], new.lines[0].available_time) == ((0, 5), 8400)


def test_a_line_that_is_down_leaves_the_orders_and_its_work_goes_elsewhere():
    orders = [order("A", 10, "a", lines=["L", "M"]), order("B", 10, "b", lines=["L"])]
    orders[0]["board"]["station_times"] = {"oven": 100}
    old = planned(orders, [line("L"), line("M", stations=[])], {"L": [run("A", 10, "a"), run("B", 10, "b")]})
    new = replan(old, at=at(400), remove_lines=["L"])
    assert ([each.id for each in new.lines], new.frozen, done(new)["A"]) == (["M"], [], (0, 3))
    assert [each.lines for each in new.orders] == [["M"], None]
    assert new.previous.warnings == ["B was limited to lines that are down, and may now run on any line"]


def split_order():
    lines, both = [line("L"), line("M", feeder_time=150)], {"L": [run("A", 10, "a")], "M": [run("A", 10, "a")]}
    return planned([order("A", 20, "a", split=True)], lines, both)


def test_a_split_orders_count_fills_its_runs_in_planned_order():
    assert runs(replan(split_order(), at=at(420)).frozen) == ["L A top 7*", "M A top 8*"]
    assert runs(replan(split_order(), at=at(420), done={"A": {"top": 13}}).frozen) == ["M A top 7*"]


def test_a_run_in_progress_grows_only_if_no_other_line_can_take_the_rest():
    assert runs(replan(split_order(), at=at(420), remove_lines=["M"]).frozen) == ["L A top 15*"]
    assert runs(replan(split_order(), at=at(420), remove_lines=["M"], lines=[line("N")]).frozen) == ["L A top 7*"]


def test_a_top_is_never_frozen_before_the_rest_of_its_bottom():
    sides = [run("A", 10, "b", "bottom"), run("A", 10, "a")]
    old = planned([order("A", 10, "a", bottom="b")], [line("L")], {"L": sides})
    assert (done(new := replan(old, at=at(1450))), runs(new.frozen)) == ({"A": (10, 2)}, ["L A top 8*"])
    new = replan(old, at=at(1450), done={"A": {"bottom": 8, "top": 2}})
    assert (new.frozen, runs(carried_on(new)[1].lines)) == ([], ["L A bottom 2*", "L A top 8*"])


@pytest.mark.parametrize(
    ("seconds", "spare", "exchanges"),
    [(0, [], [0, 1, 1]), (299, [], [0, 1, 1]), (300, ["b"], [0, 1, 1]), (1200, ["a"], [0, 1]), (1450, ["c"], [0, 1])],
)
def test_a_spare_holds_its_kit_once_that_is_finished(seconds, spare, exchanges):
    """B's kit is ready at 300 s, and goes in by 1,150 s. C's is then ready at 1,450 s."""
    own = [run("A", 10, "a"), run("B", 10, "b", exchange="L-1"), run("C", 10, "c", exchange="L-1")]
    carts = line("L", trolley={"exchange_time": 50}, kitting_time=300)
    old = planned([order(name, 10, name.lower()) for name in "ABC"], [carts], {"L": own})
    new = replan(old, at=at(seconds), freeze=9000)
    assert [feeder.part for feeder in new.lines[0].machines[0].banks[0].trolley.spare] == spare
    assert [len(each.exchanges) for each in new.frozen[0].runs] == exchanges


@pytest.mark.parametrize(
    ("changes", "path"),
    [
        ({"at": at(-1)}, "at"),
        ({"done": {"Z": {}}}, "done.Z"),
        ({"done": {"A": {"top": 11}}}, "done.A"),
        ({"remove": ["Z"]}, "remove[0]"),
        ({"remove_lines": ["Z"]}, "remove_lines[0]"),
        ({"remove_lines": ["L", "M"]}, "remove_lines"),
        ({"add": [order("D", 1, "z")]}, "add[0].board.placements[0].part"),
    ],
)
def test_a_faulty_change_names_its_field(changes, path):
    with pytest.raises(InvalidInput) as caught:
        replan(three_orders(), **changes)
    assert [fault.path for fault in caught.value.faults] == [path]


def test_a_cancelled_order_says_nothing_of_the_line_once_it_is_removed():
    closed = {"C": Done(top=10)}
    assert "if C was cancelled" in replan(three_orders(), closed, at=at(400)).previous.warnings[0]
    new = replan(three_orders(), closed, at=at(400), remove=["C"])
    assert (runs(new.frozen), loaded(new), new.previous.warnings) == (["L A top 7*"], [(1, "a")], [])


def test_stock_that_stood_still_while_boards_were_built_is_warned_of():
    old = three_orders(parts={"a": {"stock": 12}, "c": {"stock": 12}})
    assert replan(old, at=at(1450)).previous.warnings == [
        "boards were built since the old plan's start, but the stock of a is as it was"
    ]
    assert replan(old, at=at(1450), parts=[old[0].parts[0].model_copy(update={"stock": 2})]).previous.warnings == []
    assert replan(old).previous.warnings == []
