"""Seeded production plans that mix every rule of the lines: shifts, work in progress, stations and trolleys."""

import math
from random import Random

from planning.core.check import check_job
from planning.core.errors import InvalidInput
from planning.kinds.production_plan.auto.instance import Instance
from planning.kinds.production_plan.auto.planner import Planner
from planning.kinds.production_plan.solve import plain_plan
from planning.kinds.production_plan.work import Work
from planning.search.budget import Budget
from tests.planning.kinds.placement.random_problems import random_problem
from tests.planning.kinds.production_plan.factories import STARTS_AT, random_plan_problem

EVERY_DAY = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
PROCESSES = [None, "leaded", "lead-free"]


def planner_for(problem):
    return Planner(Instance(Work(check_job(problem, {}).problem)), Budget(math.inf))


def with_every_rule(seed, real_machines=False):
    """One that has a plan."""
    rng = Random(seed)
    while True:
        problem = random_plan_problem(rng.random())
        if real_machines:
            _use_real_machines(rng, problem)
        for part in problem["parts"]:
            part["single_reel"] = part["max_feeders"] == 1 and rng.random() < 0.3
        for line in problem["lines"]:
            add_line_rules(rng, line, problem["parts"])
        for order in problem["orders"]:
            add_order_rules(rng, order)
        problem["makespan_cost_per_hour"] = rng.choice([0, 40])
        try:
            plan = plain_plan(check_job(problem, {}).problem)
            if plan is not None and plan.lines:
                problem["frozen"] = _frozen(rng, plan)
                if plain_plan(check_job(problem, {}).problem) is not None:
                    return problem
        except InvalidInput:
            continue


def add_line_rules(rng, line, parts=()):
    shifts = [
        {"days": EVERY_DAY, "start": f"{hour:02}:05", "end": f"{hour:02}:{rng.choice([20, 50])}"} for hour in (0, 1, 9)
    ]
    line["calendar"] = rng.choice([None, {"time_zone": "UTC", "shifts": shifts}])
    line["stations"] = rng.choice([[], [{"id": "oven", "cycle_time": rng.choice([1, 45])}]])
    line["product_change_time"] = rng.choice([0, 90])
    line["process_changes"] = rng.choice([[], [{"time": 50}, {"old": "leaded", "time": 400}]])
    line["set_for"] = rng.choice([None, {"board": "O0", "side": "top", "process": rng.choice(PROCESSES)}])
    line["kitting_time"], line["kitting_cost_per_hour"] = rng.choice([None, 1, 100]), rng.choice([0, 20])
    for bank in (bank for machine in line["machines"] for bank in machine["banks"] if parts and rng.random() < 0.6):
        spare = [{"slot": 1, "part": rng.choice(parts)["id"]}] * (bank["slots"] > 3 and rng.random() < 0.5)
        bank["trolley"] = {"exchange_time": rng.choice([0, 5]), "spare": spare}


def add_order_rules(rng, order):
    bottom = rng.choice([0, 0, order["quantity"] // 2, order["quantity"]])
    order["done"] = {"bottom": bottom, "top": rng.choice([0, bottom // 2])}
    order["release"] = rng.choice([None, None, STARTS_AT.replace("00:00:00", "00:12:00")])
    order["board"]["process"] = rng.choice(PROCESSES)


def _use_real_machines(rng, problem):
    def real():
        return random_problem(rng.random(), heads=rng.choice([1, 2, 4]), placements=1, parts=8, slots=12, real=True)

    problem["parts"] = [part.model_dump() for part in real().parts]
    for line in problem["lines"]:
        line["machines"] = [real().machine.model_dump() | {"id": machine["id"]} for machine in line["machines"]]


def _frozen(rng, plan):
    """The first runs of some lines: each with its programs, or without."""
    return [
        {
            "line": schedule.line,
            "runs": [
                run.model_dump(exclude=rng.choice([None, {"programs", "exchanges"}]))
                for run in schedule.runs[: rng.choice([0, 0, 1, 3])]
            ],
        }
        for schedule in plan.lines
    ]
