import numpy as np
import pytest

from benchmarks.cases import component_allocation
from planning.core.errors import InvalidInput
from planning.core.solve import solve
from planning.kinds import line_assignment
from planning.kinds.component_allocation import published as allocation_ga
from planning.kinds.component_allocation.instance import instance_of
from planning.kinds.component_allocation.model import ComponentAllocationProblem
from planning.kinds.line_assignment import published as line_ga
from planning.kinds.line_assignment.instance import Lots
from planning.search.matrix_ga import new_workspace
from planning.search.matrix_ga_operators import cross, fitness, mutate, reallocate
from planning.search.rng import new_rng


@pytest.mark.parametrize("seed", range(10))
def test_offspring_keep_the_counts_and_a_crossover_halves_every_row(seed):
    matrix = allocation_ga.matrix_of(
        instance_of(ComponentAllocationProblem(**component_allocation.problem(5, 12, seed)))
    )
    workspace, rng, units = new_workspace(5, 12), new_rng(seed), np.zeros((5, 5, 12), np.int32)
    mother, father, first, second, mutant = units
    for parent in (mother, father):
        reallocate(matrix, workspace, rng, parent, 5, 12)
    cross(workspace, mother, father, first, second)
    mutate(matrix, workspace, rng, first, mutant)
    assert np.all(units.sum(axis=1) == matrix.demand)
    assert np.all(first + second == mother + father)
    assert max(np.abs(first - second).max(), np.abs((first - second).sum(axis=1)).max()) <= 1


def test_fitness_is_the_cost_of_a_legal_plan_and_above_the_penalty_for_any_other():
    problem, verdicts = line_assignment.KIND.example(), set()
    lots = Lots.of(problem)
    matrix, workspace, rng, units = line_ga.matrix_of(lots), new_workspace(3, 4), new_rng(0), np.zeros((3, 4), np.int32)
    for _ in range(100):
        reallocate(matrix, workspace, rng, units, 3, 4)
        verdict = line_assignment.KIND.evaluate(problem, lots.solution(problem, units[lots.line, lots.product]))
        score = fitness(matrix, workspace, units)
        assert score == pytest.approx(verdict.objective) if verdict.feasible else score >= matrix.penalty
        verdicts.add(verdict.feasible)
    assert verdicts == {True, False}


def test_a_matrix_too_large_to_breed_is_refused():
    with pytest.raises(InvalidInput, match="50000 cells at most"):
        solve(component_allocation.problem(32, 1600, seed=0), {"method": "ga"})
