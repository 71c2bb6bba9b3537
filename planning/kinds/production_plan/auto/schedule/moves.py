"""The moves. Each writes a trial for every line that it changes, and says whether the trials are legal."""

import numpy as np

from planning.kinds.changeover.loads.keep_needed_soonest import CHANGED
from planning.kinds.production_plan.auto.schedule.clock import cost_of_swap
from planning.kinds.production_plan.auto.schedule.screen import Block, passes, variety_added
from planning.kinds.production_plan.auto.schedule.state import NONE, State
from planning.search.kernel import Array, inner, inner_inline
from planning.search.numba_internals import popcount
from planning.search.rng import below, uniform

NEW_LABEL = 2**30
IDLE_ONE_IN = 8
"""Of the moves that are known to change no cost, which are most among orders that are well on time."""


@inner_inline
def _bit_length(number: int) -> int:
    for shift in (1, 2, 4, 8):
        number |= number >> shift
    return int(popcount(np.uint64(number)))


@inner_inline
def _length(rng: Array, most: int) -> int:
    """From 1 to `most`, with each order of magnitude about as likely."""
    return 1 + below(rng, min(most, 1 << below(rng, _bit_length(most) + 1)))


@inner_inline
def _block_length(rng: Array, most: int) -> int:
    return 1 if below(rng, 2) else _length(rng, most)


@inner_inline
def _turns(state: State, rng: Array) -> bool:
    """Whether a block is put in backwards. That changes no loads within it, but upsets dates."""
    return below(rng, 8 if state.tables.has_dates else 2) == 0


@inner_inline
def _set_up_around(runs: Array, count: int, position: int) -> tuple[int, int]:
    first, end = position, position + 1
    while first > 0 and runs[first - 1].label == runs[position].label:
        first -= 1
    while end < count and runs[end].label == runs[position].label:
        end += 1
    return first, end


@inner
def _block_at(state: State, rng: Array, line: int, position: int) -> tuple[int, int]:
    """Some runs in a row that are not frozen. Often they are a whole set-up."""
    own, count = state.tables.lines[line], state.schedule.totals[line].runs
    if own.shares_set_ups and below(rng, 5) == 0:
        first, end = _set_up_around(state.schedule.runs[line], count, position)
        return max(first, own.frozen), end
    return position, position + _block_length(rng, count - position)


@inner
def _copy(state: State, line: int, first: int, end: int, row: int, at: int, backwards: bool) -> int:
    """Gives the position after the copy."""
    source, target = state.schedule.runs[line], state.schedule.runs[row]
    for offset in range(end - first):
        target[at + offset] = source[end - 1 - offset if backwards else first + offset]
    return at + end - first


@inner
def _open_trial(state: State, trial: int, line: int, runs: int) -> int:
    """Starts a trial with a line's first runs, and gives its row."""
    row = len(state.tables.lines) + trial
    state.schedule.changed[trial], state.schedule.totals[row].runs = line, state.schedule.totals[line].runs
    _copy(state, line, 0, runs, row, 0, False)
    return row


@inner
def _relabel(state: State, rng: Array, row: int, first: int, end: int) -> None:
    """Lets some runs join the set-up before or after them, or have one of their own."""
    runs, choice = state.schedule.runs[row], below(rng, 5)
    neighbour = first - 1 if choice < 2 else end if choice < 4 else NONE
    for position in range(first, end):
        if 0 <= neighbour < state.schedule.totals[row].runs:
            runs[position].label, runs[position].carts = runs[neighbour].label, runs[neighbour].carts
        else:
            runs[position].label = NEW_LABEL + first


@inner
def _mend(state: State, row: int) -> bool:
    """A top that has come before its bottom changes places with it. False if a side is on the line twice."""
    runs, marks, legal = state.schedule.runs[row], state.schedule.marks[0], True
    count = state.schedule.totals[row].runs if state.tables.needs_mending else 0
    for position in range(count):
        run = runs[position]
        side, legal = state.tables.sides[run.side], legal and marks[run.side] == 0
        marks[run.side] = position + 1
        if not side.is_last and marks[side.other]:
            top = runs[marks[side.other] - 1]
            run.side, top.side, run.quantity, top.quantity = top.side, run.side, top.quantity, run.quantity
            run.panels, top.panels, run.origin, top.origin = top.panels, run.panels, CHANGED, CHANGED
    for position in range(count):
        marks[runs[position].side] = 0
    return legal


@inner
def _move_along(state: State, rng: Array, block: Block, gap: int, may_swap: bool, allowed: float) -> bool:
    """Moves a block to a gap on its own line. Now and then the runs that it passes last take its place."""
    line, begin, end = block
    own, count, later = state.tables.lines[line], state.schedule.totals[line].runs, gap > end
    if begin <= gap <= end or gap < own.frozen:
        return False
    passed = gap - end if later else begin - gap
    other = _block_length(rng, passed) if may_swap and below(rng, 3) == 0 else passed
    cuts = (begin, end, gap - other, gap) if later else (gap, gap + other, begin, end)
    if own.is_pairwise and state.schedule.totals[line].overtime == 0:
        added = cost_of_swap(state, line, cuts, allowed)
        if added > allowed or (added == 0 and below(rng, IDLE_ONE_IN)):
            return False
    backwards = own.has_loads and may_swap and _turns(state, rng)
    back = (line, gap, gap) if other == passed else (line, gap - other, gap) if later else (line, gap, gap + other)
    if not passes(state, rng, variety_added(state, block, back, False) + variety_added(state, back, block, backwards)):
        return False
    row = _open_trial(state, 0, line, cuts[0])
    middle = _copy(state, line, cuts[2], cuts[3], row, cuts[0], backwards and not later)
    second = _copy(state, line, cuts[1], cuts[2], row, middle, False)
    _copy(state, line, cuts[0], cuts[1], row, second, backwards and later)
    _copy(state, line, cuts[3], count, row, cuts[3], False)
    if own.shares_set_ups and below(rng, 4):
        if later or other < passed:
            _relabel(state, rng, row, second, cuts[3])
        if not later or other < passed:
            _relabel(state, rng, row, cuts[0], middle)
    return _mend(state, row)


@inner
def reorder(state: State, rng: Array, line: int, position: int, allowed: float) -> bool:
    begin, end = _block_at(state, rng, line, position)
    later = below(rng, 2) == 0
    room = max(1, state.schedule.totals[line].runs - end if later else begin - state.tables.lines[line].frozen)
    passed = _length(rng, room) if below(rng, 2) else 1 + below(rng, room)
    gap = min(end + passed, state.schedule.totals[line].runs) if later else begin - passed
    return _move_along(state, rng, (line, begin, end), gap, True, allowed)


@inner
def _reverse(state: State, rng: Array, block: Block) -> bool:
    line, first, end = block
    if end - first < 2 or first < state.tables.lines[line].frozen:
        return False
    if not passes(state, rng, variety_added(state, block, block, True)):
        return False
    row = _open_trial(state, 0, line, state.schedule.totals[line].runs)
    _copy(state, line, first, end, row, first, True)
    return _mend(state, row)


@inner
def reverse(state: State, rng: Array, line: int, position: int) -> bool:
    end = position + _length(rng, state.schedule.totals[line].runs - position)
    return _reverse(state, rng, (line, position, end))


@inner
def _mark_leaving(state: State, trial: int, line: int, first: int, end: int, mark: int) -> None:
    """An order's sides leave a line together."""
    for position in range(first, end):
        side = state.schedule.runs[line, position].side
        state.schedule.marks[trial, side] = mark
        if state.tables.sides[side].other != NONE:
            state.schedule.marks[trial, state.tables.sides[side].other] = mark


@inner
def _take_in(state: State, rng: Array, trial: int, line: int, at: int, source: int, backwards: bool) -> bool:
    """Writes a line without the runs that leave it, and with those that leave another at one position."""
    schedule, own, row = state.schedule, state.tables.lines[line], _open_trial(state, trial, line, 0)
    old, new, leaving, arriving = (
        schedule.runs[line],
        schedule.runs[row],
        schedule.marks[trial],
        schedule.marks[1 - trial],
    )
    count = first = end = 0
    others = schedule.totals[source].runs
    for position in range(schedule.totals[line].runs + 1):
        if position == at:
            first = count
            for offset in range(others):
                index = others - 1 - offset if backwards else offset
                run = schedule.runs[source, index]
                if arriving[run.side]:
                    if index < state.tables.lines[source].frozen or not state.tables.on_line[line, run.side].allowed:
                        return False
                    new[count] = run
                    new[count].label, new[count].origin = -run.label, CHANGED
                    new[count].carts &= (1 << own.carts) - 1
                    count += 1
            end = count
        if position < schedule.totals[line].runs and not leaving[old[position].side]:
            new[count] = old[position]
            count += 1
    schedule.totals[row].runs = count
    if own.shares_set_ups and below(rng, 4):
        _relabel(state, rng, row, first, end)
    return True


@inner_inline
def _other_line(state: State, rng: Array, line: int) -> int:
    other = below(rng, len(state.tables.lines) - 1)
    return other + (other >= line)


@inner
def _position_like(state: State, rng: Array, line: int, source: int, position: int) -> int:
    """Where a run of another line may go in: anywhere, or at about the time at which it runs now."""
    frozen, count, times = state.tables.lines[line].frozen, state.schedule.totals[line].runs, state.schedule.times
    if not state.tables.has_dates or below(rng, 2):
        return int(frozen + below(rng, count - frozen + 1))
    at = frozen
    while at < count and times[line, at].end < times[source, position].start:
        at += 1
    return int(min(count, at + below(rng, 2)))


@inner
def _move_across(state: State, rng: Array, block: Block, other: int, at: int, turned: bool) -> bool:
    """Moves a block to another line, often in return for a block from there, or swaps the lines' tails."""
    line, first, end = block
    back_end, choice, back_turned = at, below(rng, 16), _turns(state, rng)
    if choice == 0:
        end, back_end = state.schedule.totals[line].runs, state.schedule.totals[other].runs
    elif choice < 5:
        back_end = min(at + end - first, state.schedule.totals[other].runs)
    elif choice < 11 and at < state.schedule.totals[other].runs:
        at, back_end = _block_at(state, rng, other, at)
    block, back = (line, first, end), (other, at, back_end)
    variety = variety_added(state, block, back, back_turned) + variety_added(state, back, block, turned)
    if at < state.tables.lines[other].frozen or not passes(state, rng, variety):
        return False
    _mark_leaving(state, 0, line, first, end, 1)
    _mark_leaving(state, 1, other, at, back_end, 1)
    legal = _take_in(state, rng, 0, line, first, other, back_turned) and _take_in(
        state, rng, 1, other, at, line, turned
    )
    _mark_leaving(state, 0, line, first, end, 0)
    _mark_leaving(state, 1, other, at, back_end, 0)
    return legal and _mend(state, len(state.tables.lines)) and _mend(state, len(state.tables.lines) + 1)


@inner
def transfer(state: State, rng: Array, line: int, position: int) -> bool:
    other = _other_line(state, rng, line)
    first, end = _block_at(state, rng, line, position)
    at = _position_like(state, rng, other, line, position)
    return _move_across(state, rng, (line, first, end), other, at, _turns(state, rng))


@inner_inline
def _one_near(state: State, rng: Array, near: Array, line: int, position: int) -> tuple[int, int]:
    """The line and position of one of a run's near sides, the nearer the likelier."""
    side = near[state.schedule.runs[line, position].side, below(rng, 1 + below(rng, near.shape[1]))]
    where = state.schedule.where[side]
    return where.line, min(where.position, state.schedule.totals[where.line].runs - 1)  # a split side may have left


@inner
def approach(state: State, rng: Array, line: int, position: int, allowed: float) -> bool:
    """Puts a run after one from which the changeover is short. The runs that go with it often leave a short one too."""
    other, before = _one_near(state, rng, state.near.before, line, position)
    count, gap = state.schedule.totals[line].runs, before + 1
    end = position + _block_length(rng, count - position)
    if position > 0 and below(rng, 2):
        successor_line, successor = _one_near(state, rng, state.near.after, line, position - 1)
        end = successor if successor_line == line and successor > position else end
    if other != line:
        return _move_across(state, rng, (line, position, end), other, gap, False)
    if gap < position and state.tables.lines[line].has_loads and _turns(state, rng):
        return _reverse(state, rng, (line, gap, position + 1))
    return _move_along(state, rng, (line, position, end), gap, False, allowed)


@inner
def _position_of(state: State, row: int, side: int) -> int:
    for position in range(state.schedule.totals[row].runs):
        if state.schedule.runs[row, position].side == side:
            return position
    return NONE


@inner
def _quantity_of(state: State, line: int, side: int) -> int:
    position = _position_of(state, line, side)
    return 0 if position == NONE else int(state.schedule.runs[line, position].quantity)


@inner
def _add_boards(state: State, rng: Array, row: int, line: int, side: int, boards: int, at: int) -> bool:
    """Changes a trial's quantity of a side. A run that is new goes in at a position, and an empty one goes."""
    runs, total, position = state.schedule.runs[row], state.schedule.totals[row], _position_of(state, row, side)
    if not state.tables.on_line[line, side].allowed or 0 <= position < state.tables.lines[line].frozen:
        return False
    if position == NONE:
        for later in range(total.runs, at, -1):
            runs[later] = runs[later - 1]
        position, total.runs = at, total.runs + 1
        runs[at].side, runs[at].quantity, runs[at].origin, runs[at].carts = side, 0, CHANGED, 0
        _relabel(state, rng, row, at, at + 1)
    runs[position].quantity += boards
    runs[position].panels = (runs[position].quantity - 1) // state.tables.sides[side].copies + 1
    if runs[position].quantity == 0:
        total.runs = _copy(state, row, position + 1, total.runs, row, position, False)
    return True


@inner
def divide(state: State, rng: Array, line: int, position: int) -> bool:
    """Moves some boards of a split order to another line. Those whose bottom is done move with their top alone."""
    last, other = state.schedule.runs[line, position].side, _other_line(state, rng, line)
    last = last if state.tables.sides[last].is_last else state.tables.sides[last].other
    bottom, copies = state.tables.sides[last].other, state.tables.sides[last].copies
    bottoms, tops = _quantity_of(state, line, bottom), _quantity_of(state, line, last)
    both = bottoms > 0 and (bottoms == tops or below(rng, 2) == 0)
    most, choice = bottoms if both else tops - bottoms, below(rng, 8)
    boards = min(most, copies * _length(rng, (most - 1) // copies + 1))
    if choice < 3:
        boards = most if choice == 0 else (most - 1) % copies + 1 if choice == 1 else 1 + int(uniform(rng) * most)
    at = _position_like(state, rng, other, line, position)
    source = _open_trial(state, 0, line, state.schedule.totals[line].runs)
    target = _open_trial(state, 1, other, state.schedule.totals[other].runs)
    for turn in range(1 + both):
        side = bottom if turn else last
        if not _add_boards(state, rng, source, line, side, -boards, at):
            return False
        if not _add_boards(state, rng, target, other, side, boards, at):
            return False
    return _mend(state, target)


@inner
def regroup(state: State, rng: Array, line: int, position: int) -> bool:
    """Joins two set-ups, parts one, or moves the border between two."""
    count = state.schedule.totals[line].runs
    row = _open_trial(state, 0, line, count)
    first, end = _set_up_around(state.schedule.runs[row], count, position)
    choice = below(rng, 3)
    _relabel(state, rng, row, position if choice == 0 else first, position + 1 if choice == 1 else end)
    return True


@inner
def choose_carts(state: State, rng: Array, line: int, position: int) -> bool:
    """Changes which carts are exchanged before a set-up."""
    count, carts = state.schedule.totals[line].runs, state.tables.lines[line].carts
    runs = state.schedule.runs[_open_trial(state, 0, line, count)]
    first, end = _set_up_around(runs, count, position)
    chosen, choice = runs[position].carts ^ 1 << below(rng, carts), below(rng, 8)
    if choice < 3:
        chosen = 0 if choice == 0 else (1 << carts) - 1 if choice == 1 else runs[below(rng, count)].carts
    if chosen == runs[position].carts:
        return False
    for member in range(first, end):
        runs[member].carts = chosen
    return True
