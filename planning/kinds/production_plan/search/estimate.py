"""A machine's time for a board, from counts alone. It takes nanoseconds where a program takes a second."""

import numpy as np

from planning.search.kernel import Array, inner

PACE = np.dtype(
    [
        ("cycle", "f8"),  # seconds for each cycle
        ("change", "f8"),  # for each change of a nozzle
        ("placement", "f8"),  # for each placement
        ("part", "f8"),  # for each part
        ("slot", "f8"),  # for each slot of its reel past the first
        ("excess", "f8"),  # for each pick of a part past one a cycle, which needs a stroke of its own
        ("heads", "i8"),
    ]
)


@inner
def _cycles_without_changes(loads: Array, stock: Array, heads: int, shares: Array) -> float:
    """Gives each nozzle a head, and each further head to the busiest."""
    for nozzle in range(len(loads)):
        shares[nozzle] = loads[nozzle] > 0
        heads -= shares[nozzle]
    while heads >= 0:
        busiest = 0
        for nozzle in range(len(loads)):
            if loads[nozzle] * max(1, shares[busiest]) > loads[busiest] * shares[nozzle]:
                busiest = nozzle
        if heads == 0 or shares[busiest] >= stock[busiest]:
            return float(loads[busiest] / shares[busiest])
        shares[busiest], heads = shares[busiest] + 1, heads - 1
    return np.inf


@inner
def trips_time(paces: Array, machine: int, loads: Array, stock: Array, scratch: Array) -> float:
    """The cycles and changes for so many placements on each nozzle, by the best of three ways to fit the heads."""
    pace = paces[machine]
    total = most = kinds = 0
    fewest = 0.0
    for nozzle, load in enumerate(loads):
        total, most, kinds = total + load, max(most, load), kinds + (load > 0)
        fewest = max(fewest, load / stock[nozzle])
    if total == 0:
        return 0.0
    fewest, rounding = max(fewest, total / pace.heads), (1 - 1 / pace.heads) / 2
    time = _cycles_without_changes(loads, stock, pace.heads, scratch) * pace.cycle
    if kinds > 1:
        taking_turns = max(1.0, (total - most) / fewest)  # heads that go through every nozzle
        time = min(time, fewest * pace.cycle + kinds * taking_turns * pace.change)
    if kinds > 2 and pace.heads > 1:  # one head goes through all but the busiest nozzle
        time = min(time, max(fewest, total - most, most / (pace.heads - 1)) * pace.cycle + (kinds - 1) * pace.change)
    return float(time + rounding * pace.cycle)
