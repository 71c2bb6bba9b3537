"""The bounds against every plan of small problems."""

import math
from datetime import UTC, datetime, timedelta
from itertools import permutations, product
from random import Random
from threading import Event

import pytest

import planning
from planning.core.check import check_job
from planning.core.errors import InvalidInput
from planning.kinds.production_plan import bounds
from planning.kinds.production_plan.line_clock import LineClock
from planning.kinds.production_plan.model import PlannedRun
from planning.kinds.production_plan.work import Work
from planning.search.run import Run
from tests.planning.kinds.production_plan.factories import (
    STARTS_AT,
    calendar,
    line,
    order,
    plan_problem,
    run,
    schedules,
    trolley_line,
    with_board,
)

CYCLE_TIME = 40


def after(seconds):
    return (datetime(2027, 1, 1, tzinfo=UTC) + timedelta(seconds=seconds)).isoformat()


def random_line(rng, name):
    """With one slot, a run has only one set-up to choose."""
    changes = [{"old": old, "new": new, "time": rng.choice([0, 30, 400])} for old, new in permutations("wxyz", 2)]
    fields = {
        "slots": 1,
        "loaded": rng.choice([[], [(1, "a", False)]]),
        "cost_per_hour": rng.choice([0, 100, 3600]),
        "calendar": rng.choice([None, None, calendar("00:02", "00:12")]),
        "available_time": rng.choice([None, None, None, 1500]),
        "stations": [{"id": "oven", "cycle_time": rng.choice([0, 55.5])}],
        "process_changes": rng.choice([[], changes]),
        "set_for": rng.choice([None, {"board": "O0", "side": "top", "process": "x"}]),
        "kitting_cost_per_hour": rng.choice([0, 900]),
    }
    times = ("transfer_time", "stop_time", "feeder_time", "product_change_time", "kitting_time")
    return rng.choice([line, line, trolley_line])(name, **fields, **{time: rng.choice([0, 0, 9, 70]) for time in times})


def random_order(rng, name, two_sided, split):
    made = order(
        name,
        rng.randint(2, 3 if split else 6),
        rng.choice("abc"),
        rng.choice("abc") if two_sided else "",
        due=rng.choice([None, *(after(rng.randint(-50, 500)) for _ in range(5))]),
        release=rng.choice([None, None, after(rng.randint(0, 400))]),
        late_cost_per_hour=rng.choice([1000, 3600, 20_000]),
        done={"bottom": rng.randint(0, 1)},
        split=split,
    )
    return with_board(made, id=rng.choice([name, name, "O0"]), process=rng.choice([None, *"wxyzwxyz"]))


def random_problem(seed):
    rng = Random(seed)
    while True:
        lines = [random_line(rng, name) for name in rng.choice(["L", "LM"])]
        count, split = rng.randint(2, 5 - len(lines)), rng.choice([0, 1, None, None])
        orders = [random_order(rng, f"O{n}", n == 0 and rng.random() < 0.6, n == split) for n in range(count)]
        fields = {"objective": rng.choice(["cost", "cost", "makespan"]), "makespan_cost_per_hour": rng.choice([0, 500])}
        try:
            return check_job(plan_problem(orders, lines, starts_at=STARTS_AT, **fields), {}).problem
        except InvalidInput:
            continue


def divisions(work, wanted):
    """Each way to give an order's boards to the lines, as runs of each line."""
    sides, lines = work.sides(wanted), range(len(work.lines))
    amounts = [
        [each for each in product(range(left + 1), repeat=len(lines)) if sum(each) == left]
        for left in (work.left(wanted, side) for side in sides)
    ]
    for shares in product(*amounts):
        if all(shares[0][at] <= shares[-1][at] for at in lines) and (wanted.split or sum(map(bool, shares[-1])) == 1):
            yield [
                [(wanted, side, own[at]) for side, own in zip(sides, shares, strict=True) if own[at]] for at in lines
            ]


def sequences(work, on, lots):
    """Each way for a line to make its runs: the runs, the cost in seconds, and when each order ends."""
    machine = on.machines[0]
    for ordered in permutations(lots):
        places = {(wanted.id, side): at for at, (wanted, side, _) in enumerate(ordered)}
        if any(at < places.get((name, "bottom"), 0) for (name, _), at in places.items()):
            continue
        for carts in product([None, machine.id] if machine.banks[0].trolley else [None], repeat=len(lots)):
            clock, runs, kitted, ends = LineClock(work, on), [], 0, {}
            for (wanted, side, quantity), cart in zip(ordered, carts, strict=True):
                runs.append(run(wanted.id, quantity, *work.counts[wanted.id, side], side=side, exchange=cart))
                kitted += sum(len(kit.load) for kit in clock.run(PlannedRun(**runs[-1]), CYCLE_TIME).kits)
                ends[wanted.id] = work.clocks[on.id].wall(clock.now)
            if clock.now <= work.time_limit(on):
                yield runs, on.cost_per_hour * clock.now + on.kitting_cost_per_hour * kitted * on.kitting_seconds, ends


def best_plan(problem):
    work, best, plan = Work(problem), math.inf, None
    for division in product(*(divisions(work, wanted) for wanted in problem.orders)):
        lots = [[lot for own in division for lot in own[at]] for at in range(len(problem.lines))]
        for each_line in product(*map(list, map(sequences, [work] * len(lots), problem.lines, lots))):
            ends = {name: max(own.get(name, 0) for _, _, own in each_line) for name in work.orders}
            late = sum(o.late_cost_per_hour * max(0, ends[o.id] - problem.due_in(o)) for o in problem.orders if o.due)
            cost = sum(own for _, own, _ in each_line) + late + problem.makespan_cost_per_hour * max(ends.values())
            if (objective := cost if problem.objective == "cost" else max(ends.values())) < best:
                best, plan = objective, {name: runs for name, (runs, _, _) in zip(work.lines, each_line, strict=True)}
    return plan and {"lines": schedules(plan)}


def proven(problem, plan):
    """The first bound, the tightened one and the plan's objective."""
    solve = Run(check_job(problem, {"start": plan, "time_limit": 600}), Event())
    solve.ends_at_bound = False
    work = Work.of(solve.problem)
    solve.raise_bound(first := bounds.first_bound(work))
    bounds.tighten(work, solve, solve.budget)
    return first, solve.bound, solve.objective


@pytest.mark.parametrize("seed", range(40))
def test_no_plan_is_below_the_bound(seed):
    problems = (random_problem(f"{seed} {attempt}") for attempt in range(100))
    problem, plan = next((each, plan) for each in problems if (plan := best_plan(each)))
    _, bound, best = proven(problem, plan)
    assert 0 <= bound <= best * (1 + 1e-9)


@pytest.mark.parametrize("split", [False, True])
def test_orders_that_queue_are_proven_late(split):
    """Each alone would be on time."""
    orders = [order(f"O{n}", 2, "a", due=after(80), late_cost_per_hour=3600, split=split) for n in range(8)]
    problem = plan_problem(orders, [line(name, cost_per_hour=0) for name in "LM"], starts_at=STARTS_AT)
    runs = {name: [run(f"O{n}", 2) for n in range(first, 8, 2)] for first, name in enumerate("LM")}
    first, bound, objective = proven(problem, {"lines": schedules(runs)})
    assert (first, objective) == (0, 960)
    assert bound == pytest.approx(40 * 21 if split else 960, rel=0.02)


def test_the_makespan_counts_each_line_only_while_it_is_open():
    lines = [line("L", calendar=calendar("00:00", "01:00")), line("M", calendar=calendar("02:00", "04:00"))]
    problem = plan_problem([order("A", 180, "a", split=True)], lines, starts_at=STARTS_AT, objective="makespan")
    assert bounds.first_bound(Work(planning.ProductionPlanProblem(**problem))) == pytest.approx(3 * 3600)


def test_work_that_the_cheap_line_has_no_time_for_is_charged_at_the_dear_one():
    lines = [line("L", available_time=400), line("M", cost_per_hour=7200)]
    problem = plan_problem([order("A", 15, "a", split=True)], lines)
    assert bounds.first_bound(Work(planning.ProductionPlanProblem(**problem))) == pytest.approx(800, abs=0.01)
