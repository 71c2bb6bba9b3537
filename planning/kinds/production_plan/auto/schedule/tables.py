"""Builds the arrays that hold for every schedule of a problem."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from planning.factory import Line
from planning.kinds.changeover.loads.bitsets import classify, new_sets
from planning.kinds.changeover.loads.keep_needed_soonest import SHORT_WORDS, Classes, Sets
from planning.kinds.production_plan.auto.instance import Instance, NumberedLine
from planning.kinds.production_plan.auto.schedule import state as arrays
from planning.kinds.production_plan.auto.schedule.state import NONE, TRIALS, Near, PartSets, Tables
from planning.kinds.production_plan.auto.schedule.true_loads import IN_SPARE, NEVER
from planning.search.kernel import Array

EXCHANGE_SECONDS = 2
"""Of the line: what an exchange must gain to be worth the operators' trouble."""
Board = tuple[str | None, str | None]
"""A board's id, and its side."""

NEAR = 16
OVERTIME = 30
"""How many times as much a second beyond a line's limit counts as the dearest second within it."""


def tables_of(instance: Instance, load_weight: float) -> Tables:
    """`load_weight` is what a second of feeder work counts, where any other second of the line counts 1."""
    named = [side.order.board.process for side in instance.sides]
    named += [line.line.set_for.process for line in instance.lines if line.line.set_for]
    processes = {name: number for number, name in enumerate(dict.fromkeys([None, *(name or None for name in named)]))}
    boards: dict[Board, int] = {
        key: n for n, key in enumerate(dict.fromkeys((s.order.board.id, s.side) for s in instance.sides))
    }
    sides = _sides(instance, boards, processes)
    on_line = np.zeros((len(instance.lines), len(sides)), arrays.ON_LINE)
    releases = [instance.problem.release_in(side.order) or 0 for side in instance.sides]
    lines, table_of = np.zeros(len(instance.lines), arrays.LINE), {}
    process_times: list[Array] = []
    carts = np.zeros((len(lines), max(len(line.equipment.carts) for line in instance.lines)), arrays.CART)
    spans = np.zeros((len(lines), max(len(line.clock.opens) for line in instance.lines) + 1), arrays.SPAN)
    dearest = max(line.worth for line in instance.lines) + sides["late_rate"].sum()
    for line, row in zip(instance.lines, lines, strict=True):
        own, clock, set_for = line.line, line.clock, line.line.set_for
        if (key := tuple((c.old, c.new, c.time) for c in own.process_changes)) not in table_of:
            table_of[key] = len(process_times)
            process_times.append(_process_times(own, processes))
        for name in ("stop_time", "feeder_time", "product_change_time"):
            row[name] = getattr(own, name)
        row["kitting_time"], row["time_limit"], row["frozen"] = own.kitting_seconds, line.time_limit, line.frozen
        row["rate"], row["kitting_rate"] = line.rate, line.kitting_rate
        row["feeder_work_rate"] = (load_weight - 1) * (dearest if load_weight > 1 else line.rate)
        row["board"] = boards.get((set_for.board, set_for.side), NONE) if set_for else NONE
        row["process"], row["process_table"] = processes[(set_for and set_for.process) or None], table_of[key]
        row["exchange_cost"] = EXCHANGE_SECONDS * line.worth
        row["carts"] = len(line.equipment.carts)
        row["shares_set_ups"] = own.stop_time > 0 or row["carts"] > 0
        row["has_loads"] = row["shares_set_ups"] or own.feeder_time > 0
        row["is_pairwise"] = not (row["has_loads"] or own.calendar or max(releases) > 0 or instance.makespan_rate)
        row["is_pairwise"] &= (sides["shared_end"] == NONE).all() and (not key or sides["process"].all())
        on_line[line.number]["due"] = [
            due if math.isinf(due) else min(due, clock.working(due)) for due in sides["due"].tolist()
        ]
        on_line[line.number]["release"] = [clock.working(release) if release > 0 else 0 for release in releases]
        carts[line.number, : row["carts"]]["exchange_time"] = [
            b.trolley and b.trolley.exchange_time for _, b in line.equipment.carts
        ]
        carts[line.number, : row["carts"]]["slots"] = [bank.slots / _grain(line) for _, bank in line.equipment.carts]
        open_spans = spans[line.number, : len(clock.opens)]
        open_spans["worked"], open_spans["closed"] = clock.worked[1:], np.subtract(clock.opens, clock.worked[:-1])
        spans[line.number, len(open_spans) :] = np.inf, open_spans["closed"].max(initial=0)
    return Tables(
        lines=lines,
        sides=sides,
        on_line=on_line,
        process_times=np.array(process_times),
        carts=carts,
        spans=spans,
        shared_sides=np.flatnonzero(sides["shared_end"] != NONE),
        makespan_rate=instance.makespan_rate,
        overtime_rate=float(OVERTIME * dearest * max(1.0, load_weight)),
        has_dates=bool(sides["late_rate"].any() or max(releases) > 0),
        needs_mending=bool(sides["may_split"].any() or (sides["other"] != NONE).any()),
    )


def _sides(instance: Instance, boards: Mapping[Board, int], processes: Mapping[str | None, int]) -> Array:
    sides = np.zeros(len(instance.sides), arrays.SIDE)
    for side, row in zip(instance.sides, sides, strict=True):
        order, both = side.order, instance.sides_of[side.order.id]
        row["board"], row["process"] = boards[order.board.id, side.side], processes[order.board.process or None]
        row["product"], row["copies"], row["is_last"] = side.product.number, order.board.copies, side is both[-1]
        row["other"] = next((other.number for other in both if other is not side), NONE)
        row["may_split"] = order.split and len(instance.work.allowed_lines(order)) > 1
        due = instance.problem.due_in(order) if instance.for_cost and row["is_last"] else None
        row["due"], row["late_rate"] = (np.inf, 0) if due is None else (due, order.late_cost_per_hour / 3600)
    shared = sides["may_split"] & (sides["late_rate"] > 0)
    sides["shared_end"] = np.where(shared, np.cumsum(shared) - 1, NONE)
    return sides


def _process_times(line: Line, processes: Mapping[str | None, int]) -> Array:
    times = np.zeros((len(processes), len(processes)))
    for change in line.process_changes:
        if change.old in processes and change.new in processes:
            pair = tuple(slice(None) if name is None else processes[name] for name in (change.old, change.new))
            times[pair] = np.maximum(times[pair], change.time)
    times[0] = times[:, 0] = 0
    np.fill_diagonal(times, 0)
    return times


def _widths(line: NumberedLine) -> Array:
    """The fewest slots that each part takes; 0 if it needs none, or cannot go on the line."""
    equipment = line.equipment
    widths = np.where(equipment.zone_widths > 0, equipment.zone_widths, np.inf).min(axis=1)
    widths[list(equipment.locked_zones)] = 0
    return np.where(np.isinf(widths), 0, widths).astype(np.int64)


def _grain(line: NumberedLine) -> int:
    return int(np.gcd.reduce(_widths(line))) or 1


class LineSets(NamedTuple):
    classes: Classes
    sets: Sets
    """Each product's parts, and then those that are loaded."""
    single_share: float


def _needs(instance: Instance) -> Array:
    needs = np.zeros((len(instance.products), len(instance.parts)), bool)
    for product in instance.products:
        needs[product.number, product.parts] = True
    return needs


def near_sides(instance: Instance, tables: Tables) -> Near:
    """By the changeover on an average line that holds no idle reels."""
    lines, sides, needs = tables.lines, tables.sides, _needs(instance).astype(np.float32)
    shared = needs @ needs.T
    loads = (shared.diagonal()[:, None] + shared.diagonal()) / 2 - shared
    seconds = lines["feeder_time"].mean() * loads[np.ix_(sides["product"], sides["product"])]
    seconds += tables.process_times.mean(axis=0)[np.ix_(sides["process"], sides["process"])]
    seconds += lines["product_change_time"].mean() * (sides["board"][:, None] != sides["board"])
    others = seconds[~np.eye(len(sides), dtype=bool)]
    np.fill_diagonal(seconds, np.inf)
    seconds += np.random.default_rng(0).random(seconds.shape) * 1e-3  # or the first sides would win every tie
    count = min(NEAR, len(sides) - 1) if others.size and np.ptp(others) else 0
    return Near(*(np.argsort(way)[:, :count].astype(np.int32, order="C") for way in (seconds.T, seconds)))


def line_sets(instance: Instance) -> list[LineSets]:
    needs = _needs(instance)
    single, found = np.array([part.single_reel for part in instance.parts]), []
    for line in instance.lines:
        widths, loaded = _widths(line) // _grain(line), np.zeros(len(instance.parts), bool)
        loaded[[place.part for place in line.loaded]] = True
        capacity = line.equipment.zone_slots.sum() // _grain(line)
        classes, bit_of = classify(np.where(widths, widths, max(1, widths.max())), np.ones(len(widths)), capacity, 0)
        sets = new_sets(classes, bit_of, needs & (widths > 0), loaded & (widths > 0))
        found.append(LineSets(classes, sets, float(needs[:, single].sum() / needs.sum())))
    return found


def part_sets(lines: Sequence[LineSets], positions: int) -> PartSets:
    """With room for so many runs on a line. Most of that is never touched, and so takes no memory."""
    rows, products = len(lines) + TRIALS, len(lines[0].sets.bits) - 2 if lines else 0
    kinds = max((len(line.classes.width) for line in lines), default=0)
    size = len(lines) * (products + 1) + rows * positions
    words = max([SHORT_WORDS, *(len(line.sets.unmatched) for line in lines)])
    held = PartSets(
        classes=np.array([len(line.classes.width) for line in lines], np.int64),
        words=np.zeros((len(lines), kinds + 1), np.int64),
        class_width=np.zeros((len(lines), kinds), np.int64),
        class_cost=np.ones((len(lines), kinds)),
        capacity=np.array([line.classes.capacity for line in lines], np.int64),
        single_share=np.array([line.single_share for line in lines], float),
        products=products,
        bits=np.zeros((size, words), np.uint64),
        width=np.zeros(size, np.int64),
        parts=np.zeros(size),
        unmatched=np.zeros(words, np.uint64),
        setup=np.zeros((rows, positions + 1), np.uint32),
        loads=np.zeros((rows, positions + 1)),
        idle=np.zeros((rows, positions + 1, positions + 2), np.int32),
        ages=np.ones((rows, positions + 1), np.int64),
        owed=np.zeros((rows, positions + 1), np.int64),
    )
    for number, (classes, sets, _) in enumerate(lines):
        own = slice(number * (products + 1), (number + 1) * (products + 1))
        held.words[number, : len(classes.words)] = classes.words
        held.class_width[number, : len(classes.width)] = classes.width
        held.bits[own, : sets.bits.shape[1]], held.width[own], held.parts[own] = (
            sets.bits[:-1],
            sets.width[:-1],
            sets.cost[:-1],
        )
        held.setup[number, 0], held.idle[number, 0, 0] = own.stop - 1, classes.capacity
    return held


def slots_at_first(instance: Instance) -> tuple[Array, Array]:
    """What is in each line's slots and spare carts, and the cart of each slot."""
    slots = max(len(line.equipment.room) for line in instance.lines)
    at_first = np.zeros((len(instance.lines), 2, slots), arrays.SLOT)
    at_first["part"], at_first["used"] = NONE, NEVER
    cart_of = np.full((len(instance.lines), slots), NONE)
    for line in instance.lines:
        cart_of[line.number, : len(line.equipment.room)] = line.equipment.cart_of
        for face, places, used in zip(at_first[line.number], (line.loaded, line.spare), (0, IN_SPARE), strict=True):
            for place in places:
                face["part"][place.slot], face["used"][place.slot : place.slot + place.width] = place.part, used
    return at_first, cart_of
