"""The operators of the matrix genetic algorithm in Ho and Ji, Optimal Production Planning for PCB Assembly, chapter 5.

A chromosome is a matrix of units. Its rows are lines or machines, and its columns are products or parts.
"""

from typing import NamedTuple

from planning.search.kernel import Array, inline_kernel, kernel
from planning.search.rng import below, shuffle, uniform

ROUNDING = 5e-7
"""Seconds by which a row may pass its available time, well inside what the evaluators allow."""


class Matrix(NamedTuple):
    """Either of the chapter's problems. A rule that a problem lacks has a limit that cannot be reached."""

    minimax: bool
    """Whether the objective is the slowest row's time (section 5.3), or the total cost (5.2)."""
    penalty: float
    """For each unit of a broken rule; above any legal objective."""
    able: Array
    time: Array
    cost: Array
    setup_time: Array
    setup_cost: Array
    demand: Array
    width: Array
    """The slots that each column's feeder takes."""
    reels: Array
    """The most rows that may share each column."""
    fixed_time: Array
    available_time: Array
    slots: Array


class Workspace(NamedTuple):
    """Working space. The submatrix in hand is on the first few of `rows` and `columns`."""

    rows: Array
    columns: Array
    cells: Array
    room: Array
    """For each row, the time (or, under minimax, the units) that it can still take."""
    wanted: Array
    holders: Array
    odd: Array
    """The book's matrix R: the cells in which two parents' sum is odd."""
    odd_in_row: Array
    next_odd: Array


@kernel
def fitness(matrix: Matrix, workspace: Workspace, units: Array) -> float:
    rows, columns = units.shape
    for column in range(columns):
        workspace.wanted[column], workspace.holders[column] = matrix.demand[column], 0
    cost, slowest, broken = 0.0, 0.0, 0.0
    for row in range(rows):
        time, slots = matrix.fixed_time[row], 0
        for column in range(columns):
            count = units[row, column]
            if count:
                time += count * matrix.time[row, column] + matrix.setup_time[row, column]
                cost += count * matrix.cost[row, column] + matrix.setup_cost[row, column]
                slots += matrix.width[column]
                workspace.wanted[column] -= count
                workspace.holders[column] += 1
                broken += 0 if matrix.able[row, column] else count
        slowest = max(slowest, time)
        broken += max(0, slots - matrix.slots[row])
        if time > matrix.available_time[row] + ROUNDING:
            broken += 1 + (time - matrix.available_time[row]) / time
    for column in range(columns):
        broken += abs(workspace.wanted[column]) + max(0, workspace.holders[column] - matrix.reels[column])
    return (slowest if matrix.minimax else cost) + matrix.penalty * broken


@kernel
def reallocate(matrix: Matrix, workspace: Workspace, rng: Array, units: Array, rows: int, columns: int) -> None:
    """Empties a random submatrix and fills it again, cell by cell in random order (5.2.2.1 and 5.3.2.1)."""
    shuffle(rng, workspace.rows)
    shuffle(rng, workspace.columns)
    total = _empty(matrix, workspace, units, rows, columns)
    if matrix.minimax:
        _deal_quotas(workspace, rng, rows, total)
    else:
        _find_free_time(matrix, workspace, units, rows)
    cells = workspace.cells[: rows * columns]
    for cell in range(len(cells)):
        cells[cell] = cell
    shuffle(rng, cells)
    for cell in cells:
        _fill(matrix, workspace, units, workspace.rows[cell // columns], workspace.columns[cell % columns])


@inline_kernel
def _empty(matrix: Matrix, workspace: Workspace, units: Array, rows: int, columns: int) -> int:
    total = 0
    for column in workspace.columns[:columns]:
        for row in workspace.rows[:rows]:
            units[row, column] = 0
        workspace.wanted[column] = matrix.demand[column]
        for row in range(len(units)):
            workspace.wanted[column] -= units[row, column]
        total += workspace.wanted[column]
    return total


@inline_kernel
def _deal_quotas(workspace: Workspace, rng: Array, rows: int, total: int) -> None:
    """Cuts the total at random points, one piece for each row."""
    for place in range(rows):
        later = rows - 1 - place
        quota = min(total, int((total + 1) * (1 - uniform(rng) ** (1 / later)))) if later else total
        workspace.room[workspace.rows[place]] = quota
        total -= quota


@inline_kernel
def _find_free_time(matrix: Matrix, workspace: Workspace, units: Array, rows: int) -> None:
    for row in workspace.rows[:rows]:
        workspace.room[row] = matrix.available_time[row] + ROUNDING / 2
        for column in range(len(matrix.demand)):
            if units[row, column]:
                workspace.room[row] -= units[row, column] * matrix.time[row, column] + matrix.setup_time[row, column]


@inline_kernel
def _fill(matrix: Matrix, workspace: Workspace, units: Array, row: int, column: int) -> None:
    each = 1.0 if matrix.minimax else matrix.time[row, column]
    room, count = workspace.room[row] - matrix.setup_time[row, column], workspace.wanted[column]
    if room >= 0 and count > 0 and (matrix.minimax or matrix.able[row, column]):
        if count * each > room:
            count = int(room / each)
        if count:
            units[row, column] = count
            workspace.wanted[column] -= count
            workspace.room[row] = room - count * each


@kernel
def mutate(matrix: Matrix, workspace: Workspace, rng: Array, parent: Array, child: Array) -> None:
    rows, columns = parent.shape
    for row in range(rows):
        for column in range(columns):
            child[row, column] = parent[row, column]
    reallocate(matrix, workspace, rng, child, _side(rng, rows), _side(rng, columns))


@inline_kernel
def _side(rng: Array, whole: int) -> int:
    """The book leaves a submatrix's size open. Small ones come more often, as large ones undo all that was learnt."""
    return min(whole, below(rng, 2) + int(whole ** uniform(rng)))


@kernel
def cross(workspace: Workspace, mother: Array, father: Array, first: Array, second: Array) -> None:
    """Gives each child the parents' mean, and half of the odd units of every row and column (5.2.2.4)."""
    rows, columns = mother.shape
    for row in range(rows):
        workspace.odd_in_row[row] = workspace.next_odd[row] = 0
        for column in range(columns):
            both = mother[row, column] + father[row, column]
            first[row, column] = second[row, column] = both >> 1
            workspace.odd[row, column] = both & 1
            workspace.odd_in_row[row] += both & 1
    for row in range(rows):
        if workspace.odd_in_row[row] % 2:
            _share_along_trail(workspace, row, first, second)
    for row in range(rows):
        while workspace.odd_in_row[row]:
            _share_along_trail(workspace, row, first, second)


@kernel
def _share_along_trail(workspace: Workspace, row: int, first: Array, second: Array) -> None:
    """Walks from odd cell to odd cell, along a row and a column by turns, and gives them to the children by turns."""
    while workspace.odd_in_row[row]:
        while not workspace.odd[row, workspace.next_odd[row]]:
            workspace.next_odd[row] += 1
        column = workspace.next_odd[row]
        _give(workspace, first, row, column)
        for row in range(len(first)):
            if workspace.odd[row, column]:
                _give(workspace, second, row, column)
                break
        else:
            return


@inline_kernel
def _give(workspace: Workspace, child: Array, row: int, column: int) -> None:
    child[row, column] += 1
    workspace.odd[row, column] = False
    workspace.odd_in_row[row] -= 1
