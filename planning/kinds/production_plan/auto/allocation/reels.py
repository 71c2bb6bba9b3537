"""What a reel's uses cost in loads, kitting and slots, and how long the line waits for its carts."""

from planning.kinds.production_plan.auto.allocation.state import NONE, State
from planning.search.kernel import inner, inner_inline

NEVER = -2


@inner_inline
def _hold(state: State, use: int, set_up: int, sign: int) -> None:
    own, totals = state.uses[use], state.totals[0]
    at, room = state.zones_at[set_up, own.zone], state.zones[own.zone].slots
    totals.overflow -= max(0, at.slots - room)
    at.slots += sign * state.width[own.reel, own.zone]
    totals.overflow += max(0, at.slots - room)
    state.held_for[own.reel, set_up] = use if sign > 0 else NONE


@inner_inline
def _load(state: State, set_up: int, sign: int) -> float:
    """Gives the change in cost, with the stop if this is the set-up's only reason for one."""
    own = state.set_ups[set_up]
    stopped = own.loads > 0
    own.loads += sign
    return float(sign * state.rates.load + state.rates.stop * (int(own.loads > 0) - int(stopped)))


@inner
def count_reel(state: State, index: int, sign: int) -> None:
    """Adds a reel's loads and slots to the totals, or takes them out."""
    reel, rates, totals = state.reels[index], state.rates, state.totals[0]
    last, last_zone, last_face = NEVER if reel.loaded == NONE else -1, reel.loaded, 0
    for use in range(reel.first_use, reel.first_use + reel.uses):
        own = state.uses[use]
        if own.portion == 0:
            continue
        totals.cost += sign * state.price[index, own.zone]
        at, since = state.zones_at[own.set_up, own.zone], own.set_up
        in_spare = last < 0 and at.face == 1 and reel.in_spare == own.zone and not (reel.single and last == -1)
        kittable = at.arrived >= 0 and last < (at.left if reel.single else at.arrived)
        if reel.locked:
            pass
        elif own.stays and (in_spare or (last_zone == own.zone and last_face == at.face)):
            since = max(0, last + 1)
            totals.cost += sign * own.misplaced * rates.load / (own.misplaced + rates.load + 1e-9)
        elif kittable and (own.stays or at.arrived == own.set_up):
            since, totals.kits_changed = at.arrived, True
            state.zones_at[since, own.zone].kits += sign
            totals.cost += sign * rates.kit
        else:
            totals.cost += _load(state, own.set_up, sign)
        for set_up in range(since, own.set_up + 1):
            if state.zones_at[set_up, own.zone].face == at.face:
                _hold(state, use, set_up, sign)
        last, last_zone, last_face = own.set_up, own.zone, at.face


@inner
def count_exchanges(state: State, sign: int) -> None:
    """Adds the exchanges to the totals, or takes them out. Each counts as a load, so that it stops the line."""
    for index, zone in enumerate(state.zones):
        face, arrived, left = 0, NONE, NONE
        for set_up in range(len(state.set_ups)):
            at = state.zones_at[set_up, index]
            if at.exchanged:
                face, arrived, left = 1 - face, set_up, arrived
                seconds = state.rates.wait * zone.exchange_time - state.rates.load
                state.totals[0].cost += _load(state, set_up, sign) + sign * seconds
            at.face, at.arrived, at.left = face, arrived, left
    state.totals[0].kits_changed = True


@inner
def waiting_time(state: State) -> float:
    now = crew_free = waited = 0.0
    for zone in state.zones:
        zone.came_off = 0.0
    for set_up in range(len(state.set_ups)):
        for index, zone in enumerate(state.zones):
            if state.zones_at[set_up, index].exchanged:
                kitting = state.zones_at[set_up, index].kits * state.rates.kitting_time
                crew_free = max(crew_free, zone.came_off) + kitting
        waited, now = waited + max(0.0, crew_free - now), max(now, crew_free)
        for index, zone in enumerate(state.zones):
            if state.zones_at[set_up, index].exchanged:
                zone.came_off = now
        now += state.set_ups[set_up].duration
    return waited
