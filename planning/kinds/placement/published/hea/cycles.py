"""A solution, and the time of its cycles. The order within a cycle follows from rules (4.2 and heuristic 4)."""

import math
from typing import NamedTuple

import numpy as np

from planning.kinds.placement.arrays.drives import Drives, travel
from planning.kinds.placement.published.evolution.layout import Banks, pick_point
from planning.search.kernel import Array, inner, inner_inline, kernel
from planning.search.numba_internals import by_reference

IDLE = -1

PLACEMENT = np.dtype([("target", "c16"), ("reel", "i8"), ("layer", "i8"), ("nozzle", "i8")])
SLOT = np.dtype([("bank", "i8"), ("sweep", "c16")])
CELL = np.dtype([("cycle", "i8"), ("head", "i8")])
STOP = np.dtype([("arm", "c16"), ("head", "i8"), ("reel", "i8"), ("bank", "i8"), ("along", "f8")])
CYCLE = np.dtype(
    [
        *[(name, "i8") for name in ("position", "layer", "touched")],
        *[(name, "c16") for name in ("first_place", "last_place", "forward_entry", "backward_entry")],
        ("placing", "f8"),  # from the first placement to the last
        *[(name, "f8") for name in ("forward", "backward")],  # from a sweep's first stroke to the first placement
        ("time", "f8"),  # all of it, from the last placement of the cycle before
    ]
)


class Instance(NamedTuple):
    """The machine and the board."""

    drive: Drives
    placements: Array
    slots: Array
    offsets: Array
    pick_time: float
    tolerance: float
    """Negative if heads never pick together."""
    change_time: float
    home: complex
    has_camera: bool
    camera: complex
    has_changer: bool
    changer: complex


class Plan(NamedTuple):
    """Its time leaves out placing and the camera's dwell, which are the same in every plan."""

    load: Array
    """The placement, or `IDLE`, by cycle and head."""
    nozzle: Array
    """By cycle and head."""
    order: Array
    """The cycle at each position."""
    layout: Array
    cells: Array
    """Of each placement."""
    cycles: Array


@kernel
def time_plan(instance: Instance, banks: Banks, plan: Plan, stops: Array) -> float:
    """Works out all that follows from `load`, `nozzle`, `order` and `layout`."""
    instance, banks, plan = by_reference(instance), by_reference(banks), by_reference(plan)
    for position, cycle in enumerate(plan.order):
        plan.cycles[cycle].position = position
        for head, placement in enumerate(plan.load[cycle]):
            if placement != IDLE:
                plan.cells[placement].cycle, plan.cells[placement].head = cycle, head
        order_places(instance, plan, cycle, stops)
        order_picks(instance, banks, plan, cycle, stops)
    total = 0.0
    for cycle in plan.order:
        plan.cycles[cycle].time = cycle_time(instance, plan, cycle)[0]
        total += plan.cycles[cycle].time
    return total


@kernel
def read_cycle(
    instance: Instance, banks: Banks, plan: Plan, cycle: int, picks: Array, places: Array
) -> tuple[int, bool]:
    """Lists a cycle's stops. Gives their number, and whether the picks run backward."""
    instance, banks, plan = by_reference(instance), by_reference(banks), by_reference(plan)
    order_places(instance, plan, cycle, places)
    return order_picks(instance, banks, plan, cycle, picks), cycle_time(instance, plan, cycle)[1]


@inner
def cycle_time(instance: Instance, plan: Plan, cycle: int) -> tuple[float, bool]:
    """And whether it sweeps backward. The first cycle's time includes the last one's way home."""
    this = plan.cycles[cycle]
    before = plan.order[this.position - 1]
    arm, time = plan.cycles[before].last_place, this.placing
    if this.position == 0:
        arm, time = instance.home, time + travel(instance.drive, arm, instance.home)
    changes = 0
    for head in range(plan.nozzle.shape[1]):
        changes += plan.nozzle[cycle, head] != plan.nozzle[before, head]
    if changes and instance.has_changer:
        arm, time = instance.changer, time + travel(instance.drive, arm, instance.changer)
    forward = travel(instance.drive, arm, this.forward_entry) + this.forward
    backward = travel(instance.drive, arm, this.backward_entry) + this.backward
    return time + changes * instance.change_time + min(forward, backward), backward < forward


@inner
def order_places(instance: Instance, plan: Plan, cycle: int, stops: Array) -> int:
    """From the leftmost stop by nearest neighbours to the rightmost; the rest go in where they cost least.

    Leaves the stops in `stops`, and gives their number.
    """
    count = leftmost = 0
    for head, placement in enumerate(plan.load[cycle]):
        if placement != IDLE:
            stops[count].head, stops[count].arm = (
                head,
                instance.placements[placement].target - instance.offsets[head],
            )
            leftmost = count if stops[count].arm.real < stops[leftmost].arm.real else leftmost
            count += 1
    _bring(stops, leftmost, 0)
    right_edge = stops[0].arm.real
    for index in range(count):
        right_edge = max(right_edge, stops[index].arm.real)
    time, done = 0.0, 1
    while done < count and stops[done - 1].arm.real < right_edge:
        nearest, least = done, math.inf
        for index in range(done, count):
            hop = travel(instance.drive, stops[done - 1].arm, stops[index].arm)
            if hop < least:
                nearest, least = index, hop
        _bring(stops, nearest, done)
        time, done = time + least, done + 1
    for index in range(done, count):
        time += _insert(instance.drive, stops, index)
    this = plan.cycles[cycle]
    this.first_place, this.last_place, this.placing = stops[0].arm, stops[count - 1].arm, time
    return count


@inner
def order_picks(instance: Instance, banks: Banks, plan: Plan, cycle: int, stops: Array) -> int:
    """Each head picks as it passes its feeder. Times the sweep both ways, and leaves the forward one in `stops`."""
    count = 0
    for head, placement in enumerate(plan.load[cycle]):
        if placement != IDLE:
            reel = instance.placements[placement].reel
            slot, arm = (
                instance.slots[plan.layout[reel]],
                pick_point(banks, plan.layout, reel) - instance.offsets[head],
            )
            along, place = arm.real * slot.sweep.real + arm.imag * slot.sweep.imag, count
            while place > 0 and (stops[place - 1].bank, stops[place - 1].along) > (slot.bank, along):
                stops[place] = stops[place - 1]
                place -= 1
            stop = stops[place]
            stop.arm, stop.head, stop.reel, stop.bank, stop.along = arm, head, reel, slot.bank, along
            count += 1
    this = plan.cycles[cycle]
    this.forward_entry, this.forward = stops[0].arm, _sweep_time(instance, stops, 0, count, 1, this.first_place)
    last = count - 1
    this.backward_entry, this.backward = stops[last].arm, _sweep_time(instance, stops, last, -1, -1, this.first_place)
    return count


@inner_inline
def _sweep_time(instance: Instance, stops: Array, first: int, end: int, step: int, first_place: complex) -> float:
    time, lead = instance.pick_time, first
    for index in range(first + step, end, step):
        offset = stops[index].arm - stops[lead].arm
        joins = max(abs(offset.real), abs(offset.imag)) <= instance.tolerance
        if joins:
            for earlier in range(lead, index, step):
                joins &= stops[earlier].reel != stops[index].reel
        if not joins:
            time, lead = time + instance.pick_time + travel(instance.drive, stops[lead].arm, stops[index].arm), index
    if instance.has_camera:
        return (
            time
            + travel(instance.drive, stops[lead].arm, instance.camera)
            + travel(instance.drive, instance.camera, first_place)
        )
    return time + travel(instance.drive, stops[lead].arm, first_place)


@inner_inline
def _insert(drive: Drives, stops: Array, index: int) -> float:
    """Moves a stop to its best place among those before it, and gives the time that it adds."""
    arm = stops[index].arm
    from_before = travel(drive, stops[0].arm, arm)
    best, least = 0, from_before
    for place in range(1, index):
        onward = travel(drive, arm, stops[place].arm)
        detour = from_before + onward - travel(drive, stops[place - 1].arm, stops[place].arm)
        if detour < least:
            best, least = place, detour
        from_before = onward
    if from_before < least:
        best, least = index, from_before
    _bring(stops, index, best)
    return least


@inner_inline
def _bring(stops: Array, index: int, place: int) -> None:
    """Moves a stop forward to `place`."""
    head, arm = stops[index].head, stops[index].arm
    for later in range(index, place, -1):
        stops[later].head, stops[later].arm = stops[later - 1].head, stops[later - 1].arm
    stops[place].head, stops[place].arm = head, arm
