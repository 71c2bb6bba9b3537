"""Which nozzles the fixed heads must carry."""

from collections.abc import Iterable, Iterator
from itertools import islice

from planning.factory import Gantry, Part

MAX_TRIES = 20_000


class Undecided(Exception):
    """The search for nozzles gave up, which proves nothing."""


def fixed_nozzles(machine: Gantry, parts: Iterable[Part]) -> list[int] | None:
    """Indices of nozzles, one a fixed head at most, that hold every part that no other head can; None if none do."""
    fixed = len(set(machine.fixed_heads))
    changeable = {i for i, nozzle in enumerate(machine.nozzles) if nozzle.changeable and fixed < machine.heads}
    choices = {frozenset(i for i, nozzle in enumerate(machine.nozzles) if nozzle.fits(part)) for part in parts}
    needs = sorted((c for c in choices if machine.nozzles and not c & changeable), key=lambda c: (len(c), sorted(c)))
    tries = _covers(needs, [], fixed)
    for cover in islice(tries, MAX_TRIES):
        if cover is not None:
            return cover
    if any(True for _ in islice(tries, 1)):
        raise Undecided
    return None


def _covers(needs: list[frozenset[int]], chosen: list[int], heads: int) -> Iterator[list[int] | None]:
    """Depth first; yields None at each dead end, so that the caller can count them."""
    if not needs:
        yield chosen
    elif len(chosen) == heads:
        yield None
    else:
        for nozzle in sorted(needs[0], key=lambda n: (-sum(n in need for need in needs), n)):
            yield from _covers([need for need in needs if nozzle not in need], [*chosen, nozzle], heads)
