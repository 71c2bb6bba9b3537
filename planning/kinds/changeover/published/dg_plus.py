"""DG+, of Raduly-Baka's publication II: Djellab's iterative best insertion, scored by the multi-tool manager."""

from collections.abc import Iterator

import numpy as np

from planning.kinds.changeover.instance import Instance
from planning.kinds.changeover.methods import DgPlusParameters
from planning.kinds.changeover.setups.plan import Plan, Setups
from planning.search.budget import Budget
from planning.search.kernel import Array, kernel


def dg_plus(jobs: Setups, parameters: DgPlusParameters, budget: Budget, seed: int) -> Iterator[Plan]:
    """Each better plan of each repeat. `jobs` has a set-up for each job. An iteration is one best insertion."""
    instance, random = jobs.instance, np.random.default_rng(seed)
    given = _closure(instance)

    def insertion(precedes: Array) -> Plan:
        order = np.zeros(instance.jobs, np.int64)
        best_insertion(instance.differences, precedes, random.permutation(instance.jobs), order)
        budget.spend()
        return jobs.stored(order)

    for _ in range(parameters.repeats):
        precedes, best = given, insertion(given)
        yield best
        # Each pair that is still unordered is tried the other way round, and then fixed as the better plan has it.
        for one, other in random.permutation(np.argwhere(np.triu(~(given | given.T), 1))):
            if budget.over:
                return
            if not precedes[one, other] and not precedes[other, one]:
                first, second = best.order[np.isin(best.order, (one, other))]
                turned = _with_pair(precedes, second, first)
                if (plan := insertion(turned)).cost < best.cost:
                    precedes, best = turned, plan
                    yield best
                else:
                    precedes = _with_pair(precedes, first, second)
        if budget.over:
            return


@kernel
def best_insertion(difference: Array, precedes: Array, priority: Array, order: Array) -> None:
    """Inserts each job in turn where it opens the least weight of gaps in the parts' use, within the partial order.

    A part has one gap fewer than it has runs of use, and each run has two ends. So a place is as good as it adds
    little to the differences between neighbours, with an empty dummy job at either end.
    """
    dummy = len(order)
    for length, job in enumerate(priority):
        best, least = 0, float("inf")
        for place in range(length + 1):
            before, after = order[place - 1] if place else dummy, order[place] if place < length else dummy
            if place and precedes[job, before]:
                break
            added = difference[before, job] + difference[job, after] - difference[before, after]
            if added < least or (place and precedes[before, job]):
                best, least = place, added
        for place in range(length, best, -1):
            order[place] = order[place - 1]
        order[best] = job


def _closure(instance: Instance) -> Array:
    """Whether each job must precede each other, directly or not."""
    precedes = np.zeros((instance.jobs, instance.jobs), bool)
    precedes[instance.precedence[:, 0], instance.precedence[:, 1]] = True
    for job in reversed(instance.turns):
        precedes[job] |= precedes[precedes[job]].any(axis=0)
    return precedes


def _with_pair(precedes: Array, first: int, second: int) -> Array:
    earlier, later = precedes[:, first].copy(), precedes[second].copy()
    earlier[first] = later[second] = True
    return np.asarray(precedes | np.outer(earlier, later))
