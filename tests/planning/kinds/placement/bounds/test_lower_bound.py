import numpy as np
import pytest

from planning.kinds.placement.arrays.sites import travel_times
from planning.kinds.placement.bounds import distances, lower_bound
from planning.kinds.placement.task import Task
from tests.planning.kinds.placement.brute_force import least_time
from tests.planning.kinds.placement.random_problems import (
    bank,
    book_chip_shooter,
    book_pick_and_place,
    problem_of,
    random_problem,
    unit_gantry,
)


def bound(machine, rows, **parts):
    return lower_bound(Task.of(problem_of(machine, rows, **parts)))


def test_brute_force_finds_the_books_optima():
    assert least_time(Task.of(book_pick_and_place())) == pytest.approx(310.26, abs=0.005)
    assert least_time(Task.of(book_chip_shooter())) == pytest.approx(13 / 6)


@pytest.mark.parametrize(
    "size",
    [
        {"heads": 1, "placements": 4, "parts": 3, "slots": 5},
        {"heads": 2, "placements": 1, "parts": 1, "slots": 3},
        {"heads": 2, "placements": 4, "parts": 2, "slots": 4},
        {"heads": 3, "placements": 3, "parts": 2, "slots": 3},
        {"heads": 1, "placements": 3, "parts": 2, "slots": 4, "real": True},
        {"heads": 2, "placements": 3, "parts": 2, "slots": 3, "real": True},
        {"heads": 4, "placements": 4, "parts": 3, "slots": 5, "chip_shooter": True},
    ],
)
def test_no_program_beats_the_bound(size):
    for seed in range(25):
        task = Task.of(random_problem(seed, **size))
        assert 0 <= lower_bound(task) <= least_time(task) + 1e-9, seed


def test_an_empty_board_takes_no_time():
    assert bound(unit_gantry(2), []) == 0


def test_far_placements_at_best_share_a_cycle():
    assert bound(unit_gantry(2), [("a", 0, y) for y in (100, 90, 20, 10)]) == pytest.approx(2 * 100 + 2 * 20)


def test_one_reel_gives_one_part_a_stroke():
    machine = unit_gantry(2, head_pitch=10, pick_tolerance=0, pick_time=1000)
    rows = [("a", 0, 50), ("a", 10, 50)]
    assert bound(machine, rows) == pytest.approx(2 * 1000 + 10 + 2 * 50)
    assert bound(machine, rows, a={"max_feeders": 2}) == pytest.approx(1000 + 2 * 50)


def test_heads_out_of_step_with_the_slots_never_pick_together():
    machine = unit_gantry(2, head_pitch=13, pick_tolerance=1, pick_time=1000)
    assert bound(machine, [("a", 0, 50), ("b", 13, 50)]) == pytest.approx(2 * 1000 + 3 + 2 * 50)


def test_a_scarce_nozzle_forces_cycles():
    machine = unit_gantry(3, nozzles=[{"id": "only", "count": 1}])
    assert bound(machine, [("a", 0, 50)] * 3) == pytest.approx(3 * 100)


def test_more_nozzles_than_heads_force_changes():
    machine = unit_gantry(2, nozzles=[{"id": name} for name in "abc"], nozzle_change_time=1000)
    rows = [(name, 0, 50) for name in "abc"]
    assert bound(machine, rows, **{name: {"nozzles": [name]} for name in "abc"}) == pytest.approx(2 * 1000 + 10 + 200)


def test_only_one_reel_gets_the_best_slot():
    machine = unit_gantry(1, banks=[bank("side", (0, 0), (0, -10), 3)])
    rows = [(name, 0, 50) for name in "abc"]
    assert bound(machine, rows) == pytest.approx(least_time(Task.of(problem_of(machine, rows))), rel=0.02)


def test_the_carrier_must_cross_its_reels_and_come_back():
    machine = book_chip_shooter().machine.model_dump() | {"carrier_speed": 1}
    assert bound(machine, [(name, 0, 0) for name in "abcd"]) == pytest.approx(2 * 60)


def test_a_short_search_for_neighbours_stays_below_the_true_distances(monkeypatch):
    rng = np.random.default_rng(0)
    points = rng.uniform(0, 100, 200) + 1j * rng.uniform(0, 100, 200)
    apart = np.abs(points[:, None, None] - points[:, None] - [-14, -7, 7, 14]).min(axis=2)
    true = (apart + np.diag(np.full(200, np.inf))).min(axis=1)
    assert distances.nearest(points, np.hypot, 7, 2) == pytest.approx(true)
    monkeypatch.setattr(distances, "MAX_PAIRS", 1000)
    short = distances.nearest(points, np.hypot, 7, 2)
    assert (short <= true + 1e-12).all()
    assert (short < true).any()


@pytest.mark.parametrize("seed", range(8))
def test_travel_times_match_the_motion_model(seed):
    motion = random_problem(seed, heads=1, placements=1, parts=1, slots=3).machine.motion
    moves = [(0, 0), (1, -2), (-80, 3), (9, 200)]
    expected = [motion.time((0, 0), move) for move in moves]
    assert travel_times(motion, np.array([complex(*move) for move in moves])) == pytest.approx(expected)
