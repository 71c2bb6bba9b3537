"""Orders and groups the jobs by population annealing, counting the bank's total width but not its slot positions."""

import math
from collections.abc import Callable

import numpy as np

from planning.kinds.changeover.auto.classic_metropolis import new_splicer, splice
from planning.kinds.changeover.auto.metropolis import Population, take_up, walk
from planning.kinds.changeover.auto.move_filter import REACH
from planning.kinds.changeover.auto.moves import Jobs, Schedule
from planning.kinds.changeover.instance import Groups, Instance
from planning.kinds.changeover.loads.bitsets import classify, new_prefixes, new_sets
from planning.kinds.changeover.setups.multi_tool_manager import NOWHERE
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.rng import new_rng

FREEZING = 0.2
"""Orders freeze near this temperature, in loads, times the root of the loads for each job."""
ABOVE, BELOW = 1.2, 0.75
"""Most of a cooling is spent between these multiples of the freezing point."""
COLD = 0.16
"""The last temperature, in loads."""
STAGES = (0.0, 0.05, 0.8, 1.0)
HOT_STOPS, COLD_STOPS = 0.1, 0.02
"""Temperatures in stops. The cold one is used only if loads cost nothing."""
MOVES_PER_PAIR, WALKERS = 250, 12
"""A full cooling gives each walker this many moves for each pair of jobs. A shorter one has fewer walkers."""
LEAST_COOLING = 1_000_000
MELTING, MELTING_PER_JOB = 100, 5
"""The temperature, as a multiple of the first, and the moves that make a walker forget its start."""
WANDER_PER_PAIR, MOST_WANDER = 10, 20_000
FORBIDDING = 1e30
ALIKE, ALL_ALIKE_JOBS = 10, 400
FIRST_SCREEN = 20.0
PENALTY_FACTOR = 1.15
STRICT_FROM = 0.7
"""From this fraction of a cooling on, overflow only gets dearer."""


class PopulationAnnealer:
    def __init__(self, instance: Instance, seed: int, stream: int) -> None:
        self._instance = instance
        self._rng, self._random = new_rng(seed, stream), np.random.default_rng([seed, stream])
        stop_cost, count = instance.problem.stop_cost, instance.jobs
        self._classes, bit_of = classify(
            instance.width // instance.grain, instance.weight, instance.capacity // instance.grain, stop_cost
        )
        sets = new_sets(self._classes, bit_of, instance.needs, (instance.first_slot != NOWHERE) | instance.free_start)
        unlike, own = instance.differences[:-1, :-1], instance.differences[-1, :-1]
        unlike = unlike / np.maximum(own[:, None] + own[None, :], 1e-30)
        np.fill_diagonal(unlike, np.inf)
        self._jobs = Jobs(
            bits=sets.bits.copy(),
            precedence=instance.precedence,
            alike=np.argsort(unlike, axis=1, kind="stable")[:, : max(1, min(ALIKE, count - 1))].copy(),
            alike_share=0.0 if stop_cost else min(0.8, count / ALL_ALIKE_JOBS),
            reorder=not instance.problem.fixed_order,
            regroup=stop_cost > 0,
        )
        self._schedule = Schedule(
            sets=sets,
            known=new_prefixes(self._classes, sets),
            trial=new_prefixes(self._classes, sets),
            place_of=np.zeros(count + 2, np.int64),
            trial_place_of=np.zeros(count + 2, np.int64),
            setup_of=np.zeros(count, np.int64),
            setup_before=np.zeros(count, np.int64),
            members=np.zeros(count + 2, np.int64),
            variety=np.zeros(count + REACH + 1, np.int64),
        )
        self._splicer = new_splicer(self._classes, sets, instance.precedence, instance.free_start)
        self._cold = COLD * instance.typical_load if instance.cost.any() else COLD_STOPS * stop_cost
        self._screen = np.array([FIRST_SCREEN])
        self._moves_per_walker, self._moves_per_second = MOVES_PER_PAIR * count**2, 0.0

    def cost(self, groups: Groups) -> float:
        steps = take_up(self._classes, self._jobs, self._schedule, self._step_of(groups))
        return float(self._schedule.known.cost[steps])

    def anneal(self, start: Groups, budget: Budget, found: Callable[[float, Groups], None]) -> list[Groups]:
        """Cools a population once. Gives its walkers' best schedules, best first; `found` hears of each record."""
        walkers = int(np.clip(self._moves_in(budget) / self._moves_per_walker, 1, WALKERS))
        population = self._population(start, walkers)
        record, cooling = self.cost(start), self._cooling(start)
        temperature = math.exp(cooling[0])
        penalty = least_penalty = (self._classes.stop_cost + temperature) / self._classes.capacity
        if self._splicer is not None and walkers > 1:
            # A good start outlasts a short heating, and resampling then leads every cooling back to it.
            self._walk(population, MELTING_PER_JOB * self._instance.jobs, MELTING * temperature, penalty)
        for moves in budget.slices(max(walkers, 2_000_000 // self._jobs.bits.size)):
            warmer, temperature = temperature, math.exp(np.interp(budget.fraction, STAGES, cooling))
            self._resample(population, penalty, 1 / temperature - 1 / warmer)
            self._walk(population, -(-moves // walkers), temperature, penalty)
            if population.overflow.astype(bool).mean() > 0.5:
                penalty = min(penalty * PENALTY_FACTOR, 1e6 * least_penalty)
            elif budget.fraction < STRICT_FROM or not self._instance.cost.any():
                penalty = max(penalty / PENALTY_FACTOR, least_penalty)
            if population.best_cost.min() < record - 1e-9 * self._cold:
                record = population.best_cost.min()
                found(record, self._groups(population.best_step_of[population.best_cost.argmin()]))
        self._moves_per_second = budget.spent / max(budget.elapsed, 1e-6)
        ranked = population.best_step_of[np.argsort(population.best_cost, kind="stable")]
        return [self._groups(row) for row in {row.tobytes(): row for row in ranked}.values()]

    def wander(self, start: Groups, budget: Budget) -> Groups:
        """A schedule nearby that scores about as well, or better."""
        population = self._population(start, 1)
        moves = int(self._random.integers(1, 1 + min(WANDER_PER_PAIR * self._instance.jobs**2, MOST_WANDER)))
        self._walk(population, moves, self._cold, FORBIDDING)
        budget.spend(moves)
        return self._groups(population.step_of[0])

    def _walk(self, population: Population, moves: int, temperature: float, penalty: float) -> None:
        if self._splicer is None:
            walk(self._classes, self._jobs, self._schedule, population, moves, temperature, penalty, self._rng)
        else:
            splice(self._splicer, population, moves, temperature, self._rng)

    def _population(self, start: Groups, walkers: int) -> Population:
        step_of = np.tile(self._step_of(start), (walkers, 1))
        return Population(
            step_of=step_of,
            cost=np.zeros(walkers),
            overflow=np.zeros(walkers, np.int64),
            best_step_of=step_of.copy(),
            best_cost=np.full(walkers, np.inf),
            screen=self._screen,
        )

    def _cooling(self, start: Groups) -> Array:
        """The logarithm of the temperature at each of `STAGES`."""
        load, stop_cost = self._instance.typical_load, self._classes.stop_cost
        loads = max(1.0, (self.cost(start) - stop_cost * len(start)) / load / self._instance.jobs)
        freezing = FREEZING * load * math.sqrt(loads)
        hot = max(ABOVE * freezing, HOT_STOPS * stop_cost)
        return np.log(np.maximum([1.3 * hot, hot, BELOW * freezing, self._cold], self._cold))

    def share_for_cooling(self, budget: Budget) -> float:
        """How much of a budget the next cooling should take. Several full ones find more than one long one."""
        return 1 / max(1, round(self._moves_in(budget) / max(LEAST_COOLING, WALKERS * self._moves_per_walker)))

    def _moves_in(self, budget: Budget) -> float:
        if budget.iterations is None:
            return self._moves_per_second * budget.remaining
        return budget.iterations - budget.spent

    def _resample(self, population: Population, penalty: float, chill: float) -> None:
        """Copies and drops walkers by their Boltzmann weights, so that the population suits the new temperature."""
        energy = population.cost + penalty * population.overflow
        weight = np.cumsum(np.exp(-chill * (energy - energy.min())))
        marks = (self._random.random() + np.arange(len(weight))) / len(weight) * weight[-1]
        population.step_of[:] = population.step_of[np.searchsorted(weight[:-1], marks)]

    def _step_of(self, groups: Groups) -> Array:
        step_of = np.zeros(self._instance.jobs, np.int64)
        for step, group in enumerate(groups, 1):
            step_of[group] = step
        return step_of

    def _groups(self, step_of: Array) -> Groups:
        groups: Groups = [[] for _ in range(step_of.max())]
        for job in self._instance.turns:
            groups[step_of[job] - 1].append(job)
        return groups
