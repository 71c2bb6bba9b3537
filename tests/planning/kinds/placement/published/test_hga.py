import numpy as np
import pytest

import planning
from planning.kinds.placement.published.hga.operators import CROSSOVER, INVERSION, NEW_ORDERS, vary
from planning.kinds.placement.task import Task
from tests.planning.kinds.placement.brute_force import least_time
from tests.planning.kinds.placement.random_problems import (
    book_chip_shooter,
    book_pick_and_place,
    problem_of,
    random_problem,
    unit_gantry,
)


def solve(problem, generations=30, **options):
    return planning.solve(problem, {"method": "hga", "time_limit": 300, "iterations": generations, **options})


def varied(operator, mother, father, cuts):
    child = np.zeros(10, int)
    vary(operator, np.array(mother), np.array(father), np.array(cuts), np.zeros(11, bool), child)
    return child.tolist()


ONE, TWO = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], [6, 8, 1, 9, 10, 4, 5, 2, 7, 3]


def test_the_crossover_of_figures_3_6_and_3_7():
    assert varied(CROSSOVER, ONE, TWO, [3, 6, 0]) == [8, 1, 10, 4, 5, 6, 7, 3, 9, 2]
    assert varied(CROSSOVER, TWO, ONE, [3, 6, 0]) == [1, 2, 8, 9, 10, 4, 5, 6, 3, 7]


def test_the_heuristic_mutation_of_figure_3_8():
    children = [varied(operator, ONE, ONE, [2, 5, 7]) for operator in range(NEW_ORDERS)]
    assert sorted((c[2], c[5], c[7]) for c in children) == [(3, 8, 6), (6, 3, 8), (6, 8, 3), (8, 3, 6), (8, 6, 3)]


def test_the_inversion_of_figure_3_9():
    assert varied(INVERSION, ONE, ONE, [6, 3, 0]) == [1, 2, 3, 7, 6, 5, 4, 8, 9, 10]


@pytest.mark.parametrize(("problem", "optimum"), [(book_pick_and_place(), 310.258561), (book_chip_shooter(), 13 / 6)])
def test_the_books_examples(problem, optimum):
    assert solve(problem).objective == pytest.approx(optimum)


@pytest.mark.parametrize("chip_shooter", [False, True])
def test_it_finds_the_optimum_of_tiny_problems_within_its_model(chip_shooter):
    for seed in range(12):
        problem = random_problem(
            seed, heads=4 if chip_shooter else 1, placements=4, parts=3, slots=6, chip_shooter=chip_shooter
        )
        parts = [part.model_copy(update={"max_feeders": 1}) for part in problem.parts]
        machine = problem.machine.model_copy(update={"nozzles": [], "loaded": problem.machine.loaded[:1]})
        problem = problem.model_copy(update={"parts": parts, "machine": machine})
        assert solve(problem).objective == pytest.approx(least_time(Task.of(problem))), seed


def test_a_spare_slot_takes_a_second_reel():
    rows = [("a", 0, 5), ("a", 0, 5), ("a", 30, 5), ("a", 30, 5)]
    result = solve(problem_of(unit_gantry(1), rows, a={"max_feeders": 2}))
    assert ({feeder.slot for feeder in result.solution.feeders}, result.objective) == ({1, 4}, 90)


def test_with_every_feeder_locked_it_only_sequences():
    loaded = [{"bank": "front", "slot": slot, "part": part, "locked": True} for slot, part in ((4, "a"), (1, "b"))]
    problem = problem_of(unit_gantry(1, loaded=loaded), [("a", 0, 5), ("b", 30, 5), ("a", 20, 40), ("b", 5, 9)])
    assert solve(problem).objective == least_time(Task.of(problem))


def test_each_nozzle_is_mounted_once():
    machine = unit_gantry(1, nozzles=[{"id": "fine"}, {"id": "wide"}], nozzle_change_time=1)
    rows = [(part, 5 * index, 20) for index, part in enumerate("ababab")]
    result = solve(problem_of(machine, rows, a={"nozzles": ["fine"]}, b={"nozzles": ["wide"]}))
    assert result.breakdown.nozzles_changed == 2
