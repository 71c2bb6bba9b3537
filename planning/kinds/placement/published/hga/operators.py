"""First chromosomes (3.6.2.1) and the genetic operators (3.6.5).

The operators work on permutations. As one, the second link lists the movable reels and a blank for each free slot.
"""

import math
from typing import NamedTuple

from planning.kinds.placement.arrays.drives import travel
from planning.kinds.placement.published.evolution.layout import FREE, Banks, note_occupants, reel_width
from planning.kinds.placement.published.evolution.roulette import spin
from planning.kinds.placement.published.hga.fitness import Instance, Population
from planning.kinds.placement.published.hga.local_search import swap
from planning.search.kernel import Array, inner, kernel
from planning.search.numba_internals import by_reference
from planning.search.rng import below, shuffle

CROSSOVER, INVERSION = -1, -2
"""The other operators are numbered from 0: the new orders of three genes that the heuristic mutation makes."""
NEW_ORDERS = 5
LAYOUT_TRIES = 20


class Workspace(NamedTuple):
    """Room to breed in."""

    sequence: Array
    links: Array
    """Three second links: two parents' and their child's."""
    cuts: Array
    """Three random places in each of the two links."""
    taken: Array
    """For each gene of the longer link."""
    occupant: Array
    phase_ends: Array


@kernel
def first_chromosome(
    instance: Instance,
    banks: Banks,
    population: Population,
    row: int,
    fallback: Array,
    workspace: Workspace,
    rng: Array,
) -> None:
    """A nearest-neighbour sequence from a random placement, and a random layout."""
    instance, banks, workspace = by_reference(instance), by_reference(banks), by_reference(workspace)
    sequence, link = population.sequence[row], workspace.links[0]
    for placement in range(len(sequence)):
        workspace.sequence[placement] = placement
    shuffle(rng, workspace.sequence)
    _sort_by_phase(instance, workspace, sequence)
    for step in range(1, len(sequence)):
        here, nearest, least = instance.target[sequence[step - 1]], step, math.inf
        for later in range(step, instance.phase_starts[instance.phase[sequence[step]] + 1]):
            time = travel(instance.drive, here, instance.target[sequence[later]])
            if time < least:
                nearest, least = later, time
        swap(sequence, step, nearest)
    _encode(banks, fallback, workspace.occupant, link)
    _copy(fallback, population.layout[row])
    for _ in range(LAYOUT_TRIES):
        shuffle(rng, link)
        if _decode(banks, link, population.layout[row]):
            return
    _copy(fallback, population.layout[row])


@kernel
def breed(
    instance: Instance, banks: Banks, population: Population, pairs: int, mutants: int, workspace: Workspace, rng: Array
) -> None:
    """Fills the rows after the population."""
    instance, banks, workspace = by_reference(instance), by_reference(banks), by_reference(workspace)
    parents = child = len(population.travel) - 2 * pairs - (NEW_ORDERS + 1) * mutants
    for family in range(pairs + 2 * mutants):
        mother = spin(population.travel[:parents], rng)
        father = spin(population.travel[:parents], rng) if family < pairs else mother
        _draw_cuts(workspace.cuts[0], len(workspace.sequence), rng)
        _draw_cuts(workspace.cuts[1], workspace.links.shape[1], rng)
        crossing, permuting = family < pairs, pairs <= family < pairs + mutants
        for sibling in range(2 if crossing else NEW_ORDERS if permuting else 1):
            operator = CROSSOVER if crossing else sibling if permuting else INVERSION
            _make_child(instance, banks, population, operator, mother, father, child, workspace)
            mother, father, child = father, mother, child + 1


@inner
def _draw_cuts(cuts: Array, genes: int, rng: Array) -> None:
    """All different, if there are enough genes."""
    while True:
        cuts[0], cuts[1], cuts[2] = below(rng, genes), below(rng, genes), below(rng, genes)
        if genes < 3 or cuts[0] != cuts[1] != cuts[2] != cuts[0]:
            return


@inner
def _make_child(
    instance: Instance,
    banks: Banks,
    population: Population,
    operator: int,
    mother: int,
    father: int,
    child: int,
    workspace: Workspace,
) -> None:
    vary(
        operator,
        population.sequence[mother],
        population.sequence[father],
        workspace.cuts[0],
        workspace.taken,
        workspace.sequence,
    )
    _sort_by_phase(instance, workspace, population.sequence[child])
    _copy(population.layout[mother], population.layout[child])
    if banks.movable:
        hers, his, link = workspace.links[0], workspace.links[1], workspace.links[2]
        _encode(banks, population.layout[mother], workspace.occupant, hers)
        _encode(banks, population.layout[father], workspace.occupant, his)
        vary(operator, hers, his, workspace.cuts[1], workspace.taken, link)
        if not _decode(banks, link, population.layout[child]):
            _copy(population.layout[mother], population.layout[child])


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
def _sort_by_phase(instance: Instance, workspace: Workspace, sequence: Array) -> None:
    """From `workspace.sequence`, keeping the order within each phase."""
    _copy(instance.phase_starts, workspace.phase_ends)
    for placement in workspace.sequence:
        sequence[workspace.phase_ends[instance.phase[placement]]] = placement
        workspace.phase_ends[instance.phase[placement]] += 1


@inner
def _encode(banks: Banks, layout: Array, occupant: Array, link: Array) -> None:
    note_occupants(banks, layout, occupant)
    place, blank = 0, banks.movable
    for slot, reel in enumerate(occupant):
        if reel != FREE and layout[reel] == slot:
            link[place] = reel
            place += 1
        elif reel == FREE and banks.room[slot] > 0 and blank < len(link):
            link[place] = blank
            place, blank = place + 1, blank + 1
    for spare in range(len(link) - place):
        link[place + spare] = blank + spare


@inner
def _decode(banks: Banks, link: Array, layout: Array) -> bool:
    """Packs the reels in order. Slots that a wide reel must skip stand in for later blanks. False if they overflow."""
    slot, skipped = 0, 0
    for gene in link:
        if gene >= banks.movable and skipped > 0:
            skipped -= 1
            continue
        while slot < len(banks.room) and banks.room[slot] < (
            reel_width(banks, gene, slot) if gene < banks.movable else 1
        ):
            skipped += 1 if banks.room[slot] > 0 else 0
            slot += 1
        if gene >= banks.movable:
            slot += 1
        elif slot >= len(banks.room):
            return False
        else:
            layout[gene] = slot
            slot += reel_width(banks, gene, slot)
    return True


@inner
def _copy(source: Array, target: Array) -> None:
    for index, value in enumerate(source):
        target[index] = value
