from itertools import pairwise, product
from math import ceil, inf
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planning.core.solve import solve
from planning.kinds.nozzle_selection.published.one_board import bnsa, onsa

METHODS = ["auto", "mbnsa1", "mbnsa2"]


def problem(capacity, prices, budget, boards, batches=None):
    return {
        "kind": "nozzle_selection",
        "capacity": capacity,
        "budget": budget,
        "nozzles": [{"id": f"N{n}", "price": price} for n, price in enumerate(prices)],
        "boards": [
            {
                "id": f"B{b}",
                "batch": batch,
                "placements": {f"N{n}": c for n, c in enumerate(row)},
            }
            for b, (row, batch) in enumerate(zip(boards, batches or [1] * len(boards), strict=True))
        ],
    }


def steps(placements, arm):
    return max((ceil(p / a) if a else inf for p, a in zip(placements, arm, strict=True) if p), default=0)


def every_purchase(capacity, prices, boards, batches):
    """The (steps, price) of each purchase that lets every board be made."""
    for bought in product(range(capacity + 1), repeat=len(prices)):
        arms = [arm for arm in product(*(range(n + 1) for n in bought)) if sum(arm) <= capacity]
        fastest = [min(steps(board, arm) for arm in arms) for board in boards]
        if inf not in fastest:
            yield sum(map(int.__mul__, fastest, batches)), sum(map(int.__mul__, bought, prices))


@pytest.mark.parametrize("seed", range(24))
def test_agrees_with_brute_force(seed):
    rng = Random(seed)
    prices = [rng.randint(0, 5) for _ in range(3)]
    boards = [[rng.choice([0, 1, 6, 12, rng.randint(1, 40)]) for _ in prices] for _ in range(1 + seed % 4)]
    batches = [rng.choice([0, 1, 2, 5, 9]) for _ in boards]
    budget = None if seed % 7 == 0 else sum(prices) + rng.randint(0, 10)
    purchases = list(every_purchase(6, prices, boards, batches))

    def best(money):
        return min(found for found in purchases if money is None or found[1] <= money)

    result = solve(given := problem(6, prices, budget, boards, batches), {"time_limit": 60})
    assert (result.objective, result.breakdown.price, result.stop_reason) == (*best(budget), "optimal")
    curve = result.solution.curve
    assert all(point.proven and point.steps == best(point.price)[0] for point in curve)
    assert all(a.price < b.price and a.steps > b.steps for a, b in pairwise(curve))
    assert (curve[-1].steps, curve[-1].price) == best(None)
    for method in METHODS[1:]:
        heuristic = solve(given, {"method": method})
        assert heuristic.lower_bound <= result.objective <= heuristic.objective
        assert heuristic.objective == result.objective or (len(boards) > 1 and budget is not None)


@settings(max_examples=300)
@given(st.lists(st.integers(0, 5) | st.integers(0, 1000), max_size=8), st.integers(0, 30))
def test_onsa_is_as_fast_as_bnsa_without_a_budget(placements, spare):
    capacity = sum(map(bool, placements)) + spare
    arm = onsa(placements, capacity)
    assert sum(arm) <= capacity
    assert steps(placements, arm) == steps(placements, bnsa(placements, capacity, [0] * len(placements), 0))


@pytest.mark.parametrize(("method", "expected"), [("auto", 500), ("mbnsa1", 534), ("mbnsa2", 600)])
def test_the_heuristics_fall_short_on_the_papers_fifth_case(method, expected):
    boards = [(400, 200, 200, 100, 100), (0, 100, 200, 100, 400), (100, 0, 100, 400, 200)]
    assert solve(problem(10, [1, 2, 1, 2, 1], 14, boards), {"method": method, "time_limit": 60}).objective == expected


def test_a_start_that_is_as_fast_but_dearer_is_replaced():
    start = {"purchase": {"N0": 9}, "arms": {"B0": {"N0": 3}}}
    result = solve(problem(3, [1], None, [(4,)]), {"start": start, "parameters": {"curve_points": 0}})
    assert (result.solution.purchase, result.solution.curve) == ({"N0": 2}, [])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("empty", [problem(0, [], 0, []), problem(4, [], 0, [()]), problem(4, [1], 0, [])])
def test_nothing_to_place_takes_no_steps(empty, method):
    result = solve(empty, {"method": method})
    assert (result.objective, result.optimal, result.solution.purchase) == (0, True, {})
