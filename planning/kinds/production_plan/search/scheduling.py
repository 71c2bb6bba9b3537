"""Which line runs what, in which order and on which shared set-ups, by annealing on the forecast."""

from collections.abc import Sequence

import numpy as np

from planning.kinds.production_plan.search.forecast import SHARING_LOSS, Forecast
from planning.kinds.production_plan.search.plan import LinePlan, Lot, SetUp, lots_of
from planning.kinds.production_plan.search.resequence import Schedule, anneal_schedule
from planning.kinds.production_plan.search.sequence import LINE, LOT, ORDER, RUN, Facts, Scratch
from planning.kinds.production_plan.search.shop import BARRED, Floor, Shop
from planning.search.budget import Budget
from planning.search.kernel import Array

MISFIT_LOSS = 0.12
"""How much slower a part's placements are when its reel stays where it happens to be."""
PLAY = 0.01
"""The share of a line's slots that a shared set-up leaves free, for wide reels and the balance of the machines."""
MOVES_A_PAIR = 400
"""For each pair of runs: past this a longer anneal finds nothing more."""
COOLING = 150


def schedule(
    forecast: Forecast, start: Sequence[LinePlan], load_weight: float, rng: Array, budget: Budget
) -> list[LinePlan]:
    """A better schedule than `start`, whose set-ups are not built yet."""
    shop, facts = forecast.shop, _facts(forecast, load_weight)
    best, current, trial = (_schedule_of(shop, facts, start) for _ in range(3))
    runs, parts = len(best.sequence), len(shop.part_ids)
    scratch = Scratch(
        last_used=np.zeros(parts, np.int64),
        demand=np.zeros(parts),
        members=np.zeros(parts, np.int64),
        runs=np.zeros((runs, 2), np.int64),
        twin_time=np.zeros(len(shop.jobs)),
        slots=np.zeros(facts.capacity.shape[1], np.int64),
        room=np.zeros(runs),
        places=np.zeros(runs, np.int64),
    )
    hot, enough = _temperature(facts, best), MOVES_A_PAIR * runs**2
    anneal_schedule(facts, (best, current, trial), scratch, rng, 0.0, 0)
    # A move here is the work of a few dozen in a program, and a count of iterations has to serve both.
    work = 1 if budget.iterations is None else 25
    for moves in budget.slices(50 * work):
        fraction = max(budget.fraction, budget.spent / work / enough)
        if fraction >= 1:
            break
        anneal_schedule(facts, (best, current, trial), scratch, rng, hot / COOLING**fraction, -(-moves // work))
    return _plan_of(shop, best)


def _temperature(facts: Facts, start: Schedule) -> float:
    """About half of a changeover, and for large lots a little of a run."""
    lines, parts = facts.lines, np.diff(facts.first_part).mean()
    changeover = float((lines["stop"] + lines["load"] * parts / 4).mean()) * (1 + facts.swap_weight)
    jobs = facts.orders["first_job"][start.lots["order"]]
    run = float((start.lots["panels"] * np.nan_to_num(facts.cycle_time[start.lots["line"], jobs], posinf=0)).mean())
    timed = facts.makespan or facts.orders["late_rate"].any() or np.isfinite(lines["available"]).any()
    return max(1e-9, 0.4 * changeover + run * (0.1 if timed else 0.01))


def _facts(forecast: Forecast, load_weight: float) -> Facts:
    shop, floors = forecast.shop, forecast.shop.floors
    machines = max(len(floor.machines) for floor in floors)
    unit = np.mean([shop.rate(floor) for floor in floors]) or 1 / 3600
    lines, orders = np.zeros(len(floors), LINE), np.zeros(len(shop.orders), ORDER)
    for floor, line in ((floor, floor.line) for floor in floors):
        available = np.inf if line.available_time is None else line.available_time
        slots = np.ceil((1 - PLAY) * floor.capacity.sum())
        lines[floor.number] = (
            shop.rate(floor) / unit,
            available,
            line.transfer_time,
            line.stop_time,
            line.feeder_time,
            slots,
        )
    for index, order in enumerate(shop.orders):
        due = shop.problem.due_in(order)
        late_rate = (
            order.late_cost_per_hour / 3600 / unit if due is not None and shop.problem.objective == "cost" else 0
        )
        lots = sum(floor.may_build(order) for floor in floors) if order.split else 1
        orders[index] = due or 0, late_rate, shop.jobs_of[order.id][0].number, 0, lots
    orders["first_lot"] = np.cumsum(orders["lots"]) - orders["lots"]
    twins: dict[bytes, int] = {}
    return Facts(
        lines=lines,
        orders=orders,
        first_part=np.cumsum([0, *(len(job.parts) for job in shop.jobs)]),
        parts=np.concatenate([job.parts for job in shop.jobs]),
        counts=np.concatenate([job.counts / len(job.placements) for job in shop.jobs]),
        twin=np.array([twins.setdefault(job.parts.tobytes() + job.counts.tobytes(), job.number) for job in shop.jobs]),
        cycle_time=np.array([[forecast.cycle_time(floor, job) for job in shop.jobs] for floor in floors]),
        width=np.array([np.where(f.width == BARRED, f.width.max(), f.width).min(axis=1).clip(0) for f in floors]),
        only_on=np.array([_only_on(floor, machines) for floor in floors]),
        loaded=np.array([np.isin(shop.part_ids, [f.part for m in fl.machines for f in m.loaded]) for fl in floors]),
        capacity=np.array(
            [np.pad(f.capacity, (0, machines + 1 - len(f.capacity)), constant_values=2**40) for f in floors]
        ),
        sharing_loss=SHARING_LOSS,
        misfit_loss=MISFIT_LOSS,
        swap_weight=load_weight - 1.0,
        makespan=shop.problem.objective == "makespan",
    )


def _only_on(floor: Floor, otherwise: int) -> Array:
    able = floor.width != BARRED
    return np.where(able.sum(axis=1) == 1, able.argmax(axis=1), otherwise)


def _schedule_of(shop: Shop, facts: Facts, plan: Sequence[LinePlan]) -> Schedule:
    """A split order's lots that the plan does not use come last, without panels."""
    lots = np.zeros(facts.orders["lots"].sum(), LOT)
    lots["order"] = np.repeat(np.arange(len(shop.orders)), facts.orders["lots"])
    unused = {o.id: np.flatnonzero(lots["order"] == index).tolist() for index, o in enumerate(shop.orders)}
    taken: dict[tuple[str, int], int] = {}
    sequence = []
    for line in plan:
        for set_up in line.set_ups:
            for run, lot in enumerate(set_up.lots):
                key = lot.job.order.id, line.floor.number
                if key not in taken:
                    taken[key] = unused[lot.job.order.id].pop()
                    lots["line"][taken[key]], lots["panels"][taken[key]] = line.floor.number, lot.panels
                sequence.append((taken[key], run > 0, False))
    sequence += [(lot, False, False) for order, own in unused.items() for lot in own for _ in shop.jobs_of[order]]
    return Schedule(np.array(sequence, RUN), lots, np.zeros((len(shop.floors), 2)))


def _plan_of(shop: Shop, found: Schedule) -> list[LinePlan]:
    waiting: dict[int, list[Lot]] = {}
    for index, order in enumerate(shop.orders):
        own = np.flatnonzero((found.lots["order"] == index) & (found.lots["panels"] > 0)).tolist()
        waiting |= dict(zip(own, lots_of(shop, order, found.lots["panels"][own].tolist()), strict=True))
    groups: list[list[list[Lot]]] = [[] for _ in shop.floors]
    for lot, _, shares in found.sequence.tolist():
        if lot in waiting:
            line = groups[found.lots["line"][lot]]
            if not shares:
                line.append([])
            line[-1].append(waiting[lot].pop(0))
    return [LinePlan(floor, [SetUp(lots) for lots in own]) for floor, own in zip(shop.floors, groups, strict=True)]
