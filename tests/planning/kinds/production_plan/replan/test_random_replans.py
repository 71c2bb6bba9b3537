from datetime import timedelta
from random import Random

import pytest

from planning import InvalidInput, ProductionPlanProblem, solve
from planning.core.check import check_job
from planning.kinds.production_plan.replan.changes import Changes
from planning.kinds.production_plan.replan.derivation import replanned
from planning.kinds.production_plan.replan.mended_plan import mended
from planning.kinds.production_plan.replan.progress import OldPlan
from planning.kinds.production_plan.solve import plain_plan
from planning.kinds.production_plan.work import Work
from tests.planning.kinds.production_plan.factories import random_plan_problem

QUICK = {"iterations": 100, "time_limit": 600}


def without_time_limits(seed):
    problem = random_plan_problem(seed)
    return ProductionPlanProblem(**problem | {"lines": [line | {"available_time": None} for line in problem["lines"]]})


def old_plan(result):
    return OldPlan(result.solution, result.breakdown.runs)


def random_changes(rng, problem, makespan):
    work, done, add = Work(problem), {}, []
    for order in problem.orders:
        if rng.random() < 0.3:
            top, bottom = sorted(rng.randint(0, order.quantity) for _ in range(2))
            done[order.id] = {"bottom": bottom, "top": top}
        elif rng.random() < 0.3 and work.sides(order):
            add.append(
                order.model_copy(update={"quantity": max(order.done.bottom, order.done.top) + rng.randint(1, 400)})
            )
    return Changes(
        at=problem.starts_at + timedelta(seconds=rng.uniform(0, makespan)),
        done=done,
        add=add,
        freeze=rng.choice([0, makespan / 4]),
        remove_lines=[line.id for line in problem.lines[1:] if rng.random() < 0.3],
    )


@pytest.mark.parametrize("seed", range(25))
def test_any_morning_can_be_replanned_twice_from_a_legal_start(seed):
    rng, problem = Random(seed), without_time_limits(seed)
    result = solve(problem, QUICK)
    assert solve(replanned(problem, old_plan(result), Changes()), QUICK).baseline == pytest.approx(result.objective)
    for _ in range(2):
        problem = replanned(problem, old_plan(result), random_changes(rng, problem, result.breakdown.makespan))
        try:
            check_job(problem.model_dump(mode="json"), {})
        except InvalidInput as error:
            if "no line can build" in str(error):
                return
            raise
        assert mended(problem, plain_plan) is not None
        result = solve(problem, QUICK)
        assert result.objective <= result.baseline
