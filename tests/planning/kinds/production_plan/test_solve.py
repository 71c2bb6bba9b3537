from itertools import pairwise, permutations, product
from random import Random

import pytest

import planning
from tests.planning.kinds.production_plan.auto.random_problems import with_every_rule
from tests.planning.kinds.production_plan.factories import STARTS_AT, line, order, plan_problem, random_plan_problem

METHODS = ("auto", "hierarchical", "fewest_swaps")


def solve(problem, iterations=100_000, **options):
    return planning.solve(problem, {"iterations": iterations, "time_limit": 600, **options})


@pytest.mark.parametrize("seed", range(36))
def test_every_method_gives_a_legal_plan_that_a_replan_never_makes_worse(seed):
    problem = random_plan_problem(seed) if seed < 6 else with_every_rule(seed, real_machines=seed >= 24)
    first = solve(problem, 20_000, method=METHODS[seed % 3], threads=1 + seed % 2)
    again = solve(problem, 5000, start=first.solution.model_dump())
    assert first.lower_bound <= again.objective <= first.objective
    assert not any("found no plan" in warning for warning in first.warnings)


def brute_force(jobs, stop_time, feeder_time):
    """One line of one machine with three slots; a job is a quantity and its one part. Slot 1 is the nearest."""
    banks = [bank for bank in product("abc-", repeat=3) if all(bank.count(part) <= 1 for part in "abc")]
    least = float("inf")
    for sequence in permutations(jobs):
        costs = {("-",) * 3: 0}
        for quantity, part in sequence:
            costs = {
                bank: quantity * (40 + 10 * bank.index(part))
                + min(cost + changeover(before, bank, stop_time, feeder_time) for before, cost in costs.items())
                for bank in banks
                if part in bank
            }
        least = min(least, *costs.values())
    return least


def changeover(before, after, stop_time, feeder_time):
    loads = sum(new not in ("-", old) for old, new in zip(before, after, strict=True))
    return loads and stop_time + loads * feeder_time


@pytest.mark.parametrize("seed", range(10))
def test_finds_the_brute_force_optimum_of_order_grouping_and_slots(seed):
    rng = Random(seed)
    jobs = [(rng.choice([1, 5, 80]), rng.choice("abc")) for _ in range(4)]
    times = {"stop_time": rng.choice([0, 300]), "feeder_time": rng.choice([20, 100])}
    orders = [order(f"O{n}", quantity, part) for n, (quantity, part) in enumerate(jobs)]
    assert solve(plan_problem(orders, [line("L", slots=3, **times)]), 300_000).objective == brute_force(jobs, **times)


@pytest.mark.parametrize(("quantity", "loads"), [(3, 0), (300, 1)])
def test_a_loaded_reel_moves_only_where_the_lot_pays_for_it(quantity, loads):
    lines = [line("L", loaded=[(4, "a", False)], stop_time=200, feeder_time=45)]
    assert solve(plan_problem([order("A", quantity, "a")], lines)).breakdown.feeder_loads == loads


def test_auto_beats_both_usual_strategies_on_mixed_lots():
    orders = [order("big", 500, "a"), order("large", 400, "b"), order("small", 1, "c"), order("tiny", 1, "d")]
    problem = plan_problem(orders, [line("L", stop_time=600, feeder_time=45)])
    auto, hierarchical, fewest_swaps = (solve(problem, method=method) for method in METHODS)
    assert [result.breakdown.stops for result in (auto, hierarchical, fewest_swaps)] == [2, 4, 1]
    assert auto.objective < min(hierarchical.objective, fewest_swaps.objective)


def test_a_split_order_is_shared_evenly_for_the_makespan():
    problem = plan_problem([order("A", 101, "a", split=True)], [line("L"), line("M")], objective="makespan")
    assert solve(problem).objective == 51 * 40


def test_a_split_order_fills_the_cheap_line_to_its_limit():
    lines = [line("L", available_time=2410, cost_per_hour=10), line("M")]
    runs = solve(plan_problem([order("A", 100, "a", split=True)], lines)).breakdown.runs
    assert [(run.line, run.quantity) for run in runs] == [("L", 60), ("M", 40)]


def test_a_plan_is_found_where_the_plain_one_runs_out_of_time():
    lines = [line("L", available_time=1500, stop_time=1000)]
    result = solve(plan_problem([order("A", 2, "a"), order("B", 2, "b")], lines))
    assert (result.baseline, result.breakdown.stops) == (None, 1)


def test_the_order_that_is_due_goes_first_with_its_bottom_before_its_top():
    orders = [order("A", 50, "a"), order("B", 5, "b", "b", due="2027-01-01T00:10:00Z")]
    figures = solve(plan_problem(orders, [line("L")], starts_at=STARTS_AT)).breakdown
    assert [(run.order, run.side) for run in figures.runs] == [("B", "bottom"), ("B", "top"), ("A", "top")]
    assert all(before.end <= after.start for before, after in pairwise(figures.runs))


def test_a_busy_part_is_doubled_to_balance_two_machines():
    problem = plan_problem([order("A", 100, "aaaa")], [line("L", 2, feeder_time=45)], {"a": {"max_feeders": 2}})
    assert solve(problem).breakdown.runs[0].machine_times == {"L-1": 80, "L-2": 80}


def test_the_final_feeders_let_the_next_plan_start_without_a_stop():
    problem = plan_problem([order("A", 10, "abc")], [line("L", stop_time=600, feeder_time=45)])
    final = solve(problem).breakdown.lines[0].final_feeders["L-1"]
    problem["lines"][0]["machines"][0]["loaded"] = [feeder.model_dump() for feeder in final]
    assert solve(problem).breakdown.stops == 0


@pytest.mark.parametrize("threads", [1, 2])
def test_a_seed_with_iterations_repeats_exactly(threads):
    problem = with_every_rule(7)
    assert solve(problem, threads=threads).solution == solve(problem, threads=threads).solution


def test_orders_without_machine_work_cost_nothing():
    result = solve(plan_problem([order("A", 5, "a")], [line("L")], {"a": {"manual": True}}))
    assert (result.objective, result.optimal, [entry.order for entry in result.manual]) == (0, True, ["A"])
