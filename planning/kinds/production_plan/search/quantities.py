"""Divides split orders again between their lines, by HiGHS on the real cycle times."""

from collections.abc import Mapping, Sequence

from planning.kinds.production_plan.search.plan import OVERTIME, LinePlan, Lot, SetUp, lots_of
from planning.kinds.production_plan.search.shop import Shop
from planning.kinds.production_plan.work import panels
from planning.search.budget import Budget
from planning.search.mip import Mip

Key = tuple[str, int]
"""An order and a line."""


def redivide(shop: Shop, plan: Sequence[LinePlan], budget: Budget) -> list[LinePlan] | None:
    """The changeovers are taken as they are. None if no order is split."""
    now = {(lot.job.order.id, line.floor.number): lot.panels for line in plan for s in line.set_ups for lot in s.lots}
    lines_of = {order.id: [line for name, line in now if name == order.id] for order in shop.orders if order.split}
    shared = {order: lines for order, lines in lines_of.items() if len(lines) > 1}
    if not shared:
        return None
    mip = Mip()
    made = {(order, line): int(mip.variables(1, integer=True)[0]) for order in shared for line in shared[order]}
    for name, lines in shared.items():
        total = panels(shop.work.orders[name], shop.work.orders[name].quantity)
        mip.row(([made[name, line] for line in lines], 1), lower=total, upper=total)
    _add_clocks(mip, shop, plan, made)
    values = mip.solve(budget, mip_rel_gap=1e-6).values
    if values is None:
        return None
    quantities: dict[Key, int] = {}
    for name, lines in shared.items():
        divided = lots_of(shop, shop.work.orders[name], [int(values[made[name, line]]) for line in lines])
        quantities |= {(name, line): lots[0].quantity if lots else 0 for line, lots in zip(lines, divided, strict=True)}
    return [_with_quantities(line, quantities) for line in plan]


def _with_quantities(line: LinePlan, quantities: Mapping[Key, int]) -> LinePlan:
    """A lot that is left with nothing goes, and so do the reels that only it needed."""
    set_ups = []
    for set_up in line.set_ups:
        lots = [
            Lot(lot.job, quantities.get((lot.job.order.id, line.floor.number), lot.quantity)) for lot in set_up.lots
        ]
        if kept := [run for run, lot in enumerate(lots) if lot.quantity]:
            shares = [set_up.shares[run] for run in kept]
            set_ups.append(SetUp.of(line.floor, [lots[run] for run in kept], set_up.feeders, shares))
    return LinePlan(line.floor, set_ups)


def _add_clocks(mip: Mip, shop: Shop, plan: Sequence[LinePlan], made: dict[Key, int]) -> None:
    """Each run's end is its present one, plus the time of the panels that the line has gained up to there."""
    for_cost = shop.problem.objective == "cost"
    longest = mip.variables(1, cost=0 if for_cost else 1)
    late = {order.id: mip.variables(1, cost=order.late_cost_per_hour * for_cost) for order in shop.orders}
    dearest = max(1.0, *(floor.line.cost_per_hour for floor in shop.floors))
    for line in plan:
        own, cycle_times = line.floor.line, [s.cycle_time(run) for s in line.set_ups for run in range(len(s.lots))]
        terms: list[tuple[int, float]] = []
        end = present = 0.0
        for (lot, end), cycle_time in zip(line.ends(), cycle_times, strict=True):
            if (key := (lot.job.order.id, line.floor.number)) in made:
                terms.append((made[key], cycle_time + own.transfer_time))
                present += lot.panels * (cycle_time + own.transfer_time)
            if (due := shop.problem.due_in(lot.job.order)) is not None:
                mip.row(*terms, (late[lot.job.order.id], -1), upper=due - end + present)
        total = mip.variables(1, cost=own.cost_per_hour * for_cost)
        mip.row(*terms, (total, -1), upper=present - end)
        mip.row((total, 1), (longest, -1), upper=0)
        if own.available_time is not None:
            mip.row((total, 1), (mip.variables(1, cost=OVERTIME * dearest), -1), upper=own.available_time - 1e-3)
