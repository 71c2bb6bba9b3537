"""Small random problems, and their optima by brute force."""

import math
import random
from functools import cache
from itertools import combinations, combinations_with_replacement, product


def random_problem(seed, modules=2, parts=3, most=3, boards=2):
    rng = random.Random(seed)
    heads = [
        {
            "id": f"H{index}",
            "capacity": rng.randint(1, 2 if parts < 5 else 6),
            "place_time": rng.choice([0, 0.3, 1, 2]),
            "travel_time": rng.choice([0, 0.7, 1, 5]),
            "nozzles": nozzles,
        }
        for index, nozzles in enumerate((["a", "b"], ["b", "c"]))
    ]
    return {
        "kind": "module_configuration",
        "modules": modules,
        "slots": rng.randint(parts, parts + 1),
        "heads": heads,
        "parts": [
            {"id": f"P{index}", "slots": rng.randint(1, 2), "nozzles": rng.sample("abc", rng.randint(1, 2))}
            for index in range(parts)
        ],
        "boards": [
            {
                "id": f"B{board}",
                "batch": rng.choice([0, 1, 2, 7]),
                "placements": {f"P{index}": rng.randint(0, most) for index in range(parts)},
            }
            for board in range(boards)
        ],
    }


def brute_force(problem):
    """Tries every set-up, and on it every way to give each placement to a nozzle."""
    parts = problem["parts"]
    stocks = [
        stock
        for size in range(len(parts) + 1)
        for stock in combinations(parts, size)
        if sum(part["slots"] for part in stock) <= problem["slots"]
    ]
    options = {
        (
            head["place_time"],
            head["travel_time"],
            tuple(frozenset(part["id"] for part in stock if nozzle in part["nozzles"]) for nozzle in nozzles),
        )
        for head in problem["heads"]
        for nozzles in combinations_with_replacement(head["nozzles"], head["capacity"])
        for stock in stocks
    }
    best = math.inf
    for setup in combinations_with_replacement(options, problem["modules"]):
        cycles = [_cycle_time(setup, tuple(board["placements"].items())) for board in problem["boards"]]
        if math.inf not in cycles:
            best = min(best, sum(b["batch"] * cycle for b, cycle in zip(problem["boards"], cycles, strict=True)))
    return best


@cache
def _cycle_time(setup, placements):
    positions = [(module, index) for module, (*_, held) in enumerate(setup) for index in range(len(held))]
    ways = [
        combinations_with_replacement([(m, i) for m, i in positions if part in setup[m][2][i]], count)
        for part, count in placements
    ]
    best = math.inf
    for way in product(*ways):
        picks = sum(way, ())
        loads = [[picks.count((m, i)) for i in range(len(held))] for m, (*_, held) in enumerate(setup)]
        best = min(best, max(p * sum(load) + t * max(load) for (p, t, _), load in zip(setup, loads, strict=True)))
    return best
