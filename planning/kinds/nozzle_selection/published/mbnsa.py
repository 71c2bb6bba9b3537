"""The two heuristics for several boards under a budget, from section 5 of Raduly-Baka et al. Each gives a purchase."""

import numpy as np

from planning.kinds.nozzle_selection.instance import Array, Ladders
from planning.search.budget import Budget


def mbnsa1(ladders: Ladders, clock: Budget) -> Array | None:
    """Starts from every board's best arm, and gives up the copy that is missed least until the rest is affordable."""
    arms = ladders.free_arms()
    while ladders.price(bought := arms.max(axis=0, initial=0)) > ladders.budget:
        victims = np.flatnonzero((bought > 1) & (ladders.prices > 0))
        if clock.interrupted or not len(victims):
            return None
        without = np.ceil(ladders.placements[:, victims] / (bought[victims] - 1))
        rise = ladders.batch @ np.maximum(0, without - ladders.board_steps(arms)[:, None])
        victim = victims[rise.argmin()]
        arms[:, victim] = np.minimum(arms[:, victim], bought[victim] - 1)
    return np.asarray(bought)


def mbnsa2(ladders: Ladders, clock: Budget) -> Array:
    """Starts from one of each, and adds the nozzle that sets the most steps to the boards that it holds up."""
    arms, bought = (ladders.placements > 0).astype(np.int64), ladders.least
    while not clock.interrupted:
        boards = np.flatnonzero((arms.sum(axis=1) < ladders.capacity) & arms.any(axis=1) & (ladders.batch > 0))
        if not len(boards):
            break
        steps = ladders.placements[boards] / np.maximum(1, arms[boards])
        slowest = steps.argmax(axis=1)
        nozzle = np.bincount(slowest, ladders.batch[boards] * steps.max(axis=1)).argmax()
        arms[boards[slowest == nozzle], nozzle] += 1
        if ladders.price(wanted := arms.max(axis=0)) > ladders.budget:
            break
        bought = wanted
    return bought
