import pytest

import planning
from tests.planning.kinds.placement.random_problems import bank, problem_of, unit_gantry

ROWS = [("a", 0, 20), ("b", 10, 20)]
NOZZLES = [{"id": "fine", "max_size": 2}, {"id": "wide", "min_size": 2}]
SIZES = {"a": {"size": 1}, "b": {"size": 5}}


def feeder(slot, part, **fields):
    return {"bank": "front", "slot": slot, "part": part, **fields}


def cycle(*picks, nozzles=(), places=None):
    """Each pick is a head, a reference and a slot."""
    return {
        "nozzles": list(nozzles),
        "picks": [{"head": head, "ref": ref, "bank": "front", "slot": slot} for head, ref, slot in picks],
        "places": [ref for _, ref, _ in picks] if places is None else places,
    }


FEEDERS = [feeder(1, "a"), feeder(2, "b")]
TOGETHER = [cycle((1, "C1", 1), (2, "C2", 2))]
FITTED = [cycle((1, "C1", 1), (2, "C2", 2), nozzles=["fine", "wide"])]
CHANGING = [cycle((1, "C1", 1), nozzles=["fine", None]), cycle((1, "C2", 2), nozzles=["wide", None])]


def verdict(cycles=TOGETHER, feeders=FEEDERS, rows=ROWS, parts=SIZES, **rules):
    return planning.evaluate(problem_of(unit_gantry(2, **rules), rows, **parts), {"feeders": feeders, "cycles": cycles})


@pytest.mark.parametrize(
    ("rules", "time"),
    [
        ({}, 0 + 10 + 20 + 10 + 20),
        ({"head_pitch": 10}, 40),
        ({"head_pitch": 10, "pick_time": 3}, 46),
        ({"head_pitch": 10, "pick_time": 3, "pick_tolerance": 0}, 43),
        ({"head_pitch": 9, "pick_time": 3, "pick_tolerance": 1}, 3 + 20 + 1 + 20),
        ({"head_pitch": 9, "pick_time": 3, "pick_tolerance": 0.9}, 6 + 1 + 20 + 1 + 20),
        ({"head_pitch": 10, "place_time": 2}, 44),
        ({"head_pitch": 10, "camera_time": 7}, 47),
        ({"head_pitch": 10, "camera": {"x": 30, "y": 0}}, 30 + 30 + 20),
        ({"head_pitch": 10, "board_origin": {"x": 0, "y": 5}}, 50),
    ],
)
def test_a_gantrys_time(rules, time):
    assert verdict(**rules).objective == pytest.approx(time)


def test_two_heads_never_share_a_feeder_in_one_stroke():
    same = verdict(
        [cycle((1, "C1", 1), (2, "C2", 1))], rows=[("a", 0, 20), ("a", 0, 20)], feeders=FEEDERS[:1], pick_tolerance=5
    )
    assert same.breakdown.strokes == 2


def test_the_first_cycle_changes_nozzles_from_the_last():
    times = verdict(CHANGING, nozzles=NOZZLES, nozzle_change_time=4).breakdown
    assert (times.nozzles_changed, times.nozzle_changes, times.total) == (2, 8, 88)


def test_each_change_of_nozzles_goes_by_the_changer():
    assert verdict(CHANGING, nozzles=NOZZLES, nozzle_changer={"x": -30, "y": 0}).objective == 60 + 20 + 70 + 20 + 20


def test_a_chip_shooters_step_takes_the_slowest_of_table_carrier_and_index():
    axes = {"x": {"speed": 1}, "y": {"speed": 1}}
    machine = {"type": "chip_shooter", "heads": 4, "motion": axes, "banks": [bank("front", (0, 0), (10, 0), 4)]}
    problem = problem_of(machine | {"carrier_speed": 1, "index_time": 3}, [("a", 0, 0), ("a", 1, 0), ("b", 15, 0)])
    cycles = [cycle((1, "C1", 1)), cycle((2, "C2", 1)), cycle((3, "C3", 2))]
    times = planning.evaluate(problem, {"feeders": FEEDERS, "cycles": cycles}).breakdown
    assert (times.total, times.placing) == (max(15, 10) + max(1, 10) + max(14, 0), 9)


@pytest.mark.parametrize(
    ("code", "given"),
    [
        ("unknown_bank", {"feeders": [*FEEDERS, feeder(3, "a", bank="rear")], "parts": {"a": {"max_feeders": 2}}}),
        ("unknown_part", {"feeders": [*FEEDERS, feeder(3, "c")]}),
        ("feeder_overhangs", {"parts": {"b": {"feeder_width": 32}}}),
        ("feeders_overlap", {"parts": {"a": {"feeder_width": 12}}}),
        ("locked_feeder_moved", {"loaded": [feeder(3, "a", locked=True)]}),
        ("too_many_feeders", {"feeders": [*FEEDERS, feeder(3, "a")]}),
        ("no_feeder", {"feeders": FEEDERS[:1]}),
        ("empty_cycle", {"cycles": [*TOGETHER, cycle()]}),
        ("picks_not_placed", {"cycles": [cycle((1, "C1", 1), places=["C2"]), cycle((1, "C2", 2), places=["C1"])]}),
        ("unknown_head", {"cycles": [cycle((1, "C1", 1), (3, "C2", 2))]}),
        ("head_used_twice", {"cycles": [cycle((1, "C1", 1), (1, "C2", 2))]}),
        ("unknown_ref", {"cycles": [*TOGETHER, cycle((1, "C9", 1))]}),
        ("unknown_ref", {"parts": {"a": {"manual": True}}}),
        ("placed_twice", {"cycles": [*TOGETHER, cycle((1, "C1", 1))]}),
        ("not_placed", {"cycles": [cycle((1, "C1", 1))]}),
        ("layer_order", {"parts": {"a": {"layer": 1}}}),
        ("nozzle_per_head", {"nozzles": NOZZLES}),
        ("unknown_nozzle", {"cycles": FITTED, "nozzles": [{"id": "fine"}]}),
        ("wrong_nozzle", {"cycles": FITTED, "nozzles": NOZZLES, "parts": {"a": {"size": 3}}}),
        ("fixed_head_changes", {"cycles": CHANGING, "nozzles": NOZZLES, "fixed_heads": [1]}),
        ("nozzle_needs_fixed_head", {"cycles": FITTED, "nozzles": [NOZZLES[0], {"id": "wide", "changeable": False}]}),
        (
            "too_many_nozzles",
            {
                "cycles": [cycle((1, "C1", 1), (2, "C2", 2), nozzles=["one", "one"])],
                "nozzles": [{"id": "one", "count": 1}],
            },
        ),
    ],
)
def test_each_rule_has_its_own_code(code, given):
    found = verdict(**given)
    assert (found.feasible, found.objective, {violation.code for violation in found.violations}) == (
        False,
        None,
        {code},
    )


def test_locked_reels_raise_the_limit_to_their_number():
    locked = [feeder(1, "a", locked=True), feeder(3, "a", locked=True)]
    assert verdict(feeders=[*FEEDERS, feeder(3, "a")], loaded=locked).feasible
