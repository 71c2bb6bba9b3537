"""Puts a plan in the kernels' arrays, walks from it, and reads the best plan back."""

from dataclasses import replace
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from planning.kinds.placement.auto.cooling import mix_of
from planning.kinds.production_plan.auto.cycle_times import CycleTimes
from planning.kinds.production_plan.auto.instance import Instance
from planning.kinds.production_plan.auto.plan import Plan, Run, SetUp, runs_of
from planning.kinds.production_plan.auto.schedule import state as arrays
from planning.kinds.production_plan.auto.schedule.metropolis import Move, walk
from planning.kinds.production_plan.auto.schedule.state import NONE, TRIALS, Feeders, Near, Schedule, State
from planning.kinds.production_plan.auto.schedule.tables import (
    LineSets,
    line_sets,
    near_sides,
    part_sets,
    slots_at_first,
    tables_of,
)
from planning.search.kernel import Array

NO_MOVES, NO_RNG = np.zeros(1, np.int64), np.zeros(1, np.uint64)


NONE_NEAR = Near(*np.zeros((2, 0, 0), np.int32))


class Score(NamedTuple):
    overtime: float
    """Seconds beyond the lines' limits, which make a plan illegal."""
    cost: float


class Scheduler:
    """What all the annealers of a problem share."""

    def __init__(self, instance: Instance, load_weight: float) -> None:
        self.instance, self.tables = instance, tables_of(instance, load_weight)
        self.at_first, self.cart_of = slots_at_first(instance)
        self.single = np.array([part.single_reel for part in instance.parts])
        reels = [line.equipment.free_reels.clip(1, line.equipment.zone_slots.sum() + 1) for line in instance.lines]
        self.first_reel = np.cumsum(np.pad(reels, ((0, 0), (1, 0))), axis=1)
        self.no_sets = part_sets([], 0)
        self.positions = len(instance.sides) + int(self.tables.sides["may_split"].sum()) + 1

    @cached_property
    def line_sets(self) -> list[LineSets]:
        return line_sets(self.instance)

    @cached_property
    def near(self) -> Near:
        return near_sides(self.instance, self.tables)

    def score(self, plan: Plan) -> Score:
        return Annealer(self, plan).best_score


class Annealer:
    """With `times` it schedules afresh. Without, the runs keep their programs, and move only between lines alike.

    To learn only which reels stay, it need not be timed.
    """

    def __init__(
        self,
        scheduler: Scheduler,
        plan: Plan,
        times: CycleTimes | None = None,
        slowing: float = 1.0,
        is_timed: bool = True,
    ) -> None:
        self._scheduler, self._instance, self._is_built = scheduler, scheduler.instance, times is None
        tables = scheduler.tables._replace(on_line=scheduler.tables.on_line.copy())
        self._runs = [{run.side.number: run for run in runs_of(set_ups)} for set_ups in plan]
        if times is None:
            needed, sets = self._take_programs(tables.on_line, is_timed), scheduler.no_sets
        else:
            needed, sets = np.zeros(0, arrays.FEEDER), part_sets(scheduler.line_sets, scheduler.positions)
            self._expect(tables.on_line, times, slowing)
        self.state = State(
            tables, NONE_NEAR, self._schedule(plan, tables.on_line), sets, self._feeders(needed), self._is_built
        )
        self.size = int(self.state.schedule.totals["runs"].sum())
        self.walk(NO_RNG, NO_MOVES, 0.0, 1.0, 0)

    @property
    def best_score(self) -> Score:
        return Score(*self.state.schedule.best.tolist())

    def walk(self, rng: Array, mix: Array, temperature: float, softness: float, moves: int) -> int:
        if moves and self.state.near is NONE_NEAR:  # merely to score a plan, they are not worth finding
            self.state = self.state._replace(near=self._scheduler.near)
        return walk(self.state, rng, mix, temperature, softness, moves)

    def mix(self) -> Array:
        """How often each move is tried, leaving out those that can do nothing here."""
        lines, sides = self.state.tables.lines, self.state.tables.sides
        shares: dict[Move, Any] = {
            Move.REORDER: 10,
            Move.APPROACH: 40 * (self._scheduler.near.before.size > 0),
            Move.REVERSE: 2 * lines["has_loads"].any(),
            Move.TRANSFER: 12 * (len(lines) > 1),
            Move.DIVIDE: 6 * sides["may_split"].any(),
            Move.REGROUP: 2 * lines["shares_set_ups"].any(),
            Move.CHOOSE_CARTS: 3 * lines["carts"].any(),
        }
        return mix_of(shares, 100)

    def go_to_best(self) -> None:
        schedule, lines = self.state.schedule, len(self._runs)
        for line, count in enumerate(schedule.best_lengths):
            schedule.runs[line, :count] = schedule.best_runs[line, :count]
        schedule.totals["runs"][:lines] = schedule.best_lengths
        self.walk(NO_RNG, NO_MOVES, 0.0, 1.0, 0)

    def best_plan(self) -> Plan:
        self.go_to_best()
        schedule, plan = self.state.schedule, []
        for line, count in enumerate(schedule.best_lengths):
            rows = schedule.runs[line, :count]
            labels = rows["label"] if self._is_built or self.state.tables.lines[line]["has_loads"] else np.arange(count)
            runs = zip(labels.tolist(), *(rows[name].tolist() for name in ("carts", "side", "quantity")), strict=True)
            plan.append(
                [
                    SetUp([self._run(line, side, quantity) for _, _, side, quantity in own], carts)
                    for (_, carts), own in groupby(runs, lambda run: run[:2])
                ]
            )
        return plan

    def _run(self, line: int, side: int, quantity: int) -> Run:
        known = self._runs[line].get(side)
        if known is not None and (self._is_built or known.verbatim):
            return known if known.quantity == quantity else replace(known, quantity=quantity)
        return Run(self._instance.sides[side], quantity)

    def _expect(self, on_line: Array, times: CycleTimes, slowing: float) -> None:
        for line in self._instance.lines:
            rows, slower = [], 1 + slowing * times.speeds[line.equipment].slowing
            for side in self._instance.sides:
                run = self._runs[line.number].get(side.number)
                if run is not None and run.verbatim:
                    rows.append((False, line.panel_time(side, run.built.cycle_time), 0.0))
                elif times.can_build(line, side):
                    alone, shared = (line.panel_time(side, times.expected(line, side) * by) for by in (1, slower))
                    rows.append((True, alone, shared - alone))
                else:
                    rows.append((False, 0.0, 0.0))
            own = on_line[line.number]
            own["allowed"], own["panel_time"], own["slowing"] = zip(*rows, strict=True)

    def _take_programs(self, on_line: Array, is_timed: bool) -> Array:
        """Gives the feeders that the runs need. A line also takes on the programs of lines like it."""
        programs = {run.built: None for runs in self._runs for run in runs.values()}
        ends = np.cumsum([len(program.places) for program in programs]).tolist()
        end_of, lines = dict(zip(programs, ends, strict=True)), self._instance.lines
        movable = {
            (line.equipment, n): r for line in lines for n, r in self._runs[line.number].items() if not r.verbatim
        }
        for (equipment, number), run in movable.items():
            for line in lines:
                if line.equipment is equipment and (not run.side.order.lines or line.line.id in run.side.order.lines):
                    self._runs[line.number].setdefault(number, run)
        for line, runs in zip(lines, self._runs, strict=True):
            own, sides = on_line[line.number], list(runs)
            own["allowed"][sides], own["end_feeder"][sides] = True, [end_of[run.built] for run in runs.values()]
            own["first_feeder"][sides] = [end_of[run.built] - len(run.built.places) for run in runs.values()]
            if is_timed:
                own["panel_time"][sides] = [line.panel_time(run.side, run.built.cycle_time) for run in runs.values()]
        return np.concatenate([program.needed for program in programs])

    def _schedule(self, plan: Plan, on_line: Array) -> Schedule:
        tables, positions = self._scheduler.tables, self._scheduler.positions
        rows, carts = len(plan) + TRIALS, tables.carts.shape[1]
        runs, totals = np.zeros((rows, positions), arrays.RUN), np.zeros(rows, arrays.TOTAL)
        for line, set_ups in enumerate(plan):
            own = [
                (set_up.carts, 0.0, run.side.number, run.quantity, run.panels, label, 0, 0)
                for label, set_up in enumerate(set_ups, 1)
                for run in set_up.runs
            ]
            runs[line, : len(own)], totals["runs"][line] = own, len(own)
            for set_up in (set_up for set_up in set_ups if set_up.is_verbatim):
                frozen = on_line[line, set_up.runs[0].side.number]
                frozen["verbatim"], frozen["carts"] = True, set_up.carts
        return Schedule(
            runs=runs,
            times=np.zeros((rows, positions), arrays.TIMES),
            totals=totals,
            shared_ends=np.zeros((rows, len(tables.shared_sides))),
            changed=np.full(TRIALS, NONE),
            changeovers=np.zeros(positions, arrays.CHANGEOVER),
            kits=np.zeros((positions, carts)),
            came_off=np.zeros(carts),
            marks=np.zeros((TRIALS, len(tables.sides)), np.int64),
            screen=np.zeros(1, arrays.SCREEN),
            where=np.zeros(len(tables.sides), arrays.WHERE),
            best_runs=np.zeros((len(plan), positions), arrays.RUN),
            best_lengths=np.zeros(len(plan), np.int64),
            best=np.full(2, np.inf),
        )

    def _feeders(self, needed: Array) -> Feeders:
        scheduler = self._scheduler
        return Feeders(
            needed=needed,
            at_first=scheduler.at_first,
            cart_of=scheduler.cart_of,
            first_reel=scheduler.first_reel,
            single=scheduler.single,
            slots=scheduler.at_first[0].copy(),
            reels=np.zeros(scheduler.first_reel.max(), arrays.REEL),
            turns=np.zeros(scheduler.tables.carts.shape[1] + 1, arrays.TURN),
            held_from=np.zeros((len(self._runs), len(needed)), np.int32),
        )
