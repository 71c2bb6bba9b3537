"""What holds for every published method."""

import sys
from itertools import islice

import pytest
from numba.core.dispatcher import Dispatcher

import planning
from planning.core.check import check_job
from planning.core.errors import InvalidInput
from planning.core.solve import warm_up
from planning.kinds.placement.evaluate import evaluate
from planning.kinds.placement.methods import HeaParameters, HgaParameters
from planning.kinds.placement.published.hea.search import prepare
from planning.kinds.placement.published.hga.search import Hga
from planning.kinds.placement.task import Task
from planning.search.budget import Budget
from planning.search.rng import new_rng
from tests.planning.kinds.placement.random_problems import book_chip_shooter, problem_of, random_problem, unit_gantry
from tests.planning.kinds.placement.real_rules import PUBLISHED_RULES

MACHINES = [("hga", 1, False), ("hga", 6, True), ("hea", 2, False), ("hea", 5, False)]


def evolution(method, task, budget):
    if method == "hga":
        return Hga(task, HgaParameters(population=5, generations=3), budget).evolve
    return prepare(task, HeaParameters(population=3, generations=2, tabu_rate=0.5, tabu_patience=2), budget)


def compiled(method):
    modules = [
        module
        for name, module in sys.modules.items()
        if name.startswith(f"planning.kinds.placement.published.{method}")
    ]
    return {k: len(k.signatures) for module in modules for k in vars(module).values() if isinstance(k, Dispatcher)}


@pytest.mark.parametrize(("method", "heads", "chip_shooter"), MACHINES)
def test_every_plan_is_legal_and_takes_the_time_that_the_kernels_say(method, heads, chip_shooter):
    warm_up("placement", method)
    before = compiled(method)
    for seed in range(32):
        placements, parts, slots = [(1, 1, 3), (2, 2, 3), (14, 6, 9), (20, 4, 18)][seed % 4]
        sizes = {"heads": heads, "placements": placements, "parts": parts, "slots": slots}
        problem = random_problem(seed, chip_shooter=chip_shooter, real=PUBLISHED_RULES if seed >= 16 else (), **sizes)
        budget = Budget(300)
        plans = {f.seconds: f for f in evolution(method, Task.of(problem), budget)(new_rng(seed), budget) if f}
        for seconds, found in islice(sorted(plans.items()), 5):
            verdict = evaluate(problem, found.program())
            assert (verdict.violations, verdict.objective) == ([], pytest.approx(seconds)), seed
    assert compiled(method) == before


@pytest.mark.parametrize(("method", "heads", "chip_shooter"), MACHINES[:3])
def test_a_seed_repeats_exactly_on_two_threads(method, heads, chip_shooter):
    problem = random_problem(1, heads=heads, placements=25, parts=6, slots=14, chip_shooter=chip_shooter)
    options = {"method": method, "iterations": 2, "threads": 2, "time_limit": 300}
    first, again, other = (planning.solve(problem, options | {"seed": seed}) for seed in (1, 1, 2))
    assert first.solution == again.solution != other.solution
    assert first.stop_reason == "iterations"


@pytest.mark.parametrize(("method", "heads"), [("hga", 1), ("hea", 2)])
def test_it_says_how_far_it_got_and_what_it_disregards(method, heads):
    problem = problem_of(unit_gantry(heads), [("a", 50, 40), ("b", 20, 70), ("a", 90, 10)], a={"speed": 0.5})
    result = planning.solve(problem, {"method": method, "iterations": 7, "parameters": {"generations": 5}})
    assert result.warnings == [
        f"{method} searches without regard to speed, but its program is timed in full",
        f"{method} finished 5 of 5 generations in its longest run; runs that came to their end: 1",
    ]


@pytest.mark.parametrize(("method", "heads"), [("hga", 1), ("hea", 2)])
def test_an_empty_board(method, heads):
    result = planning.solve(problem_of(unit_gantry(heads), []), {"method": method})
    assert (result.objective, result.solution.cycles) == (0, [])


@pytest.mark.parametrize(
    ("method", "machine", "placements", "reason"),
    [
        ("hga", unit_gantry(2), 1, "one-head gantries and chip shooters"),
        ("hga", unit_gantry(1), 10_001, "10,000 placements"),
        ("hea", unit_gantry(1), 1, "several heads"),
        ("hea", book_chip_shooter().machine.model_dump(), 1, "several heads"),
        ("exact", unit_gantry(1), 21, "20 placements on one head"),
        ("exact", book_chip_shooter().machine.model_dump(), 11, "10 placements on a chip shooter"),
        ("exact", unit_gantry(2), 7, "6 placements on several heads"),
        ("exact", unit_gantry(12), 2, "8 heads"),
        ("exact", unit_gantry(4, slots=200), 4, "variables"),
    ],
)
def test_a_method_refuses_what_it_cannot_take(method, machine, placements, reason):
    with pytest.raises(InvalidInput, match=reason) as refusal:
        check_job(problem_of(machine, [("a", 0, 0)] * placements), {"method": method})
    assert refusal.value.faults[0].path == "options.method"
