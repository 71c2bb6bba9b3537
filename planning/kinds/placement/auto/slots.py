"""A machine's slots, numbered so that neighbours in number stand side by side."""

import numpy as np

from planning.factory import Bank, Gantry, Machine
from planning.factory.machine import ROUNDING
from planning.kinds.placement.arrays.sites import at
from planning.kinds.placement.auto.set_up import NONE, SLOT
from planning.search.kernel import Array

BETWEEN_ROWS = 1e10
"""Keeps each row's slots together in the order of a sweep."""
LEAST_CHAIN = 3


def rows_of(machine: Machine) -> list[list[Bank]]:
    """Each bank is a row. Free-standing feeders make one row together, so that reels can shift along them."""
    single = [bank for bank in machine.banks if bank.slots == 1]
    if len(single) < LEAST_CHAIN:
        return [[bank] for bank in machine.banks]
    chain = [single[index] for index in _short_path(np.array([at(bank.first_slot) for bank in single]))]
    return [*([bank] for bank in machine.banks if bank.slots > 1), chain]


def slot_table(machine: Machine, rows: list[list[Bank]]) -> Array:
    """A `SLOT` for each, row after row."""
    offsets = machine.offsets if isinstance(machine, Gantry) else []
    next_head = complex(*offsets[1]) - complex(*offsets[0]) if len(offsets) > 1 else 0j
    bank_number = {bank.id: number for number, bank in enumerate(machine.banks)}
    slots, start = np.zeros(machine.slots, SLOT), 0
    for number, row in enumerate(rows):
        points, steps = _points_and_steps(row)
        own, lengths = slots[start : start + len(points)], np.maximum(np.abs(steps), ROUNDING)
        way = -1 if number % 2 else 1  # a sweep goes out along one row and back along the next
        own["x"], own["y"], own["step_x"], own["step_y"] = points.real, points.imag, steps.real, steps.imag
        own["along"], own["step_along"] = number * BETWEEN_ROWS + way * (lengths.cumsum() - lengths), way * lengths
        own["way_x"], own["way_y"] = way * steps.real / lengths, way * steps.imag / lengths
        own["stride"] = np.clip((next_head * steps.conj()).real / lengths**2, -len(own), len(own))
        own["pick_delay"], own["feed_time"] = np.array([(bank.pick_delay, bank.feed_time) for bank in row]).T
        own["bank"] = [bank_number[bank.id] for bank in row]
        own["row_start"], own["row_end"], own["reel"] = start, start + len(own), NONE
        start += len(own)
    return slots


def _points_and_steps(row: list[Bank]) -> tuple[Array, Array]:
    """In a chain, a slot's step is the one to its nearer neighbour."""
    if len(row) == 1:
        steps = np.full(row[0].slots, at(row[0].pitch))
        return at(row[0].first_slot) + np.arange(row[0].slots) * steps, steps
    points = np.array([at(bank.first_slot) for bank in row])
    steps = np.pad(np.diff(points), 1, "edge")
    return points, np.where(np.abs(steps[:-1]) < np.abs(steps[1:]), steps[:-1], steps[1:])


def _short_path(points: Array) -> list[int]:
    """Through all the points, by nearest neighbours from the one furthest out."""
    path = [int(np.abs(points - points.mean()).argmax())]
    visited = np.zeros(len(points), bool)
    for _ in range(len(points) - 1):
        visited[path[-1]] = True
        path.append(int(np.where(visited, np.inf, np.abs(points - points[path[-1]])).argmin()))
    return path
