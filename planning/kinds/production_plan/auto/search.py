"""How `auto` spends its time on the stages."""

import math

from planning.kinds.placement.auto.cooling import equal_parts, moves_left
from planning.kinds.production_plan.auto.instance import Instance
from planning.kinds.production_plan.auto.plan import Plan
from planning.kinds.production_plan.auto.planner import Planner
from planning.kinds.production_plan.auto.schedule.cooling import ample_moves
from planning.kinds.production_plan.example import example
from planning.kinds.production_plan.work import Work
from planning.search.budget import Budget

ROUGH_SHARE, MAIN_SHARE = 0.06, 0.82
"""Of what is left. The improvement has the rest."""
LEAST_SCHEDULING, MOST_SCHEDULING = 0.12, 0.7
"""The schedule's share of a plan's time, where programs set the time of every run and where they set that of none."""
SLOWER = 7
"""A move of the schedule takes about as long as so many of the placement search."""
ROUGH_MOVES = 1500
"""For each placement: with fewer, a rough plan takes time that the real one needs."""
AMPLE_MOVES = 60_000
"""For each placement: with more, another plan gains more than a longer search on this one."""
SLOWINGS = (0.0, 8.0, 0.4, 2.5, 1.0)
"""Spare plans expect sharing to cost more, or less, than usual."""
MOST_SPARE_PLANS = 10


def search(planner: Planner, start: Plan) -> None:
    """`start` is built. Unless it is the plain plan, the planner has it as its best."""
    budget, placements = planner.budget, planner.instance.placements
    if not planner.programs_matter(start):
        _without_programs(planner, start)
        return
    if planner.best is not None:
        improve(planner, budget.part(0.25))
        planner.times.learn(planner.best)
    elif ROUGH_SHARE * moves_left(budget) > ROUGH_MOVES * placements:
        _new_plan(planner, start, budget.part(ROUGH_SHARE))
    spare = min(MOST_SPARE_PLANS, int(moves_left(budget) / (AMPLE_MOVES * placements)))
    for turn, part in enumerate(equal_parts(budget.part(spare / (spare + 4)), spare) if spare else []):
        _new_plan(planner, start, part, SLOWINGS[turn % len(SLOWINGS)])
    _new_plan(planner, start, budget.part(MAIN_SHARE))
    while planner.best_score.overtime and not budget.over and moves_left(budget) > ROUGH_MOVES * placements:
        _new_plan(planner, start, budget.part(0.5))
    improve(planner, budget)


def improve(planner: Planner, budget: Budget, only_carts: bool = False) -> None:
    """Goes on with the best plan on its true times."""
    passes = 1 + min(30, int(moves_left(budget) / (0.05 * AMPLE_MOVES * planner.instance.placements)))
    plan = planner.best
    for part in equal_parts(budget, passes):
        if plan is not None and not part.over:
            plan = planner.reschedule(planner.improve(plan, part.part(0.85)), part.part(1), only_carts)
            planner.keep(plan)
            planner.offer_best()


def _new_plan(planner: Planner, start: Plan, budget: Budget, slowing: float = 1.0) -> None:
    if not planner.budget.interrupted:
        scheduling = MOST_SCHEDULING + (LEAST_SCHEDULING - MOST_SCHEDULING) * planner.share_of_programs(start)
        enough = SLOWER * ample_moves(len(planner.instance.sides)) * (1 + 3 * planner.scheduler.tables.has_dates)
        scheduling = min(scheduling, max(scheduling / 3, enough / (moves_left(budget) + 1)))
        schedule = planner.schedule(planner.best or start, budget.part(scheduling), slowing)
        plan = planner.build(schedule, budget.part(0.97))
        planner.keep(planner.reschedule(plan, budget.part(1)))
        planner.offer_best()


def _without_programs(planner: Planner, start: Plan) -> None:
    """Where plain programs are as good as any, the schedule has nearly all the time. A short one comes first."""
    planner.times.learn(start)
    for share in (0.02, 0.97):
        if not planner.budget.over:
            schedule = planner.schedule(planner.best or start, planner.budget.part(share))
            planner.keep(planner.build(schedule, planner.budget.part(0.1 * share), is_plain=True))
            planner.offer_best()
    if planner.best is not None and not planner.budget.over:
        planner.keep(planner.reschedule(planner.best, planner.budget))
        planner.offer_best()


def warm_up() -> None:
    """The plain plan reaches both of our kernels, and none of `placement`'s."""
    Planner(Instance(Work(example())), Budget(math.inf)).plain()
