import pytest

from planning.kinds.placement.arrays.sites import Sites
from planning.kinds.placement.bounds import lower_bound
from planning.kinds.placement.bounds.nozzle_cases import bound_by_cases
from planning.kinds.placement.task import Task
from planning.search.budget import Budget
from tests.planning.kinds.placement.brute_force import least_time
from tests.planning.kinds.placement.random_problems import problem_of, random_problem, unit_gantry


def by_cases(task, seconds=0.05):
    return bound_by_cases(task.machine, Sites(task), seconds, Budget(600))


@pytest.mark.parametrize(
    "size",
    [
        {"heads": 2, "placements": 1, "parts": 1, "slots": 3},
        {"heads": 2, "placements": 4, "parts": 2, "slots": 4},
        {"heads": 2, "placements": 3, "parts": 2, "slots": 3, "real": True},
        {"heads": 3, "placements": 3, "parts": 2, "slots": 3},
    ],
)
def test_no_program_beats_it_and_it_is_never_the_weaker_bound(size):
    for seed in range(25):
        task = Task.of(random_problem(seed, **size))
        assert lower_bound(task) - 1e-9 <= by_cases(task) <= least_time(task) + 1e-9, seed


def test_nozzles_that_stay_keep_placements_off_the_heads_that_suit_them():
    """Either order of the nozzles suits one pair, and makes the arm move 20 mm for the other."""
    machine = unit_gantry(2, head_pitch=10, nozzles=[{"id": "a"}, {"id": "b"}], nozzle_change_time=1000)
    rows = [("a", 0, 50), ("b", 10, 50), ("b", 0, 90), ("a", 10, 90)]
    task = Task.of(problem_of(machine, rows, a={"nozzles": ["a"]}, b={"nozzles": ["b"]}))
    assert lower_bound(task) == pytest.approx(2 * 50 + 2 * 90)
    assert by_cases(task, 1) == pytest.approx(2 * 50 + 2 * 90 + 20, rel=0.01)


def test_it_is_left_out_when_time_is_short():
    assert by_cases(Task.of(random_problem(0, heads=2, placements=4, parts=2, slots=4)), 1e-4) == 0
