"""The neighbourhoods of the tabu search (4.3.6). Each scan tries a range of its moves, and makes any that gain."""

import math
from typing import NamedTuple

import numpy as np

from planning.kinds.placement.published.evolution.layout import (
    Banks,
    Exchange,
    make_exchange,
    note_occupants,
    plan_exchange,
)
from planning.kinds.placement.published.hea.cycles import IDLE, Instance, Plan, cycle_time, order_picks, order_places
from planning.search.kernel import Array, inner, inner_inline, kernel
from planning.search.numba_internals import by_reference

LEAST_GAIN = 1e-10
"""As a share of the time; less is put down to rounding."""

PROGRESS = np.dtype(
    [
        *[(name, "f8") for name in ("time", "best", "near_x", "near_y")],
        *[(name, "i8") for name in ("round", "tenure", "moves", "touched")],
        # The exchange of two placements that does least harm, to leave a local optimum by.
        ("harm", "f8"),
        *[(name, "i8") for name in ("one", "other")],
    ]
)


class Tabu(NamedTuple):
    progress: Array
    """One record."""
    placement_free: Array
    """The round from which each placement may move again."""
    cycle_free: Array
    touched: Array
    """The cycles that the move in hand alters."""
    saved: Array
    """Their records from before it."""
    stops: Array


class Search(NamedTuple):
    instance: Instance
    banks: Banks
    tabu: Tabu
    exchange: Exchange
    users: Array
    """Placements in order of their reels."""
    user_starts: Array


@kernel
def scan_feeders(search: Search, plan: Plan, first: int, end: int) -> None:
    """Shifts a reel to free slots, or exchanges it with others. A move is a reel and a slot."""
    search, plan = by_reference(search), by_reference(plan)
    instance, banks, tabu, exchange = search.instance, search.banks, search.tabu, search.exchange
    note_occupants(banks, plan.layout, exchange.occupant)
    for move in range(first, end):
        reel, slot = divmod(move, len(banks.room))
        count = plan_exchange(banks, plan.layout, exchange, reel, slot)
        if count:
            make_exchange(banks, plan.layout, exchange, count)
            for moved in exchange.reels[:count]:
                for placement in search.users[search.user_starts[moved] : search.user_starts[moved + 1]]:
                    if _touch(plan, tabu, plan.cells[placement].cycle):
                        order_picks(instance, banks, plan, plan.cells[placement].cycle, tabu.stops)
            if not _settle(plan, tabu, _change(instance, plan, tabu), False):
                make_exchange(banks, plan.layout, exchange, count)


@kernel
def scan_placements(search: Search, plan: Plan, first: int, end: int) -> None:
    """Shifts a placement to an idle head, or exchanges it with one nearby. A move is a placement and a cell."""
    search, plan = by_reference(search), by_reference(plan)
    instance, tabu, progress = search.instance, search.tabu, search.tabu.progress[0]
    for move in range(first, end):
        one, cell = divmod(move, plan.load.size)
        cycle, head = divmod(cell, plan.load.shape[1])
        other, old_cycle, old_head = plan.load[cycle, head], plan.cells[one].cycle, plan.cells[one].head
        if (
            plan.nozzle[cycle, head] != instance.placements[one].nozzle
            or plan.cycles[cycle].layer != instance.placements[one].layer
        ):
            continue
        if other == IDLE:
            if cycle != old_cycle and _travels_alone(plan, one):
                continue
        else:
            apart = instance.placements[one].target - instance.placements[other].target
            if other <= one or (abs(apart.real) > progress.near_x and abs(apart.imag) > progress.near_y):
                continue
        barred = other != IDLE and max(tabu.placement_free[one], tabu.placement_free[other]) > progress.round
        change = _move_to_cell(instance, search.banks, plan, tabu, one, cycle, head)
        if _settle(plan, tabu, change, barred):
            _bar_placements(tabu, one, other)
            continue
        _swap_cells(plan, one, old_cycle, old_head)
        if other != IDLE and not barred and change < progress.harm:
            progress.harm, progress.one, progress.other = change, one, other


@kernel
def leave_local_optimum(search: Search, plan: Plan) -> None:
    search, plan = by_reference(search), by_reference(plan)
    instance, tabu, progress = search.instance, search.tabu, search.tabu.progress[0]
    cell = plan.cells[progress.other]
    _keep(plan, tabu, _move_to_cell(instance, search.banks, plan, tabu, progress.one, cell.cycle, cell.head))
    _bar_placements(tabu, progress.one, progress.other)
    progress.harm = math.inf


@kernel
def scan_cycle_exchanges(search: Search, plan: Plan, first: int, end: int) -> None:
    """A move is two cycles."""
    search, plan = by_reference(search), by_reference(plan)
    instance, tabu = search.instance, search.tabu
    for move in range(first, end):
        one, other = divmod(move, len(plan.order))
        if one < other and plan.cycles[one].layer == plan.cycles[other].layer:
            _swap_cycles(plan, tabu, one, other)
            if not _settle(plan, tabu, _change(instance, plan, tabu), False):
                plan.order[plan.cycles[one].position], plan.order[plan.cycles[other].position] = one, other


@kernel
def scan_cycle_shifts(search: Search, plan: Plan, first: int, end: int) -> None:
    """A move is a cycle and a direction. The cycle passes one neighbour after another until that gains."""
    search, plan = by_reference(search), by_reference(plan)
    instance, tabu, progress = search.instance, search.tabu, search.tabu.progress[0]
    for move in range(first, end):
        cycle, step = move // 2, move % 2 * 2 - 1
        origin, time, barred = plan.cycles[cycle].position, progress.time, tabu.cycle_free[cycle] > progress.round
        gains = False
        while not gains and _pass_neighbour(instance, plan, tabu, cycle, step):
            gains = _acceptable(tabu, time, progress.time, barred)
        if gains:
            tabu.cycle_free[cycle] = progress.round + 1 + progress.tenure
            _count_move(tabu)
        else:
            while plan.cycles[cycle].position != origin:
                _pass_neighbour(instance, plan, tabu, cycle, -step)
            progress.time = time


@inner
def _pass_neighbour(instance: Instance, plan: Plan, tabu: Tabu, cycle: int, step: int) -> bool:
    position = plan.cycles[cycle].position + step
    if not 0 <= position < len(plan.order) or plan.cycles[plan.order[position]].layer != plan.cycles[cycle].layer:
        return False
    _swap_cycles(plan, tabu, cycle, plan.order[position])
    _keep(plan, tabu, _change(instance, plan, tabu))
    return True


@inner_inline
def _swap_cycles(plan: Plan, tabu: Tabu, one: int, other: int) -> None:
    _touch(plan, tabu, one)
    _touch(plan, tabu, other)
    first, second = plan.cycles[one], plan.cycles[other]
    first.position, second.position = second.position, first.position
    plan.order[first.position], plan.order[second.position] = one, other


@inner
def _move_to_cell(
    instance: Instance, banks: Banks, plan: Plan, tabu: Tabu, placement: int, cycle: int, head: int
) -> float:
    altered = (cycle, plan.cells[placement].cycle)
    _swap_cells(plan, placement, cycle, head)
    for each in altered:
        if _touch(plan, tabu, each):
            order_places(instance, plan, each, tabu.stops)
            order_picks(instance, banks, plan, each, tabu.stops)
    return _change(instance, plan, tabu)


@inner_inline
def _swap_cells(plan: Plan, placement: int, cycle: int, head: int) -> None:
    cell, other = plan.cells[placement], plan.load[cycle, head]
    plan.load[cell.cycle, cell.head], plan.load[cycle, head] = other, placement
    if other != IDLE:
        plan.cells[other] = cell
    cell.cycle, cell.head = cycle, head


@inner_inline
def _travels_alone(plan: Plan, placement: int) -> bool:
    busy_heads = 0
    for load in plan.load[plan.cells[placement].cycle]:
        busy_heads += load != IDLE
    return busy_heads == 1


@inner_inline
def _bar_placements(tabu: Tabu, one: int, other: int) -> None:
    tabu.placement_free[one] = tabu.progress[0].round + 1 + tabu.progress[0].tenure
    if other != IDLE:
        tabu.placement_free[other] = tabu.placement_free[one]


@inner_inline
def _touch(plan: Plan, tabu: Tabu, cycle: int) -> bool:
    """Saves a cycle's record before it is altered. False if that is done already."""
    if plan.cycles[cycle].touched:
        return False
    progress = tabu.progress[0]
    tabu.touched[progress.touched], tabu.saved[progress.touched] = cycle, plan.cycles[cycle]
    plan.cycles[cycle].touched = True
    progress.touched += 1
    return True


@inner
def _change(instance: Instance, plan: Plan, tabu: Tabu) -> float:
    """Times anew the touched cycles and those that follow them."""
    for cycle in tabu.touched[: tabu.progress[0].touched]:
        following = plan.cycles[cycle].position + 1
        _touch(plan, tabu, plan.order[following if following < len(plan.order) else 0])
    change = 0.0
    for cycle in tabu.touched[: tabu.progress[0].touched]:
        time = cycle_time(instance, plan, cycle)[0]
        change += time - plan.cycles[cycle].time
        plan.cycles[cycle].time = time
    return change


@inner_inline
def _acceptable(tabu: Tabu, before: float, after: float, barred: bool) -> bool:
    """A barred move must beat the best plan of this search."""
    return bool(after < (tabu.progress[0].best if barred else before) * (1 - LEAST_GAIN) - LEAST_GAIN)


@inner_inline
def _settle(plan: Plan, tabu: Tabu, change: float, barred: bool) -> bool:
    """Keeps the move in hand if it is acceptable, or else restores the cycles' records."""
    progress = tabu.progress[0]
    if _acceptable(tabu, progress.time, progress.time + change, barred):
        _keep(plan, tabu, change)
        _count_move(tabu)
        return True
    for index in range(progress.touched):
        plan.cycles[tabu.touched[index]] = tabu.saved[index]
    progress.touched = 0
    return False


@inner_inline
def _keep(plan: Plan, tabu: Tabu, change: float) -> None:
    progress = tabu.progress[0]
    for cycle in tabu.touched[: progress.touched]:
        plan.cycles[cycle].touched = False
    progress.time, progress.touched = progress.time + change, 0


@inner_inline
def _count_move(tabu: Tabu) -> None:
    progress = tabu.progress[0]
    progress.moves, progress.best = progress.moves + 1, min(progress.best, progress.time)
