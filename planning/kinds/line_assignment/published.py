"""`ga`: the line assignment as a matrix for Ho and Ji's genetic algorithm (section 5.2.2)."""

import numpy as np

from planning.kinds.line_assignment.auto import LineRun
from planning.kinds.line_assignment.example import example
from planning.kinds.line_assignment.instance import Array, Lots
from planning.search import matrix_ga
from planning.search.matrix_ga_operators import Matrix


def solve(run: LineRun, lots: Lots) -> None:
    start = None if run.start is None else _spread(lots, lots.plan(run.problem, run.start))
    matrix_ga.evolve(
        run, matrix_of(lots), start, lambda units: lots.solution(run.problem, units[lots.line, lots.product])
    )


def warm_up() -> None:
    matrix_ga.warm_up(matrix_of(Lots.of(example())))


def matrix_of(lots: Lots) -> Matrix:
    lines, products = len(lots.available), len(lots.quantity)
    return Matrix(
        minimax=False,
        penalty=2 * lots.cost_of(lots.largest) + 1,
        able=_spread(lots, lots.largest) > 0,
        time=_spread(lots, lots.time),
        cost=_spread(lots, lots.cost),
        setup_time=_spread(lots, lots.setup_time),
        setup_cost=_spread(lots, lots.setup_cost),
        demand=lots.quantity.astype(np.int64),
        width=np.zeros(products, np.int64),
        reels=np.full(products, lines),
        fixed_time=np.zeros(lines),
        available_time=lots.available,
        slots=np.zeros(lines, np.int64),
    )


def _spread(lots: Lots, values: Array) -> Array:
    cells = np.zeros((len(lots.available), len(lots.quantity)))
    cells[lots.line, lots.product] = values
    return cells
