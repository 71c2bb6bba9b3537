"""A line's changeovers once every run has its feeders, slot by slot.

A reel stays on its cart until its slots, or the reel itself, are needed elsewhere. A cart is kitted with all that it
will need before its next exchange, as far as that has room. Both are decided in hindsight, when the feeder is needed.
"""

from planning.kinds.production_plan.auto.schedule.state import NONE, Feeders, State
from planning.search.kernel import Array, inner, inner_inline

NEVER = -2
IN_SPARE = -1
"""When the spare carts' slots were last used: just before the carts came off."""


@inner_inline
def _reel_for(feeders: Feeders, line: int, part: int, place: int) -> int:
    """The part's reel that was last at a place, or else the one that has been idle the longest."""
    found = feeders.first_reel[line, part]
    for reel in range(found, feeders.first_reel[line, part + 1]):
        if feeders.reels[reel].place == place:
            return reel
        if feeders.reels[reel].used < feeders.reels[found].used:
            found = reel
    return int(found)


@inner_inline
def _last_used(slots: Array, first: int, width: int) -> int:
    latest = slots[first].used
    for slot in range(first + 1, first + width):
        latest = max(latest, slots[slot].used)
    return int(latest)


@inner
def _begin(feeders: Feeders, line: int) -> None:
    slots, reels, at_first = feeders.slots, feeders.reels, feeders.at_first[line]
    for reel in reels:
        reel.place, reel.used = NONE, NEVER
    for turn in feeders.turns:
        turn.face = turn.arrived = turn.left = 0
    for slot in range(slots.shape[1]):
        slots[0, slot], slots[1, slot] = at_first[0, slot], at_first[1, slot]
        if slots[0, slot].part != NONE:
            reel = reels[_reel_for(feeders, line, slots[0, slot].part, 2 * slot)]
            reel.place, reel.used = 2 * slot, 0


@inner
def _clashes(feeders: Feeders, line: int, first: int, end: int, set_up: int) -> bool:
    """Whether a set-up already uses the slots or the reel of one of some feeders in another way."""
    for index in range(first, end):
        feeder = feeders.needed[index]
        face = feeders.turns[feeder.cart].face
        slots = feeders.slots[face]
        if slots[feeder.slot].used == set_up and slots[feeder.slot].part == feeder.part:
            continue
        if _last_used(slots, feeder.slot, feeder.width) == set_up:
            return True
        spoken_for = 1
        for reel in range(feeders.first_reel[line, feeder.part], feeders.first_reel[line, feeder.part + 1]):
            spoken_for += feeders.reels[reel].used == set_up
        reels = feeders.first_reel[line, feeder.part + 1] - feeders.first_reel[line, feeder.part]
        for earlier in range(first, index if reels > 1 else first):
            other = feeders.needed[earlier]
            held = feeders.slots[feeders.turns[other.cart].face, other.slot]
            spoken_for += other.part == feeder.part and (held.used != set_up or held.part != other.part)
        if spoken_for > reels:
            return True
    return False


@inner_inline
def _supply(state: State, line: int, index: int, set_up: int, position: int) -> int:
    """Counts what it takes to have a feeder in a set-up. Gives the set-up from which its cart holds it."""
    feeders = state.feeders
    feeder = feeders.needed[index]
    turn = feeders.turns[feeder.cart]
    slots, place = feeders.slots[turn.face], 2 * feeder.slot + turn.face
    reel, used = (
        feeders.reels[_reel_for(feeders, line, feeder.part, place)],
        _last_used(slots, feeder.slot, feeder.width),
    )
    there = slots[feeder.slot].part == feeder.part and slots[feeder.slot].used == used
    kittable = reel.used < (turn.left if feeders.single[feeder.part] else turn.arrived)
    fresh = turn.arrived > 0 and used < turn.arrived and kittable
    if there and (reel.place == place or (used == set_up - 1 and turn.arrived < set_up and reel.used < set_up)):
        since = used + 1
    elif fresh:
        since = turn.arrived
        if not there or used != turn.left - 1:
            state.schedule.kits[turn.position, feeder.cart] += 1
    else:
        since = set_up
        state.schedule.changeovers[position].loads += 1
    for slot in range(feeder.slot, feeder.slot + feeder.width):
        slots[slot].part, slots[slot].used = NONE, set_up
    slots[feeder.slot].part, reel.place, reel.used = feeder.part, place, set_up
    return int(since)


@inner
def _exchange(state: State, carts: int, set_up: int, position: int) -> None:
    state.schedule.changeovers[position].carts = carts
    for cart in range(len(state.feeders.turns) - 1):
        if carts >> cart & 1:
            turn = state.feeders.turns[cart]
            turn.face, turn.left, turn.arrived, turn.position = 1 - turn.face, turn.arrived, set_up, position
            state.schedule.kits[position, cart] = 0


@inner
def _clear_the_rest(feeders: Feeders, line: int, set_up: int) -> None:
    """A run that is frozen with its programs has no other feeders beside it."""
    for index, cart in enumerate(feeders.cart_of[line]):
        slot = feeders.slots[feeders.turns[cart].face, index]
        if slot.used != set_up:
            slot.part, slot.used = NONE, set_up


@inner
def count_loads(state: State, row: int, line: int) -> None:
    """Fills in a row's changeovers."""
    feeders, runs, held_from = state.feeders, state.schedule.runs[row], state.feeders.held_from[line]
    _begin(feeders, line)
    set_up = first = label = supplied = 0
    closed = True
    for position in range(state.schedule.totals[row].runs):
        run, changeover = runs[position], state.schedule.changeovers[position]
        own = state.tables.on_line[line, run.side]
        changeover.loads, changeover.carts = 0.0, 0
        if (
            closed
            or own.verbatim
            or run.label != label
            or _clashes(feeders, line, own.first_feeder, own.end_feeder, set_up)
        ):
            set_up, first, label = set_up + 1, position, run.label
            _exchange(state, own.carts if own.verbatim else run.carts, set_up, position)
        for index in range(own.first_feeder, own.end_feeder):
            held_from[supplied] = _supply(state, line, index, set_up, first)
            supplied += 1
        closed = own.verbatim
        if closed:
            _clear_the_rest(feeders, line, set_up)
        if row == line:
            run.label, run.carts = set_up, state.schedule.changeovers[first].carts
