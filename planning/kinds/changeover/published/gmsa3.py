"""GMSA3, of Salonen, Raduly-Baka and Nevalainen (publication I): GENIUS on the jobs, as more and more are merged."""

from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from planning.kinds.changeover.instance import Groups, Instance, differences, singly
from planning.kinds.changeover.methods import Gmsa3Parameters
from planning.kinds.changeover.published.genius import genius, opened, two_opt
from planning.kinds.changeover.setups.bin_packing import Packer
from planning.kinds.changeover.setups.plan import Plan, Setups
from planning.search.budget import Budget
from planning.search.kernel import Array


def gmsa3(jobs: Setups, parameters: Gmsa3Parameters, budget: Budget, seed: int) -> Iterator[Plan]:
    """The plans of each tour, run either way. `jobs` has a set-up for each job. An iteration is a tour."""
    instance, packer = jobs.instance, Packer(jobs.instance, budget)
    random = np.random.default_rng(seed)
    for tour in chain.from_iterable(_tours(instance, parameters, budget, random) for _ in range(parameters.repeats)):
        for groups in (tour, tour[::-1]):
            order = list(chain(*groups))
            legal = instance.in_turn(order)
            yield jobs.stored(np.array(legal))
            if instance.problem.stop_cost and legal == order:  # merged jobs then save a stop by sharing a set-up
                yield Setups.of(instance, packer, groups).stored()
            if budget.interrupted:
                return
        budget.spend()
        if budget.over:
            return


def _tours(
    instance: Instance, parameters: Gmsa3Parameters, budget: Budget, random: np.random.Generator
) -> Iterator[Groups]:
    distance = differences(instance.needs, np.ones(len(instance.parts)))
    for start in range(instance.jobs):  # MSAGenius
        others = random.permutation(np.delete(np.arange(len(distance)), start))
        vertices = genius(distance, np.array([start, *others]), parameters.start_neighbours, budget)
        while not budget.interrupted and two_opt(distance, vertices):
            pass
        yield singly(opened(vertices))
    for groups, distance in islice(_merges(instance), parameters.merges):
        vertices = genius(distance, random.permutation(len(distance)), parameters.neighbours, budget)
        yield [groups[group] for group in opened(vertices)]


def _merges(instance: Instance) -> Iterator[tuple[Groups, Array]]:
    """Merges the two groups with the highest Jaccard similarity that fit together. Gives the distances each time."""
    groups, needs, ones = singly(range(instance.jobs)), instance.needs.copy(), np.ones(len(instance.parts))
    distance = differences(needs, ones)
    while len(groups) > 1:
        union = _unions(distance)
        fits = np.triu(_unions(differences(needs, instance.width)) <= instance.capacity, 1)
        if not fits.any():
            return
        similarity = np.where(fits, 1 - distance[:-1, :-1] / np.maximum(union, 1), -1)
        one, other = divmod(int(similarity.argmax()), len(groups))
        groups[one] = groups[one] + groups.pop(other)
        needs[one] |= needs[other]
        needs = np.delete(needs, other, axis=0)
        distance = differences(needs, ones)
        yield groups, distance


def _unions(distance: Array) -> Array:
    own = distance[-1, :-1]
    return np.asarray((own[:, None] + own[None, :] + distance[:-1, :-1]) / 2)
