"""The thesis's choice of stops for given reels: a set cover by matrix reduction, and then greedily.

Rows are locations and columns are offsets. With several delays, the longest are covered first.
"""

from typing import NamedTuple

import numpy as np

from planning.kinds.radial_sequencer.instance import EMPTY, Belt, Plan
from planning.search.kernel import Array, inline_kernel, kernel

FUEL = 100_000_000
"""Steps of reduction, a few tenths of a second. Only the very largest tapes use them up."""


class Matrix(NamedTuple):
    parts: Array
    slots: Array
    open_rows: Array
    open_columns: Array
    sizes: Array
    """By column: its open rows."""
    chosen: Array
    fuel: Array


def construct(belt: Belt, slots: Array) -> Plan:
    plan, fuel = Plan(slots, np.zeros(len(belt.parts), np.int8)), np.full(1, FUEL)
    for level in range(len(belt.level_delays) - 1, 0, -1):
        rows = np.zeros(len(belt.parts), np.bool_)
        rows[belt.locations] = belt.levels[belt.parts[belt.locations]] == level
        matrix = Matrix(
            belt.parts, slots, rows, np.ones_like(rows), np.zeros(len(rows), np.int64), plan.stops > 0, fuel
        )
        _cover(matrix)
        plan.stops[matrix.chosen & (plan.stops == 0)] = level
    return plan


@kernel
def _cover(matrix: Matrix) -> None:
    for row in range(len(matrix.parts)):
        if matrix.open_rows[row]:
            for slot in range(len(matrix.slots)):
                matrix.sizes[row - slot] += matrix.slots[slot] == matrix.parts[row]
    for column in range(len(matrix.parts)):
        if matrix.chosen[column]:
            _choose(matrix, column)
    while _reduce(matrix):
        pass
    size = len(matrix.slots)
    while size:
        next_size = 0
        for column in range(len(matrix.parts)):
            if matrix.open_columns[column] and matrix.sizes[column] == size:
                _choose(matrix, column)
            elif matrix.open_columns[column]:
                next_size = max(next_size, matrix.sizes[column])
        size = next_size


@kernel
def _reduce(matrix: Matrix) -> bool:
    """One pass of the three rules. True if any applied."""
    changed = False
    matrix.fuel[0] -= len(matrix.parts)
    for index in range(len(matrix.parts)):
        if matrix.fuel[0] < 0:
            return False
        if matrix.open_rows[index]:
            changed |= _reduce_row(matrix, index)
        if matrix.open_columns[index] and matrix.sizes[index] and _column_is_dominated(matrix, index):
            matrix.open_columns[index], changed = False, True
    return changed


@inline_kernel
def _meets(matrix: Matrix, row: int, column: int) -> bool:
    """Whether an open column covers an open row."""
    matrix.fuel[0] -= 1
    if not 0 <= row - column < len(matrix.slots) or matrix.slots[row - column] == EMPTY:
        return False
    return bool(
        matrix.slots[row - column] == matrix.parts[row] and matrix.open_rows[row] and matrix.open_columns[column]
    )


@kernel
def _reduce_row(matrix: Matrix, row: int) -> bool:
    """A row's only column is essential. Otherwise, drops the rows that every column of this one covers too."""
    reach, columns, last = len(matrix.slots), 0, 0
    for column in range(row - reach + 1, row + 1):
        if _meets(matrix, row, column):
            columns, last = columns + 1, column
    if columns == 1:
        _choose(matrix, last)
        return True
    changed = False
    for other in range(last, last + reach):
        if other != row and _meets(matrix, other, last):
            column = last
            while column > row - reach and (not _meets(matrix, row, column) or _meets(matrix, other, column)):
                column -= 1
            if column == row - reach:
                _close_row(matrix, other)
                changed = True
    return changed


@kernel
def _column_is_dominated(matrix: Matrix, column: int) -> bool:
    reach, first = len(matrix.slots), column
    while not _meets(matrix, first, column):
        first += 1
    for other in range(first - reach + 1, first + 1):
        if other != column and matrix.sizes[other] >= matrix.sizes[column] and _meets(matrix, first, other):
            row = first
            while row < column + reach and (not _meets(matrix, row, column) or _meets(matrix, row, other)):
                row += 1
            if row == column + reach:
                return True
    return False


@kernel
def _choose(matrix: Matrix, column: int) -> None:
    for row in range(column, column + len(matrix.slots)):
        if _meets(matrix, row, column):
            _close_row(matrix, row)
    matrix.chosen[column], matrix.open_columns[column] = True, False


@inline_kernel
def _close_row(matrix: Matrix, row: int) -> None:
    matrix.open_rows[row] = False
    for slot in range(len(matrix.slots)):
        matrix.sizes[row - slot] -= matrix.slots[slot] == matrix.parts[row]
