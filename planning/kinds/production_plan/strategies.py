"""The three methods. They use the same engines, and differ in what a changeover is worth to them."""

from planning.kinds.placement.auto.cooling import equal_parts, moves_left
from planning.kinds.production_plan.search.assignment import assign_lines
from planning.kinds.production_plan.search.planner import Plan, Planner
from planning.kinds.production_plan.search.scheduling import schedule
from planning.search.budget import Budget

IGNORED, WEIGHED, FIRST = 0.0, 1.0, 1e3
"""What a second of changeover counts, where a second of production counts 1."""

ROUGH_SHARE, MAIN_SHARE = 0.08, 0.78
"""Of what is left. The polish has the rest."""
ROUGH_MOVES = 160
"""For each placement: with fewer, a rough plan teaches the forecast nothing."""
AMPLE_MOVES = 60_000
"""For each placement: with more, another plan gains more than a longer search on this one."""


def auto(planner: Planner) -> None:
    """With time to spare it also tries the usual strategies, and polishes whichever plan is best."""
    rounds = min(9, int(moves_left(planner.budget) / (AMPLE_MOVES * planner.shop.placements)))
    if planner.best is not None:
        planner.polish(WEIGHED, planner.budget.part(0.25))
    for turn, part in enumerate(equal_parts(planner.budget.part(rounds / (rounds + 3)), rounds) if rounds else []):
        _plan(planner, (FIRST, IGNORED, WEIGHED)[turn % 3], part)
    _plan_and_polish(planner, WEIGHED)


def hierarchical(planner: Planner) -> None:
    """Ho and Ji (2007), chapters 3 to 5: line assignment, component allocation and placement, each without the next."""
    _plan_and_polish(planner, IGNORED)


def fewest_swaps(planner: Planner) -> None:
    _plan_and_polish(planner, FIRST)


def _plan_and_polish(planner: Planner, load_weight: float) -> None:
    """A rough plan comes first: it is there early, and its real times correct the forecast."""
    budget, start = planner.budget, None
    if ROUGH_SHARE * moves_left(budget) > ROUGH_MOVES * planner.shop.placements:
        start = _plan(planner, load_weight, budget.part(ROUGH_SHARE), None, 0.35)
    start = _plan(planner, load_weight, budget.part(MAIN_SHARE), start)
    while planner.overruns and not budget.over and moves_left(budget) > ROUGH_MOVES * planner.shop.placements:
        start = _plan(planner, load_weight, budget.part(0.5), start, 0.2)
    for part in equal_parts(budget, 1 + min(20, int(moves_left(budget) / (AMPLE_MOVES * planner.shop.placements)))):
        planner.polish(load_weight, part)


def _plan(planner: Planner, load_weight: float, budget: Budget, start: Plan | None = None, share: float = 0.1) -> Plan:
    """`share` of the budget goes to the schedule, and the rest to its set-ups."""
    if planner.budget.interrupted:
        return planner.plain
    scheduling = budget.part(share)
    if load_weight == IGNORED:
        found = assign_lines(planner.forecast, scheduling) or planner.plain
    else:
        start = start or assign_lines(planner.forecast, scheduling.part(0.25)) or planner.plain
        found = schedule(planner.forecast, start, load_weight, planner.rng(), scheduling.part(1))
    return planner.build(found, load_weight, budget.part(1))
