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

EARLY_SHARE, MIDDLE_SHARE, MAIN_SHARE = 0.04, 0.14, 0.7
"""Of what is left, for plans that are there early, and for the real one. The improvement has the rest."""
RESCHEDULING = 0.04
"""Of a build's time, and beyond it, since a build may overrun and a late order be dear."""
MOST_RESCHEDULINGS, GOOD_GAIN = 5, 0.005
LONG_SEARCH = 3e8
"""Moves, from which on there is a middle plan."""
LEAST_SCHEDULING, MOST_SCHEDULING = 0.12, 0.7
"""The schedule's share of a plan's time, where programs set the time of every run and where they set that of none."""
SLOWER = 7
"""A move of the schedule takes about as long as so many of the placement search."""
LEAST_MOVES, MOVES_A_SIDE = 600, 80_000
"""What the roughest plan takes, for each placement and for each side."""
AMPLE_MOVES = 60_000
"""For each placement: with more, another plan gains more than a longer search on this one."""
USUAL_SLOWING = 0.6
"""Of the estimate for a set-up that was made for others: a search for all its runs at once wins back the rest."""
SLOWINGS = (0.0, 8.0, 0.4, 2.5, 1.0)
"""Spare plans expect sharing to cost more, or less, than usual."""
MOST_SPARE_PLANS = 10


def search(planner: Planner, start: Plan) -> None:
    """`start` is built. Unless it is the plain plan, the planner has it as its best."""
    budget, placements = planner.budget, planner.instance.placements
    if not planner.programs_matter(start):
        _without_programs(planner, start)
        return
    least = LEAST_MOVES * placements + MOVES_A_SIDE * len(planner.instance.sides)
    if planner.best is not None:
        improve(planner, budget.part(0.25))
        planner.times.learn(planner.best)
    elif least < MIDDLE_SHARE * (1 + planner.scheduler.tables.has_dates) * moves_left(budget):  # lateness is dear
        _new_plan(planner, start, budget.part(max(EARLY_SHARE, least / moves_left(budget))))
    if moves_left(budget) > max(LONG_SEARCH, 4 * least / MIDDLE_SHARE):
        _new_plan(planner, start, budget.part(MIDDLE_SHARE))
    spare = min(MOST_SPARE_PLANS, int(moves_left(budget) / (AMPLE_MOVES * placements)))
    for turn, part in enumerate(equal_parts(budget.part(spare / (spare + 4)), spare) if spare else []):
        _new_plan(planner, start, part, SLOWINGS[turn % len(SLOWINGS)])
    _new_plan(planner, start, budget.part(MAIN_SHARE))
    while planner.best_score.overtime and not budget.over and moves_left(budget) > least / 4:
        _new_plan(planner, start, budget.part(0.5))
    improve(planner, budget)


def improve(planner: Planner, budget: Budget, only_carts: bool = False) -> None:
    """Goes on with the best plan on its true times."""
    passes = 1 + min(30, int(moves_left(budget) / (0.05 * AMPLE_MOVES * planner.instance.placements)))
    plan = planner.best
    for left in range(passes, 0, -1):
        if plan is not None and not budget.over:
            plan = planner.improve(plan, budget.part(0.88 / left))
            plan = _reschedule(planner, plan, budget, 0.12 / (left - 0.88), only_carts)


def _reschedule(planner: Planner, plan: Plan, budget: Budget, share: float, only_carts: bool = False) -> Plan:
    """Takes a share of the budget, and as much again for as long as that gains well."""
    for _ in range(MOST_RESCHEDULINGS):
        before = planner.scheduler.score(plan)
        after = planner.keep(plan := planner.reschedule(plan, budget.part(min(1.0, share)), only_carts))
        if budget.over or after >= (before.overtime, (1 - GOOD_GAIN) * before.cost):
            break
    planner.offer_best()
    return plan


def _new_plan(planner: Planner, start: Plan, budget: Budget, slowing: float = USUAL_SLOWING) -> None:
    if not planner.budget.interrupted:
        scheduling = MOST_SCHEDULING + (LEAST_SCHEDULING - MOST_SCHEDULING) * planner.share_of_programs(start)
        enough = SLOWER * ample_moves(len(planner.instance.sides)) * (1 + planner.scheduler.tables.has_dates)
        scheduling = min(scheduling, max(scheduling / 3, enough / (moves_left(budget) + 1)))
        schedule = planner.schedule(planner.best or start, budget.part(scheduling), slowing)
        effort, most = (moves_left(own) / planner.instance.placements for own in (budget, planner.budget))
        plan = planner.build(schedule, budget.part(1))
        planner.times.learn(plan, _roughness(effort) / _roughness(most))
        _reschedule(planner, plan, planner.budget, min(0.15, RESCHEDULING * effort / max(most - effort, 1e-9)))


def _roughness(moves: float) -> float:
    """About how much slower than the best programs are those of a build with so many moves for each placement."""
    return float(1 + 0.14 * (600 / max(moves, 200)) ** 0.5)


def _without_programs(planner: Planner, start: Plan) -> None:
    """Where plain programs are as good as any, the schedule has nearly all the time. A short one comes first."""
    planner.times.learn(start)
    for share in (0.02, 0.97):
        if not planner.budget.over:
            schedule = planner.schedule(planner.best or start, planner.budget.part(share))
            planner.keep(plan := planner.build(schedule, planner.budget.part(0.1 * share), is_plain=True))
            planner.times.learn(plan)
            planner.offer_best()
    if planner.best is not None and not planner.budget.over:
        planner.keep(planner.reschedule(planner.best, planner.budget))
        planner.offer_best()


def warm_up() -> None:
    """The plain plan reaches both of our kernels, and none of `placement`'s."""
    planner = Planner(Instance(Work(example())), Budget(math.inf))
    planner.solution(planner.plain())
