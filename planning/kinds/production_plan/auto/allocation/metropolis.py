"""The Metropolis walk over a line's allocations. A move changes one or two parts, and is undone if it fails."""

from planning.kinds.production_plan.auto.allocation.estimate import count_placements, misordered, run_cost
from planning.kinds.production_plan.auto.allocation.reels import count_exchanges, count_reel, waiting_time
from planning.kinds.production_plan.auto.allocation.state import NONE, State
from planning.search.kernel import Array, inner, inner_inline, kernel
from planning.search.numba_internals import by_reference
from planning.search.rng import allowance, below

LOOKS = 24
"""Reels that are looked at to find one that makes room."""


@inner_inline
def _cost(state: State, penalty: float) -> float:
    totals = state.totals[0]
    return float(totals.cost + state.rates.wait * totals.waiting + penalty * totals.overflow)


@inner
def _passes(state: State, ceiling: float, penalty: float) -> bool:
    """Whether the move in hand costs no more than the ceiling. If so, its runs' costs and its waiting now stand."""
    totals, added = state.totals[0], 0.0
    waited = totals.waiting
    if totals.kits_changed:
        totals.waiting, totals.kits_changed = waiting_time(state), False
    for index in range(totals.touched):
        run = state.runs[state.touched[index]]
        run.trial_cost, run.trial_misordered = (
            run_cost(state, state.touched[index]),
            misordered(state, state.touched[index]),
        )
        added += run.trial_cost - run.cost + penalty * (run.trial_misordered - run.misordered)
    passed = _cost(state, penalty) + added <= ceiling
    for index in range(totals.touched if passed else 0):
        run = state.runs[state.touched[index]]
        run.cost, run.misordered = run.trial_cost, run.trial_misordered
    totals.waiting = totals.waiting if passed else waited
    return passed


@inner
def _forget_move(state: State) -> None:
    totals = state.totals[0]
    for index in range(totals.touched):
        state.runs[state.touched[index]].touched = False
    totals.touched, totals.kits_changed = 0, False


@inner
def _set_use(state: State, use: int, zone: int, portion: int) -> None:
    """Changes a use whose reel is counted out."""
    own = state.uses[use]
    if own.zone != zone or own.portion != portion:
        reel = state.reels[own.reel]
        of_first = use - (own.reel - reel.first_of_part) * reel.uses
        count_placements(state, of_first, -1)
        own.zone, own.portion = zone, portion
        count_placements(state, of_first, 1)


@inner
def _lift(state: State, index: int) -> None:
    """Counts a reel out, and notes its uses as they are."""
    reel = state.reels[index]
    count_reel(state, index, -1)
    for use in range(reel.first_use, reel.first_use + reel.uses):
        state.saved[use] = state.uses[use]


@inner
def _restore(state: State, index: int) -> None:
    reel = state.reels[index]
    count_reel(state, index, -1)
    for use in range(reel.first_use, reel.first_use + reel.uses):
        _set_use(state, use, state.saved[use].zone, state.saved[use].portion)
        state.uses[use].stays = state.saved[use].stays
    count_reel(state, index, 1)


@inner
def _relocate(state: State, rng: Array, use: int, zone: int, backwards: bool, forwards: bool) -> None:
    """Moves a use to a zone, and with it those before or after it that share its zone."""
    uses, index = state.uses, state.uses[use].reel
    reel, first, last = state.reels[index], use, use
    while backwards and first > reel.first_use and uses[first - 1].zone == uses[use].zone:
        first -= 1
    while forwards and last + 1 < reel.first_use + reel.uses and uses[last + 1].zone == uses[use].zone:
        last += 1
    _lift(state, index)
    for moved in range(first, last + 1):
        _set_use(state, moved, zone, uses[moved].portion)
    uses[first].stays = below(rng, 4) > 0
    if last + 1 < reel.first_use + reel.uses:
        uses[last + 1].stays = below(rng, 4) > 0
    count_reel(state, index, 1)


@inner
def _turn_stay(state: State, use: int) -> None:
    _lift(state, state.uses[use].reel)
    state.uses[use].stays = not state.uses[use].stays
    count_reel(state, state.uses[use].reel, 1)


@inner
def _make_room(state: State, rng: Array, moved: int, set_up: int, zone: int, vacant: int, whole: bool) -> int:
    """Takes an idle reel off a zone, or moves a needed one to the vacant zone. Gives that reel, if it finds one."""
    for _ in range(LOOKS):
        index = below(rng, len(state.reels))
        use = state.held_for[index, set_up]
        if use == NONE or index == moved or state.uses[use].zone != zone:
            continue
        if state.uses[use].set_up != set_up and (vacant == zone or below(rng, 2)):
            _turn_stay(state, use)
            return index
        if vacant != zone and state.width[index, vacant] != NONE:
            _relocate(state, rng, use, vacant, whole, whole)
            return index
    return NONE


@inner
def _redivide(state: State, rng: Array, use: int) -> int:
    """Passes some of a use's placements to another reel of its part, and gives that reel."""
    own, reel = state.uses[use], state.reels[state.uses[use].reel]
    other = reel.first_of_part + below(rng, reel.of_part - 1)
    other += other >= own.reel
    target, zone = use + (other - own.reel) * reel.uses, below(rng, len(state.zones))
    if state.uses[target].portion or state.width[other, zone] == NONE or below(rng, 2):
        zone = state.uses[target].zone
    portion = own.portion if below(rng, 3) == 0 else 1 + below(rng, own.portion)
    _lift(state, own.reel)
    _lift(state, other)
    _set_use(state, use, own.zone, own.portion - portion)
    _set_use(state, target, zone, state.uses[target].portion + portion)
    state.uses[target].stays = True
    count_reel(state, own.reel, 1)
    count_reel(state, other, 1)
    return int(other)


@inner
def _try_move(state: State, rng: Array, allowed: float, penalty: float) -> None:
    use, ceiling, totals = below(rng, len(state.uses)), _cost(state, penalty) + allowed, state.totals[0]
    own, zone, choice, overflow = state.uses[use], below(rng, len(state.zones)), below(rng, 8), totals.overflow
    reel, vacant, other = state.reels[own.reel], own.zone, NONE
    if own.portion == 0:
        return
    if reel.of_part > 1 and (reel.locked or below(rng, 2)):
        other = _redivide(state, rng, use)
    elif reel.locked or state.width[own.reel, zone] == NONE:
        return
    elif zone != vacant:
        _relocate(state, rng, use, zone, choice > 2 or choice == 1, choice > 1)
        if totals.overflow > overflow or below(rng, 2):
            other = _make_room(state, rng, own.reel, own.set_up, zone, vacant, choice > 2)
    elif len(state.set_ups) > 1 or state.rates.load > 0:
        _turn_stay(state, use)
        for set_up in range(own.set_up - 1, -1 if totals.overflow > overflow else own.set_up, -1):
            if state.zones_at[set_up, zone].slots > state.zones[zone].slots:
                other = _make_room(state, rng, own.reel, set_up, zone, zone, False)
                break
    else:
        return
    if not _passes(state, ceiling, penalty):
        _restore(state, own.reel)
        if other != NONE:
            _restore(state, other)
    _forget_move(state)


@inner
def _count_all(state: State, sign: int) -> None:
    if sign > 0:
        count_exchanges(state, 1)
    for index in range(len(state.reels)):
        count_reel(state, index, sign)
    if sign < 0:
        count_exchanges(state, -1)


@inner
def _try_exchange(state: State, rng: Array, allowed: float, penalty: float) -> None:
    """Exchanges a cart that stayed, or the other way round."""
    zone, ceiling = below(rng, len(state.zones)), _cost(state, penalty) + allowed
    at = state.zones_at[below(rng, len(state.set_ups)), zone]
    for attempt in range(2 if state.zones[zone].is_cart else 0):
        _count_all(state, -1)
        at.exchanged = not at.exchanged
        _count_all(state, 1)
        if attempt == 0 and _passes(state, ceiling, penalty):
            break
    _forget_move(state)


@inner
def _settle_stays(state: State, penalty: float) -> None:
    """Lets each reel wait where there is room, the soonest needed first. With one zone and width that is optimal."""
    for use in state.in_order:
        if not state.uses[use].stays or state.totals[0].overflow:
            ceiling = _cost(state, penalty) - (1e-9 if state.uses[use].stays else 0.0)
            _turn_stay(state, use)
            if not _passes(state, ceiling, penalty):
                _restore(state, state.uses[use].reel)
            _forget_move(state)


@kernel
def walk(
    given: State, rng: Array, temperature: float, penalty: float, moves: int, exchanges: int, settle: bool
) -> float:
    """Tries some moves, and some changes of exchanges. Gives the cost, in which a broken rule counts the penalty."""
    state = by_reference(given)
    totals = state.totals[0]
    if not totals.counted:
        totals.counted = True
        _count_all(state, 1)
        for use, own in enumerate(state.uses):
            if own.reel == state.reels[own.reel].first_of_part:
                count_placements(state, use, 1)
        _passes(state, float("inf"), penalty)
        _forget_move(state)
    for _ in range(moves):
        _try_move(state, rng, allowance(rng, temperature), penalty)
    for _ in range(exchanges):
        _try_exchange(state, rng, allowance(rng, temperature), penalty)
    if settle:
        _settle_stays(state, penalty)
    cost = _cost(state, penalty)
    for index, run in enumerate(state.runs):
        cost += run_cost(state, index) + penalty * run.misordered
    return cost
