"""First chromosomes (3.6.2.1) and the genetic operators (3.6.5).

The operators work on permutations. As one, the second link lists the movable reels and a blank for each free slot.
"""

import math
from typing import NamedTuple

from planning.kinds.placement.drive import travel
from planning.kinds.placement.evolution.rack import FREE, Rack, note_tenants, reel_width
from planning.kinds.placement.evolution.roulette import spin
from planning.kinds.placement.hga.fitness import Herd, Shop
from planning.kinds.placement.hga.improve import swap
from planning.search.kernel import Array, inner, kernel
from planning.search.numba_internals import by_reference
from planning.search.rng import below, shuffle

CROSSOVER, INVERSION = -1, -2
"""The other operators are numbered from 0: the new orders of three genes that the heuristic mutation makes."""
NEW_ORDERS = 5
LAYOUT_TRIES = 20


class Nursery(NamedTuple):
    """Room to breed in."""

    sequence: Array
    links: Array
    """Three second links: two parents' and their child's."""
    cuts: Array
    """Three random places in each of the two links."""
    taken: Array
    """For each gene of the longer link."""
    tenant: Array
    phase_ends: Array


@kernel
def found(shop: Shop, rack: Rack, herd: Herd, row: int, fallback: Array, nursery: Nursery, rng: Array) -> None:
    """A nearest-neighbour sequence from a random placement, and a random layout."""
    shop, rack, nursery = by_reference(shop), by_reference(rack), by_reference(nursery)
    sequence, link = herd.sequence[row], nursery.links[0]
    for placement in range(len(sequence)):
        nursery.sequence[placement] = placement
    shuffle(rng, nursery.sequence)
    _sort_by_phase(shop, nursery, sequence)
    for step in range(1, len(sequence)):
        here, nearest, least = shop.target[sequence[step - 1]], step, math.inf
        for later in range(step, shop.phase_starts[shop.phase[sequence[step]] + 1]):
            time = travel(shop.drive, here, shop.target[sequence[later]])
            if time < least:
                nearest, least = later, time
        swap(sequence, step, nearest)
    _encode(rack, fallback, nursery.tenant, link)
    _copy(fallback, herd.layout[row])
    for _ in range(LAYOUT_TRIES):
        shuffle(rng, link)
        if _decode(rack, link, herd.layout[row]):
            return
    _copy(fallback, herd.layout[row])


@kernel
def breed(shop: Shop, rack: Rack, herd: Herd, pairs: int, mutants: int, nursery: Nursery, rng: Array) -> None:
    """Fills the rows after the population."""
    shop, rack, nursery = by_reference(shop), by_reference(rack), by_reference(nursery)
    population = child = len(herd.travel) - 2 * pairs - (NEW_ORDERS + 1) * mutants
    for family in range(pairs + 2 * mutants):
        mother = spin(herd.travel[:population], rng)
        father = spin(herd.travel[:population], rng) if family < pairs else mother
        _draw_cuts(nursery.cuts[0], len(nursery.sequence), rng)
        _draw_cuts(nursery.cuts[1], nursery.links.shape[1], rng)
        crossing, permuting = family < pairs, pairs <= family < pairs + mutants
        for sibling in range(2 if crossing else NEW_ORDERS if permuting else 1):
            operator = CROSSOVER if crossing else sibling if permuting else INVERSION
            _bear(shop, rack, herd, operator, mother, father, child, nursery)
            mother, father, child = father, mother, child + 1


@inner
def _draw_cuts(cuts: Array, genes: int, rng: Array) -> None:
    """All different, if there are enough genes."""
    while True:
        cuts[0], cuts[1], cuts[2] = below(rng, genes), below(rng, genes), below(rng, genes)
        if genes < 3 or cuts[0] != cuts[1] != cuts[2] != cuts[0]:
            return


@inner
def _bear(
    shop: Shop, rack: Rack, herd: Herd, operator: int, mother: int, father: int, child: int, nursery: Nursery
) -> None:
    vary(operator, herd.sequence[mother], herd.sequence[father], nursery.cuts[0], nursery.taken, nursery.sequence)
    _sort_by_phase(shop, nursery, herd.sequence[child])
    _copy(herd.layout[mother], herd.layout[child])
    if rack.movable:
        hers, his, link = nursery.links[0], nursery.links[1], nursery.links[2]
        _encode(rack, herd.layout[mother], nursery.tenant, hers)
        _encode(rack, herd.layout[father], nursery.tenant, his)
        vary(operator, hers, his, nursery.cuts[1], nursery.taken, link)
        if not _decode(rack, link, herd.layout[child]):
            _copy(herd.layout[mother], herd.layout[child])


@kernel
def vary(operator: int, mother: Array, father: Array, cuts: Array, taken: Array, child: Array) -> None:
    _copy(mother, child)
    first, last = min(cuts[0], cuts[1]), max(cuts[0], cuts[1])
    if operator == CROSSOVER:
        _order_crossover(father, first, last, taken, child)
    elif operator == INVERSION:
        for step in range((last - first + 1) // 2):
            swap(child, first + step, last - step)
    else:
        # Three of the new orders are one swap away, and the two rotations are two.
        swap(child, cuts[operator % 3], cuts[(operator + 1) % 3])
        if operator >= 3:
            swap(child, cuts[0], cuts[2])


@inner
def _order_crossover(father: Array, first: int, last: int, taken: Array, child: Array) -> None:
    """Keeps the child's genes from `first` to `last`, flanks them as the father does, and fills up in his order."""
    taken.fill(False)
    for gene in child[first : last + 1]:
        taken[gene] = True
    before = after = -1
    for place in range(len(father) - 1):
        if father[place + 1] == child[first]:
            before = father[place]
        if father[place] == child[last]:
            after = father[place + 1]
    if first > 0 and before >= 0 and not taken[before]:
        first -= 1
        child[first], taken[before] = before, True
    if last < len(child) - 1 and after >= 0 and not taken[after]:
        last += 1
        child[last], taken[after] = after, True
    place = 0
    for gene in father:
        if not taken[gene]:
            place = last + 1 if place == first else place
            child[place] = gene
            place += 1


@inner
def _sort_by_phase(shop: Shop, nursery: Nursery, sequence: Array) -> None:
    """From `nursery.sequence`, keeping the order within each phase."""
    _copy(shop.phase_starts, nursery.phase_ends)
    for placement in nursery.sequence:
        sequence[nursery.phase_ends[shop.phase[placement]]] = placement
        nursery.phase_ends[shop.phase[placement]] += 1


@inner
def _encode(rack: Rack, layout: Array, tenant: Array, link: Array) -> None:
    note_tenants(rack, layout, tenant)
    place, blank = 0, rack.movable
    for slot, reel in enumerate(tenant):
        if reel != FREE and layout[reel] == slot:
            link[place] = reel
            place += 1
        elif reel == FREE and rack.room[slot] > 0 and blank < len(link):
            link[place] = blank
            place, blank = place + 1, blank + 1
    for spare in range(len(link) - place):
        link[place + spare] = blank + spare


@inner
def _decode(rack: Rack, link: Array, layout: Array) -> bool:
    """Packs the reels in order. Slots that a wide reel must skip stand in for later blanks. False if they overflow."""
    slot, skipped = 0, 0
    for gene in link:
        if gene >= rack.movable and skipped > 0:
            skipped -= 1
            continue
        while slot < len(rack.room) and rack.room[slot] < (reel_width(rack, gene, slot) if gene < rack.movable else 1):
            skipped += 1 if rack.room[slot] > 0 else 0
            slot += 1
        if gene >= rack.movable:
            slot += 1
        elif slot >= len(rack.room):
            return False
        else:
            layout[gene] = slot
            slot += reel_width(rack, gene, slot)
    return True


@inner
def _copy(source: Array, target: Array) -> None:
    for index, value in enumerate(source):
        target[index] = value
