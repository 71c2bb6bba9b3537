"""Runs our search on one placement task."""

from collections.abc import Callable
from typing import Any

from planning.core.errors import NoPlanFound
from planning.factory import Gantry
from planning.kinds.placement.auto.chip_shooter.search import ChipShooterSearch
from planning.kinds.placement.auto.cooling import moves_left
from planning.kinds.placement.auto.gantry.search import GantrySearch
from planning.kinds.placement.auto.instance import Batch, Instance
from planning.kinds.placement.auto.race import Race, Search
from planning.kinds.placement.model import Program
from planning.kinds.placement.plain import plain_program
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
    """One for each batch, on one set-up: the best of new attempts and of `start`.

    Without a start it raises `NoPlanFound` where `plain_program` would.
    """
    search = search_for(instance)
    race = Race(search, len(instance.placements), rng, threads, start)
    try:
        race.run(budget)
    except NoPlanFound:
        plain = [plain_program(task, instance.feeders) for task in instance.tasks]
        return refined_programs(instance, plain, rng, threads, budget)
    return search.programs(race.best)


def refined_programs(
    instance: Instance, start: list[Program], rng: Array, threads: int, budget: Budget
) -> list[Program]:
    """Anneals programs again from where they are."""
    search = search_for(instance)
    race = Race(search, len(instance.placements), rng, threads, start)
    race.refine(budget)
    return search.programs(race.best)
