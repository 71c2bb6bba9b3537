"""The generations of Ho and Ji's matrix genetic algorithm (section 5.2.2), which two kinds share."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from planning.core.result import S
from planning.search.budget import Budget
from planning.search.kernel import Array, inline_kernel, kernel
from planning.search.matrix_ga_operators import Matrix, Workspace, cross, fitness, mutate, reallocate
from planning.search.matrix_ga_parameters import MatrixGaParameters
from planning.search.rng import new_rng, uniform
from planning.search.run import Run


class Pool(NamedTuple):
    """The population and its offspring. `order` lists the population first, best first."""

    units: Array
    fitness: Array
    order: Array
    size: int
    pairs: int


def evolve(run: Run[Any, S], matrix: Matrix, start: Array | None, solution_of: Callable[[Array], S]) -> None:
    """Breeds one population on each thread, and offers the best legal chromosomes."""

    def breed(stream: int, budget: Budget) -> None:
        workspace, rng = new_workspace(*matrix.able.shape), new_rng(run.seed, stream)
        pool = _first_pool(matrix, workspace, rng, run.parameters, start, budget)
        for generations in budget.slices(1):
            _breed(matrix, workspace, rng, pool, generations)
            if (best := pool.fitness[pool.order[0]]) < matrix.penalty:
                run.offer_if_due(best, lambda: solution_of(pool.units[pool.order[0]]))
        if pool.fitness[pool.order[0]] < min(matrix.penalty, run.objective):
            run.offer(solution_of(pool.units[pool.order[0]]))

    run.budget.side_by_side(run.threads, breed)


def warm_up(matrix: Matrix) -> None:
    workspace, rng = new_workspace(*matrix.able.shape), new_rng(0)
    _breed(matrix, workspace, rng, _first_pool(matrix, workspace, rng, MatrixGaParameters(), None, Budget(np.inf)), 1)


def new_workspace(rows: int, columns: int) -> Workspace:
    return Workspace(
        rows=np.arange(rows),
        columns=np.arange(columns),
        cells=np.zeros(rows * columns, np.int64),
        room=np.zeros(rows),
        wanted=np.zeros(columns, np.int64),
        holders=np.zeros(columns, np.int64),
        odd=np.zeros((rows, columns), np.bool_),
        odd_in_row=np.zeros(rows, np.int64),
        next_odd=np.zeros(rows, np.int64),
    )


def _first_pool(
    matrix: Matrix,
    workspace: Workspace,
    rng: Array,
    parameters: MatrixGaParameters,
    start: Array | None,
    budget: Budget,
) -> Pool:
    size = parameters.population
    pairs, mutants = int(size * parameters.crossover_rate / 2 + 0.5), int(size * parameters.mutation_rate + 0.5)
    places = size + 2 * pairs + mutants
    units, scores = np.zeros((places, *matrix.able.shape), np.int32), np.full(places, np.inf)
    for member in range(size):
        if member == 0 and start is not None:
            units[member] = start
        else:
            reallocate(matrix, workspace, rng, units[member], *matrix.able.shape)
        scores[member] = fitness(matrix, workspace, units[member])
        if budget.interrupted:
            break
    return Pool(units, scores, np.argsort(scores, kind="stable"), size, pairs)


@kernel
def _breed(matrix: Matrix, workspace: Workspace, rng: Array, pool: Pool, generations: int) -> None:
    units, offspring = pool.units, pool.order[pool.size :]
    for _ in range(generations):
        for pair in range(pool.pairs):
            mother, father = units[_spin_wheel(rng, pool)], units[_spin_wheel(rng, pool)]
            cross(workspace, mother, father, units[offspring[2 * pair]], units[offspring[2 * pair + 1]])
        for child in offspring[2 * pool.pairs :]:
            mutate(matrix, workspace, rng, units[_spin_wheel(rng, pool)], units[child])
        for child in offspring:
            pool.fitness[child] = fitness(matrix, workspace, units[child])
        _keep_best(pool)


@kernel
def _spin_wheel(rng: Array, pool: Pool) -> int:
    """Draws a member with probability (F - fitness) / (F * (size - 1)), where F is the population's total."""
    total = 0.0
    for member in pool.order[: pool.size]:
        total += pool.fitness[member]
    left = uniform(rng) * total * (pool.size - 1)
    for member in pool.order[: pool.size]:
        left -= total - pool.fitness[member]
        if left < 0:
            break
    return int(member)


@inline_kernel
def _keep_best(pool: Pool) -> None:
    """Sorts the offspring in among the population. On a tie the child wins, so that the search can cross a plateau."""
    order = pool.order
    for place in range(pool.size, len(order)):
        child = order[place]
        while place and pool.fitness[order[place - 1]] >= pool.fitness[child]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = child
