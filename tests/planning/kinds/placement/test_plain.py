from random import Random

import pytest

from planning.core.errors import NoPlanFound
from planning.kinds.placement.evaluate import evaluate_task
from planning.kinds.placement.plain import plain_program, plain_set_up
from planning.kinds.placement.task import Task
from planning.search.budget import Budget
from tests.planning.kinds.placement.random_problems import problem_of, random_problem, unit_gantry


def plain(problem):
    task = Task.of(problem)
    program = plain_program(task, plain_set_up(task, Budget(60)))
    assert evaluate_task(task, program).violations == []
    return program


def with_own_nozzles(counts, layers=(), **rules):
    machine = unit_gantry(2, nozzles=[{"id": part} for part in counts], **rules)
    parts = {part: {"nozzles": [part], "layer": int(part in layers)} for part in counts}
    return problem_of(machine, [(part, 0, 20) for part, count in counts.items() for _ in range(count)], **parts)


def test_it_is_legal_under_any_mix_of_rules():
    for seed in range(150):
        rng = Random(seed)
        plain(random_problem(seed, heads=rng.choice([1, 2, 4]), placements=30, parts=5, slots=12, real=True))


def test_without_changes_the_busier_nozzle_goes_on_the_first_of_rising_heads():
    program = plain(with_own_nozzles({"a": 2, "b": 5}, head_order="rising", max_nozzle_changes=0))
    assert {tuple(cycle.nozzles) for cycle in program.cycles} == {("b", "a")}


def test_it_gives_up_where_a_later_layer_would_need_a_skipped_head():
    with pytest.raises(NoPlanFound, match="order of heads"):
        plain(with_own_nozzles({"a": 3, "b": 3}, layers="b", head_order="rising", max_nozzle_changes=0))
