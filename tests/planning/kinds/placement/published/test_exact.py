from random import Random
from threading import Event

import pytest

import planning
from planning.core.check import check_job
from planning.kinds.placement.plain import plain_program, plain_set_up
from planning.kinds.placement.published.exact.proof import prove
from planning.kinds.placement.task import Task
from planning.search.run import Run
from tests.planning.kinds.placement.brute_force import least_time
from tests.planning.kinds.placement.random_problems import (
    bank,
    book_chip_shooter,
    book_pick_and_place,
    problem_of,
    random_problem,
    unit_gantry,
)
from tests.planning.kinds.placement.real_rules import PUBLISHED_RULES


def proven(problem, **options):
    """From the plain program, so that the integer program has to find the optimum as well as prove it."""
    run, task = Run(check_job(problem, {"method": "exact", "time_limit": 300, **options}), Event()), Task.of(problem)
    run.offer(plain_program(task, plain_set_up(task, run.budget)))
    prove(run, task)
    return run.finish()


@pytest.mark.parametrize(
    ("size", "seeds"),
    [
        ({"heads": 1, "placements": 1, "parts": 1, "slots": 3}, 3),
        ({"heads": 1, "placements": 4, "parts": 3, "slots": 5}, 15),
        ({"heads": 1, "placements": 2, "parts": 2, "slots": 12}, 6),
        ({"heads": 2, "placements": 1, "parts": 1, "slots": 3}, 3),
        ({"heads": 2, "placements": 3, "parts": 2, "slots": 4}, 20),
        ({"heads": 1, "placements": 3, "parts": 2, "slots": 4, "real": PUBLISHED_RULES}, 8),
        ({"heads": 2, "placements": 3, "parts": 2, "slots": 3, "real": PUBLISHED_RULES}, 8),
        ({"heads": 3, "placements": 3, "parts": 2, "slots": 3}, 2),
        ({"heads": 2, "placements": 2, "parts": 2, "slots": 5, "chip_shooter": True}, 4),
        ({"heads": 4, "placements": 4, "parts": 3, "slots": 5, "chip_shooter": True}, 15),
    ],
)
def test_it_proves_what_brute_force_finds(size, seeds):
    for seed in range(seeds):
        problem = random_problem(seed, **size)
        result = proven(problem)
        assert result.optimal, seed
        assert result.objective == pytest.approx(least_time(Task.of(problem))), seed


@pytest.mark.parametrize(("problem", "optimum"), [(book_pick_and_place(), 310.258561), (book_chip_shooter(), 13 / 6)])
def test_the_books_examples(problem, optimum):
    result = planning.solve(problem, {"method": "exact", "time_limit": 300})
    assert (result.objective, result.stop_reason) == (pytest.approx(optimum), "optimal")


def test_eight_parts_on_one_head():
    rng = Random(0)
    banks = [bank("left", (0, 20), (0, 15), 4), bank("front", (20, 0), (15, 0), 4)]
    machine = book_pick_and_place().machine.model_dump() | {"banks": banks}
    assert proven(problem_of(machine, [(p, rng.uniform(20, 120), rng.uniform(20, 120)) for p in "abcdefgh"])).optimal


def test_two_cycles_can_beat_one():
    # The second head would have to go far past the feeder and the board to do anything.
    result = proven(problem_of(unit_gantry(2, slots=1, head_pitch=100), [("a", 0, 10), ("a", 0, 10)]))
    assert (result.objective, result.breakdown.cycles, result.optimal) == (40, 2, True)


def test_a_search_that_is_cut_short_claims_nothing():
    result = proven(random_problem(3, heads=6, placements=8, parts=8, slots=10, chip_shooter=True), time_limit=0.2)
    assert not result.optimal


def test_an_empty_board_is_optimal_at_once():
    assert planning.solve(problem_of(unit_gantry(2), []), {"method": "exact"}).optimal
