"""Anneals how the parts of one set-up divide between a line's machines, for all the runs that use it."""

from typing import NamedTuple

from planning.kinds.production_plan.search.estimate import trips_time
from planning.search.kernel import Array, inner, inner_inline, kernel
from planning.search.numba_internals import by_reference
from planning.search.rng import allowance, below

PORTIONS = 12
"""A part with several reels is divided between machines in twelfths."""
SLACK_WEIGHT = 0.15
"""What a second counts on a machine that is not the slowest. It leads the search across plateaus."""


class Sharing(NamedTuple):
    """Parts, runs and layers are numbered within the set-up."""

    counts: Array
    """By part and run."""
    panels: Array
    paces: Array
    stock: Array
    """How many heads can carry a nozzle, by machine and nozzle."""
    usual_cycles: Array
    """By run and machine."""
    correction: Array
    """Seconds that real programs took beyond the estimate, by run and machine."""
    width: Array
    """By part and machine, as are `nozzle` and `price`."""
    nozzle: Array
    price: Array
    free_reels: Array
    layer: Array
    capacity: Array
    penalty: float
    """For each slot too many, and each layer out of order."""
    portions: Array
    """The answer, by part and machine. The rest follows from it."""
    loads: Array
    """Placements by run, machine and nozzle."""
    layer_loads: Array
    """Placements by run, layer and machine."""
    handling: Array
    """Seconds by run and machine, without the trips."""
    times: Array
    slots: Array
    scratch: Array


@inner
def _count_in(sharing: Sharing, part: int, sign: int) -> float:
    """Adds a part's portions to the totals, or takes them out. Gives the change in price."""
    price, before = 0.0, 0
    for machine in range(len(sharing.capacity)):
        portion, pace, width = sharing.portions[part, machine], sharing.paces[machine], sharing.width[part, machine]
        if portion:
            sharing.slots[machine] += sign * width
            price += sign * sharing.price[part, machine]
            for run, whole in enumerate(sharing.counts[part]):
                count = whole * (before + portion) // PORTIONS - whole * before // PORTIONS
                if count:
                    excess = max(0.0, count - sharing.usual_cycles[run, machine])
                    own = pace.placement * count + pace.part + pace.slot * max(0, width - 1) + pace.excess * excess
                    sharing.handling[run, machine] += sign * own
                    sharing.loads[run, machine, sharing.nozzle[part, machine]] += sign * count
                    sharing.layer_loads[run, sharing.layer[part], machine] += sign * count
            before += portion
    return price


@inner_inline
def _layers_out_of_order(loads: Array) -> int:
    reached = broken = 0
    for layer in range(len(loads) if len(loads) > 1 else 0):
        furthest = reached
        for machine, load in enumerate(loads[layer]):
            broken += load if machine < reached else 0
            furthest = max(furthest, machine) if load else furthest
        reached = furthest
    return broken


@inner
def _run_cost(sharing: Sharing, run: int) -> float:
    slowest = total = 0.0
    for machine in range(len(sharing.capacity)):
        trips = trips_time(sharing.paces, machine, sharing.loads[run, machine], sharing.stock[machine], sharing.scratch)
        time = sharing.times[run, machine] = trips + sharing.handling[run, machine]
        time += sharing.correction[run, machine]
        slowest, total = max(slowest, time), total + time
    cost = sharing.panels[run] * (slowest + SLACK_WEIGHT * (total / len(sharing.capacity) - slowest))
    return float(cost + sharing.penalty * _layers_out_of_order(sharing.layer_loads[run]))


@inner_inline
def _overflow(sharing: Sharing) -> float:
    cost = 0.0
    for machine, capacity in enumerate(sharing.capacity):
        cost += sharing.penalty * max(0, sharing.slots[machine] - capacity)
    return cost


@inner
def _shift(sharing: Sharing, part: int, source: int, target: int, portion: int) -> float:
    price = _count_in(sharing, part, -1)
    sharing.portions[part, source] -= portion
    sharing.portions[part, target] += portion
    return price + _count_in(sharing, part, 1)


@inner
def _portion_to_shift(sharing: Sharing, rng: Array, part: int, source: int, target: int) -> int:
    """0 if the part cannot go that way."""
    held, width = sharing.portions[part], sharing.width[part]
    if source == target or held[source] == 0 or width[target] < 0:
        return 0
    reels = 0
    for machine in range(len(held)):
        reels += width[machine] > 0 and (held[machine] > 0 or machine == target)
    if reels <= sharing.free_reels[part] and below(rng, 2):
        return 1 + below(rng, held[source])
    return int(held[source]) if reels - (width[source] > 0) <= sharing.free_reels[part] else 0


@inner
def _step(sharing: Sharing, rng: Array, run_costs: Array, allowed: float) -> None:
    """Shifts a part, or some of it, to another machine, and half of the time another part back."""
    parts, machines = sharing.portions.shape
    part, other, source, target = below(rng, parts), below(rng, parts), below(rng, machines), below(rng, machines - 1)
    while sharing.portions[part, source] == 0:
        source = (source + 1) % machines
    target += target >= source
    there = _portion_to_shift(sharing, rng, part, source, target)
    back = _portion_to_shift(sharing, rng, other, target, source) if other != part else 0
    if there == 0:
        return
    change = -_overflow(sharing) + _shift(sharing, part, source, target, there)
    change += (_shift(sharing, other, target, source, back) if back else 0.0) + _overflow(sharing)
    for run in range(len(run_costs)):
        old = run_costs[run, 0]
        touched = sharing.counts[part, run] or (back and sharing.counts[other, run])
        run_costs[run, 1] = _run_cost(sharing, run) if touched else old
        change += run_costs[run, 1] - old
    if change <= allowed:
        for run in range(len(run_costs)):
            run_costs[run, 0] = run_costs[run, 1]
    else:
        _shift(sharing, part, target, source, there)
        _shift(sharing, other, source, target, back)


@kernel
def anneal_sharing(given: Sharing, rng: Array, run_costs: Array, hot: float, moves: int) -> float:
    """Improves the portions, whose totals must be zero on entry. Gives their cost with penalties, but no prices."""
    sharing, cost = by_reference(given), 0.0
    for part in range(len(sharing.portions)):
        _count_in(sharing, part, 1)
    for run in range(len(run_costs)):
        run_costs[run, 0] = _run_cost(sharing, run)
    for move in range(moves if len(sharing.capacity) > 1 else 0):
        _step(sharing, rng, run_costs, allowance(rng, hot * (1 - move / moves) ** 3))
    for run in range(len(run_costs)):
        cost += _run_cost(sharing, run)
    return cost + _overflow(sharing)
