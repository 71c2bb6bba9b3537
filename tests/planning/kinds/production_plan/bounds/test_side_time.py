"""A side's least time on a line of two machines, against every division of its placements and every program."""

import math
from functools import cache
from itertools import product
from random import Random

import pytest

import planning
from planning.kinds.placement.task import Task
from planning.kinds.production_plan.bounds.lots import Lots
from planning.kinds.production_plan.bounds.side_time import side_times
from planning.kinds.production_plan.work import Work
from planning.search.budget import Budget
from tests.planning.kinds.placement.brute_force import least_time
from tests.planning.kinds.placement.random_problems import random_problem, unit_gantry
from tests.planning.kinds.production_plan.factories import order, plan_problem


def proven(problem):
    """By counts and distances alone, and then by prices."""
    lots = Lots(Work(planning.ProductionPlanProblem.model_validate(problem)))
    return lots.cycle_time[0, 0], side_times(lots, 60, Budget(600)).get((0, 0), 0.0)


def best_division(machines, parts, placements):
    """Layers and the limits of parts with several reels are left out, which can only lower it."""

    @cache
    def time(index, own):
        held = all(machines[index].can_place(parts[each.part]) for each in own)
        return least_time(Task(machines[index], parts, own)) if held else math.inf

    best = math.inf
    for where in product(range(2), repeat=len(placements)):
        shares = [tuple(each for each, at in zip(placements, where, strict=True) if at == index) for index in range(2)]
        on_both = {each.part for each in shares[0]} & {each.part for each in shares[1]}
        if all(parts[part].max_feeders > 1 for part in on_both):
            best = min(best, max(map(time, range(2), shares)))
    return best


@pytest.mark.parametrize("seed", range(12))
def test_no_division_and_no_programs_are_below_it(seed):
    rng, size = Random(seed), {"heads": 2, "placements": 3, "parts": 2, "slots": 4}
    side = random_problem(seed, **size, real=seed % 2 == 1)
    other = rng.choice([side, random_problem(-seed, **size, chip_shooter=rng.random() < 0.3)])
    machines = [each.machine.model_copy(update={"id": f"M{n}", "loaded": []}) for n, each in enumerate((side, other))]
    orders, lines = [{"id": "A", "board": side.board, "quantity": 1}], [{"id": "L", "machines": machines}]
    problem = plan_problem(orders, lines) | {"parts": side.parts}
    work = Work(planning.ProductionPlanProblem.model_validate(problem))
    assert max(proven(problem)) <= best_division(machines, work.parts, work.placements["A", "top"]) * (1 + 1e-9)


def two_machines(**fields):
    return [{"id": "L", "machines": [{"id": name, **unit_gantry(2, 4, **fields)} for name in "MN"]}]


def test_a_part_with_one_reel_keeps_one_machine_busy():
    wanted, lines = order("A", 1, "aaaa"), two_machines()
    assert proven(plan_problem([wanted], lines)) == pytest.approx((40, 80), rel=0.01)
    assert proven(plan_problem([wanted], lines, {"a": {"max_feeders": 2}})) == pytest.approx((40, 40), rel=0.01)


@pytest.mark.parametrize(("change", "above", "best"), [(0, 79, 80), (5, 89, 90), (100, 100, 120)])
def test_a_second_kind_of_nozzle_takes_a_head_or_two_changes(change, above, best):
    lines = two_machines(nozzles=[{"id": "x"}, {"id": "y"}], nozzle_change_time=change)
    parts = {"a": {"nozzles": ["x"], "max_feeders": 2}, "b": {"nozzles": ["y"]}}
    assert above < proven(plan_problem([order("A", 1, "aaaaaaab")], lines, parts))[1] <= best
