"""The Metropolis walk of a population of schedules. A schedule is stored as the step of each job."""

from typing import NamedTuple

from planning.kinds.changeover.auto.move_filter import added_variety, tally
from planning.kinds.changeover.auto.moves import (
    Jobs,
    Schedule,
    draw_transfer,
    gather,
    keeps_precedence,
    list_setups,
    reorder,
)
from planning.kinds.changeover.loads.keep_needed_soonest import CHANGED, Classes, rescore, score
from planning.search.kernel import Array, inline_kernel, kernel
from planning.search.rng import allowance, below

PROBE_ONE_IN = 64
"""How often a change of order is scored however unpromising it looks, to keep the screen honest."""
SCREENED_SHARE = 0.12
"""The share of acceptable changes that the screen may turn away unscored."""
SCREEN_STEP = 0.02


class Population(NamedTuple):
    step_of: Array
    cost: Array
    overflow: Array
    """By how much each schedule's set-ups are wider than the bank, in all."""
    best_step_of: Array
    """For each walker, the best schedule without overflow that it has met."""
    best_cost: Array
    screen: Array
    """One number: the most variety that a change of order may add and still be scored."""


@kernel
def take_up(classes: Classes, jobs: Jobs, schedule: Schedule, step_of: Array) -> int:
    """Makes a stored schedule the known one, and gives its number of steps. A set-up takes the number of a job."""
    steps = 0
    schedule.members.fill(0)
    for job, step in enumerate(step_of):
        schedule.trial.setup[step] = job
        steps = max(steps, step)
    schedule.trial.setup[steps + 1] = len(step_of) + 1
    for job, step in enumerate(step_of):
        schedule.setup_of[job] = schedule.trial.setup[step]
    for step in range(1, steps + 1 if jobs.regroup else 0):
        gather(classes, jobs, schedule, schedule.trial.setup[step])
    _adopt(classes, schedule, 1, steps)
    return steps


@kernel
def _adopt(classes: Classes, schedule: Schedule, first: int, steps: int) -> None:
    for step in range(first, steps + 2):
        schedule.known.setup[step] = schedule.trial.setup[step]
        schedule.place_of[schedule.trial.setup[step]] = step
    score(classes, schedule.sets, schedule.known, first, steps)
    tally(schedule.sets.bits, schedule.known.setup, steps, first, schedule.variety)


@inline_kernel
def _put_down(schedule: Schedule, step_of: Array) -> None:
    for job in range(len(step_of)):
        step_of[job] = schedule.place_of[schedule.setup_of[job]]


@kernel
def _passes(classes: Classes, jobs: Jobs, schedule: Schedule, steps: int, ceiling: float, lead: float) -> bool:
    """Adopts the trial order if it is legal and costs no more than the ceiling. For `lead`, see `rescore`."""
    if ceiling < 0 or not keeps_precedence(jobs, schedule, steps):
        return False
    if rescore(classes, schedule.sets, schedule.known, schedule.place_of, schedule.trial, steps, lead) > ceiling:
        return False
    first = 1
    while first <= steps and schedule.place_of[schedule.trial.setup[first]] == first:
        first += 1
    _adopt(classes, schedule, first, steps)
    return True


@inline_kernel
def _try_reorder(
    classes: Classes, jobs: Jobs, schedule: Schedule, steps: int, screen: Array, temperature: float, rng: Array
) -> None:
    old, new = reorder(jobs, schedule, steps, rng)
    added = added_variety(schedule.sets.bits, schedule.variety, old, schedule.trial.setup, new, steps)
    if added <= screen[0] or below(rng, PROBE_ONE_IN) == 0:
        allowed = allowance(rng, temperature)
        if _passes(classes, jobs, schedule, steps, schedule.known.cost[steps] + allowed, allowed + 2 * temperature):
            screen[0] += SCREEN_STEP * (PROBE_ONE_IN * (1 - SCREENED_SHARE) if added > screen[0] else -SCREENED_SHARE)


@inline_kernel
def _overflow(classes: Classes, schedule: Schedule, setup: int) -> int:
    return max(0, schedule.sets.width[setup] - classes.capacity) if schedule.members[setup] else 0


@kernel
def _try_transfer(
    classes: Classes, jobs: Jobs, schedule: Schedule, steps: int, penalty: float, temperature: float, rng: Array
) -> tuple[int, int]:
    """Gives the number of steps afterwards, and the change in overflow."""
    source, target, gap = draw_transfer(jobs, schedule, steps, rng)
    if source == target:
        return steps, 0
    places, growth = (schedule.place_of[source], schedule.place_of[target]), 0
    for setup in (source, target):
        growth -= _overflow(classes, schedule, setup)
        gather(classes, jobs, schedule, setup)
        growth += _overflow(classes, schedule, setup)
        schedule.place_of[setup] = CHANGED
    trial_steps = list_setups(schedule, steps, target, gap)
    ceiling = schedule.known.cost[steps] + allowance(rng, temperature) - penalty * growth
    if _passes(classes, jobs, schedule, trial_steps, ceiling, float("inf")):
        return trial_steps, growth
    schedule.place_of[source], schedule.place_of[target] = places
    for job in range(len(schedule.setup_of)):
        schedule.setup_of[job] = schedule.setup_before[job]
    for setup in (source, target):
        gather(classes, jobs, schedule, setup)
    return steps, 0


@kernel
def walk(
    classes: Classes,
    jobs: Jobs,
    schedule: Schedule,
    population: Population,
    moves: int,
    temperature: float,
    penalty: float,
    rng: Array,
) -> None:
    """Tries `moves` changes on each schedule. A set-up may overflow the bank, at `penalty` for each unit of width."""
    for walker in range(len(population.cost)):
        steps, overflow = take_up(classes, jobs, schedule, population.step_of[walker]), 0
        for step in range(1, steps + 1):
            overflow += _overflow(classes, schedule, schedule.known.setup[step])
        for _ in range(moves):
            if jobs.regroup and (not jobs.reorder or below(rng, 4) > 0):
                steps, growth = _try_transfer(classes, jobs, schedule, steps, penalty, temperature, rng)
                overflow += growth
            elif steps > 1:
                _try_reorder(classes, jobs, schedule, steps, population.screen, temperature, rng)
            if overflow == 0 and schedule.known.cost[steps] < population.best_cost[walker]:
                population.best_cost[walker] = schedule.known.cost[steps]
                _put_down(schedule, population.best_step_of[walker])
        population.cost[walker], population.overflow[walker] = schedule.known.cost[steps], overflow
        _put_down(schedule, population.step_of[walker])
