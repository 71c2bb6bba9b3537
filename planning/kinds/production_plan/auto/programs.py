"""Builds one set-up: lays out its reels at their prices, and has the placement search write its programs."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from planning.core.errors import NoPlanFound
from planning.factory import PanelPlacement
from planning.kinds.placement.auto.cooling import equal_parts, moves_left, shares_of
from planning.kinds.placement.auto.instance import Batch, Instance
from planning.kinds.placement.auto.search import best_programs, refined_programs
from planning.kinds.placement.model import Program
from planning.kinds.placement.plain import plain_program
from planning.kinds.placement.task import Task
from planning.kinds.production_plan.auto.allocation.allocator import Allocator
from planning.kinds.production_plan.auto.allocation.division import Division
from planning.kinds.production_plan.auto.allocation.speeds import Speeds
from planning.kinds.production_plan.auto.equipment import Place
from planning.kinds.production_plan.auto.instance import NumberedLine
from planning.kinds.production_plan.auto.plan import LineProgram, MachineProgram, Run, SetUp
from planning.kinds.production_plan.auto.slot_prices import SlotPrices
from planning.search.budget import Budget
from planning.search.kernel import Array

TRIAL_MOVES = 1500
"""For each placement: the shortest search that tells how good a division is."""
OVERHEAD = 40_000
"""The moves that a search could make while it prepares one run on one machine."""
TRIAL_SHARE, MOST_TRIALS = 0.35, 3
MOVES_A_PART = 200
INERTIA = 0.002
"""After a trial, the share of the set-up's time that a part must save to change machine. The correction was measured on
the division as it is, and holds less well the more it changes."""


@dataclass(frozen=True)
class Builder:
    line: NumberedLine
    speeds: Speeds
    prices: SlotPrices
    rng: Array
    threads: int = 1

    def plainly(self, set_up: SetUp, division: Division) -> SetUp:
        equipment, machines = self.line.equipment, []
        for index, machine in enumerate(equipment.machines):
            feeders = equipment.feeders(self._first_places(division, index))[index]
            tasks = [Task(machine, equipment.by_id, run[index]) for run in division.placements]
            machines.append(
                [MachineProgram.of(equipment, index, t.placements, plain_program(t, feeders)) for t in tasks]
            )
        return with_programs(set_up, machines)

    def balanced(self, set_up: SetUp, division: Division, budget: Budget) -> SetUp:
        """Short trials show how far off the estimate is on each machine, and the parts are divided again."""
        machines = len(self.line.equipment.machines)
        least = TRIAL_MOVES * set_up.placements + OVERHEAD * machines * len(set_up.runs)
        trials = min(MOST_TRIALS, int(TRIAL_SHARE * moves_left(budget) / least)) if machines > 1 else 0
        correction, tried = np.zeros(division.times.shape), []
        for count, part in enumerate(equal_parts(budget.part(TRIAL_SHARE), trials) if trials else [], 1):
            tried.append(self.searched(set_up, division, part))
            correction += (times_of(tried[-1]) - division.times - correction) * (0.4 + 0.6 / count)
            division = self.redivided(set_up, division, correction, part) or division
        return min([self.searched(set_up, division, budget.part(1), correction), *tried], key=self.cost)

    def redivided(self, set_up: SetUp, division: Division, correction: Array, budget: Budget) -> Division | None:
        allocator = Allocator(self.line, self.speeds, [SetUp(set_up.runs)])
        allocator.start_from(division.reels)
        state, panels = allocator.state, np.array([run.panels for run in set_up.runs])
        inertia = INERTIA * (panels @ division.times.max(axis=1))
        elsewhere = state.zones["machine"] != state.zones["machine"][state.uses["zone"], None]
        state.price[:] = self.prices.of_zones(allocator.parts) * (state.width > 0) + inertia * elsewhere
        state.correction[:] = correction
        for part, zone in division.held.items():
            if part not in allocator.parts:
                state.zones["slots"][zone] -= self.line.equipment.zone_widths[part, zone]
        allocator.anneal(self.rng, MOVES_A_PART * len(allocator.parts), budget, 0.3)
        budget.spend(MOVES_A_PART * len(allocator.parts))
        found = replace(allocator.divisions()[0], held=division.held)
        return found if found.is_possible else None

    def searched(self, set_up: SetUp, division: Division, budget: Budget, correction: Array | float = 0.0) -> SetUp:
        weights = self.weights(set_up.runs, np.maximum(0, division.times + correction))
        sizes = np.array([[len(own) for own in run] for run in division.placements])
        machines = []
        for index, part in enumerate(
            shares_of(budget, (np.sqrt((weights * sizes).sum(axis=0) * sizes.sum(axis=0)) + 1e-9).tolist())
        ):
            own = [run[index] for run in division.placements]
            places = self._first_places(division, index)
            machines.append(self.on_machine(index, own, weights[:, index], places, division.reel_limits(index), part))
        return with_programs(set_up, machines)

    def on_machine(
        self,
        index: int,
        placements: Sequence[Sequence[PanelPlacement]],
        weights: Array,
        places: Collection[Place],
        limits: Mapping[str, int],
        budget: Budget,
        start: Sequence[MachineProgram] = (),
        pinned: Collection[Place] = (),
        refines: bool = False,
    ) -> list[MachineProgram]:
        """One machine's programs for some runs. It `refines` the start, or else tries new programs beside it."""
        equipment, machine = self.line.equipment, self.line.equipment.machines[index]
        feeders, slots = equipment.feeders(places)[index], equipment.slots_of[index]
        batches = [Batch(own, weight) for own, weight in zip(placements, weights.tolist(), strict=True) if own]
        instance = Instance(
            machine=machine,
            parts=equipment.by_id,
            batches=batches,
            feeders=feeders,
            pinned={feeder.key for feeder in equipment.feeders(pinned)[index]},
            reel_limits=limits,
            prices=lambda part: self.prices.of_part(equipment.part_number[part])[slots],
        )
        given = [Program(feeders=feeders, cycles=own.program.cycles) for own in start if own.placements]
        try:
            if refines and batches:
                found = refined_programs(instance, given, self.rng, self.threads, budget)
            else:
                found = best_programs(instance, given or None, self.rng, self.threads, budget) if batches else []
        except NoPlanFound:
            found = [plain_program(Task(machine, equipment.by_id, batch.placements), feeders) for batch in batches]
        return [
            MachineProgram.of(equipment, index, own, found.pop(0) if own else Program(feeders=[], cycles=[]))
            for own in placements
        ]

    def weights(self, runs: Sequence[Run], times: Array) -> Array:
        """What a second counts, by run and machine: most on the slowest, and little where a station is slower."""
        near = (times / np.maximum(times.max(axis=1, keepdims=True), 1e-9)) ** 8 + 0.02
        stations = np.array([self.line.panel_time(run.side, 0) - self.line.line.transfer_time for run in runs])
        exposed = np.clip((times.max(axis=1) + 1e-9) / (stations + 1e-9), 0.5, 1) ** 8
        panels = np.array([run.panels for run in runs]) * exposed
        return panels[:, None] * near / near.sum(axis=1, keepdims=True)  # type: ignore[no-any-return]

    def cost(self, set_up: SetUp) -> float:
        """Seconds of the line. A quicker machine counts a little too, since the next division can use it."""
        slack = sum(run.panels * np.mean([own.time for own in run.built.machines]) for run in set_up.runs)
        return float(0.85 * set_up.production_time(self.line) + 0.15 * slack + self.loading(set_up))

    def loading(self, set_up: SetUp) -> float:
        return float(sum(self.prices.of_part(place.part)[place.slot] for place in set_up.places))

    def _first_places(self, division: Division, machine: int) -> list[Place]:
        places = self.prices.cheapest(machine, division.wanted[machine])
        places = division.packed(machine) if places is None else places
        assert places is not None, "only possible divisions are built"
        return places


def times_of(set_up: SetUp) -> Array:
    """By run and machine."""
    return np.array([[machine.time for machine in run.built.machines] for run in set_up.runs])


def places_of(programs: Sequence[MachineProgram]) -> set[Place]:
    return {place for program in programs for place in program.places}


def with_programs(set_up: SetUp, by_machine: Sequence[Sequence[MachineProgram]]) -> SetUp:
    by_run = zip(set_up.runs, zip(*by_machine, strict=True), strict=True)
    return SetUp([replace(run, program=LineProgram(programs)) for run, programs in by_run], set_up.carts)
