"""The two local searches: 2-opt on the feeders (3.6.2.2), and the iterated swap procedure on the sequence (3.6.2.3)."""

from typing import NamedTuple

from planning.kinds.placement.published.evolution.layout import (
    Banks,
    Exchange,
    make_exchange,
    note_occupants,
    pick_point,
    plan_exchange,
)
from planning.kinds.placement.published.hga.fitness import (
    Instance,
    Population,
    departure,
    fetch_time,
    fitness,
    table_time,
)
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
    least_step: Array
    """What each link's step takes even if the carrier stands still."""


@kernel
def improve(
    instance: Instance,
    banks: Banks,
    population: Population,
    first: int,
    end: int,
    prices: Prices,
    move: Exchange,
    rng: Array,
) -> int:
    """Improves and scores chromosomes from `first` for a slice of time. Gives the first that is not finished."""
    work = 0
    for row in range(first, end):
        if work > SLICE_WORK:
            return row
        sequence, layout = population.sequence[row], population.layout[row]
        least_gain = LEAST_GAIN * fitness(instance, banks, sequence, layout, prices.source)
        links = _link_reels(instance, banks, sequence, layout, prices) if instance.is_chip_shooter else 0
        if not instance.is_chip_shooter:
            _price_slots(instance, banks, sequence, prices)
        note_occupants(banks, layout, move.occupant)
        while _best_swap(instance, banks, layout, prices, move, least_gain):
            work += (banks.movable + links) * len(banks.room)
            if work > SLICE_WORK:
                return row
        population.travel[row] = _iterated_swaps(instance, banks, sequence, layout, prices.source, rng)
        work += len(sequence) * (len(banks.room) + 10)
    return end


@inner
def _price_slots(instance: Instance, banks: Banks, sequence: Array, prices: Prices) -> None:
    prices.by_slot.fill(0.0)
    for step, placement in enumerate(sequence):
        start, reel = departure(instance, sequence, step), prices.source[step]
        if reel < banks.movable:
            for slot, feeder in enumerate(banks.point[banks.part[reel]]):
                prices.by_slot[reel, slot] += fetch_time(instance, start, feeder, instance.target[placement])


@inner
def _link_reels(instance: Instance, banks: Banks, sequence: Array, layout: Array, prices: Prices) -> int:
    for reel in range(len(layout)):
        prices.first_link[reel] = NONE
        prices.carrier[reel] = pick_point(banks, layout, reel).real * instance.carrier_per_mm
    links = 0
    for step in range(len(sequence)):
        before, after = prices.source[step - 1], prices.source[step]
        if before != after:
            for near, far in ((before, after), (after, before)):
                prices.far_reel[links], prices.least_step[links] = far, table_time(instance, sequence, step)
                prices.next_link[links], prices.first_link[near] = prices.first_link[near], links
                links += 1
    return links


@inner
def _best_swap(
    instance: Instance, banks: Banks, layout: Array, prices: Prices, move: Exchange, least_gain: float
) -> bool:
    """Examines every swap, and makes the best if it gains."""
    best_gain, best_reel, best_slot = least_gain, NONE, NONE
    for reel in range(banks.movable):
        for slot in range(len(banks.room)):
            count = plan_exchange(banks, layout, move, reel, slot)
            gain = 0.0
            if instance.is_chip_shooter:
                for index in range(count):
                    gain += _slide(instance, banks, prices, move.reels[index], move.slots[index])
                for moved in move.reels[:count]:
                    prices.carrier[moved] = pick_point(banks, layout, moved).real * instance.carrier_per_mm
            else:
                for index, moved in enumerate(move.reels[:count]):
                    gain += prices.by_slot[moved, layout[moved]] - prices.by_slot[moved, move.slots[index]]
            if gain > best_gain:
                best_gain, best_reel, best_slot = gain, reel, slot
    if best_reel == NONE:
        return False
    count = plan_exchange(banks, layout, move, best_reel, best_slot)
    make_exchange(banks, layout, move, count)
    for moved in move.reels[:count]:
        prices.carrier[moved] = pick_point(banks, layout, moved).real * instance.carrier_per_mm
    return True


@inner_inline
def _slide(instance: Instance, banks: Banks, prices: Prices, reel: int, slot: int) -> float:
    """Moves a reel in `prices.carrier` alone, and gives the time saved."""
    old, new = prices.carrier[reel], banks.point[banks.part[reel], slot].real * instance.carrier_per_mm
    gain, link = 0.0, prices.first_link[reel]
    while link != NONE:
        far = prices.carrier[prices.far_reel[link]]
        gain += max(prices.least_step[link], abs(old - far)) - max(prices.least_step[link], abs(new - far))
        link = prices.next_link[link]
    prices.carrier[reel] = new
    return gain


@inner
def _iterated_swaps(
    instance: Instance, banks: Banks, sequence: Array, layout: Array, source: Array, rng: Array
) -> float:
    """Swaps two genes, then each with either neighbour; goes on while the best of those five gains."""
    best = fitness(instance, banks, sequence, layout, source)
    while True:
        one = below(rng, len(sequence))
        phase = instance.phase[sequence[one]]
        start, end = instance.phase_starts[phase], instance.phase_starts[phase + 1]
        other = start + (one - start + 1 + below(rng, end - start - 1)) % (end - start)
        swap(sequence, one, other)
        chosen = (NONE, NONE)
        for gene, beside in ((one, one), (one, one - 1), (one, one + 1), (other, other - 1), (other, other + 1)):
            if start <= beside < end:
                swap(sequence, gene, beside)
                time = fitness(instance, banks, sequence, layout, source)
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
