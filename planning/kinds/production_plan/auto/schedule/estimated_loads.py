"""A line's changeovers before its reels have slots: keep-needed-soonest over the line's whole width.

With one bank and equal widths that count is exact. What carts and shared set-ups change is estimated.
"""

import math

from planning.kinds.changeover.loads.keep_needed_soonest import (
    CHANGED,
    Classes,
    Prefixes,
    Sets,
    advance,
    copy_state,
    measure,
    same_state,
)
from planning.kinds.production_plan.auto.schedule.state import State
from planning.search.kernel import Array, inner, inner_inline
from planning.search.numba_internals import popcount

FADING = 0.7
"""How much of a set-up's say in where the reels stand lasts through the next."""
CART_FILL = 0.8
"""The share of an exchanged cart that can go to newly needed reels."""


@inner_inline
def _unite(classes: Classes, sets: Sets, union: int, one: int, other: int) -> bool:
    """Makes a set the union of two, unless that is too wide for the line."""
    width = 0
    for kind in range(len(classes.width)):
        for word in range(classes.words[kind], classes.words[kind + 1]):
            width += classes.width[kind] * popcount(sets.bits[one, word] | sets.bits[other, word])
    if width <= classes.capacity:
        for word in range(len(sets.unmatched)):
            sets.bits[union, word] = sets.bits[one, word] | sets.bits[other, word]
    return width <= classes.capacity


@inner_inline
def _is_unchanged(runs: Array, first: int, count: int, shares: bool) -> bool:
    """Whether the set-up that begins at a position has the runs that it had before the move."""
    run, end = runs[first], first + runs[first].peers
    if run.origin == CHANGED or not shares:
        return bool(run.origin != CHANGED)
    if end > count or (end < count and runs[end].label == run.label):
        return False
    while first < end and runs[first].label == run.label and runs[first].origin == run.origin:
        first += 1
    return bool(first == end)


@inner_inline
def _gather(state: State, classes: Classes, sets: Sets, row: int, line: int, first: int, step: int) -> tuple[int, int]:
    """Gives the parts of the set-up that begins at a position, and the position after its last run."""
    runs, sides, on_line = state.schedule.runs[row], state.tables.sides, state.tables.on_line[line]
    first_set, lines = line * (state.part_sets.products + 1), len(state.tables.lines)
    union = lines * (state.part_sets.products + 1) + row * len(runs) + step - 1
    parts, end = first_set + sides[runs[first].side].product, first + 1
    if state.tables.lines[line].shares_set_ups and not on_line[runs[first].side].verbatim:
        while end < state.schedule.totals[row].runs and runs[end].label == runs[first].label:
            side = runs[end].side
            if on_line[side].verbatim or not _unite(classes, sets, union, parts, first_set + sides[side].product):
                break
            parts, end = union, end + 1
        if parts == union:
            measure(classes, sets, union)
    return parts, end


@inner_inline
def _share_out(state: State, row: int, line: int, first: int, end: int) -> float:
    """Runs have a say in their set-up by what they stand to lose from a poor one. Gives that for all of them."""
    runs, sides, on_line = state.schedule.runs[row], state.tables.sides, state.tables.on_line[line]
    at_stake = 0.0
    for position in range(first, end):
        at_stake += runs[position].panels * on_line[runs[position].side].slowing
    while first < end and at_stake > 0:
        own, alike = 0.0, first
        while alike < end and sides[runs[alike].side].product == sides[runs[first].side].product:
            own, alike = own + runs[alike].panels * on_line[runs[alike].side].slowing, alike + 1
        for position in range(first, alike):
            state.schedule.changeovers[position].foreign = 1 - own / at_stake
        first = alike
    return at_stake


@inner
def _kit(state: State, line: int, position: int, parts: float, width: float) -> float:
    """Moves a set-up's loads to its carts, as far as they hold them. Gives the share of the line that stays."""
    changeover, carts = state.schedule.changeovers[position], state.tables.carts[line]
    slots, single = 0.0, state.part_sets.single_share[line]
    for cart in range(state.tables.lines[line].carts):
        slots += carts[cart].slots * (changeover.carts >> cart & 1)
    exchanged = min(1.0, slots / max(1, state.part_sets.capacity[line]))
    new = min(changeover.loads * (1 - single / 2), CART_FILL * slots * parts / max(width, 1.0))
    again = (parts - changeover.loads) * exchanged * math.sqrt(exchanged)
    changeover.loads += again * single - new
    for cart in range(state.tables.lines[line].carts):
        state.schedule.kits[position, cart] = (new + again * (1 - single)) * carts[cart].slots / slots
    return float(1 - exchanged)


@inner
def _weigh(state: State, row: int, line: int, first: int, end: int, parts: int, before: float) -> float:
    """Adds what a set-up owes to its carts, and to reels that stand where others wanted them.

    `before` is what earlier set-ups had at stake. Gives the same for the next set-up.
    """
    changeover, own, count = state.schedule.changeovers[first], state.tables.lines[line], state.part_sets.parts[parts]
    at_stake, kept = _share_out(state, row, line, first, end), count - changeover.loads
    if changeover.carts:
        kept *= _kit(state, line, first, count, float(state.part_sets.width[parts]))
    runs, sides = state.schedule.runs[row], state.tables.sides
    repeats = first > 0 and end == first + 1 and sides[runs[first].side].product == sides[runs[first - 1].side].product
    if at_stake > 0 and kept > 0 and not (repeats and own.stop_time == 0):
        each = (2 * at_stake * before / (at_stake + before) if before > 0 else at_stake) / count
        changeover.delay = kept * each * own.feeder_time / (each + own.feeder_time)  # the worst placed are moved
        if changeover.loads == 0 and not changeover.carts:
            # Without a stop every reel stays. After another set-up, that is no different from sharing it.
            changeover.delay = min(kept * each if before == 0 else math.inf, own.stop_time + changeover.delay)
    return max(at_stake, FADING * before)


@inner
def estimate_loads(state: State, row: int, line: int) -> None:
    """Fills in a row's changeovers. A trial copies the line's own wherever it has fallen into step with it."""
    held, own, kinds = state.part_sets, state.tables.lines[line], state.part_sets.classes[line]
    runs, count, changeovers = state.schedule.runs[row], state.schedule.totals[row].runs, state.schedule.changeovers
    words, on_line = held.words[line, : kinds + 1], state.tables.on_line[line]
    classes = Classes(words, held.class_width[line, :kinds], held.class_cost[line, :kinds], held.capacity[line], 0.0)
    sets = Sets(held.bits, held.width, held.parts, held.unmatched)
    known = Prefixes(held.setup[line], held.loads[line], held.idle[line], held.ages[line], held.owed[line])
    trial = Prefixes(held.setup[row], held.loads[row], held.idle[row], held.ages[row], held.owed[row])
    trial.setup[0] = known.setup[0]
    first, step, place, in_line, in_step, at_stake = 0, 0, 0, 1, True, 0.0
    while first < count:
        run, before, step = runs[first], place, step + 1
        if row != line and _is_unchanged(runs, first, count, own.shares_set_ups):
            place, parts, end = run.origin, int(known.setup[run.origin]), first + run.peers
        else:
            place = CHANGED
            parts, end = _gather(state, classes, sets, row, line, first, step)
        trial.setup[step] = parts
        in_line = 0 if place == CHANGED else in_line + 1 if place == before + 1 else 1
        if not in_step or place != before + 1:
            if in_step:
                copy_state(trial, step - 1, known, before)
            trial.cost[step - 1] = 0.0
            advance(classes, sets, trial, step)
            run.loads, in_step = trial.cost[step], in_line >= trial.ages[step] and same_state(trial, step, known, place)
        carts = on_line[run.side].carts if on_line[run.side].verbatim else run.carts
        for position in range(first, end):
            changeover, member = changeovers[position], runs[position]
            changeover.loads, changeover.delay, changeover.foreign, changeover.carts = 0.0, 0.0, 0.0, 0
            if row == line:
                member.loads, member.carts = run.loads, carts
                member.label, member.origin, member.peers = step, step, end - first
        changeovers[first].loads, changeovers[first].carts = run.loads, carts
        if end > first + 1 or carts or on_line[run.side].slowing > 0:
            at_stake = _weigh(state, row, line, first, end, parts, at_stake)
        first = end
