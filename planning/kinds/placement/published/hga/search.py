"""The algorithm's twelve steps."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from planning.kinds.placement.arrays.sites import Array, Sites
from planning.kinds.placement.example import example
from planning.kinds.placement.methods import HgaParameters
from planning.kinds.placement.model import Cycle, PlacementProblem, Program
from planning.kinds.placement.published.evolution.arrays import banks_of, new_exchange
from planning.kinds.placement.published.evolution.runs import Found, compile_kernels, repeat
from planning.kinds.placement.published.hga.fitness import Population, score
from planning.kinds.placement.published.hga.instance import instance_of, nozzle_phases, reels_to_mount
from planning.kinds.placement.published.hga.local_search import Prices, improve
from planning.kinds.placement.published.hga.operators import NEW_ORDERS, Workspace, breed, first_chromosome
from planning.kinds.placement.task import Task
from planning.search.budget import Budget
from planning.search.run import Run


def solve(run: Run[PlacementProblem, Program]) -> None:
    repeat(run, lambda task: Hga(task, run.parameters, run.budget).evolve)


def warm_up() -> None:
    task = Task.of(example())
    one_head = Task(task.machine.model_copy(update={"heads": 1}), task.parts, task.placements)
    compile_kernels(Hga(one_head, HgaParameters(generations=1), Budget(np.inf)).evolve)


class Hga:
    def __init__(self, task: Task, parameters: HgaParameters, budget: Budget) -> None:
        self._parameters, self._sites = parameters, Sites(task).for_one_head()
        self._banks, self._plain_layout = banks_of(self._sites, reels_to_mount(self._sites, budget))
        self._nozzles, phases = nozzle_phases(self._sites)
        self._instance, self._standing_time = instance_of(self._sites, self._banks, self._nozzles, phases)

    def evolve(self, rng: Array, budget: Budget) -> Iterator[Found | None]:
        instance, banks, parameters = self._instance, self._banks, self._parameters
        size = parameters.population
        pairs = round(parameters.crossover_rate * size) // 2
        mutants = round(parameters.mutation_rate * size)
        rows = size + 2 * pairs + (NEW_ORDERS + 1) * mutants
        population = Population(
            np.zeros((rows, len(instance.part)), int), np.zeros((rows, len(banks.part)), int), np.zeros(rows)
        )
        workspace, prices, move = self._new_workspace(), self._prices(), new_exchange(banks)

        def improved(first: int, end: int) -> Iterator[Found]:
            while first < end:
                done = improve(instance, banks, population, first, end, prices, move, rng)
                if done > first:
                    yield self._found(population, first + int(population.travel[first:done].argmin()))
                else:
                    population.travel[first] = score(
                        instance, banks, population.sequence[first], population.layout[first], prices.source
                    )
                    yield self._found(population, first)
                first = done

        for row in range(size):
            first_chromosome(instance, banks, population, row, self._plain_layout, workspace, rng)
            yield from improved(row, row + 1)
        for _ in range(parameters.generations):
            breed(instance, banks, population, pairs, mutants, workspace, rng)
            yield from improved(size, rows)
            survivors = population.travel.argsort(kind="stable")[:size]
            for column in population:
                column[:size] = column[survivors]
            budget.spend()
            yield None

    def _found(self, population: Population, row: int) -> Found:
        program = partial(self._program, population.sequence[row].copy(), population.layout[row].copy())
        return Found(population.travel[row] + self._standing_time, program)

    def _program(self, sequence: Array, layout: Array) -> Program:
        sites, source = self._sites, np.zeros_like(sequence)
        score(self._instance, self._banks, sequence, layout, source)
        parts, slots = sites.part[sequence].tolist(), layout[source].tolist()
        heads = sites.task.machine.heads
        picks = [sites.pick(placement, 0, slot) for placement, slot in zip(sequence.tolist(), slots, strict=True)]
        cycles = [
            Cycle(nozzles=[self._nozzles[part]] * heads, picks=[pick], places=[pick.ref])
            for part, pick in zip(parts, picks, strict=True)
        ]
        return Program(feeders=sites.set_up(zip(parts, slots, strict=True)), cycles=cycles)

    def _new_workspace(self) -> Workspace:
        banks, placements = self._banks, len(self._instance.part)
        narrowest = banks.width.min(axis=1)[banks.part[: banks.movable]]
        genes = banks.movable + np.count_nonzero(banks.room) - narrowest.sum()
        return Workspace(
            sequence=np.zeros(placements, int),
            links=np.zeros((3, genes), int),
            cuts=np.zeros((2, 3), int),
            taken=np.zeros(max(placements, genes), bool),
            occupant=np.zeros(len(banks.room), int),
            phase_ends=self._instance.phase_starts.copy(),
        )

    def _prices(self) -> Prices:
        reels, placements = len(self._banks.part), len(self._instance.part)
        return Prices(
            source=np.zeros(placements, int),
            by_slot=np.zeros((reels, len(self._banks.room))),
            carrier=np.zeros(reels),
            first_link=np.zeros(reels, int),
            next_link=np.zeros(2 * placements, int),
            far_reel=np.zeros(2 * placements, int),
            least_step=np.zeros(2 * placements),
        )
