"""The least that each side of each order takes on each line.

A changeover that several runs could share is charged to them in equal parts. Whichever of those runs a line has made,
it has done that changeover, so the parts never add up to more than was spent.
"""

from collections import Counter
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from planning.factory import Line, SetFor, Side
from planning.kinds.production_plan.bounds.open_time import OpenTime
from planning.kinds.production_plan.least_time import LeastTimes
from planning.kinds.production_plan.line_fit import LineFit
from planning.kinds.production_plan.model import Order
from planning.kinds.production_plan.work import Work, panels
from planning.search.kernel import Array

CycleTimes = Mapping[tuple[int, int], float]
"""Proven least cycle times, by the numbers of a side and a line."""


class Lots:
    """For a problem with work left. Tables are by side and line, unless they say otherwise. Costs are for a second."""

    def __init__(self, work: Work) -> None:
        self.work, self.lines = work, work.problem.lines
        self.orders = [order for order in work.problem.orders if work.sides(order)]
        self.sides = [(order, side) for order in self.orders for side in work.sides(order)]
        self._first_sides = np.cumsum([0, *(len(work.sides(order)) for order in self.orders[:-1])])
        self.fits = [LineFit(work, line) for line in self.lines]
        self.able = np.array([self._able(order, side) for order, side in self.sides])
        self.shared = np.array([order.split for order in self.orders]) & (
            self.by_order(self.able).astype(bool).sum(1) > 1
        )
        """By order: whether several lines may share it."""
        self.panels = np.array([panels(order, work.left(order, side)) for order, side in self.sides], float)
        self.rate = np.array([line.cost_per_hour for line in self.lines]) / 3600
        self.limit = np.array([work.time_limit(line) for line in self.lines])
        self.due = np.array([work.problem.due_in(order) or 0.0 for order in self.orders])
        self.late_rate = np.array([order.late_cost_per_hour / 3600 if order.due else 0.0 for order in self.orders])
        self.open_times = [OpenTime(work, alone) for alone in np.eye(len(self.lines))]
        self.feeder_work, self._kitting_cost = self._loads()
        self.cycle_time, self.production = np.zeros(self.able.shape), np.full(self.able.shape, np.inf)
        least, places = LeastTimes(work), np.argwhere(self.able).tolist()
        self.raise_cycle_times(
            {(side, line): least.cycle(self.lines[line], *self.sides[side]) for side, line in places}
        )

    def raise_cycle_times(self, proven: CycleTimes) -> None:
        for (side, line), time in proven.items():
            self.cycle_time[side, line] = time = max(time, self.cycle_time[side, line])
            self.production[side, line] = self.panels[side] * self.lines[line].panel_time(
                self.sides[side][0].board, time
            )
        self.running = self.production + self._product_changes()
        self.time = self.running + self.feeder_work
        self.cost = np.where(self.able, np.where(self.able, self.time, 0) * self.rate + self._kitting_cost, np.inf)
        self.soonest = self._soonest()

    def by_order(self, table: Array) -> Array:
        return np.add.reduceat(table, self._first_sides)

    def by_lot(self, table: Array) -> Array:
        """A lot goes to its lines as one: a whole order, or each side of one that is shared."""
        seconds = self._first_sides[self.shared] + 1
        return np.add.reduceat(table, np.union1d(self._first_sides, seconds[seconds < len(self.sides)]))

    def least_by_order(self, table: Array) -> Array:
        """What each order takes of something at least, wherever it goes."""
        return np.where(self.shared, self.by_order(table.min(axis=1)), self.by_order(table).min(axis=1))

    def lateness(self, ends: Array) -> Array:
        return np.asarray(self.late_rate * np.maximum(0, np.where(self.late_rate > 0, ends, 0) - self.due))

    def _soonest(self) -> Array:
        """By order and line: when it would end with that line to itself or, if it is shared, with all of its lines."""
        release = np.array([self.work.problem.release_in(order) for order in self.orders])

        def ends(clock: OpenTime, production: Array, time: Array) -> Array:
            return clock.wall(np.maximum(clock.working(release) + production, time))

        alone = zip(self.open_times, self.by_order(self.production).T, self.by_order(self.time).T, strict=True)
        soonest = np.array([ends(*each) for each in alone]).T
        able = self.by_order(self.able).astype(bool)
        production, time = self.least_by_order(self.production), self.least_by_order(self.time)
        for lines in np.unique(able[self.shared], axis=0):
            these = self.shared & (able == lines).all(axis=1)
            soonest[these] = ends(OpenTime(self.work, lines * 1.0), production, time)[these, None]
        return soonest

    @cached_property
    def _frozen_on(self) -> dict[str, str]:
        return {run.order: line for line, runs in self.work.frozen.items() for run in runs}

    def _able(self, order: Order, side: Side) -> list[bool]:
        allowed = {line.id for line in self.work.allowed_lines(order)}
        if not order.split and order.id in self._frozen_on:
            allowed = {self._frozen_on[order.id]}
        needed = [side] if order.split and side == "top" else self.work.sides(order)
        return [
            line.id in allowed and not any(fit.side_obstacle(order, each) for each in needed)
            for line, fit in zip(self.lines, self.fits, strict=True)
        ]

    def _product_changes(self) -> Array:
        products = [(order.board.id, side) for order, side in self.sides]
        runs = Counter(products)
        changes = []
        for line in self.lines:
            set_for = line.set_for or SetFor()
            new = [(product != (set_for.board, set_for.side)) / runs[product] for product in products]
            changes.append(line.product_change_time * np.array(new))
        return np.array(changes).T

    def _loads(self) -> tuple[Array, Array]:
        """The time and the further cost of putting each part on the line once."""
        parts_of = [self.work.counts[order.id, side] for order, side in self.sides]
        users = Counter(part for parts in parts_of for part in parts)
        number = {part: index for index, part in enumerate(users)}
        used = np.array([number[part] for parts in parts_of for part in parts])
        firsts = np.cumsum([0, *map(len, parts_of[:-1])])
        each = np.array([self._load(line, fit, list(users)) for line, fit in zip(self.lines, self.fits, strict=True)])
        shares = each / np.array(list(users.values()))
        time, cost = np.add.reduceat(shares[:, :, used], firsts, axis=2).transpose(1, 2, 0)
        return time, cost

    def _load(self, line: Line, fit: LineFit, parts: list[str]) -> tuple[Array, Array]:
        """One stop brings no more reels than the line has slots. With trolleys, a load may be kitting instead."""
        loaded = {feeder.part for machine in line.machines for feeder in machine.loaded}
        new = np.array([part not in loaded for part in parts])
        widths = np.array([min(fit.slots_for(part).values(), default=0) for part in parts])
        stop = new * widths * line.stop_time / sum(machine.slots for machine in line.machines)
        trolleys = [bank.trolley for machine in line.machines for bank in machine.banks if bank.trolley]
        if not trolleys:
            return stop + new * line.feeder_time, np.zeros(len(parts))
        kitted = {feeder.part for trolley in trolleys for feeder in trolley.spare}
        cost = min(line.cost_per_hour * line.feeder_time, line.kitting_cost_per_hour * line.kitting_seconds) / 3600
        return stop, new * np.array([part not in kitted for part in parts]) * cost
