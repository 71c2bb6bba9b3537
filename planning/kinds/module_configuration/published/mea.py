"""The multi-model evolutionary algorithm of Toth, Knuutila and Nevalainen (2018)."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from planning.kinds.module_configuration.balance.cycle_time import MOST_EFFORT, balance, install
from planning.kinds.module_configuration.balance.flow import Network
from planning.kinds.module_configuration.balance.trips import Balancer, new_workspace
from planning.kinds.module_configuration.instance import Instance, Setup, bits, clone, new_setup
from planning.kinds.module_configuration.methods import ModuleMeaParameters
from planning.kinds.module_configuration.published.operators import allocate_feeders, assign_nozzles, mutate, recombine
from planning.search.budget import Budget
from planning.search.kernel import Array, kernel
from planning.search.rng import new_rng

LEAST_RELEVANCE = 1e-12
"""Keeps every nozzle on the wheel, however often the others are boosted."""


class Individual(NamedTuple):
    fitness: float
    setup: Setup
    feasible: bool


class Evolution:
    def __init__(self, instance: Instance, parameters: ModuleMeaParameters, seed: int, stream: int) -> None:
        self._instance, self._parameters = instance, parameters
        self._rng, self._random = new_rng(seed, stream), np.random.default_rng([seed, stream])
        self._workspace = new_workspace(instance)
        self._holds = np.array(bits(np.bitwise_or.reduce(instance.head_nozzles)))[:, None] & instance.part_nozzles != 0
        self._relevance = _normalised(self._holds @ (instance.batch @ instance.counts))  # their equation 19
        slowest = instance.place_time.max() + instance.travel_time.max()
        self._penalties = slowest * instance.counts.sum(axis=1)  # their equation 30
        self._times = np.zeros(len(instance.batch))
        parts = len(instance.width)
        self._scratch = [np.zeros(shape, np.int64) for shape in ((instance.modules, parts), instance.modules, parts)]

    def run(self, budget: Budget, report: Callable[[Individual], None]) -> Individual | None:
        """Gives the fittest feasible individual, if there was one, and reports each better one."""
        best: Individual | None = None
        population: list[Individual] = []
        for generation in range(self._parameters.generations + 1):
            pool = population.copy()
            for setup in self._offspring(population) if generation else self._founders():
                if budget.over:
                    return best
                pool.append(newcomer := self._judge(setup))
                if newcomer.feasible and (best is None or newcomer.fitness < best.fitness):
                    report(best := newcomer)
            population = sorted(pool, key=lambda individual: individual.fitness)[: self._parameters.population]
            budget.spend(min(generation, 1))
        return best

    def _founders(self) -> Iterator[Setup]:
        for _ in range(self._parameters.population):
            setup = new_setup(self._instance)
            assign_nozzles(self._instance, setup, self._relevance, self._scratch[-1], self._rng)
            yield setup

    def _offspring(self, population: list[Individual]) -> Iterator[Setup]:
        """A mutant of everyone, and as many crossings of parents drawn by roulette wheel."""
        for individual in population:
            mutant = clone(individual.setup)
            mutate(self._instance, mutant, self._relevance, self._parameters.mutation, self._rng)
            yield mutant
        wheel = _normalised(1 / np.maximum([individual.fitness for individual in population], 1e-30))
        for parents in self._random.choice(len(population), (len(population), 2), p=wheel / wheel.sum()):
            one, other = (clone(population[parent].setup) for parent in parents)
            recombine(self._instance, one, other, self._rng)
            yield from (one, other)

    def _judge(self, setup: Setup) -> Individual:
        order = np.argsort(setup.heads, kind="stable")
        setup = Setup(setup.heads[order], setup.nozzles[order], setup.reels)
        allocate_feeders(self._instance, setup, *self._scratch)
        fitness = _fitness(self._instance, setup, *self._workspace, self._penalties, self._times)
        uncovered = ~setup.reels.any(axis=0)
        if uncovered.any():
            boosts = np.log(self._parameters.boost) * self._holds[:, uncovered].sum(axis=1)
            self._relevance = _normalised(self._relevance * np.exp(boosts - boosts.max()))
        return Individual(fitness, setup, not uncovered.any())


def _normalised(weights: Array) -> Array:
    return np.maximum(weights / (weights.sum() or 1), LEAST_RELEVANCE)


@kernel
def _fitness(instance: Instance, setup: Setup, net: Network, bal: Balancer, penalties: Array, times: Array) -> float:
    """Their equation 29. `times` carries the last individual's cycle times, as first guesses."""
    install(instance, setup, net, bal)
    total = 0.0
    for board in range(len(times)):
        times[board] = balance(net, bal, instance.counts[board], times[board], math.inf, MOST_EFFORT // len(times))[1]
        missing = 0
        for part in range(len(instance.width)):
            missing += instance.counts[board, part] > 0 and net.part_degree[part] == 0
        total += instance.batch[board] * (times[board] + missing * penalties[board])
    return total
