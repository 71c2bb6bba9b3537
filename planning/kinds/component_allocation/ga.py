"""`ga`: the component allocation as a matrix for Ho and Ji's genetic algorithm (section 5.3.2)."""

import numpy as np

from planning.kinds.component_allocation.work import Work, loads
from planning.search.matrix_ga_operators import Matrix


def matrix_of(work: Work) -> Matrix:
    nothing = np.zeros(work.able.T.shape)
    return Matrix(
        minimax=True,
        penalty=2 * float(loads(work, work.placements[:, None]).max()) + 1,
        able=work.able.T.copy(),
        time=work.time.T.copy(),
        cost=nothing,
        setup_time=nothing,
        setup_cost=nothing,
        demand=work.placements,
        width=work.width,
        reels=work.reels,
        fixed_time=work.setup_time,
        available_time=np.full(len(work.slots), np.inf),
        slots=work.slots,
    )
