"""Turns the lines' working times into the breakdown: on the wall clock, with totals and costs."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime, timedelta
from functools import cache

from planning.factory import Line, LoadedFeeder, SpareFeeder
from planning.kinds.production_plan.breakdown import (
    CartExchange,
    ClosedTime,
    LineFigures,
    MachineFeeder,
    OrderFigures,
    ProductionPlanBreakdown,
    RunChangeover,
    RunFigures,
)
from planning.kinds.production_plan.figures.lateness import late_orders
from planning.kinds.production_plan.figures.stock import Stock
from planning.kinds.production_plan.line_clock import Mounted, TimedLine, TimedRun
from planning.kinds.production_plan.replan.moved_runs import moved_runs
from planning.kinds.production_plan.work import Work

FeederList = Callable[[set[Mounted]], list[MachineFeeder]]


def plan_figures(work: Work, timed: Sequence[TimedLine]) -> ProductionPlanBreakdown:
    runs = [figures for each in timed for figures in _line_runs(work, each)]
    makespan = max((run.end for run in runs), default=0.0)
    lines = [_line_figures(work, each, makespan) for each in timed]
    changeovers = [run.changeover for run in runs]
    late, stock = late_orders(work, timed), Stock(work, timed)
    return ProductionPlanBreakdown(
        makespan=makespan,
        production_time=sum(line.production_time for line in lines),
        changeover_time=sum(line.changeover_time for line in lines),
        waiting_time=sum(line.waiting_time for line in lines),
        kitting_time=sum(line.kitting_time for line in lines),
        line_cost=sum(line.cost for line in lines),
        late_cost=sum(order.cost for order in late),
        kitting_cost=sum(line.kitting_cost for line in lines),
        makespan_cost=work.problem.makespan_cost_per_hour * makespan / 3600,
        stops=sum(bool(change.load or change.exchanges) for change in changeovers),
        feeder_loads=sum(len(change.load) for change in changeovers),
        exchanges=sum(len(change.exchanges) for change in changeovers),
        kitted_feeders=sum(len(cart.load) for change in changeovers for cart in change.exchanges),
        product_changes=sum(change.new_product for change in changeovers),
        process_changes=sum(change.old_process is not None for change in changeovers),
        runs=runs,
        lines=lines,
        orders=_order_figures(runs),
        late_orders=late,
        reels=stock.reels,
        parts=stock.parts,
        shortages=stock.shortages(),
        splices=stock.splices(),
        splice_count=stock.splice_count,
        moved=moved_runs(work.problem.previous, timed) if work.problem.previous else [],
    )


def _line_runs(work: Work, timed: TimedLine) -> Iterator[RunFigures]:
    position = {machine.id: index for index, machine in enumerate(timed.line.machines)}

    @cache
    def feeder(mounted: Mounted) -> MachineFeeder:
        return MachineFeeder(machine=mounted[0], bank=mounted[1], slot=mounted[2], part=mounted[3])

    def down_the_line(feeders: set[Mounted]) -> list[MachineFeeder]:
        return [feeder(each) for each in sorted(sorted(feeders), key=lambda mounted: position[mounted[0]])]

    return (_run_figures(work, timed.line, run, down_the_line) for run in timed.runs)


def _run_figures(work: Work, line: Line, run: TimedRun, listed: FeederList) -> RunFigures:
    planned, machine_times, times = run
    clock, board = work.clocks[line.id], work.orders[planned.order].board
    start, end = clock.wall_span(times.start, times.end)
    changeover_start, changeover_end = clock.wall_span(times.changeover_start, times.changeover_end)
    station_times, cycle_time = line.station_times(board), max(machine_times.values())
    slowest = station_times if times.panel_time > cycle_time + line.transfer_time else machine_times
    exchanges = []
    for kit in times.kits:
        begun, ready = clock.wall_span(kit.start, kit.end)
        exchanges.append(
            CartExchange(
                machine=kit.cart[0],
                bank=kit.cart[1],
                start=begun,
                end=ready,
                kitting_time=len(kit.load) * line.kitting_seconds,
                take_off=listed(kit.take_off),
                load=listed(kit.load),
            )
        )
    return RunFigures(
        line=line.id,
        order=planned.order,
        board=board.id,
        side=planned.side,
        process=board.process,
        quantity=planned.quantity,
        panels=times.panels,
        wait_for_kitting=times.wait_for_kitting,
        changeover_start=changeover_start,
        changeover=RunChangeover(
            time=times.changeover_time,
            take_off=listed(times.take_off),
            load=listed(times.load),
            exchanges=exchanges,
            feeder_work=times.feeder_work,
            process_change=times.process_change,
            product_change=times.product_change,
            new_product=times.new_product,
            old_process=times.old_process,
        ),
        changeover_end=changeover_end,
        wait_for_release=times.start - times.changeover_end,
        start=start,
        end=end,
        starts_at=_on_calendar(work.problem.starts_at, line, start),
        ends_at=_on_calendar(work.problem.starts_at, line, end),
        production_time=times.panels * times.panel_time,
        panel_time=times.panel_time,
        cycle_time=cycle_time,
        bottleneck=max(slowest, key=slowest.__getitem__),
        machine_times=machine_times,
        station_times=station_times,
    )


def _on_calendar(start: datetime | None, line: Line, seconds: float) -> datetime | None:
    if start is None:
        return None
    try:
        moment = start.astimezone(UTC) + timedelta(seconds=round(seconds))
        return moment.astimezone(line.calendar.zone if line.calendar else start.tzinfo)
    except OverflowError:
        return None


def _line_figures(work: Work, timed: TimedLine, makespan: float) -> LineFigures:
    line, clock, total = timed.line, work.clocks[timed.line.id], timed.clock.now
    times = [run.times for run in timed.runs]
    kitting = line.kitting_seconds * sum(len(kit.load) for run in times for kit in run.kits)
    spares: dict[str, dict[str, list[SpareFeeder]]] = defaultdict(dict)
    for (machine, bank), feeders in timed.clock.spares.items():
        spares[machine][bank] = [SpareFeeder(slot=slot, part=part) for _, _, slot, part in sorted(feeders)]
    return LineFigures(
        line=line.id,
        runs=len(times),
        production_time=sum(run.panels * run.panel_time for run in times),
        changeover_time=sum(run.changeover_time for run in times),
        waiting_time=sum(run.wait_for_kitting + run.start - run.changeover_end for run in times),
        total_time=total,
        end=clock.wall(total),
        use=total and total / (line.available_time or clock.working(makespan) or total),
        cost=line.cost_per_hour * total / 3600,
        kitting_time=kitting,
        kitting_cost=line.kitting_cost_per_hour * kitting / 3600,
        time_zone=line.calendar.time_zone if line.calendar else None,
        closed=[ClosedTime(start=start, end=end) for start, end in clock.closed(makespan)],
        final_feeders=_final_feeders(timed),
        final_spares=spares,
        final_set_for=timed.clock.set_for if times else line.set_for,
    )


def _final_feeders(timed: TimedLine) -> dict[str, list[LoadedFeeder]]:
    if not timed.runs:
        return {machine.id: machine.loaded for machine in timed.line.machines}
    final = {}
    for machine, program in zip(timed.line.machines, timed.runs[-1].planned.programs, strict=True):
        locked = {feeder.key for feeder in machine.locked}
        final[machine.id] = [
            LoadedFeeder(bank=f.bank, slot=f.slot, part=f.part, locked=f.key in locked) for f in program.feeders
        ]
    return final


def _order_figures(runs: Sequence[RunFigures]) -> list[OrderFigures]:
    runs_of = defaultdict(list)
    for run in sorted(runs, key=lambda run: run.end):
        runs_of[run.order].append(run)
    orders = (
        OrderFigures(
            order=order,
            lines=sorted({run.line for run in own}),
            start=min(run.start for run in own),
            end=own[-1].end,
            ends_at=own[-1].ends_at,
        )
        for order, own in runs_of.items()
    )
    return sorted(orders, key=lambda order: order.end)
