"""Plans written out by hand, on lines where a panel takes 100 s and loading a reel 100 s."""

from datetime import datetime, timedelta

from planning import ProductionPlanProblem, ProductionPlanSolution, evaluate
from planning.core.check import check_job
from planning.kinds.production_plan.replan.changes import Changes
from planning.kinds.production_plan.replan.derivation import replanned
from planning.kinds.production_plan.replan.progress import OldPlan
from tests.planning.kinds.production_plan import factories
from tests.planning.kinds.production_plan.factories import STARTS_AT, order, plan_problem


def at(seconds):
    return (datetime.fromisoformat(STARTS_AT) + timedelta(seconds=seconds)).isoformat()


def line(name, trolley=None, **fields):
    made = factories.line(name, **{"feeder_time": 100, "stations": [{"id": "oven", "cycle_time": 100}]} | fields)
    made["machines"][0]["banks"][0]["trolley"] = trolley
    return made


def run(name, quantity, part, side="top", slot=1, exchange=None):
    pick = {"head": 1, "ref": f"{side[0]}1", "bank": "front", "slot": slot}
    feeders = [{"bank": "front", "slot": slot, "part": part}]
    programs = [{"feeders": feeders, "cycles": [{"picks": [pick], "places": [pick["ref"]]}]}]
    exchanges = [{"machine": exchange, "bank": "front"}] if exchange else []
    return {"order": name, "side": side, "quantity": quantity, "programs": programs, "exchanges": exchanges}


def solution(**runs):
    return ProductionPlanSolution(lines=[{"line": name, "runs": own} for name, own in runs.items()])


def planned(orders, lines, runs, parts=None, **fields):
    problem = ProductionPlanProblem(**plan_problem(orders, lines, parts, **{"starts_at": STARTS_AT} | fields))
    assert evaluate(problem, solution(**runs)).violations == []
    return problem, solution(**runs)


def three_orders(first=None, **fields):
    """On L, A's panels take from 100 s to 1,100 s, B's from 1,200 s to 2,200 s, and C's from 2,300 s. M is idle."""
    orders = [order(name, 10, name.lower()) for name in "ABC"]
    runs = [run(name, 10, name.lower()) for name in "ABC"]
    return planned(orders, [first or line("L"), line("M")], {"L": runs}, **fields)


def replan(old, stored=None, **changes):
    problem, plan = old
    new = replanned(problem, OldPlan(plan, evaluate(problem, plan).breakdown.runs), Changes(**changes), stored)
    check_job(new.model_dump(mode="json"), {})
    return new


def done(problem):
    return {order.id: (order.done.bottom, order.done.top) for order in problem.orders}


def runs(schedules):
    """Each run as its line, order, side and quantity, with `*` if it has programs."""
    return [
        f"{each.line} {run.order} {run.side} {run.quantity}" + "*" * bool(run.programs)
        for each in schedules
        for run in each.runs
    ]


def loaded(problem, line=0):
    return [(feeder.slot, feeder.part) for feeder in problem.lines[line].machines[0].loaded]
