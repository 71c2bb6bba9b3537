"""The evaluator and the checks under a real machine's further rules."""

import pytest

import planning
from planning.core.check import check_job
from planning.core.errors import InvalidInput
from planning.kinds.placement.check import overlapping_feeders
from tests.planning.kinds.placement.random_problems import bank, book_chip_shooter, problem_of, unit_gantry
from tests.planning.kinds.placement.test_check import QUICK, refusal
from tests.planning.kinds.placement.test_evaluate import CHANGING, FITTED, NOZZLES, ROWS, cycle, feeder, verdict

FRONT = bank("front", (0, 0), (10, 0), 4)
TRAYS = bank("trays", (60, 0), (10, 0), 1) | {"supplies": ["tray"]}
CAMERA = {"head_pitch": 10, "camera": {"x": 30, "y": 0}, "camera_time": 2}
THREE_NOZZLES = {"nozzles": [{"id": name} for name in "abc"]}
THREE_PARTS = [(name, 0, 20) for name in "abc"]
OWN_NOZZLES = {name: {"nozzles": [name]} for name in "abc"}


def point(x, y):
    return {"x": x, "y": y}


@pytest.mark.parametrize(
    ("given", "time"),
    [
        ({"head_offsets": [point(0, 0), point(10, 5)]}, 0 + 5 + 25 + 5 + 15),
        ({"head_offsets": [point(0, 0), point(10, 0)], "head_pitch": 99}, 40),
        (CAMERA | {"camera_per_head": True}, 30 + 2 + 10 + 2 + 20 + 20),
        (CAMERA | {"camera_per_head": True, "parts": {"a": {"vision": False}}}, 20 + 2 + 20 + 20),
        (CAMERA | {"parts": {"a": {"vision": False}}}, 30 + 2 + 30 + 20),
        (CAMERA | {"parts": {"a": {"vision": False}, "b": {"vision": False}}}, 40),
        ({"parts": {"a": {"speed": 0.5}}}, 2 * (10 + 20) + 10 + 20),
        ({"parts": {"a": {"speed": 0.5}, "b": {"speed": 0.25}}}, 2 * 10 + 4 * (20 + 10) + 20),
        ({"banks": [FRONT | {"pick_delay": 3}]}, 60 + 2 * 3),
        ({"banks": [FRONT | {"pick_delay": 3}], "head_pitch": 10, "pick_tolerance": 0}, 40 + 3),
        ({"banks": [FRONT | {"feed_time": 50}]}, 60),
        ({"cycles": CHANGING, "nozzles": NOZZLES, "nozzle_change_time": 4, "nozzle_stop_time": 9}, 80 + 2 * (4 + 9)),
    ],
)
def test_a_gantrys_time(given, time):
    assert verdict(**given).objective == pytest.approx(time)


@pytest.mark.parametrize(("feed_time", "time"), [(0, 10 + 20 + 10 + 20), (4, 60), (25, 75)])
def test_a_second_pick_from_a_feeder_waits_for_it(feed_time, time):
    again = [cycle((1, "C1", 1), (2, "C2", 1))]
    banks = [FRONT | {"feed_time": feed_time}]
    assert verdict(again, [feeder(1, "a")], rows=[("a", 0, 20)] * 2, head_pitch=10, banks=banks).objective == time


@pytest.mark.parametrize(("feed_time", "strokes"), [(0, 2), (1, 3)])
def test_a_feeder_that_the_stroke_before_used_cannot_join_if_it_takes_time_to_feed(feed_time, strokes):
    offsets = [point(0, 0), point(20, 0), point(10, 0)]
    machine = unit_gantry(3, head_offsets=offsets, pick_tolerance=0, banks=[FRONT | {"feed_time": feed_time}])
    cycles = [cycle((1, "C1", 1), (2, "C2", 2), (3, "C3", 1))]
    program = {"feeders": [feeder(1, "a"), feeder(2, "b")], "cycles": cycles}
    assert planning.evaluate(problem_of(machine, [*ROWS, ROWS[0]]), program).breakdown.strokes == strokes


SECOND_HEAD_ALONE = [cycle((1, "C1", 1), nozzles=["fine", "wide"]), cycle((2, "C2", 2), nozzles=["fine", "wide"])]
IDLE_CHANGES = [cycle((1, "C1", 1), nozzles=["fine", None]), cycle((2, "C2", 2), nozzles=[None, "wide"])]


@pytest.mark.parametrize(
    ("code", "given"),
    [
        ("wrong_supply", {"banks": [FRONT, TRAYS], "parts": {"a": {"supply": "tray"}}}),
        ("wrong_bank", {"banks": [FRONT, bank("rear", (0, 50), (10, 0), 2)], "parts": {"a": {"banks": ["rear"]}}}),
        ("nozzle_on_wrong_head", {"cycles": FITTED, "nozzles": [NOZZLES[0], NOZZLES[1] | {"heads": [1]}]}),
        ("too_many_nozzle_changes", {"cycles": CHANGING, "nozzles": NOZZLES, "max_nozzle_changes": 1}),
        ("idle_head_changes", {"cycles": IDLE_CHANGES, "nozzles": NOZZLES, "idle_heads_change": False}),
        ("heads_out_of_order", {"cycles": [cycle((2, "C2", 2), (1, "C1", 1))], "head_order": "rising"}),
        ("head_skipped", {"cycles": SECOND_HEAD_ALONE, "head_order": "rising"}),
        ("head_skipped", {"cycles": SECOND_HEAD_ALONE, "head_order": "rising", "nozzles": NOZZLES}),
        ("cycle_would_join", {"cycles": SECOND_HEAD_ALONE, "head_order": "listed"}),
        (
            "places_out_of_order",
            {"cycles": [cycle((1, "C1", 1), (2, "C2", 2), places=["C2", "C1"])], "head_order": "listed"},
        ),
    ],
)
def test_each_rule_has_its_own_code(code, given):
    assert {violation.code for violation in verdict(**given).violations} == {code}


@pytest.mark.parametrize(
    "given", [{"nozzles": NOZZLES, "fixed_heads": [1]}, {"nozzles": [NOZZLES[0], NOZZLES[1] | {"heads": [2]}]}]
)
def test_a_rising_cycle_may_skip_a_head_that_could_not_take_the_part(given):
    assert verdict(SECOND_HEAD_ALONE, head_order="rising", **given).feasible


def test_an_idle_head_gives_up_the_only_copy_of_its_nozzle():
    passed_on = [cycle((1, "C1", 1), nozzles=["only", None]), cycle((2, "C2", 2), nozzles=[None, "only"])]
    assert verdict(passed_on, nozzles=[{"id": "only", "count": 1}], idle_heads_change=False).feasible


@pytest.mark.parametrize(
    ("machine", "parts", "path", "words"),
    [
        (THREE_NOZZLES | {"max_nozzle_changes": 1}, OWN_NOZZLES, "max_nozzle_changes", "with 1 changes"),
        (
            {"nozzles": [{"id": "a", "heads": [1]}, {"id": "b", "heads": [1]}, {"id": "c"}], "fixed_heads": [1]},
            OWN_NOZZLES,
            "fixed_heads",
            "a, b need nozzles that only a fixed head may carry",
        ),
        ({"banks": [FRONT, TRAYS]}, {p: {"supply": "tray"} for p in "ab"}, "banks", "2 slots of trays; machine has 1"),
        ({"banks": [FRONT, TRAYS], "loaded": [feeder(1, "a")]}, {"a": {"supply": "tray"}}, "loaded[0]", "by tray"),
        ({"loaded": [feeder(1, "unknown"), feeder(1, "stranger")]}, {}, "loaded[1]", "overlaps"),
    ],
)
def test_what_plainly_has_no_program_is_refused(machine, parts, path, words):
    found = refusal(problem_of(unit_gantry(2, **machine), THREE_PARTS, **parts))
    assert found[0] == f"problem.machine.{path}"
    assert words in found[1]


def test_a_spare_carts_reels_must_not_overlap():
    trolley = {"exchange_time": 1, "spare": [{"slot": 1, "part": "a"}, {"slot": 2, "part": "b"}]}
    problem = problem_of(unit_gantry(1, banks=[FRONT | {"trolley": trolley}]), ROWS, a={"feeder_width": 12})
    assert list(overlapping_feeders(problem.machine, {}, "")) == []
    (fault,) = overlapping_feeders(problem.machine, {part.id: part for part in problem.parts}, "")
    assert fault.path == "banks[0].trolley.spare[1]"


def test_a_part_that_no_bank_takes_is_placed_by_hand():
    result = planning.solve(problem_of(unit_gantry(1), ROWS, a={"supply": "tray"}), QUICK)
    assert [(entry.part, entry.reason) for entry in result.manual] == [("a", "no bank takes a tray")]


def test_a_result_warns_of_guessed_parts():
    (warning,) = planning.solve(problem_of(unit_gantry(1), ROWS, b={"guessed": {"size": "?"}}), QUICK).warnings
    assert ("guessed the size" in warning, warning[-3:]) == (True, ": b")


def test_a_chip_shooter_warns_that_it_ignores_speed():
    problem = problem_of(book_chip_shooter().machine.model_dump(), ROWS, a={"speed": 0.5})
    assert "ignores the speed and vision of a" in planning.solve(problem, QUICK).warnings[0]


@pytest.mark.parametrize(
    ("method", "heads", "machine", "field"),
    [
        ("hea", 2, {"head_order": "rising"}, "head_order"),
        ("hga", 1, {"nozzles": NOZZLES, "max_nozzle_changes": 4}, "max_nozzle_changes"),
        ("exact", 2, {"banks": [FRONT | {"feed_time": 1}]}, "feed_time"),
    ],
)
def test_a_published_method_names_the_rule_that_it_cannot_honour(method, heads, machine, field):
    with pytest.raises(InvalidInput, match=f"{method} cannot honour {field}"):
        check_job(problem_of(unit_gantry(heads, **machine), ROWS), {"method": method})
