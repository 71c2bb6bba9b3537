"""Plans which nozzles the heads carry, phase by phase, before anything else is decided.

A change of nozzles costs as much as dozens of ordinary moves can win, so the main search could never cross one. Here
only counts matter: parts of one layer that fit the same nozzles are one demand, and every cycle costs the same.
"""

import math
from typing import NamedTuple

from planning.search.kernel import Array, inner, inner_inline, kernel
from planning.search.numba_internals import by_reference
from planning.search.rng import allowance, below


class Tooling(NamedTuple):
    """The last nozzle stands for a bare head."""

    layer: Array
    """Of each demand. They are sorted by layer, and then the choosiest first."""
    fits: Array
    """By demand and nozzle."""
    placements: Array
    stock: Array
    changeable: Array
    favour: Array
    """From 0 to 1: how much a nozzle's claim on heads to spare counts."""
    fixed: Array
    """By head."""
    total: int
    cycle_cost: float
    change_cost: float
    trip_cost: float


class Phases(NamedTuple):
    nozzles: Array
    """By phase and head."""
    least: Array
    """Cycles that a phase lasts at least, given work; it also lasts until what no later phase can do is done."""
    in_use: Array
    """How many phases, as the one element."""


class Tally(NamedTuple):
    """Working space, which also holds the outcome of the last `phases_cost`."""

    left: Array
    last_chance: Array
    """The last phase that can serve each demand."""
    copies: Array
    used: Array
    """A nozzle's cells in a phase are taken cycle by cycle; this many are gone."""
    trial: Array
    cycles: Array
    """Of each phase."""
    shares: Array
    """Rows of (phase, demand, nozzle, first cell, cells), ended by a row of -1."""


@inner_inline
def _all_fit(tooling: Tooling, tally: Tally, first: int, end: int, deadline: int, cycles: int) -> bool:
    """Whether so many cycles hold the demands that this phase can serve and no phase after `deadline` can."""
    for nozzle in range(len(tally.copies)):
        tally.trial[nozzle] = max(0, tally.copies[nozzle] * cycles - tally.used[nozzle])
    for demand in range(first, end):
        left, served = tally.left[demand], False
        for nozzle in range(len(tally.copies) if tally.last_chance[demand] <= deadline else 0):
            if tooling.fits[demand, nozzle] and tally.copies[nozzle]:
                taken = min(left, tally.trial[nozzle])
                tally.trial[nozzle] -= taken
                left, served = left - taken, True
        if served and left:
            return False
    return True


@inner
def _cycles_needed(tooling: Tooling, tally: Tally, first: int, end: int, deadline: int, so_far: int) -> int:
    low = high = so_far
    for demand in range(first, end):
        high += tally.left[demand]
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if _all_fit(tooling, tally, first, end, deadline, middle) else (middle + 1, high)
    return low


@inner_inline
def _serve(tooling: Tooling, tally: Tally, phase: int, demand: int, cycles: int, row: int) -> int:
    for nozzle in range(len(tally.copies)):
        taken = min(tally.left[demand], tally.copies[nozzle] * cycles - tally.used[nozzle])
        if tooling.fits[demand, nozzle] and taken > 0:
            for column, value in enumerate((phase, demand, nozzle, tally.used[nozzle], taken)):
                tally.shares[row, column] = value
            tally.left[demand] -= taken
            tally.used[nozzle] += taken
            tally.cycles[phase] = max(tally.cycles[phase], -(-tally.used[nozzle] // tally.copies[nozzle]))
            row += 1
    return row


@inner
def _run_phase(tooling: Tooling, phases: Phases, tally: Tally, phase: int, row: int) -> int:
    """Works through the layers for as long as the phase lasts. Gives the next free row of shares."""
    demands, never, due_layer = len(tooling.placements), len(phases.least), -1
    for demand in range(demands):
        if tally.left[demand] and tally.last_chance[demand] <= phase:
            due_layer = tooling.layer[demand]
    first = end = tally.cycles[phase] = 0
    while end < demands:
        first, layer = end, tooling.layer[end]
        while end < demands and tooling.layer[end] == layer:
            end += 1
        deadline, so_far = (never if layer < due_layer else phase), tally.cycles[phase]
        cycles = _cycles_needed(tooling, tally, first, end, deadline, so_far)
        if cycles < phases.least[phase]:
            cycles = min(phases.least[phase], _cycles_needed(tooling, tally, first, end, never, so_far))
        for urgent in (True, False):
            for demand in range(first, end):
                if (tally.last_chance[demand] <= deadline) == urgent:
                    row = _serve(tooling, tally, phase, demand, cycles, row)
        for demand in range(first, end):
            if tally.left[demand]:
                return row
        for nozzle in range(len(tally.copies)):  # the next layer may share only the last cycle
            tally.used[nozzle] = max(tally.used[nozzle], (tally.cycles[phase] - 1) * tally.copies[nozzle])
    return row


@inner_inline
def _mount(tooling: Tooling, tally: Tally, nozzles: Array) -> bool:
    """Counts a phase's nozzles, and says whether the machine can carry them."""
    for nozzle in range(len(tally.copies)):
        tally.copies[nozzle] = tally.used[nozzle] = 0
    for head, nozzle in enumerate(nozzles):
        tally.copies[nozzle] += 1
        if tally.copies[nozzle] > tooling.stock[nozzle] or not (tooling.changeable[nozzle] or tooling.fixed[head]):
            return False
    return True


@inner_inline
def _changes_cost(tooling: Tooling, phases: Phases, tally: Tally) -> float:
    cost, before = 0.0, 0
    for phase in range(phases.in_use[0]):
        before = phase if tally.cycles[phase] else before
    for phase in range(phases.in_use[0]):
        if tally.cycles[phase]:
            changes = 0
            for head in range(len(tooling.fixed)):
                changes += phases.nozzles[phase, head] != phases.nozzles[before, head]
            cost += changes * tooling.change_cost + (tooling.trip_cost if changes else 0.0)
            before = phase
    return cost


@inner
def phases_cost(tooling: Tooling, phases: Phases, tally: Tally) -> float:
    """Infinite if the machine cannot carry the nozzles, or some work is left undone."""
    for demand in range(len(tooling.placements)):
        tally.left[demand], tally.last_chance[demand] = tooling.placements[demand], -1
        for phase in range(phases.in_use[0]):
            for nozzle in phases.nozzles[phase]:
                if tooling.fits[demand, nozzle]:
                    tally.last_chance[demand] = phase
    row = cycles = bare = 0
    crowding = 0.0
    for phase in range(phases.in_use[0]):
        if not _mount(tooling, tally, phases.nozzles[phase]):
            return math.inf
        row = _run_phase(tooling, phases, tally, phase, row)
        cycles, bare = cycles + tally.cycles[phase], bare + tally.copies[-1]
        for nozzle in range(len(tally.copies)):
            cells = max(1, tally.copies[nozzle] * tally.cycles[phase])
            crowding += tooling.favour[nozzle] * tally.used[nozzle] ** 2 / cells
    tally.shares[row, 0] = -1
    for left in tally.left:
        if left:
            return math.inf
    # Among equal plans the simplest wins, with its heads to spare given to the busiest nozzles.
    ties = 0.5 * crowding / tooling.total + 0.01 * (phases.in_use[0] + bare)
    return float((cycles + ties) * tooling.cycle_cost + _changes_cost(tooling, phases, tally))


@inner_inline
def _copy_phase(source: Phases, phase: int, target: Phases, to: int) -> None:
    target.least[to] = source.least[phase]
    for head in range(source.nozzles.shape[1]):
        target.nozzles[to, head] = source.nozzles[phase, head]


@inner
def _copy(source: Phases, target: Phases) -> None:
    target.in_use[0] = source.in_use[0]
    for phase in range(source.in_use[0]):
        _copy_phase(source, phase, target, phase)


@inner_inline
def _refit_head(tooling: Tooling, phases: Phases, rng: Array, first: int, length: int) -> None:
    """Gives one head another nozzle for a stretch of phases; a fixed head, for all."""
    count, head, nozzle = phases.in_use[0], below(rng, len(tooling.fixed)), below(rng, len(tooling.stock))
    for offset in range(count if tooling.fixed[head] else length):
        phases.nozzles[(first + offset) % count, head] = nozzle


@inner
def _vary(tooling: Tooling, current: Phases, trial: Phases, rng: Array, longest: int) -> None:
    _copy(current, trial)
    count = current.in_use[0]
    phase, other, choice = below(rng, count), below(rng, count), below(rng, 10)
    if choice == 0 and count < len(current.least):  # a phase splits in two
        for later in range(phase, count):
            _copy_phase(current, later, trial, later + 1)
        trial.in_use[0] += 1
        trial.least[phase] = below(rng, longest) * below(rng, 2)
        _refit_head(tooling, trial, rng, phase + below(rng, 2), 1)
    elif choice == 1 and count > 1:  # a phase goes
        for later in range(phase + 1, count):
            _copy_phase(current, later, trial, later - 1)
        trial.in_use[0] -= 1
    elif choice == 2:
        _copy_phase(current, phase, trial, other)
        _copy_phase(current, other, trial, phase)
    elif choice == 3:
        trial.least[phase] = below(rng, longest) * below(rng, 2)
    elif choice == 4:
        trial.least[phase] = max(0, trial.least[phase] + below(rng, 7) - 3)
    else:
        for _ in range(1 + (choice > 7)):
            _refit_head(tooling, trial, rng, phase, 1 + other * below(rng, 2))


@inner
def _anneal(
    tooling: Tooling, best: Phases, current: Phases, trial: Phases, tally: Tally, rng: Array, moves: int
) -> None:
    _copy(best, current)
    cost = least = phases_cost(tooling, best, tally)
    hot, cold = tooling.change_cost + 2 * tooling.cycle_cost, tooling.cycle_cost / 200
    longest = 2 + tooling.total // len(tooling.fixed)
    for move in range(moves):
        _vary(tooling, current, trial, rng, longest)
        found = phases_cost(tooling, trial, tally)
        if found <= cost + allowance(rng, hot * (cold / hot) ** (move / moves)):
            cost = found
            _copy(trial, current)
            if cost < least:
                least = cost
                _copy(trial, best)
    phases_cost(tooling, best, tally)


@kernel
def anneal_phases(tooling: Tooling, plans: tuple[Phases, Phases, Phases], tally: Tally, rng: Array, moves: int) -> None:
    """Improves the first of the `plans`, which must be possible, and leaves its outcome in `tally`."""
    best, current, trial = by_reference(plans[0]), by_reference(plans[1]), by_reference(plans[2])
    _anneal(by_reference(tooling), best, current, trial, by_reference(tally), rng, moves)
