"""A plan that is worse by one part in a million is neither optimal nor its own bound."""

import pytest

import planning


def radial(large):
    parts = [{"id": "A", "delay": 1}, {"id": "B", "delay": 1}]
    tapes = [{"id": "long", "lot": large, "parts": ["A"]}, {"id": "short", "parts": ["B", "A"]}]
    return {"kind": "radial_sequencer", "slots": 3, "spacing": 1, "parts": parts, "tapes": tapes}, large + 1


def allocation(large):
    machines = [{"id": name, "setup_time": large} for name in "ab"]
    parts = [
        {"id": f"p{number}", "count": 1, "times": {"a": time, "b": time}}
        for number, time in enumerate([0.3, 0.3, 0.2, 0.2, 0.2])
    ]
    return {"kind": "component_allocation", "machines": machines, "parts": parts}, large + 0.6


def assignment(large):
    def product(name, quantity, cheap, dear):
        rates = {"cheap": {"time": 1, "cost": cheap}, "dear": {"time": 1, "cost": dear}}
        return {"id": name, "quantity": quantity, "lines": rates}

    lines = [{"id": "cheap", "available_time": 1}, {"id": "dear", "available_time": 10}]
    products = [product("p", 1, large, large + 0.25), product("q", 1, 0, 0.5)]
    return {"kind": "line_assignment", "lines": lines, "products": products}, large + 0.25


@pytest.mark.parametrize("make", [radial, allocation, assignment])
def test_the_bound_never_passes_a_legal_plan(make):
    problem, best = make(1_000_000)
    result = planning.solve(problem, {"time_limit": 60, "iterations": 2000})
    assert result.lower_bound <= best + 1e-6
    assert (result.objective, result.optimal) == (pytest.approx(best, abs=1e-6, rel=0), True)


def test_a_plan_just_above_the_bound_is_not_called_optimal():
    problem, best = radial(1_000_000)
    result = planning.solve(problem, {"time_limit": 1e-6})
    assert result.lower_bound <= best
    assert result.optimal == (result.objective == best)
