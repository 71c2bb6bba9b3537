"""Nozzles for a gantry's heads, such that every part has one: a set cover, searched depth first."""

from collections.abc import Iterable, Iterator
from itertools import islice

from planning.factory import Gantry, Part

MAX_TRIES = 20_000

Cover = dict[int, tuple[int, ...]]
"""For each head, the indices of the nozzles that it carries in turn."""


class Undecided(Exception):
    """The search for nozzles gave up, which proves nothing."""


def nozzle_cover(machine: Gantry, parts: Iterable[Part], changes: int | None) -> Cover | None:
    """One within so many `changes`, or None if there is none.

    Where changes are not limited, only the fixed heads are in doubt, and the cover names no others.
    """
    if changes is None:
        parts = [part for part in parts if needs_fixed_head(machine, part)]
    choices = {frozenset(i for i, nozzle in enumerate(machine.nozzles) if nozzle.fits(part)) for part in parts}
    needs = sorted(choices if machine.nozzles else [], key=lambda choice: (len(choice), sorted(choice)))
    heads = sorted(set(machine.fixed_heads)) if changes is None else range(1, machine.heads + 1)
    tries = _covers(machine, like_heads(machine, heads), needs, dict.fromkeys(heads, ()), changes or 0)
    for cover in islice(tries, MAX_TRIES):
        if cover is not None:
            return cover
    if any(True for _ in islice(tries, 1)):
        raise Undecided
    return None


def needs_fixed_head(machine: Gantry, part: Part) -> bool:
    movable = [head for head in range(1, machine.heads + 1) if head not in machine.fixed_heads]
    return not any(n.fits(part) and any(machine.may_carry(head, n) for head in movable) for n in machine.nozzles)


def like_heads(machine: Gantry, heads: Iterable[int]) -> list[list[int]]:
    """The heads in groups that may carry the same nozzles, and are all fixed or all not. The fixed come first."""
    groups: dict[tuple[bool, ...], list[int]] = {}
    for head in sorted(heads, key=lambda head: head not in machine.fixed_heads):
        key = head in machine.fixed_heads, *(machine.may_carry(head, nozzle) for nozzle in machine.nozzles)
        groups.setdefault(key, []).append(head)
    return list(groups.values())


def _covers(
    machine: Gantry, groups: list[list[int]], needs: list[frozenset[int]], cover: Cover, changes: int
) -> Iterator[Cover | None]:
    """Yields None at each dead end, so that the caller can count them."""
    if not needs:
        yield cover
        return
    # A head's second nozzle costs two changes, there and back, and each further one costs one.
    cheapest = sorted(min((_price(len(cover[head])), head) for head in group) for group in groups)
    open_heads = [(p, head) for p, head in cheapest if p == 0 or (p <= changes and head not in machine.fixed_heads)]
    for nozzle in sorted(needs[0], key=lambda n: (-sum(n in need for need in needs), n)) if open_heads else []:
        left = [need for need in needs if nozzle not in need]
        for price, head in open_heads:
            if machine.may_carry(head, machine.nozzles[nozzle]):
                yield from _covers(machine, groups, left, cover | {head: (*cover[head], nozzle)}, changes - price)
    yield None


def _price(carried: int) -> int:
    return 2 if carried == 1 else min(carried, 1)
