"""Anneals a schedule: the order of runs, their lines, their shared set-ups, and how split orders divide."""

import math
from typing import NamedTuple

from planning.kinds.production_plan.search.sequence import Facts, Scratch, time_line
from planning.search.kernel import Array, inner, inner_inline, kernel
from planning.search.numba_internals import by_reference
from planning.search.rng import allowance, below

NEAR = 8
"""Runs in the longest stretch that moves as one."""
OVERTIME = 200.0
"""How many times as much a second counts beyond a line's `available_time`."""
OTHER_LINES = 0.1
"""For the makespan, what the mean line counts beside the longest."""


class Schedule(NamedTuple):
    sequence: Array
    lots: Array
    clocks: Array
    """Each line's total and changeover time."""


@inner
def _cost(facts: Facts, schedule: Schedule) -> float:
    """In seconds of a line at rate 1."""
    cost = longest = 0.0
    for index, line in enumerate(facts.lines):
        total, changeovers = schedule.clocks[index, 0], schedule.clocks[index, 1]
        cost += OTHER_LINES * total / len(facts.lines) if facts.makespan else line.rate * total
        cost += OVERTIME * (1 + facts.swap_weight) * max(0.0, total - line.available) + facts.swap_weight * changeovers
        longest = max(longest, total)
    for order in facts.orders:
        late = 0.0
        for lot in schedule.lots[order.first_lot : order.first_lot + order.lots]:
            late = max(late, lot.end - order.due if lot.panels else 0.0)
        cost += order.late_rate * late
    return cost + longest if facts.makespan else cost


@inner
def _copy(source: Schedule, target: Schedule) -> None:
    for position in range(len(source.sequence)):
        target.sequence[position] = source.sequence[position]
    for lot in range(len(source.lots)):
        target.lots[lot] = source.lots[lot]
    for line in range(len(source.clocks)):
        target.clocks[line, 0], target.clocks[line, 1] = source.clocks[line, 0], source.clocks[line, 1]


@inner_inline
def _line_at(schedule: Schedule, position: int) -> int:
    return int(schedule.lots[schedule.sequence[position].lot].line)


@inner
def _send(facts: Facts, trial: Schedule, index: int, line: int) -> int:
    """Sends a lot to a line that may run it, to join any of its order there. Gives a bit for each line changed."""
    lot = trial.lots[index]
    order, changed = facts.orders[lot.order], 1 << lot.line | 1 << line
    if math.isinf(facts.cycle_time[line, order.first_job]):
        return int(1 << lot.line)
    for other in range(order.first_lot, order.first_lot + order.lots):
        if other != index and trial.lots[other].line == line and trial.lots[other].panels:
            trial.lots[other].panels, lot.panels = trial.lots[other].panels + lot.panels, 0
    lot.line = line
    return int(changed)


@inner
def _move_run(trial: Schedule, position: int, to: int) -> None:
    lot, joins, step = trial.sequence[position].lot, trial.sequence[position].joins, 1 if to > position else -1
    for between in range(position, to, step):
        trial.sequence[between] = trial.sequence[between + step]
    trial.sequence[to].lot, trial.sequence[to].joins = lot, joins


@inner_inline
def _next_on_line(schedule: Schedule, position: int, line: int) -> int:
    """The position of a line's next run after this one, or the sequence's length."""
    position += 1
    while position < len(schedule.sequence):
        if _line_at(schedule, position) == line and schedule.lots[schedule.sequence[position].lot].panels:
            break
        position += 1
    return position


@inner
def _relocate(facts: Facts, trial: Schedule, rng: Array, position: int, to: int) -> int:
    """Moves a run, or a few of a line's in a row, to another place, and perhaps to the line of the run there."""
    line, target, changed = _line_at(trial, position), _line_at(trial, to), 0
    target = below(rng, len(facts.lines)) if below(rng, 8) == 0 else target if below(rng, 2) else line
    for count in range(1 + below(rng, NEAR) * (below(rng, 3) == 0)):
        following, lot = _next_on_line(trial, position, line), trial.sequence[position].lot
        if following < len(trial.sequence) and not trial.sequence[position].joins:
            trial.sequence[following].joins = False  # the rest of its set-up does not fall into the one before
        if count == 0:
            trial.sequence[position].joins = below(rng, 4) != 0
        _move_run(trial, position, to)
        changed |= _send(facts, trial, lot, target)
        if following == len(trial.sequence) or position < to < following:
            break
        position, to = (following - 1, to) if to > position else (following, to + 1)
    return changed | 1 << line


@inner
def _exchange(facts: Facts, trial: Schedule, a: int, b: int) -> int:
    """Two runs exchange places, and lines."""
    one, two, line_a, line_b = trial.sequence[a], trial.sequence[b], _line_at(trial, a), _line_at(trial, b)
    one.lot, two.lot = two.lot, one.lot
    return _send(facts, trial, one.lot, line_a) | _send(facts, trial, two.lot, line_b)


@inner
def _reverse(trial: Schedule, rng: Array, first: int, places: Array) -> int:
    """Reverses some of a line's runs. The breaks between set-ups turn round with them."""
    line, count, most = _line_at(trial, first), 0, 2 + below(rng, 2 * NEAR - 1)
    while first < len(trial.sequence) and count < most:
        places[count] = first
        count, first = count + 1, _next_on_line(trial, first, line)
    for offset in range(count // 2):
        one, two = trial.sequence[places[offset]], trial.sequence[places[count - 1 - offset]]
        one.lot, two.lot = two.lot, one.lot
        one = trial.sequence[places[offset + 1]]
        one.joins, two.joins = two.joins, one.joins
    return 1 << line


@inner
def _divide(facts: Facts, trial: Schedule, rng: Array, index: int) -> int:
    """Passes some of a split order's panels to another of its lots, which opens on a new line if it had none."""
    lot = trial.lots[index]
    order = facts.orders[lot.order]
    number = order.first_lot + below(rng, order.lots)
    other, panels = trial.lots[number], 1 + below(rng, 1 + (lot.panels >> below(rng, 8)))
    if number == index or panels > lot.panels:
        return 0
    line = other.line if other.panels else below(rng, len(facts.lines))
    if math.isinf(facts.cycle_time[line, order.first_job]):
        return 0
    lot.panels, other.panels, other.line = lot.panels - panels, other.panels + panels, line
    return int(1 << lot.line | _send(facts, trial, number, line))


@inner
def _vary(facts: Facts, trial: Schedule, rng: Array, places: Array) -> int:
    """Makes a random move, and gives a bit for each line that it changes."""
    choice, position, other = below(rng, 16), below(rng, len(trial.sequence)), below(rng, len(trial.sequence))
    run = trial.sequence[position]
    if trial.lots[run.lot].panels == 0:
        _move_run(trial, position, other)  # so that it opens at a new place each time
        return 1 << _line_at(trial, other)
    if choice < 2:
        run.joins = not run.shares
        return 1 << _line_at(trial, position)
    if choice < 4:
        return _reverse(trial, rng, position, places)
    if choice < 7:
        return _exchange(facts, trial, position, other)
    if choice < 12 and facts.orders[trial.lots[run.lot].order].lots > 1:
        return _divide(facts, trial, rng, run.lot)
    return _relocate(facts, trial, rng, position, other)


@inner
def _retime(facts: Facts, schedule: Schedule, scratch: Scratch, changed: int) -> float:
    for line in range(len(facts.lines)):
        if changed >> line & 1:
            schedule.clocks[line, 0], schedule.clocks[line, 1] = time_line(
                facts, schedule.sequence, schedule.lots, scratch, line
            )
    return _cost(facts, schedule)


@inner
def _anneal(
    facts: Facts,
    best: Schedule,
    current: Schedule,
    trial: Schedule,
    scratch: Scratch,
    rng: Array,
    heat: float,
    moves: int,
) -> float:
    least, cost = _retime(facts, best, scratch, -1), _retime(facts, current, scratch, -1)
    for _ in range(moves):
        _copy(current, trial)
        changed = _vary(facts, trial, rng, scratch.places)
        found = _retime(facts, trial, scratch, changed)
        if found <= cost + allowance(rng, heat):
            cost = found
            _copy(trial, current)
            if cost < least:
                least = cost
                _copy(trial, best)
    return least


@kernel
def anneal_schedule(
    facts: Facts, schedules: tuple[Schedule, ...], scratch: Scratch, rng: Array, temperature: float, moves: int
) -> float:
    """Goes on from the second of the `schedules`, keeps the best in the first, and gives its cost."""
    best, current, trial = by_reference(schedules[0]), by_reference(schedules[1]), by_reference(schedules[2])
    return _anneal(by_reference(facts), best, current, trial, by_reference(scratch), rng, temperature, moves)
