"""GENIUS*, of Hertz, Laporte, Mittaz and Stecke (1998): GENIUS, with every insertion judged by keep-needed-soonest."""

from collections.abc import Iterator

import numpy as np

from planning.kinds.changeover.instance import differences
from planning.kinds.changeover.methods import GeniusStarParameters
from planning.kinds.changeover.published.genius import genius, loads_of, opened
from planning.kinds.changeover.setups.multi_tool_manager import NOWHERE
from planning.kinds.changeover.setups.plan import Plan, Setups
from planning.search.budget import Budget


def genius_star(jobs: Setups, parameters: GeniusStarParameters, budget: Budget, seed: int) -> Iterator[Plan]:
    """The plan of each repeat. `jobs` has a set-up for each job. An iteration is a tour."""
    instance, random = jobs.instance, np.random.default_rng(seed)
    distance = differences(instance.needs, np.ones(len(instance.parts)))
    at_start, stop_cost = instance.first_slot != NOWHERE, instance.problem.stop_cost
    loads = loads_of(instance.needs, instance.width, instance.weight, at_start, instance.capacity, stop_cost)
    for _ in range(parameters.repeats):
        arrivals = np.array([instance.jobs, *random.permutation(instance.jobs)])
        order = opened(genius(distance, arrivals, parameters.neighbours, budget, loads))
        yield jobs.stored(np.array(instance.in_turn(order)))
        budget.spend()
        if budget.over:
            return
