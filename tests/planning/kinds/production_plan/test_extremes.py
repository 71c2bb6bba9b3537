"""Problems at the edges of what is accepted. Each must get a legal plan, with no kernel indexing outside an array."""

import pytest

import planning
from tests.planning.kinds.placement.random_problems import bank, problem_of, unit_gantry
from tests.planning.kinds.production_plan.factories import STARTS_AT, line, order, plan_problem

QUICK = {"iterations": 20_000, "time_limit": 600}
CRAWLING, FLYING = ({axis: {"speed": speed, "acceleration": speed} for axis in "xy"} for speed in (1e-3, 1e9))
TURRET = {"type": "chip_shooter", "motion": FLYING, "carrier_speed": 1e9, "index_time": 0}
MACHINES = {
    "most heads": unit_gantry(64, head_pitch=1e6, pick_tolerance=1e6, nozzles=[{"id": f"n{n}"} for n in range(60)]),
    "all slots in one place": unit_gantry(3, banks=[bank("front", (0, 0), (0, 0), 4)], head_pitch=5, pick_tolerance=0),
    "slots a hair apart": unit_gantry(3, banks=[bank("front", (0, 0), (1e-300, 0), 4)], head_pitch=1e6),
    "one slot a bank": unit_gantry(2, banks=[bank(f"b{n}", (n, -1e6), (1e6, 1e6), 1) for n in range(32)]),
    "most slots": unit_gantry(2, slots=2000, head_pitch=-1e-9),
    "slowest": unit_gantry(2, motion=CRAWLING, pick_time=1e9, camera_time=1e9, home={"x": 1e6, "y": -1e6}),
    "quickest": unit_gantry(2, motion=FLYING, nozzles=[{"id": "only", "count": 1}], nozzle_change_time=1e9),
    "a turret of two": TURRET | {"heads": 2, "banks": [bank("front", (0, 0), (0, 0), 3)]},
    "a turret of many": TURRET | {"heads": 64, "carrier_speed": 1e-3, "banks": [bank("front", (0, 0), (1e6, 0), 3)]},
}


@pytest.mark.parametrize("spread", [0, 1e5])
@pytest.mark.parametrize("name", MACHINES)
def test_an_extreme_machine_gets_a_program(name, spread):
    rows = [("abc"[n % 3], spread * (n % 7), spread * (n % 5)) for n in range(70)]
    result = planning.solve(problem_of(MACHINES[name], rows, a={"max_feeders": 2000}), QUICK)
    assert result.lower_bound <= result.objective <= result.baseline


@pytest.mark.parametrize("objective", ["cost", "makespan"])
@pytest.mark.parametrize("method", ["auto", "hierarchical", "fewest_swaps"])
@pytest.mark.parametrize("name", MACHINES)
def test_an_extreme_machine_gets_a_plan_for_extreme_orders(name, method, objective):
    extreme = {"id": "X", "machines": [MACHINES[name] | {"id": "x"}], "cost_per_hour": 1e9, "feeder_time": 1e9}
    orders = [
        order("huge", 10**8, "aab", split=True, due="0001-01-02T00:00:00Z", late_cost_per_hour=1e9),
        order("tiny", 1, "c", "b", due="9999-01-01T00:00:00Z", lines=["X"]),
    ]
    problem = plan_problem(orders, [extreme, line("L", cost_per_hour=0)], starts_at=STARTS_AT, objective=objective)
    result = planning.solve(problem, QUICK | {"method": method})
    # A bound above the plan would have been dropped. The tiny order needs a load on X, whatever the plan.
    assert result.lower_bound >= 1e9 * (1 if objective == "makespan" else 1e9 / 3600)


def test_most_lines_and_machines_get_a_plan():
    lines = [line("long", 32), *(line(f"L{n}") for n in range(31))]
    orders = [order("wide", 2, "abcdef", split=True), order("spread", 64, "a", split=True)]
    assert planning.solve(plan_problem(orders, lines, objective="makespan"), QUICK).objective <= 4 * 40
