"""The two local searches: 2-opt on the feeders (3.6.2.2), and the iterated swap procedure on the sequence (3.6.2.3)."""

from typing import NamedTuple

from planning.kinds.placement.evolution.rack import (
    Exchange,
    Rack,
    make_exchange,
    note_tenants,
    pick_point,
    plan_exchange,
)
from planning.kinds.placement.hga.fitness import Herd, Shop, departure, fetch_time, fitness, table_time
from planning.search.kernel import Array, inner, inner_inline, kernel
from planning.search.rng import below

SLICE_WORK = 2_000_000
"""Innermost steps, after which a kernel returns."""
LEAST_GAIN = 1e-11
"""As a share of the travel; less is put down to rounding."""
NONE = -1


class Prices(NamedTuple):
    """What a sequence makes each reel's slot cost, so that a swap is judged without going through the board."""

    source: Array
    """The reel for each step."""
    by_slot: Array
    """A gantry's travel, by reel and slot."""
    carrier: Array
    """Each reel's place on a chip shooter's carrier, in seconds from its zero."""
    first_link: Array
    """Of each reel. A link is one end of a carrier move between two reels."""
    next_link: Array
    far_reel: Array
    """At the other end of each link."""
    floor: Array
    """What each link's step takes even if the carrier stands still."""


@kernel
def improve(
    shop: Shop, rack: Rack, herd: Herd, first: int, end: int, prices: Prices, move: Exchange, rng: Array
) -> int:
    """Improves and scores chromosomes from `first` for a slice of time. Gives the first that is not finished."""
    work = 0
    for row in range(first, end):
        if work > SLICE_WORK:
            return row
        sequence, layout = herd.sequence[row], herd.layout[row]
        least_gain = LEAST_GAIN * fitness(shop, rack, sequence, layout, prices.source)
        links = _link_reels(shop, rack, sequence, layout, prices) if shop.turret else 0
        if not shop.turret:
            _price_slots(shop, rack, sequence, prices)
        note_tenants(rack, layout, move.tenant)
        while _best_swap(shop, rack, layout, prices, move, least_gain):
            work += (rack.movable + links) * len(rack.room)
            if work > SLICE_WORK:
                return row
        herd.travel[row] = _iterated_swaps(shop, rack, sequence, layout, prices.source, rng)
        work += len(sequence) * (len(rack.room) + 10)
    return end


@inner
def _price_slots(shop: Shop, rack: Rack, sequence: Array, prices: Prices) -> None:
    prices.by_slot.fill(0.0)
    for step, placement in enumerate(sequence):
        start, reel = departure(shop, sequence, step), prices.source[step]
        if reel < rack.movable:
            for slot, feeder in enumerate(rack.point[rack.part[reel]]):
                prices.by_slot[reel, slot] += fetch_time(shop, start, feeder, shop.target[placement])


@inner
def _link_reels(shop: Shop, rack: Rack, sequence: Array, layout: Array, prices: Prices) -> int:
    for reel in range(len(layout)):
        prices.first_link[reel] = NONE
        prices.carrier[reel] = pick_point(rack, layout, reel).real * shop.carrier_pace
    links = 0
    for step in range(len(sequence)):
        before, after = prices.source[step - 1], prices.source[step]
        if before != after:
            for near, far in ((before, after), (after, before)):
                prices.far_reel[links], prices.floor[links] = far, table_time(shop, sequence, step)
                prices.next_link[links], prices.first_link[near] = prices.first_link[near], links
                links += 1
    return links


@inner
def _best_swap(shop: Shop, rack: Rack, layout: Array, prices: Prices, move: Exchange, least_gain: float) -> bool:
    """Examines every swap, and makes the best if it gains."""
    best_gain, best_reel, best_slot = least_gain, NONE, NONE
    for reel in range(rack.movable):
        for slot in range(len(rack.room)):
            count = plan_exchange(rack, layout, move, reel, slot)
            gain = 0.0
            if shop.turret:
                for index in range(count):
                    gain += _slide(shop, rack, prices, move.reels[index], move.slots[index])
                for moved in move.reels[:count]:
                    prices.carrier[moved] = pick_point(rack, layout, moved).real * shop.carrier_pace
            else:
                for index, moved in enumerate(move.reels[:count]):
                    gain += prices.by_slot[moved, layout[moved]] - prices.by_slot[moved, move.slots[index]]
            if gain > best_gain:
                best_gain, best_reel, best_slot = gain, reel, slot
    if best_reel == NONE:
        return False
    count = plan_exchange(rack, layout, move, best_reel, best_slot)
    make_exchange(rack, layout, move, count)
    for moved in move.reels[:count]:
        prices.carrier[moved] = pick_point(rack, layout, moved).real * shop.carrier_pace
    return True


@inner_inline
def _slide(shop: Shop, rack: Rack, prices: Prices, reel: int, slot: int) -> float:
    """Moves a reel in `prices.carrier` alone, and gives the time saved."""
    old, new = prices.carrier[reel], rack.point[rack.part[reel], slot].real * shop.carrier_pace
    gain, link = 0.0, prices.first_link[reel]
    while link != NONE:
        far = prices.carrier[prices.far_reel[link]]
        gain += max(prices.floor[link], abs(old - far)) - max(prices.floor[link], abs(new - far))
        link = prices.next_link[link]
    prices.carrier[reel] = new
    return gain


@inner
def _iterated_swaps(shop: Shop, rack: Rack, sequence: Array, layout: Array, source: Array, rng: Array) -> float:
    """Swaps two genes, then each with either neighbour; goes on while the best of those five gains."""
    best = fitness(shop, rack, sequence, layout, source)
    while True:
        one = below(rng, len(sequence))
        phase = shop.phase[sequence[one]]
        start, end = shop.phase_starts[phase], shop.phase_starts[phase + 1]
        other = start + (one - start + 1 + below(rng, end - start - 1)) % (end - start)
        swap(sequence, one, other)
        chosen = (NONE, NONE)
        for gene, beside in ((one, one), (one, one - 1), (one, one + 1), (other, other - 1), (other, other + 1)):
            if start <= beside < end:
                swap(sequence, gene, beside)
                time = fitness(shop, rack, sequence, layout, source)
                swap(sequence, gene, beside)
                if time < best * (1 - LEAST_GAIN):
                    best, chosen = time, (gene, beside)
        if chosen[0] == NONE:
            swap(sequence, one, other)
            return best
        swap(sequence, chosen[0], chosen[1])


@inner_inline
def swap(genes: Array, one: int, other: int) -> None:
    genes[one], genes[other] = genes[other], genes[one]
