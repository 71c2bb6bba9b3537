"""The schedule's kernels against the evaluator, and against brute force."""

import math
from itertools import combinations, permutations, product
from random import Random

import pytest

import planning
from planning.core.check import check_job
from planning.kinds.production_plan.auto.schedule.annealer import Annealer
from planning.kinds.production_plan.work import Work
from planning.search.budget import Budget
from planning.search.rng import new_rng
from tests.planning.kinds.production_plan.auto.random_problems import (
    add_line_rules,
    add_order_rules,
    planner_for,
    with_every_rule,
)
from tests.planning.kinds.production_plan.factories import STARTS_AT, line, order, plan_problem

QUICK = {"iterations": 60_000, "time_limit": 600}


def wandered(annealer, seed):
    """The plan at the end of a walk that takes nearly every move."""
    annealer.walk(new_rng(seed), annealer.mix(), 1e9, 1.0, 300)
    annealer.state.schedule.best[:] = math.inf
    annealer.walk(new_rng(seed), annealer.mix(), 0.0, 1.0, 0)
    return annealer.best_plan()


@pytest.mark.parametrize("seed", range(25))
def test_any_order_of_built_runs_is_legal_and_costs_what_the_evaluator_says(seed):
    problem = with_every_rule(seed)
    planner = planner_for(problem)
    planner.scheduler.tables.lines["exchange_cost"] = 0
    plan = wandered(Annealer(planner.scheduler, planner.plain()), seed)
    evaluation = planning.evaluate(problem, planner.solution(plan))
    assert evaluation.violations == []
    assert evaluation.objective == pytest.approx(planner.scheduler.score(plan).cost, rel=1e-9)


def still_line(name, slots, **fields):
    """Its slots are all in one place, so a placement takes 40 s wherever its reel is."""
    found = line(name, slots=slots, **fields)
    found["machines"][0]["banks"][0]["pitch"] = {"x": 0, "y": 0}
    return found


def small_problem(rng, orders, slots):
    lines = [still_line(name, slots, feeder_time=rng.choice([0, 70]), stop_time=rng.choice([0, 200])) for name in "LM"]
    own = [
        order(f"O{n}", rng.choice([2, 9]), rng.sample("abcdef", rng.randint(1, slots)), rng.choice(["", "a"]))
        | {"due": rng.choice([None, STARTS_AT.replace("00:00:00", "00:15:00")]), "late_cost_per_hour": 9000}
        for n in range(orders)
    ]
    for each in lines:
        add_line_rules(rng, each)
    for each in own:
        add_order_rules(rng, each)
    return plan_problem(own, lines, starts_at=STARTS_AT, objective=rng.choice(["cost", "makespan"]))


@pytest.mark.parametrize("seed", range(15))
def test_where_slots_do_not_matter_the_estimated_cost_is_the_true_one(seed):
    problem = small_problem(Random(seed), orders=8, slots=3)
    for each in problem["lines"]:
        each["stop_time"] = 0
    planner = planner_for(problem)
    start = planner.plain()
    planner.times.learn(start)
    annealer = Annealer(planner.scheduler, start, planner.times)
    plan = planner.build(wandered(annealer, seed), Budget(math.inf, 1000), is_plain=True)
    assert planning.evaluate(problem, planner.solution(plan)).objective == pytest.approx(annealer.best_score.cost)


def every_plan(problem):
    """For lines of one slot, and boards with one part on each side."""
    work = Work(check_job(problem, {}).problem)
    for chosen in product(work.lines, repeat=len(work.orders)):
        each = []
        for name in work.lines:
            runs = [
                {"order": own.id, "side": side, "quantity": work.left(own, side), "programs": [program]}
                for own, on in zip(work.orders.values(), chosen, strict=True)
                for side in work.sides(own) * (on == name)
                for placement in work.placements[own.id, side]
                for pick in [{"head": 1, "ref": placement.ref, "bank": "front", "slot": 1}]
                for feeder in [{"bank": "front", "slot": 1, "part": placement.part}]
                for program in [{"feeders": [feeder], "cycles": [{"picks": [pick], "places": [placement.ref]}]}]
            ]
            each.append([{"line": name, "runs": list(own)} for own in permutations(runs) if bottoms_first(own)])
        yield from ({"lines": list(lines)} for lines in product(*each))


def bottoms_first(runs):
    return not any(a["order"] == b["order"] and a["side"] == "top" for a, b in combinations(runs, 2))


@pytest.mark.parametrize("seed", range(8))
def test_finds_the_brute_force_optimum_under_shifts_releases_and_process_changes(seed):
    problem = small_problem(Random(seed), orders=3, slots=1)
    checked = check_job(problem, {}).problem
    least = min(planning.evaluate(checked, plan).objective for plan in every_plan(problem))
    assert planning.solve(problem, QUICK).objective == pytest.approx(least)


@pytest.mark.parametrize("seed", range(5))
def test_finds_the_least_weighted_lateness_with_changes_that_depend_on_the_order(seed):
    rng = Random(seed)
    jobs = [(rng.randint(1, 4), rng.randint(1, 9), rng.randint(0, 12)) for _ in range(7)]
    change = {pair: rng.randint(0, 90) for pair in permutations(range(7), 2)}
    orders = [
        order(f"O{n}", boards, "a", due=f"2027-01-01T00:{due:02}:00Z", late_cost_per_hour=3600 * weight)
        for n, (boards, weight, due) in enumerate(jobs)
    ]
    for n, each in enumerate(orders):
        each["board"]["process"] = str(n)
    changes = [{"old": str(old), "new": str(new), "time": time} for (old, new), time in change.items()]

    def lateness(sequence):
        now = total = 0
        for before, n in zip([None, *sequence], sequence, strict=False):
            now += change.get((before, n), 0) + 40 * jobs[n][0]
            total += jobs[n][1] * max(0, now - 60 * jobs[n][2])
        return total

    problem = plan_problem(orders, [still_line("L", 1, cost_per_hour=0, process_changes=changes)], starts_at=STARTS_AT)
    assert planning.solve(problem, QUICK).objective == pytest.approx(min(map(lateness, permutations(range(7)))))
