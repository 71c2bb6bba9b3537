"""The algorithm's twelve steps."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from planning.kinds.placement.evolution.arrays import new_exchange, rack_of
from planning.kinds.placement.evolution.runs import Found, rehearse, repeat
from planning.kinds.placement.example import example
from planning.kinds.placement.hga.breed import NEW_ORDERS, Nursery, breed, found
from planning.kinds.placement.hga.fitness import Herd, score
from planning.kinds.placement.hga.improve import Prices, improve
from planning.kinds.placement.hga.prepare import nozzle_phases, reels_to_mount, shop_of
from planning.kinds.placement.methods import HgaParameters
from planning.kinds.placement.model import Cycle, PlacementProblem, Program
from planning.kinds.placement.sites import Array, Sites
from planning.kinds.placement.task import Task
from planning.search.budget import Budget
from planning.search.run import Run


def solve(run: Run[PlacementProblem, Program]) -> None:
    repeat(run, lambda task: Hga(task, run.parameters, run.budget).evolve, run.parameters.runs)


def warm_up() -> None:
    task = Task.of(example())
    one_head = Task(task.machine.model_copy(update={"heads": 1}), task.parts, task.placements)
    rehearse(Hga(one_head, HgaParameters(generations=1), Budget(np.inf)).evolve)


class Hga:
    def __init__(self, task: Task, parameters: HgaParameters, budget: Budget) -> None:
        self._parameters, self._sites = parameters, Sites(task)
        self._rack, self._plain_layout = rack_of(self._sites, reels_to_mount(self._sites, budget))
        self._nozzles, phases = nozzle_phases(self._sites)
        self._shop, self._standing_time = shop_of(self._sites, self._rack, self._nozzles, phases)

    def evolve(self, rng: Array, budget: Budget) -> Iterator[Found | None]:
        shop, rack, parameters = self._shop, self._rack, self._parameters
        population = parameters.population
        pairs = round(parameters.crossover_rate * population) // 2
        mutants = round(parameters.mutation_rate * population)
        rows = population + 2 * pairs + (NEW_ORDERS + 1) * mutants
        herd = Herd(np.zeros((rows, len(shop.part)), int), np.zeros((rows, len(rack.part)), int), np.zeros(rows))
        nursery, prices, move = self._nursery(), self._prices(), new_exchange(rack)

        def improved(first: int, end: int) -> Iterator[Found]:
            while first < end:
                done = improve(shop, rack, herd, first, end, prices, move, rng)
                if done > first:
                    yield self._found(herd, first + int(herd.travel[first:done].argmin()))
                else:
                    herd.travel[first] = score(shop, rack, herd.sequence[first], herd.layout[first], prices.source)
                    yield self._found(herd, first)
                first = done

        for row in range(population):
            found(shop, rack, herd, row, self._plain_layout, nursery, rng)
            yield from improved(row, row + 1)
        for _ in range(parameters.generations):
            breed(shop, rack, herd, pairs, mutants, nursery, rng)
            yield from improved(population, rows)
            survivors = herd.travel.argsort(kind="stable")[:population]
            for column in herd:
                column[:population] = column[survivors]
            budget.spend()
            yield None

    def _found(self, herd: Herd, row: int) -> Found:
        program = partial(self._program, herd.sequence[row].copy(), herd.layout[row].copy())
        return Found(herd.travel[row] + self._standing_time, program)

    def _program(self, sequence: Array, layout: Array) -> Program:
        sites, source = self._sites, np.zeros_like(sequence)
        score(self._shop, self._rack, sequence, layout, source)
        parts, slots = sites.part[sequence].tolist(), layout[source].tolist()
        heads = sites.task.machine.heads
        picks = [sites.pick(placement, 0, slot) for placement, slot in zip(sequence.tolist(), slots, strict=True)]
        cycles = [
            Cycle(nozzles=[self._nozzles[part]] * heads, picks=[pick], places=[pick.ref])
            for part, pick in zip(parts, picks, strict=True)
        ]
        return Program(feeders=sites.set_up(zip(parts, slots, strict=True)), cycles=cycles)

    def _nursery(self) -> Nursery:
        rack, placements = self._rack, len(self._shop.part)
        narrowest = rack.width.min(axis=1)[rack.part[: rack.movable]]
        genes = rack.movable + np.count_nonzero(rack.room) - narrowest.sum()
        return Nursery(
            sequence=np.zeros(placements, int),
            links=np.zeros((3, genes), int),
            cuts=np.zeros((2, 3), int),
            taken=np.zeros(max(placements, genes), bool),
            tenant=np.zeros(len(rack.room), int),
            phase_ends=self._shop.phase_starts.copy(),
        )

    def _prices(self) -> Prices:
        reels, placements = len(self._rack.part), len(self._shop.part)
        return Prices(
            source=np.zeros(placements, int),
            by_slot=np.zeros((reels, len(self._rack.room))),
            carrier=np.zeros(reels),
            first_link=np.zeros(reels, int),
            next_link=np.zeros(2 * placements, int),
            far_reel=np.zeros(2 * placements, int),
            floor=np.zeros(2 * placements),
        )
