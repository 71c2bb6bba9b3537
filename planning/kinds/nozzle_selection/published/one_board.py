"""The exact algorithms for one board, from Raduly-Baka, Knuutila, Johnsson and Nevalainen (2008), sections 3 and 4.

Both take each nozzle's placements and give each nozzle's copies. A nozzle without placements gets none.
"""

from collections.abc import Sequence
from math import fsum


def onsa(placements: Sequence[int], capacity: int) -> list[int]:
    """Shares the arm out in proportion to the placements, and then mends the rounding."""
    copies, total = [0] * len(placements), sum(placements)
    open_types = []
    # Phase 1: a type whose share is under one place gets one. Going upward, no share falls under one later.
    for nozzle in sorted((n for n, count in enumerate(placements) if count), key=placements.__getitem__):
        if capacity * placements[nozzle] < total:
            copies[nozzle] = 1
            capacity, total = capacity - 1, total - placements[nozzle]
        else:
            open_types.append(nozzle)

    def steps(nozzle: int, fewer: int = 0) -> float:
        return placements[nozzle] / (copies[nozzle] - fewer)

    # Phase 2: shares are rounded down, and the places left go to the slowest types, which are then settled.
    for nozzle in open_types:
        copies[nozzle] = capacity * placements[nozzle] // total
    open_types.sort(key=steps, reverse=True)
    spare = capacity - sum(copies[nozzle] for nozzle in open_types)
    for nozzle in open_types[:spare]:
        copies[nozzle] += 1
    del open_types[:spare]
    # Phase 3: the slowest open type takes a place from the one that misses it least.
    while donors := [nozzle for nozzle in open_types if copies[nozzle] > 1]:
        slowest, donor = max(open_types, key=steps), min(donors, key=lambda nozzle: steps(nozzle, fewer=1))
        if steps(donor, fewer=1) >= steps(slowest):
            break
        copies[donor] -= 1
        copies[slowest] += 1
        open_types.remove(slowest)
    return copies


def bnsa(placements: Sequence[int], capacity: int, prices: Sequence[float], budget: float) -> list[int]:
    """Buys another copy of the slowest type until the arm is full or that copy is too dear."""
    copies = [int(count > 0) for count in placements]
    needed = [nozzle for nozzle, count in enumerate(placements) if count]
    while needed and sum(copies) < capacity:
        slowest = max(needed, key=lambda nozzle: placements[nozzle] / copies[nozzle])
        if fsum(price * count for price, count in zip(prices, copies, strict=True)) + prices[slowest] > budget:
            break
        copies[slowest] += 1
    return copies
