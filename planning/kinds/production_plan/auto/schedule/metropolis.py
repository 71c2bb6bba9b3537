"""The Metropolis walk over schedules."""

import math
from enum import IntEnum

from planning.kinds.production_plan.auto.schedule import moves, screen
from planning.kinds.production_plan.auto.schedule.clock import costs, time_line
from planning.kinds.production_plan.auto.schedule.estimated_loads import estimate_loads
from planning.kinds.production_plan.auto.schedule.state import NONE, TRIALS, State
from planning.kinds.production_plan.auto.schedule.true_loads import count_loads
from planning.search.kernel import Array, inner, inner_inline, kernel
from planning.search.numba_internals import by_reference
from planning.search.rng import allowance, below

CLIMB = 0.5
"""In temperatures: how much worse a move must be to count as a climb."""


class Move(IntEnum):
    REORDER = 0
    REVERSE = 1
    TRANSFER = 2
    DIVIDE = 3
    REGROUP = 4
    CHOOSE_CARTS = 5
    APPROACH = 6


@inner
def _work_out(state: State, row: int, line: int) -> None:
    if state.is_built and (row == line or state.tables.lines[line].has_loads):
        count_loads(state, row, line)
    elif state.tables.lines[line].has_loads:
        estimate_loads(state, row, line)
    time_line(state, row, line)
    for position in range(state.schedule.totals[line].runs if row == line else 0):
        where = state.schedule.where[state.schedule.runs[line, position].side]
        where.line, where.position = line, position


@inner
def _guide(state: State, longest: float, softness: float) -> float:
    """The cost that the walk follows. Its makespan is a soft maximum, so that every line that is nearly last counts."""
    cost, overtime, _, weights = costs(state)
    cost += state.tables.overtime_rate * overtime
    if state.tables.makespan_rate > 0:
        cost += state.tables.makespan_rate * (longest + softness * math.log(max(weights, 1e-300)))
    return cost


@inner
def _settle(state: State, softness: float) -> tuple[float, float]:
    """Keeps the schedule if it is the best so far. Gives its makespan and its guiding cost."""
    schedule, lines = state.schedule, len(state.tables.lines)
    schedule.changed.fill(NONE)
    cost, overtime, longest, _ = costs(state)
    cost += state.tables.makespan_rate * longest
    if overtime < schedule.best[0] or (overtime == schedule.best[0] and cost < schedule.best[1]):
        schedule.best[0], schedule.best[1] = overtime, cost
        for line in range(lines):
            schedule.best_lengths[line] = schedule.totals[line].runs
            for position in range(schedule.totals[line].runs):
                schedule.best_runs[line, position] = schedule.runs[line, position]
    for line in range(lines if state.tables.makespan_rate > 0 else 0):
        schedule.totals[line].end_weight = math.exp((schedule.totals[line].end - longest) / softness)
    return longest, _guide(state, longest, softness)


@inner_inline
def _any_run(state: State, rng: Array) -> tuple[int, int]:
    totals, lines, count = state.schedule.totals, len(state.tables.lines), 0
    for line in range(lines):
        count += totals[line].runs
    line, position = 0, below(rng, count)
    while position >= totals[line].runs:
        line, position = line + 1, position - totals[line].runs
    return line, position


@inner_inline
def _propose(state: State, rng: Array, move: int, allowed: float) -> bool:
    line, position = _any_run(state, rng)
    own = state.tables.lines[line]
    if move == Move.REGROUP:
        return bool(own.shares_set_ups and moves.regroup(state, rng, line, position))
    if move == Move.CHOOSE_CARTS:
        return bool(own.carts > 0 and moves.choose_carts(state, rng, line, position))
    if position < own.frozen:
        return False
    if move == Move.REORDER:
        return moves.reorder(state, rng, line, position, allowed)
    if move == Move.APPROACH:
        return moves.approach(state, rng, line, position, allowed)
    if move == Move.REVERSE:
        return moves.reverse(state, rng, line, position)
    if move == Move.DIVIDE and state.tables.sides[state.schedule.runs[line, position].side].may_split:
        return moves.divide(state, rng, line, position)
    return moves.transfer(state, rng, line, position)


@inner_inline
def _adopt(state: State) -> None:
    schedule, lines = state.schedule, len(state.tables.lines)
    for trial in range(TRIALS):
        line = schedule.changed[trial]
        if line != NONE:
            schedule.totals[line].runs = schedule.totals[lines + trial].runs
            for position in range(schedule.totals[line].runs):
                schedule.runs[line, position] = schedule.runs[lines + trial, position]
            _work_out(state, line, line)


@kernel
def walk(given: State, rng: Array, mix: Array, temperature: float, softness: float, count: int) -> int:
    """Works out every line, and then tries `count` moves. Gives how many of them were climbs."""
    state, climbs = by_reference(given), 0
    schedule, lines = state.schedule, len(state.tables.lines)
    for line in range(lines):
        _work_out(state, line, line)
    longest, current = _settle(state, softness)
    for _ in range(count):
        allowed = allowance(rng, temperature)
        schedule.changed[0] = schedule.changed[1] = NONE
        schedule.screen[0].is_asked = False
        if not _propose(state, rng, mix[below(rng, len(mix))], allowed):
            continue
        for trial in range(TRIALS):
            if schedule.changed[trial] != NONE:
                _work_out(state, lines + trial, schedule.changed[trial])
                if state.tables.makespan_rate > 0:
                    total = schedule.totals[lines + trial]
                    total.end_weight = math.exp((total.end - longest) / softness)
        added = _guide(state, longest, softness) - current
        if added <= allowed:
            climbs += added > CLIMB * temperature
            screen.learn(state)
            _adopt(state)
            longest, current = _settle(state, softness)
    return climbs
