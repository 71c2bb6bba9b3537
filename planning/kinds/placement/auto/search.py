"""Runs our search on one placement task."""

import math
from collections.abc import Callable
from typing import Any

from planning.factory import ChipShooter, Gantry
from planning.kinds.placement.auto.chip_shooter.search import ChipShooterSearch
from planning.kinds.placement.auto.cooling import moves_left
from planning.kinds.placement.auto.gantry.search import GantrySearch
from planning.kinds.placement.auto.instance import Batch, Instance
from planning.kinds.placement.auto.race import Race, Search
from planning.kinds.placement.example import example
from planning.kinds.placement.model import Program
from planning.kinds.placement.plain import plain_program, plain_set_up
from planning.kinds.placement.task import Task
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.rng import new_rng

EARLY_ROUNDS = (0.012, 0.075)
"""Shares of the budget for short races before the real one, so that a good program is there early."""
LEAST_MOVES = 100
"""For each placement, below which an early round is not worth its cost."""
SECONDS_A_PLACEMENT = 7e-5
"""Kept back at the end, to write out and evaluate the last program."""


def search_for(instance: Instance) -> Search[Any, Any]:
    machine = instance.machine
    return GantrySearch(instance, machine) if isinstance(machine, Gantry) else ChipShooterSearch(instance, machine)


def improve(
    task: Task, program: Program, budget: Budget, seed: int, threads: int, offer: Callable[[Program], object]
) -> None:
    """Searches for programs better than a legal one with work in it, and offers each."""
    locked, limits = {f.key for f in task.machine.locked}, {part: task.reel_limit(part) for part in task.counts}
    racing = budget.part(1)
    racing.seconds -= SECONDS_A_PLACEMENT * len(task.placements)
    if racing.over:
        return
    search = search_for(Instance(task.machine, task.parts, [Batch(task.placements)], program.feeders, locked, limits))
    race = Race(search, len(task.placements), new_rng(seed), threads, [program], lambda d: offer(search.programs(d)[0]))
    for share in EARLY_ROUNDS:
        if share * moves_left(racing) > LEAST_MOVES * len(task.placements):
            race.run(racing.part(share))
    race.run(racing)


def best_programs(
    instance: Instance, start: list[Program] | None, rng: Array, threads: int, budget: Budget
) -> list[Program]:
    """One for each batch, on one set-up: the best of new attempts and of `start`."""
    search = search_for(instance)
    race = Race(search, len(instance.placements), rng, threads, start)
    race.run(budget)
    return search.programs(race.best)


def refined_programs(
    instance: Instance, start: list[Program], rng: Array, threads: int, budget: Budget
) -> list[Program]:
    """Anneals programs again from where they are."""
    search = search_for(instance)
    race = Race(search, len(instance.placements), rng, threads, start)
    race.refine(budget)
    return search.programs(race.best)


def warm_up() -> None:
    task = Task.of(example())
    chip_shooter = {"type": "chip_shooter", "carrier_speed": 100, "index_time": 0.1}
    shared = task.machine.model_dump(include={"id", "heads", "motion", "banks"})
    for machine in (task.machine, ChipShooter.model_validate(chip_shooter | shared)):
        own, budget = Task(machine, task.parts, task.placements), Budget(math.inf, iterations=2000)
        improve(own, plain_program(own, plain_set_up(own, budget)), budget, 0, 1, lambda _: None)
