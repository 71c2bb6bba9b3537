"""Plans which nozzles the heads carry, phase by phase, before anything else is decided.

A change of nozzles costs as much as dozens of ordinary moves can win, so the main search could never cross one. Here
only counts matter: parts of one layer that fit the same nozzles are one demand, and every cycle costs the same. Phases
are judged by filling their cycles head by head, under the machine's own rules, and many cycles alike at a time.
"""

import math
from typing import NamedTuple

from planning.search.kernel import Array, inner, inner_inline, kernel
from planning.search.numba_internals import by_reference
from planning.search.rng import allowance, below

IDLE = -1
FAULT_TEMPERATURE = 0.2


class Work(NamedTuple):
    """A set of nozzles has a bit for each. The last nozzle stands for a bare head."""

    layer: Array
    """Of each demand, in rising order."""
    fits: Array
    placements: Array
    total: int
    stock: Array
    """Of each nozzle."""
    favour: Array
    """From 0 to 1: how much a nozzle's claim on heads to spare counts."""
    allowed: Array
    """The nozzles that each head may carry."""
    fixed: Array
    rising: bool
    listed: bool
    idle_heads_change: bool
    max_changes: int
    cycle_cost: float
    change_cost: float
    stop_cost: float


class Phases(NamedTuple):
    nozzles: Array
    """By phase and head."""
    least: Array
    """Cycles that a phase lasts at least, given work; it also lasts until what no later phase can do is done."""
    priority: Array
    """The demands, layer by layer, in the order in which a head takes them."""
    in_use: Array
    """How many phases, as the one element."""


class Tally(NamedTuple):
    """Working space, which also holds the rows of the phases last judged. A row is a run of cycles alike."""

    left: Array
    last_chance: Array
    """The last phase that can serve each demand."""
    copies: Array
    """Of each nozzle, in the phase in hand."""
    used: Array
    served: Array
    """The demand, or `IDLE`, by row and head."""
    repeats: Array
    """Of each row, and 0 after the last."""
    phase: Array


@inner_inline
def _next_demand(
    work: Work, phases: Phases, tally: Tally, phase: int, head: int, span: tuple[int, int], barred: int
) -> int:
    """The first that the head can take, unless another has its last chance in this phase."""
    nozzle, found = 1 << phases.nozzles[phase, head], IDLE
    for rank in range(span[0], span[1]):
        demand = phases.priority[rank]
        if tally.left[demand] and work.fits[demand] & nozzle and not work.fits[demand] & barred:
            if tally.last_chance[demand] == phase:
                return int(demand)
            found = demand if found == IDLE else found
    return found


@inner
def _fill_cycle(work: Work, phases: Phases, tally: Tally, phase: int, served: Array) -> bool:
    """Gives each head a placement of the lowest layer left, or of the next once that is done. False if all are idle."""
    served.fill(IDLE)
    end = first_head = barred = loaded = left = 0
    while end < len(work.layer) and not left:
        first = end
        while end < len(work.layer) and work.layer[end] == work.layer[first]:
            left, end = left + tally.left[end], end + 1
        skipped = barred
        for head in range(first_head, len(served) if left else 0):
            if served[head] == IDLE:
                served[head] = _next_demand(work, phases, tally, phase, head, (first, end), skipped)
                if served[head] != IDLE:
                    tally.left[served[head]] -= 1
                    left, loaded, barred = left - 1, loaded + 1, skipped
                    first_head = head + 1 if work.rising else 0
                elif work.rising:
                    skipped |= 1 << phases.nozzles[phase, head] if work.fixed[head] else work.allowed[head]
    return loaded > 0


@inner_inline
def _repeat_cycle(work: Work, tally: Tally, served: Array, most: int) -> int:
    """As often as the demands last. Gives how many more cycles that makes."""
    for demand in served:
        if demand != IDLE:
            heads = 0
            for other in served:
                heads += other == demand
            held_back = work.layer[demand] < work.layer[-1]  # a layer's last cycle may have room for the next layer
            most = min(most, max(0, tally.left[demand] - held_back) // heads)
    for demand in served:
        if demand != IDLE:
            tally.left[demand] -= most
    return most


@inner
def _run_phase(work: Work, phases: Phases, tally: Tally, phase: int, row: int) -> tuple[int, int]:
    """Gives the next free row, and the phase's cycles."""
    cycles = 0
    while True:
        due = False
        for demand, left in enumerate(tally.left):
            due |= left > 0 and tally.last_chance[demand] == phase
        wanted = work.total if due else phases.least[phase] - cycles
        if wanted <= 0 or not _fill_cycle(work, phases, tally, phase, tally.served[row]):
            return row, cycles
        tally.repeats[row], tally.phase[row] = 1 + _repeat_cycle(work, tally, tally.served[row], wanted - 1), phase
        for head, demand in enumerate(tally.served[row]):
            tally.used[phases.nozzles[phase, head]] += tally.repeats[row] * (demand != IDLE)
        row, cycles = row + 1, cycles + tally.repeats[row]


@inner
def _mount(work: Work, phases: Phases, tally: Tally, phase: int) -> bool:
    """Counts a phase's nozzles, and says whether the machine can carry them."""
    tally.copies.fill(0)
    tally.used.fill(0)
    for head, nozzle in enumerate(phases.nozzles[phase]):
        tally.copies[nozzle] += 1
        if tally.copies[nozzle] > work.stock[nozzle] or not work.allowed[head] >> nozzle & 1:
            return False
        if work.fixed[head] and nozzle != phases.nozzles[0, head]:
            return False
    return True


@inner_inline
def _opens_with_used_head(work: Work, before: Array, served: Array) -> bool:
    lowest = lowest_on_used = math.inf
    for head, demand in enumerate(served):
        if demand != IDLE:
            lowest = min(lowest, work.layer[demand])
            lowest_on_used = min(lowest_on_used, work.layer[demand] if before[head] != IDLE else math.inf)
    return lowest_on_used == lowest


@inner
def _judge_changes(work: Work, phases: Phases, tally: Tally, rows: int) -> tuple[int, float]:
    """The rules that are broken from one row to the next, and what the changes cost."""
    faults = changes = stops = 0
    for row in range(rows):
        now, before = tally.phase[row], tally.phase[row - 1 if row else rows - 1]
        faults += work.listed and row > 0 and not _opens_with_used_head(work, tally.served[row - 1], tally.served[row])
        if now == before:
            continue
        so_far = changes
        _mount(work, phases, tally, now)
        for head, nozzle in enumerate(phases.nozzles[now]):
            old = phases.nozzles[before, head]
            changes += nozzle != old
            if nozzle != old and not work.idle_heads_change and tally.served[row, head] == IDLE:
                faults += nozzle != len(work.stock) - 1 or tally.copies[old] < work.stock[old]
        stops += changes > so_far
    return faults + max(0, changes - work.max_changes), changes * work.change_cost + stops * work.stop_cost


@inner
def _judge(work: Work, phases: Phases, tally: Tally) -> tuple[float, float]:
    """How far the phases are from legal, which is 0 if they are; and their cost."""
    tally.last_chance.fill(-1)
    for phase in range(phases.in_use[0]):
        mounted = 0
        for nozzle in phases.nozzles[phase]:
            mounted |= 1 << nozzle
        for demand, fits in enumerate(work.fits):
            tally.left[demand] = work.placements[demand]
            tally.last_chance[demand] = phase if fits & mounted else tally.last_chance[demand]
    rows = cycles = bare = 0
    crowding = undone = 0.0
    for phase in range(phases.in_use[0]):
        if not _mount(work, phases, tally, phase):
            return math.inf, math.inf
        rows, length = _run_phase(work, phases, tally, phase, rows)
        cycles, bare = cycles + length, bare + tally.copies[-1]
        for nozzle, copies in enumerate(tally.copies):
            crowding += work.favour[nozzle] * tally.used[nozzle] ** 2 / max(1, copies * length)
    tally.repeats[rows] = 0
    for demand, left in enumerate(tally.left):
        undone += 0.5 + 0.5 * left / work.placements[demand] if left else 0.0
    faults, changing = _judge_changes(work, phases, tally, rows)
    # Among equal plans the simplest wins, with its heads to spare given to the busiest nozzles.
    ties = 0.5 * crowding / work.total + 0.01 * (phases.in_use[0] + bare)
    return undone + 0.5 * faults, float((cycles + ties) * work.cycle_cost + changing)


@inner
def _copy_phase(source: Phases, phase: int, target: Phases, to: int) -> None:
    target.least[to] = source.least[phase]
    for head in range(source.nozzles.shape[1]):
        target.nozzles[to, head] = source.nozzles[phase, head]


@inner
def _copy(source: Phases, target: Phases) -> None:
    target.in_use[0] = source.in_use[0]
    for phase in range(source.in_use[0]):
        _copy_phase(source, phase, target, phase)
    for rank, demand in enumerate(source.priority):
        target.priority[rank] = demand


@inner
def _refit_head(work: Work, phases: Phases, rng: Array, first: int, length: int) -> None:
    """Gives one head another nozzle for a stretch of phases; a fixed head, for all. A scarce one comes in exchange."""
    count, head, nozzle = phases.in_use[0], below(rng, len(work.fixed)), below(rng, len(work.stock))
    while not work.allowed[head] >> nozzle & 1:
        nozzle = below(rng, len(work.stock))
    for offset in range(count if work.fixed[head] else length):
        mount = phases.nozzles[(first + offset) % count]
        copies = holder = 0
        for other, own in enumerate(mount):
            copies, holder = copies + (own == nozzle), other if own == nozzle else holder
        if copies == work.stock[nozzle] and mount[head] != nozzle:
            mount[holder] = mount[head] if work.allowed[holder] >> mount[head] & 1 else len(work.stock) - 1
        mount[head] = nozzle


@inner_inline
def _swap_heads(phases: Phases, rng: Array, first: int, length: int) -> None:
    one, other = below(rng, phases.nozzles.shape[1]), below(rng, phases.nozzles.shape[1])
    for offset in range(length):
        mount = phases.nozzles[(first + offset) % phases.in_use[0]]
        mount[one], mount[other] = mount[other], mount[one]


@inner
def _vary(work: Work, current: Phases, trial: Phases, rng: Array, longest: int) -> None:
    _copy(current, trial)
    count = current.in_use[0]
    phase, other, choice = below(rng, count), below(rng, count), below(rng, 12)
    if choice == 0 and count < len(current.least):  # a phase splits in two
        for later in range(phase, count):
            _copy_phase(current, later, trial, later + 1)
        trial.in_use[0] += 1
        trial.least[phase] = below(rng, longest) * below(rng, 2)
        _refit_head(work, trial, rng, phase + below(rng, 2), 1)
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
    elif choice == 5:
        _swap_heads(trial, rng, phase, 1 + other)
    elif choice == 6:
        one, two = below(rng, len(work.layer)), below(rng, len(work.layer))
        if work.layer[one] == work.layer[two]:
            trial.priority[one], trial.priority[two] = trial.priority[two], trial.priority[one]
    else:
        for _ in range(1 + (choice > 9)):
            _refit_head(work, trial, rng, phase, 1 + other * below(rng, 2))


@inner
def _anneal(work: Work, best: Phases, current: Phases, trial: Phases, tally: Tally, rng: Array, moves: int) -> bool:
    """Seeks legal phases first, whatever they cost, and then keeps to legal ones."""
    _copy(best, current)
    faults, cost = least = _judge(work, best, tally)
    hot, cold = work.change_cost + 2 * work.cycle_cost, work.cycle_cost / 200
    longest = 2 + work.total // len(work.fixed)
    for move in range(moves):
        _vary(work, current, trial, rng, longest)
        found = _judge(work, trial, tally)
        if faults:
            accepted = found[0] <= faults + allowance(rng, FAULT_TEMPERATURE)
        else:
            accepted = not found[0] and found[1] <= cost + allowance(rng, hot * (cold / hot) ** (move / moves))
        if accepted:
            faults, cost = found
            _copy(trial, current)
            if found <= least:  # of equals the last, so that plans vary
                least = found
                _copy(trial, best)
    return _judge(work, best, tally)[0] == 0


@kernel
def anneal_phases(work: Work, plans: tuple[Phases, Phases, Phases], tally: Tally, rng: Array, moves: int) -> bool:
    """Improves the first of the `plans`, leaves its rows in `tally`, and says whether it is legal."""
    best, current, trial = by_reference(plans[0]), by_reference(plans[1]), by_reference(plans[2])
    return _anneal(by_reference(work), best, current, trial, by_reference(tally), rng, moves)
