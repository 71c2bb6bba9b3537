"""The second stage, as in the paper's figure 2."""

import math
from collections.abc import Generator, Iterator
from functools import partial

import numpy as np

from planning.factory import Gantry
from planning.kinds.placement.arrays.sites import Array, Sites
from planning.kinds.placement.example import example
from planning.kinds.placement.methods import HeaParameters
from planning.kinds.placement.model import PlacementProblem, Program
from planning.kinds.placement.plain import plain_set_up
from planning.kinds.placement.published.evolution.arrays import grouped, new_exchange
from planning.kinds.placement.published.evolution.roulette import spin
from planning.kinds.placement.published.evolution.runs import Evolution, Found, compile_kernels, repeat
from planning.kinds.placement.published.hea import tabu
from planning.kinds.placement.published.hea.cycles import CYCLE
from planning.kinds.placement.published.hea.solutions import Solution, Solutions, copied
from planning.kinds.placement.published.hea.workloads import assign_workloads
from planning.kinds.placement.task import Task
from planning.search.budget import Budget
from planning.search.rng import below, uniform
from planning.search.run import Run

SLICE_WORK = 50_000
"""Stops to be ordered, after which a kernel returns."""
PAPERS_HEAD_PITCH = 21.0
"""In mm. The paper measures nearness in head pitches, and a revolver has none."""


def solve(run: Run[PlacementProblem, Program]) -> None:
    repeat(run, lambda task: prepare(task, run.parameters, run.budget))


def warm_up() -> None:
    budget, parameters = Budget(math.inf), HeaParameters(population=2, generations=1, crossover_rate=1, tabu_rate=1)
    if evolve := prepare(Task.of(example()), parameters, budget):
        compile_kernels(evolve)


def prepare(task: Task, parameters: HeaParameters, budget: Budget) -> Evolution | None:
    """Runs the first stage."""
    assert isinstance(task.machine, Gantry)
    sites = Sites(task)
    workloads = assign_workloads(task.machine, sites, parameters, budget)
    if workloads is None:
        return None
    widest_first = sorted(plain_set_up(task, budget), key=lambda feeder: -task.parts[feeder.part].feeder_width)
    return _Hea(Solutions(task.machine, sites, workloads, widest_first), parameters).evolve


class _Hea:
    def __init__(self, solutions: Solutions, parameters: HeaParameters) -> None:
        self._solutions, self._parameters = solutions, parameters
        machine, placements, cycles = solutions.machine, len(solutions.instance.placements), len(solutions.cycle_layers)
        self._standing_time = placements * machine.place_time + cycles * machine.camera_time
        self._users = grouped(solutions.instance.placements["reel"], len(solutions.banks.part))
        busiest_reel = min(cycles * machine.heads, int(np.diff(self._users[1]).max()) * 2 * machine.heads)
        self._neighbourhoods = [
            (tabu.scan_feeders, solutions.banks.movable * len(solutions.banks.room), busiest_reel),
            (tabu.scan_placements, placements * cycles * machine.heads, machine.heads**2 // 4 + 1),
            (tabu.scan_cycle_shifts, 2 * cycles, cycles),
            (tabu.scan_cycle_exchanges, cycles**2, 1),
        ]
        """Each with its number of moves, and the work of one."""

    def evolve(self, rng: Array, budget: Budget) -> Iterator[Found | None]:
        parameters, population = self._parameters, []
        for _ in range(parameters.population):
            population.append(self._solutions.first(rng))
            yield self._found(population[-1])
        best, last_gain = min(population, key=_time), 0
        for generation in range(1, parameters.generations + 1):
            for member in range(len(population)):
                population[member] = self._offspring(population, member, best, rng)
                yield self._found(population[member])
                if uniform(rng) < parameters.tabu_rate:
                    population[member] = yield from self._tabu_search(population[member])
                if population[member].time < best.time * (1 - tabu.LEAST_GAIN):
                    best, last_gain = population[member], generation
            budget.spend()
            yield None
            if generation - last_gain >= parameters.patience:
                return

    def _offspring(self, population: list[Solution], member: int, best: Solution, rng: Array) -> Solution:
        solutions, parameters, own = self._solutions, self._parameters, population[member]
        if uniform(rng) < parameters.crossover_rate:
            mate = population[spin(np.array([solution.time for solution in population]), rng)]
            own = min([own, *solutions.crossed(own, mate, rng)], key=_time)
        if uniform(rng) < parameters.mutation_rate:
            own = solutions.mutated(own, rng)
        rate = parameters.feeder_crossover_rate
        if rate is None:
            rate = 1 - 5 / len(solutions.banks.width)
        return min(own, solutions.differed(own, best, population[below(rng, len(population))], rate, rng), key=_time)

    def _tabu_search(self, best: Solution) -> Generator[Found | None, None, Solution]:
        """Descends through all the neighbourhoods; at a local optimum, makes the least harmful exchange."""
        plan, search, fruitless = copied(best.plan), self._new_search(best.time), 0
        progress = search.tabu.progress[0]
        while True:
            progress["round"], progress["moves"], progress["harm"] = progress["round"] + 1, 0, math.inf
            for scan, moves, work in self._neighbourhoods:
                size = max(1, SLICE_WORK // work)
                for first in range(0, moves, size):
                    scan(search, plan, first, min(moves, first + size))
                    if progress["time"] < best.time * (1 - tabu.LEAST_GAIN):
                        best, fruitless = Solution(float(progress["time"]), copied(plan)), 0
                    yield self._found(best)
            if not progress["moves"]:
                if fruitless == self._parameters.tabu_patience or progress["harm"] == math.inf:
                    return best
                tabu.leave_local_optimum(search, plan)
                fruitless += 1

    def _new_search(self, time: float) -> tabu.Search:
        solutions, progress = self._solutions, np.zeros(1, tabu.PROGRESS)
        pitch = math.dist(*solutions.machine.offsets[:2]) or PAPERS_HEAD_PITCH
        cycles = len(solutions.cycle_layers)
        progress["time"] = progress["best"] = time
        progress["near_x"], progress["near_y"] = pitch * solutions.machine.heads / 2, pitch * 2
        progress["tenure"] = self._parameters.tabu_length
        memory = tabu.Tabu(
            progress=progress,
            placement_free=np.zeros(len(solutions.instance.placements), int),
            cycle_free=np.zeros(cycles, int),
            touched=np.zeros(cycles, int),
            saved=np.zeros(cycles, CYCLE),
            stops=solutions.new_stops(),
        )
        return tabu.Search(solutions.instance, solutions.banks, memory, new_exchange(solutions.banks), *self._users)

    def _found(self, solution: Solution) -> Found:
        return Found(solution.time + self._standing_time, partial(self._solutions.program, solution))


def _time(solution: Solution) -> float:
    return solution.time
