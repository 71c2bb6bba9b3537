"""`ga`: the component allocation as a matrix for Ho and Ji's genetic algorithm (section 5.3.2)."""

import numpy as np

from planning.kinds.component_allocation.instance import Instance, loads
from planning.search.matrix_ga_operators import Matrix


def matrix_of(instance: Instance) -> Matrix:
    nothing = np.zeros(instance.able.T.shape)
    return Matrix(
        minimax=True,
        penalty=2 * float(loads(instance, instance.placements[:, None]).max()) + 1,
        able=instance.able.T.copy(),
        time=instance.time.T.copy(),
        cost=nothing,
        setup_time=nothing,
        setup_cost=nothing,
        demand=instance.placements,
        width=instance.width,
        reels=instance.reels,
        fixed_time=instance.setup_time,
        available_time=np.full(len(instance.slots), np.inf),
        slots=instance.slots,
    )
