"""The cost of an order of set-ups, on bit sets of parts, when only the bank's total width counts.

Keep-needed-soonest can be run without looking ahead. Note only how long each slot has been idle. A part that was last
used `n` steps ago turns out to have been kept if some slot has been idle since; it claims the one idle for the least
time. Other parts are loaded, into the slots most recently used. So a step depends only on the few before it, and the
score of a changed order soon falls into step with the old one, from where it is copied.

For equal widths and costs this is exact. Otherwise it is the cost of a good choice of feeders to keep.
"""

from typing import NamedTuple

import numpy as np

from planning.search.kernel import Array, inline_kernel, kernel
from planning.search.numba_internals import popcount

SHORT_WORDS = 2
"""Up to this many words of one class are scored in registers."""
CHANGED = -2


class Classes(NamedTuple):
    """Parts of one width and cost have words of their own. The classes most worth their room come first."""

    words: Array
    """Class `i` has the words from `words[i]` to `words[i + 1]`."""
    width: Array
    cost: Array
    capacity: int
    stop_cost: float


class Sets(NamedTuple):
    """What each set-up needs."""

    bits: Array
    width: Array
    cost: Array
    """Of loading all of it."""
    unmatched: Array
    """Scratch: the current step's parts whose last use has not been met yet."""


class Prefixes(NamedTuple):
    """An order, and the state after each of its steps. Step 0 stands for the bank at the start."""

    setup: Array
    cost: Array
    """Up to and including the step."""
    idle: Array
    """`idle[step, age]` slots were last used `age` steps before."""
    ages: Array
    """How many entries of `idle` are in use."""
    owed: Array
    """The step's loads, in slots. The next step takes them out of `idle`, which saves a pass."""


@inline_kernel
def measure(classes: Classes, sets: Sets, setup: int) -> None:
    """Brings a set-up's width and cost up to date with its bits."""
    sets.width[setup], sets.cost[setup] = 0, 0.0
    for kind in range(len(classes.width)):
        count = 0
        for word in range(classes.words[kind], classes.words[kind + 1]):
            count += popcount(sets.bits[setup, word])
        sets.width[setup] += count * classes.width[kind]
        sets.cost[setup] += count * classes.cost[kind]


@inline_kernel
def _match(sets: Sets, earlier: int, first: int, stop: int) -> int:
    """Counts, and strikes off, the unmatched parts in some words that an earlier set-up has."""
    count = 0
    for word in range(np.uint64(first), np.uint64(stop)):  # unsigned, or numba's test for -1 prevents vectorising
        count += popcount(sets.unmatched[word] & sets.bits[earlier, word])
        sets.unmatched[word] &= ~sets.bits[earlier, word]
    return count


@inline_kernel
def _advance(classes: Classes, sets: Sets, prefixes: Prefixes, step: int, short: bool) -> None:
    setup = prefixes.setup[step]
    low, high = sets.bits[setup, 0], sets.bits[setup, 1]
    for word in range(0 if short else len(sets.unmatched)):
        sets.unmatched[word] = sets.bits[setup, word]
    room, owed = classes.capacity, prefixes.owed[step - 1]
    kept = claimed = age = 0
    saved = 0.0
    while room > 0:
        earlier, room_before = prefixes.setup[np.uint64(step - 1 - age)], room
        if short:
            other_low, other_high = sets.bits[earlier, 0], sets.bits[earlier, 1]
            room -= min(room, popcount(low & other_low) + popcount(high & other_high))
            low, high = low & ~other_low, high & ~other_high
        else:
            for kind in range(len(classes.width)):
                count = _match(sets, earlier, classes.words[kind], classes.words[kind + 1])
                if count * classes.width[kind] > room:
                    count = room // classes.width[kind]
                room -= count * classes.width[kind]
                saved += count * classes.cost[kind]
        kept += room_before - room
        claimed += room_before - room
        left = max(0, prefixes.idle[step - 1, age] - claimed)
        claimed, owed = max(0, claimed - prefixes.idle[step - 1, age]) + owed, 0
        age += 1
        prefixes.idle[step, age] = left
        room -= left
    prefixes.idle[step, 0] = min(sets.width[setup], classes.capacity)
    prefixes.ages[step], prefixes.owed[step] = age + 1, prefixes.idle[step, 0] - kept
    loads = sets.cost[setup] - (kept * classes.cost[0] if short else saved)
    prefixes.cost[step] = prefixes.cost[step - 1] + loads + (classes.stop_cost if kept < sets.width[setup] else 0.0)


@inline_kernel
def advance(classes: Classes, sets: Sets, prefixes: Prefixes, step: int) -> None:
    """Works out a step from the one before."""
    if len(classes.width) == 1 and len(sets.unmatched) == SHORT_WORDS:
        _advance(classes, sets, prefixes, step, True)
    else:
        _advance(classes, sets, prefixes, step, False)


@kernel
def score(classes: Classes, sets: Sets, prefixes: Prefixes, first: int, steps: int) -> float:
    """Works out every step from `first` on."""
    for step in range(first, steps + 1):
        advance(classes, sets, prefixes, step)
    return prefixes.cost[steps]  # type: ignore[no-any-return]


@inline_kernel
def same_state(trial: Prefixes, step: int, known: Prefixes, place: int) -> bool:
    if trial.ages[step] != known.ages[place] or trial.owed[step] != known.owed[place]:
        return False
    unlike = 0
    for age in range(trial.ages[step]):
        unlike |= trial.idle[step, age] ^ known.idle[place, age]
    return unlike == 0


@inline_kernel
def copy_state(trial: Prefixes, step: int, known: Prefixes, place: int) -> None:
    trial.ages[step], trial.owed[step] = known.ages[place], known.owed[place]
    for age in range(known.ages[place]):
        trial.idle[step, age] = known.idle[place, age]


@inline_kernel
def rescore(
    classes: Classes, sets: Sets, known: Prefixes, place_of: Array, trial: Prefixes, steps: int, lead: float
) -> float:
    """The cost of a trial order. `place_of` gives each set-up's step in the known order, or `CHANGED`.

    A trial that is more than `lead` behind once it is past its last change seldom catches up, and is given up.
    """
    step, place, in_line, last_change = 0, 0, 1, steps
    while last_change > 0 and place_of[trial.setup[last_change]] == last_change:
        last_change -= 1
    while step < steps:
        if in_line >= trial.ages[step] and same_state(trial, step, known, place):
            behind = trial.cost[step] - known.cost[place]
            while step < steps and place_of[trial.setup[step + 1]] == place + 1:
                step, place = step + 1, place + 1
            trial.cost[step] = known.cost[place] + behind
            if step == steps:
                break
            copy_state(trial, step, known, place)
        step += 1
        advance(classes, sets, trial, step)
        if step > last_change + 1 and trial.cost[step] - known.cost[step] > lead:
            return float("inf")
        before, place = place, place_of[trial.setup[step]]
        in_line = 0 if place == CHANGED else in_line + 1 if place == before + 1 else 1
    return trial.cost[steps]  # type: ignore[no-any-return]
