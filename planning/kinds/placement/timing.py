"""How long a legal program takes, step by step."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

from planning.factory import ChipShooter, Gantry, PanelPlacement
from planning.factory.machine import ROUNDING
from planning.factory.motion import XY
from planning.kinds.placement.model import Cycle, PlacementBreakdown, Program
from planning.kinds.placement.task import Task

Action = Literal["change", "stroke", "camera", "place", "home"]
FeederKey = tuple[str, int, str]


class Step(NamedTuple):
    """The arm (or a chip shooter's table) travels to a point and does something there."""

    cycle: int
    """Counted from 0; the way home belongs to the last."""
    action: Action
    point: XY
    travel: float
    dwell: float
    refs: tuple[str, ...] = ()


def steps(task: Task, program: Program) -> Iterator[Step]:
    banks = {bank.id: bank for bank in task.machine.banks}
    points = {f.key: banks[f.bank].pick_point(f.slot, task.parts[f.part]) for f in program.feeders}
    placements = {placement.ref: placement for placement in task.placements}
    if isinstance(task.machine, Gantry):
        return _gantry_steps(task.machine, program, points, placements)
    return _chip_shooter_steps(task.machine, program, points, placements)


def breakdown(task: Task, program: Program) -> PlacementBreakdown:
    travel, dwell = 0.0, dict.fromkeys(("change", "stroke", "camera", "place", "home"), 0.0)
    done: Counter[Action] = Counter()
    for step in steps(task, program):
        travel += step.travel
        dwell[step.action] += step.dwell
        done[step.action] += 1
    total = travel + sum(dwell.values())
    gantry = task.machine if isinstance(task.machine, Gantry) else None
    return PlacementBreakdown(
        travel=travel,
        picking=dwell["stroke"],
        placing=dwell["place"],
        camera=dwell["camera"],
        nozzle_changes=dwell["change"],
        cycles=len(program.cycles),
        strokes=done["stroke"] if gantry else done["place"],
        nozzles_changed=sum(_changes(gantry, program, index) for index in range(len(program.cycles))) if gantry else 0,
        placements=done["place"],
        placements_per_hour=3600 * done["place"] / total if total > 1e-9 else None,
    )


def _gantry_steps(
    machine: Gantry, program: Program, points: Mapping[FeederKey, XY], placements: Mapping[str, PanelPlacement]
) -> Iterator[Step]:
    arm = machine.home.xy

    def visit(cycle: int, action: Action, point: XY, dwell: float, refs: tuple[str, ...] = ()) -> Step:
        nonlocal arm
        travel, arm = machine.motion.time(arm, point), point
        return Step(cycle, action, point, travel, dwell, refs)

    for index, cycle in enumerate(program.cycles):
        if changes := _changes(machine, program, index):
            changer = machine.nozzle_changer.xy if machine.nozzle_changer else arm
            yield visit(index, "change", changer, changes * machine.nozzle_change_time)
        for point, refs in _strokes(machine, cycle, points, placements):
            yield visit(index, "stroke", point, machine.pick_time, tuple(refs))
        yield visit(index, "camera", machine.camera.xy if machine.camera else arm, machine.camera_time)
        heads = {pick.ref: pick.head for pick in cycle.picks}
        for ref in cycle.places:
            on_table = machine.board_origin.x + placements[ref].x, machine.board_origin.y + placements[ref].y
            yield visit(index, "place", _arm_for(machine, heads[ref], on_table), machine.place_time, (ref,))
    yield visit(max(0, len(program.cycles) - 1), "home", machine.home.xy, 0.0)


def _changes(machine: Gantry, program: Program, index: int) -> int:
    """The cycle before the first is the last: the next board starts as this one ends."""
    if not machine.nozzles:
        return 0
    return sum(a != b for a, b in zip(program.cycles[index].nozzles, program.cycles[index - 1].nozzles, strict=True))


def _arm_for(machine: Gantry, head: int, point: XY) -> XY:
    return point[0] - (head - 1) * machine.head_pitch, point[1]


def _strokes(
    machine: Gantry, cycle: Cycle, points: Mapping[FeederKey, XY], placements: Mapping[str, PanelPlacement]
) -> list[tuple[XY, list[str]]]:
    """Where the arm stands for each stroke, and what it picks there."""
    strokes: list[tuple[XY, list[str]]] = []
    tapped: set[FeederKey] = set()
    for pick in cycle.picks:
        feeder = pick.bank, pick.slot, placements[pick.ref].part
        wanted = _arm_for(machine, pick.head, points[feeder])
        if not strokes or feeder in tapped or not _within_tolerance(machine, strokes[-1][0], wanted):
            strokes.append((wanted, []))
            tapped = set()
        strokes[-1][1].append(pick.ref)
        tapped.add(feeder)
    return strokes


def _within_tolerance(machine: Gantry, arm: XY, wanted: XY) -> bool:
    offset = max(abs(wanted[0] - arm[0]), abs(wanted[1] - arm[1]))
    return machine.pick_tolerance is not None and offset <= machine.pick_tolerance + ROUNDING


def _chip_shooter_steps(
    machine: ChipShooter, program: Program, points: Mapping[FeederKey, XY], placements: Mapping[str, PanelPlacement]
) -> Iterator[Step]:
    """The table, the carrier and the turret move at once, and the slowest sets the time."""
    picks = [cycle.picks[0] for cycle in program.cycles]
    table = [(placements[pick.ref].x, placements[pick.ref].y) for pick in picks]
    carrier = [points[pick.bank, pick.slot, placements[pick.ref].part][0] for pick in picks]
    for index, pick in enumerate(picks):
        ahead = index + machine.gap
        shift = abs(carrier[(ahead + 1) % len(picks)] - carrier[ahead % len(picks)])
        slowest = max(machine.motion.time(table[index - 1], table[index]), shift / machine.carrier_speed)
        yield Step(
            index, "place", table[index], max(0.0, slowest - machine.index_time), machine.index_time, (pick.ref,)
        )
