"""Ho and Ji (2007), chapters 3 to 5: line assignment, component allocation and placement, each without the next.

The book has no dates, frozen runs or carts. Each line takes its orders as they fall due, after its frozen runs, and
its carts are exchanged wherever that then lowers the cost.
"""

import numpy as np

from planning.kinds.production_plan.auto.plain_schedule import PlainSchedule, Shares, run_time
from planning.kinds.production_plan.auto.plan import Plan, Run
from planning.kinds.production_plan.auto.planner import Planner
from planning.kinds.production_plan.auto.search import improve
from planning.kinds.production_plan.work import panels
from planning.search.budget import Budget
from planning.search.mip import Mip

EVEN_LOADS = 0.02
"""What the longest line counts at least. Among lines alike the model would otherwise pile all on one."""
OVERTIME = 1e3
"""What a second beyond a line's limit counts, where one within it counts about 1."""
SHARES = (0.08, 0.78)
"""Of what is left, for a rough plan that corrects the cycle times, and for the real one."""


def search(planner: Planner, _: Plan) -> None:
    for share in SHARES:
        if not planner.budget.interrupted:
            budget, schedule = planner.budget.part(share), PlainSchedule(planner.times)
            plan = planner.build(
                schedule.complete(_assign_lines(planner, schedule, budget.part(0.1))), budget.part(0.98)
            )
            planner.times.learn(plan)
            planner.keep(planner.reschedule(plan, budget.part(1), only_carts=True))
            planner.offer_best()
    improve(planner, planner.budget, only_carts=True)


def _assign_lines(planner: Planner, schedule: PlainSchedule, budget: Budget) -> Shares:
    """With a full changeover before every run. No order has shares if HiGHS finds nothing in the time."""
    instance, lines = planner.instance, planner.instance.lines
    free = [sides for sides in instance.sides_of.values() if not any(schedule.frozen[side] for side in sides)]
    able = np.array([[all(planner.times.can_build(line, side) for side in sides) for line in lines] for sides in free])
    if not free or not able.any(axis=1).all():
        return {}
    times = np.zeros((*able.shape, 2))
    for row, column in np.argwhere(able):
        times[row, column] = np.sum([run_time(planner.times, lines[column], Run(s, s.left)) for s in free[row]], axis=0)
    demand = np.array([panels(sides[-1].order, sides[-1].left) for sides in free])
    each, changeover = times[..., 0] / demand[:, None], times[..., 1]
    worth = np.mean([line.worth for line in lines])
    weights = np.array([line.rate / worth + EVEN_LOADS / len(lines) * (not instance.for_cost) for line in lines])
    mip = Mip()
    runs = mip.binaries(able.shape, cost=changeover * weights, allowed=able)
    made = mip.variables(able.shape, cost=each * weights, integer=True)
    longest = mip.variables(1, cost=max(EVEN_LOADS, instance.makespan_rate / worth))
    for row, sides in enumerate(free):
        may_split = sides[0].order.split and sides[0].left == sides[-1].left
        mip.row((made[row], 1), lower=demand[row], upper=demand[row])
        for lot, run in zip(made[row], runs[row], strict=True):
            mip.row((lot, 1), (run, -demand[row]), lower=-np.inf if may_split else 0, upper=0)
    for column, (line, frozen) in enumerate(zip(lines, schedule.busy, strict=True)):
        busy = (made[:, column], each[:, column]), (runs[:, column], changeover[:, column])
        mip.row(*busy, (longest, -1), upper=-frozen)
        mip.row(*busy, (mip.variables(1, cost=OVERTIME), -1), upper=line.time_limit - frozen)
    values = mip.solve(budget, mip_rel_gap=5e-4).values
    if values is None or (values[made].sum(axis=1) != demand).any():
        return {}
    return {
        side.order.id: np.diff(np.minimum(np.cumsum(counts) * side.order.board.copies, side.left), prepend=0).tolist()
        for (*_, side), counts in zip(free, values[made].astype(int), strict=True)
    }
