"""Changes to an order of set-ups, and to which jobs share them. Each writes a trial order."""

from typing import NamedTuple

import numpy as np

from planning.kinds.changeover.auto.move_filter import Cuts
from planning.kinds.changeover.loads.keep_needed_soonest import CHANGED, Classes, Prefixes, Sets, measure
from planning.search.kernel import Array, inline_kernel, kernel
from planning.search.rng import below, uniform

REVERSALS, SWAPS, INSERTIONS = 8, 1, 3
"""Of sixteen changes of order. The rest move a block."""


class Jobs(NamedTuple):
    bits: Array
    precedence: Array
    alike: Array
    """For each job, the jobs that share most with it."""
    alike_share: float
    """How often a change of order brings two of those together."""
    reorder: bool
    regroup: bool


class Schedule(NamedTuple):
    """Set-ups are numbered like jobs. Two more, the start and the end, stand at either end of every order."""

    sets: Sets
    known: Prefixes
    trial: Prefixes
    place_of: Array
    """Each set-up's step in the known order."""
    trial_place_of: Array
    setup_of: Array
    """Each job's set-up."""
    setup_before: Array
    members: Array
    """How many jobs each set-up has."""
    variety: Array
    """The known order's running sum, for `move_filter`."""


@inline_kernel
def copy(source: Array, first: int, last: int, target: Array, at: int) -> None:
    for offset in range(last + 1 - first):
        target[np.uint64(at + offset)] = source[np.uint64(first + offset)]


@inline_kernel
def _copy_reversed(source: Array, first: int, last: int, target: Array, at: int) -> None:
    for offset in range(last + 1 - first):
        target[np.uint64(at + offset)] = source[np.uint64(last - offset)]


@inline_kernel
def reverse(known: Array, trial: Array, first: int, last: int) -> tuple[Cuts, Cuts]:
    _copy_reversed(known, first, last, trial, first)
    cuts = (first - 1, last, last, last)
    return cuts, cuts


@inline_kernel
def swap(known: Array, trial: Array, first: int, last: int) -> tuple[Cuts, Cuts]:
    trial[first], trial[last] = known[last], known[first]
    cuts = (first - 1, first, last - 1, last)
    return cuts, cuts


@inline_kernel
def exchange(
    known: Array, trial: Array, first: int, last: int, size: int, forward: bool, turn: bool
) -> tuple[Cuts, Cuts]:
    """Moves a block from one end of a stretch to the other, perhaps turned round."""
    cut, new_cut = (first + size - 1, last - size) if forward else (last - size, first + size - 1)
    if forward:
        copy(known, cut + 1, last, trial, first)
        head, tail, at = first, cut, new_cut + 1
    else:
        copy(known, first, cut, trial, new_cut + 1)
        head, tail, at = cut + 1, last, first
    for offset in range(size):
        trial[at + offset] = known[tail - offset if turn else head + offset]
    return (first - 1, cut, last, last), (first - 1, new_cut, last, last)


@inline_kernel
def _pair(jobs: Jobs, schedule: Schedule, steps: int, rng: Array) -> tuple[int, int]:
    """Two steps to bring together, the earlier first. Often their jobs are alike; one may be the start or the end."""
    step = 1 + below(rng, steps)
    anywhere = below(rng, steps + 2)
    similar = schedule.place_of[jobs.alike[schedule.known.setup[step], below(rng, jobs.alike.shape[1])]]
    other = similar if uniform(rng) < jobs.alike_share else anywhere
    return min(step, other), max(step, other)


@inline_kernel
def reorder(jobs: Jobs, schedule: Schedule, steps: int, rng: Array) -> tuple[Cuts, Cuts]:
    """Writes a changed order of two steps or more. Gives where the known order and the trial are cut."""
    known, trial = schedule.known.setup, schedule.trial.setup
    first = last = forward = 0
    while not 1 <= first < last <= steps:
        early, late = _pair(jobs, schedule, steps, rng)
        forward = below(rng, 2)
        first, last = early + 1 - forward, late - forward
    copy(known, 0, steps + 1, trial, 0)
    how = below(rng, 16)
    if how < REVERSALS:
        return reverse(known, trial, first, last)
    if how < REVERSALS + SWAPS:
        return swap(known, trial, first, last)
    size = 1 if how < REVERSALS + SWAPS + INSERTIONS else 1 + below(rng, last - first)
    return exchange(known, trial, first, last, size, forward == 1, below(rng, 2) == 1)


@kernel
def gather(classes: Classes, jobs: Jobs, schedule: Schedule, setup: int) -> None:
    """Works out what a set-up needs from the jobs that it has."""
    bits = schedule.sets.bits[setup]
    bits.fill(0)
    schedule.members[setup] = 0
    for job in range(len(schedule.setup_of)):
        if schedule.setup_of[job] == setup:
            schedule.members[setup] += 1
            for word in range(len(bits)):
                bits[word] |= jobs.bits[job, word]
    measure(classes, schedule.sets, setup)


@kernel
def draw_transfer(jobs: Jobs, schedule: Schedule, steps: int, rng: Array) -> tuple[int, int, int]:
    """Gives some jobs of one set-up to another. Returns both set-ups, and the step that the second follows if new."""
    setup_of, count = schedule.setup_of, len(schedule.setup_of)
    copy(setup_of, 0, count - 1, schedule.setup_before, 0)
    job, how, side = below(rng, count), below(rng, 16), below(rng, 2)
    source, where = setup_of[job], below(rng, 8) if jobs.reorder else below(rng, 2)
    partner = jobs.alike[job, below(rng, jobs.alike.shape[1])] if where < 5 else below(rng, count)
    target, gap = setup_of[partner], CHANGED
    if where == 0:
        target = schedule.known.setup[min(steps, max(1, schedule.place_of[source] + 2 * side - 1))]
    elif where == 1 and steps < count:
        target = 0
        while schedule.members[target] > 0:
            target += 1
        gap = below(rng, steps + 1) if jobs.reorder and how % 2 else schedule.place_of[source] - 1 + side
    if how < 3 or not jobs.reorder:  # with all the later, or earlier, jobs of its set-up
        for mate in range(job if side else 0, count if side else job):
            setup_of[mate] = target if setup_of[mate] == source else setup_of[mate]
    elif how < 9 and where > 1:
        setup_of[partner] = source
    setup_of[job] = target
    return source, target, gap


@kernel
def list_setups(schedule: Schedule, steps: int, new: int, gap: int) -> int:
    """Writes the order after a transfer, without any emptied set-up and with any new one. Gives its length."""
    known, trial, length = schedule.known.setup, schedule.trial.setup, 0
    for step in range(steps + 1):
        if step > 0 and schedule.members[known[step]] > 0:
            length += 1
            trial[length] = known[step]
        if step == gap:
            length += 1
            trial[length] = new
    trial[length + 1] = known[steps + 1]
    return length


@inline_kernel
def keeps_precedence(jobs: Jobs, schedule: Schedule, steps: int) -> bool:
    place_of, setup_of = schedule.trial_place_of, schedule.setup_of
    for step in range(1, steps + 1 if len(jobs.precedence) else 0):
        place_of[schedule.trial.setup[step]] = step
    for pair in range(len(jobs.precedence)):
        if place_of[setup_of[jobs.precedence[pair, 0]]] > place_of[setup_of[jobs.precedence[pair, 1]]]:
            return False
    return True
