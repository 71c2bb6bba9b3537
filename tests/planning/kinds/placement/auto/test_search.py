from itertools import count
from random import Random
from threading import Event

import numpy as np
import pytest

import planning
from planning.kinds.placement.auto.instance import Batch, Instance
from planning.kinds.placement.auto.neighbours import NEIGHBOURS, nearest
from planning.kinds.placement.auto.race import Race
from planning.kinds.placement.auto.search import search_for
from planning.kinds.placement.evaluate import evaluate_task
from planning.kinds.placement.example import example
from planning.kinds.placement.model import PlacementProblem
from planning.kinds.placement.plain import plain_set_up
from planning.kinds.placement.task import Task
from planning.search.budget import Budget
from planning.search.rng import new_rng
from tests.planning.kinds.placement.brute_force import least_time
from tests.planning.kinds.placement.random_problems import (
    bank,
    book_chip_shooter,
    book_pick_and_place,
    problem_of,
    random_problem,
    unit_gantry,
)
from tests.planning.kinds.placement.real_rules import REAL_RULES


def solve(problem, iterations=50_000, **options):
    return planning.solve(problem, {"iterations": iterations, "time_limit": 600, **options})


def mixed_problem(seed):
    rng, chip_shooter = Random(seed), seed % 3 == 0
    heads = rng.choice([2, 6, 12]) if chip_shooter else rng.choice([1, 2, 3, 6])
    sizes = {"placements": rng.choice([1, 2, 9, 40, 150]), "parts": rng.choice([1, 3, 6]), "slots": rng.choice([9, 24])}
    return random_problem(seed, heads=heads, chip_shooter=chip_shooter, real=seed % 3 == 1 or seed >= 200, **sizes)


@pytest.mark.parametrize(("problem", "optimum"), [(book_pick_and_place, 310.258561), (book_chip_shooter, 13 / 6)])
def test_finds_the_optima_of_the_books_examples(problem, optimum):
    assert solve(problem(), 300_000).objective == pytest.approx(optimum)


@pytest.mark.parametrize("seed", range(18))
def test_finds_the_brute_force_optimum(seed):
    heads, chip_shooter = [(1, False), (2, False), (4, True)][seed % 3]
    problem = random_problem(
        seed, heads=heads, placements=3 + chip_shooter, parts=2, slots=4, chip_shooter=chip_shooter
    )
    assert solve(problem, 400_000).objective == pytest.approx(least_time(Task.of(problem)))


@pytest.mark.parametrize("seed", [*range(60), *(seed for seed in range(200, 320) if seed % 3)])
def test_the_kernels_cost_is_the_evaluators_over_several_boards_and_prices(seed):
    task = Task.of(mixed_problem(seed))
    # Half of the work might have no program where changes are limited.
    halves = [task.placements[::2], task.placements[1::2]]
    own_work = halves if task.machine.max_nozzle_changes is None else [task.placements] * 2
    batches = [Batch(own, weight) for own, weight in zip(own_work, (3.0, 0.5), strict=True) if own]
    price = np.random.default_rng(seed).integers(0, 4, task.machine.slots).astype(float)
    locked, limits = {f.key for f in task.machine.locked}, {part: task.reel_limit(part) for part in task.counts}
    instance = Instance(
        task.machine, task.parts, batches, plain_set_up(task, Budget(60)), locked, limits, lambda _: price
    )
    search, rng = search_for(instance), new_rng(seed)
    # A configuration with spare cycles may break a machine's order of heads; the first never does.
    attempts = (search.attempt(c, rng, Budget(600, 20_000)) for c in search.configurations(rng, 8, Budget(600))[::-1])
    solution = next(attempt for attempt in attempts if attempt.cost < np.inf)
    programs = search.programs(solution)
    verdicts = [
        evaluate_task(Task(task.machine, task.parts, b.placements), p) for b, p in zip(batches, programs, strict=True)
    ]
    assert [verdict.violations for verdict in verdicts] == [[]] * len(batches)
    slots = [(bank.id, slot) for bank in task.machine.banks for slot in range(1, bank.slots + 1)]
    paid = sum(price[slots.index((feeder.bank, feeder.slot))] for feeder in programs[0].feeders)
    assert solution.cost == pytest.approx(
        paid + sum(b.weight * v.objective for b, v in zip(batches, verdicts, strict=True))
    )


@pytest.mark.parametrize("seed", range(100, 130))
def test_a_start_is_read_back_whole_and_never_made_worse(seed):
    problem = mixed_problem(seed)
    first = solve(problem, 20_000)
    again = solve(problem, 500, start=first.solution.model_dump())
    assert first.lower_bound <= again.objective <= again.baseline == first.objective <= first.baseline


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("seed", [4, 6])
def test_a_seed_with_iterations_repeats_exactly(seed, threads):
    problem = random_problem(seed, heads=4, placements=60, parts=6, slots=20, chip_shooter=seed == 6)
    one, same, other = (solve(problem, seed=own, threads=threads).solution for own in (1, 1, 2))
    assert one == same != other


def test_further_reels_are_mounted_so_that_all_heads_pick_at_once():
    machine = unit_gantry(3, slots=8, head_pitch=20, pick_time=5, pick_tolerance=0)
    rows = [("a", 20 * column, 30 + row) for row in range(4) for column in range(3)]
    result = solve(problem_of(machine, rows, a={"max_feeders": 3}), 200_000)
    assert (len(result.solution.feeders), result.breakdown.strokes) == (3, 4)


def test_one_head_is_also_tried_without_further_reels():
    rows = [(part, 10 * column, 30) for column in range(8) for part in "ab"]
    task = Task.of(PlacementProblem.model_validate(problem_of(unit_gantry(1, slots=8), rows)))
    feeders = plain_set_up(task, Budget(600))
    search = search_for(Instance(task.machine, task.parts, [Batch(task.placements)], feeders, reel_limits={"a": 2}))
    rng = new_rng(0)
    solutions = [
        search.attempt(r, rng, Budget(600, iterations=20_000)) for r in search.configurations(rng, 9, Budget(600))
    ]
    assert min(len(search.programs(solution)[0].feeders) for solution in solutions) == 2


@pytest.mark.parametrize(("change_time", "changes"), [(1, 2), (1000, 0)])
def test_a_nozzle_is_changed_only_where_that_pays(change_time, changes):
    machine = unit_gantry(2, nozzles=[{"id": "x"}, {"id": "y"}], nozzle_change_time=change_time)
    rows = [("a", 0, 50)] * 9 + [("b", 0, 50)]
    result = solve(problem_of(machine, rows, a={"nozzles": ["x"]}, b={"nozzles": ["y"]}))
    assert result.breakdown.nozzles_changed == changes


@pytest.mark.parametrize("rule", REAL_RULES)
def test_finds_the_brute_force_optimum_under_each_further_rule(rule):
    for seed in range(2):
        problem = random_problem(seed, heads=2, placements=3, parts=2, slots=3, real=[rule])
        assert solve(problem, 150_000).objective == pytest.approx(least_time(Task.of(problem))), seed


@pytest.mark.parametrize("fields", [{"speed": 0.2}, {"vision": True}])
def test_parts_that_hold_a_cycle_up_travel_together(fields):
    machine = unit_gantry(3, camera={"x": 200, "y": 0}, slots=2)
    rows = [(part, 15 * index, 100) for index, part in enumerate("abbabbabb")]
    result = solve(problem_of(machine, rows, a={"vision": False} | fields, b={"vision": False}))
    assert {"C1", "C4", "C7"} in [set(cycle.places) for cycle in result.solution.cycles]


def test_picks_alternate_between_feeders_that_are_slow_to_feed():
    machine = unit_gantry(4, banks=[bank("front", (0, 0), (1, 0), 2) | {"feed_time": 9}])
    (cycle,) = solve(problem_of(machine, [(part, 0, 30) for part in "aabb"])).solution.cycles
    assert [pick.slot for pick in cycle.picks] in ([1, 2, 1, 2], [2, 1, 2, 1])


def test_reels_take_the_nearest_of_256_free_standing_feeders():
    banks = [bank(f"at {x}", (10 * x, 0), (0, 0), 1) for x in Random(0).sample(range(256), 256)]
    result = solve(problem_of(unit_gantry(1, banks=banks), [(part, 0, 5) for part in "abcde"]))
    assert {feeder.bank for feeder in result.solution.feeders} == {f"at {x}" for x in range(5)}


def test_a_stop_ends_the_search_with_a_legal_plan():
    stop = Event()
    result = planning.solve(example(), {"time_limit": 600}, stop=stop, on_progress=lambda _: stop.set())
    assert result.stop_reason == "stopped"
    assert planning.evaluate(example(), result.solution).objective == result.objective


def test_a_race_that_is_stopped_at_any_moment_has_a_winner():
    task = Task.of(example())
    search = search_for(Instance(task.machine, task.parts, [Batch(task.placements)], plain_set_up(task, Budget(600))))
    for moment in range(0, 2000, 40):
        looks, race = count(), Race(search, len(task.placements), new_rng(0), 1, None)
        race.run(Budget(600, 400_000, halted=lambda looks=looks, moment=moment: next(looks) >= moment))
        assert evaluate_task(task, search.programs(race.best)[0]).feasible


def test_neighbours_are_the_nearest_of_their_own_group():
    rng = np.random.default_rng(0)
    x, y, group = rng.random(200), rng.random(200), rng.integers(0, 3, 200)
    apart = np.maximum(abs(x[:, None] - x), abs(y[:, None] - y)) + 9 * (group[:, None] != group) + 9 * np.eye(200)
    assert (nearest(x, y, group) == apart.argsort(axis=1)[:, :NEIGHBOURS]).all()
