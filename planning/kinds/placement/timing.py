"""How long a legal program takes, step by step."""

from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

from planning.factory import Bank, ChipShooter, Gantry, PanelPlacement, Part
from planning.factory.machine import ROUNDING
from planning.factory.motion import XY
from planning.kinds.placement.model import Cycle, PlacementBreakdown, Program
from planning.kinds.placement.rules.gantry import nozzle_changes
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


class _Stroke(NamedTuple):
    point: XY
    bank: Bank
    """Where it begins."""
    feed_time: float
    """The least that the move to it takes."""
    heads: dict[str, int]
    """For each reference that it picks."""


def steps(task: Task, program: Program) -> Iterator[Step]:
    banks = {bank.id: bank for bank in task.machine.banks}
    points = {f.key: banks[f.bank].pick_point(f.slot, task.parts[f.part]) for f in program.feeders}
    if isinstance(task.machine, Gantry):
        return iter(_Arm(task.machine, task, points).run(program))
    placements = {placement.ref: placement for placement in task.placements}
    return _chip_shooter_steps(task.machine, program, points, placements)


def breakdown(task: Task, program: Program) -> PlacementBreakdown:
    travel, dwell = 0.0, dict.fromkeys(("change", "stroke", "camera", "place", "home"), 0.0)
    done = dict.fromkeys(dwell, 0)
    for _, action, _, moving, standing, _ in steps(task, program):
        travel += moving
        dwell[action] += standing
        done[action] += 1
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
        nozzles_changed=sum(nozzle_changes(gantry, program)) if gantry else 0,
        placements=done["place"],
        placements_per_hour=3600 * done["place"] / total if total > 1e-9 else None,
    )


class _Arm:
    """A gantry at work: where its arm stands, and what it carries."""

    def __init__(self, machine: Gantry, task: Task, points: Mapping[FeederKey, XY]) -> None:
        self._machine, self._parts, self._points, self._offsets = machine, task.parts, points, machine.offsets
        self._banks = {bank.id: bank for bank in machine.banks}
        self._placements = {placement.ref: placement for placement in task.placements}
        self._speeds = {name: speed for _, _, name in points if (speed := task.parts[name].speed) < 1}
        self._move_time, self._tolerance = machine.motion.timer(), machine.pick_tolerance
        self._cycle, self._at = 0, machine.home.xy
        self._steps: list[Step] = []
        self._carried: dict[str, int] = {}
        """The head that holds each reference, in the order picked."""
        self._slow: dict[str, float] = {}
        """The speed of each of those that are slow."""

    def run(self, program: Program) -> list[Step]:
        machine = self._machine
        for index, (cycle, changes) in enumerate(zip(program.cycles, nozzle_changes(machine, program), strict=True)):
            self._cycle = index
            if changes:
                changer = machine.nozzle_changer.xy if machine.nozzle_changer else self._at
                self._visit("change", changer, machine.nozzle_stop_time + changes * machine.nozzle_change_time)
            self._pick(cycle)
            self._look()
            self._place(cycle)
        self._visit("home", machine.home.xy, 0.0)
        return self._steps

    def _pick(self, cycle: Cycle) -> None:
        for stroke in self._strokes(cycle):
            dwell = self._machine.pick_time + stroke.bank.pick_delay
            self._visit("stroke", stroke.point, dwell, tuple(stroke.heads), at_least=stroke.feed_time)
            self._carried |= stroke.heads
            for ref in stroke.heads if self._speeds else ():
                if speed := self._speeds.get(self._placements[ref].part):
                    self._slow[ref] = speed

    def _strokes(self, cycle: Cycle) -> list[_Stroke]:
        strokes: list[_Stroke] = []
        used: set[FeederKey] = set()
        used_before: set[FeederKey] = set()
        for pick in cycle.picks:
            head, ref = pick.head, pick.ref
            feeder = pick.bank, pick.slot, self._placements[ref].part
            bank, wanted = self._banks[feeder[0]], self._reach(head, self._points[feeder])
            feeding = feeder in used or (feeder in used_before and bank.feed_time > 0)
            if not strokes or feeding or not self._within_tolerance(strokes[-1].point, wanted):
                strokes.append(_Stroke(wanted, bank, bank.feed_time if feeder in used else 0.0, {}))
                used, used_before = set(), used
            strokes[-1].heads[ref] = head
            used.add(feeder)
        return strokes

    def _look(self) -> None:
        machine, camera = self._machine, self._machine.camera
        for ref, head in self._carried.items():
            if not self._part(ref).vision:
                continue
            if not machine.camera_per_head:
                self._visit("camera", camera.xy if camera else self._at, machine.camera_time)
                return
            self._visit("camera", self._reach(head, camera.xy) if camera else self._at, machine.camera_time)

    def _place(self, cycle: Cycle) -> None:
        (x, y), dwell = self._machine.board_origin.xy, self._machine.place_time
        for ref in cycle.places:
            placement = self._placements[ref]
            self._visit("place", self._reach(self._carried.pop(ref), (x + placement.x, y + placement.y)), dwell, (ref,))
            self._slow.pop(ref, None)

    def _visit(self, action: Action, point: XY, dwell: float, refs: tuple[str, ...] = (), at_least: float = 0) -> None:
        travel, self._at = self._move_time(self._at, point), point
        if self._slow:
            travel /= min(self._slow.values())
        self._steps.append(Step(self._cycle, action, point, travel if travel >= at_least else at_least, dwell, refs))

    def _reach(self, head: int, point: XY) -> XY:
        offset = self._offsets[head - 1]
        return point[0] - offset[0], point[1] - offset[1]

    def _within_tolerance(self, arm: XY, wanted: XY) -> bool:
        tolerance = self._tolerance
        return tolerance is not None and max(abs(wanted[0] - arm[0]), abs(wanted[1] - arm[1])) <= tolerance + ROUNDING

    def _part(self, ref: str) -> Part:
        return self._parts[self._placements[ref].part]


def _chip_shooter_steps(
    machine: ChipShooter, program: Program, points: Mapping[FeederKey, XY], placements: Mapping[str, PanelPlacement]
) -> Iterator[Step]:
    """The table, the carrier and the turret move at once, and the slowest sets the time."""
    picks = [cycle.picks[0] for cycle in program.cycles]
    table = [(placements[pick.ref].x, placements[pick.ref].y) for pick in picks]
    carrier = [points[pick.bank, pick.slot, placements[pick.ref].part][0] for pick in picks]
    move_time = machine.motion.timer()
    for index, pick in enumerate(picks):
        ahead = index + machine.gap
        shift = abs(carrier[(ahead + 1) % len(picks)] - carrier[ahead % len(picks)])
        slowest = max(move_time(table[index - 1], table[index]), shift / machine.carrier_speed)
        yield Step(
            index, "place", table[index], max(0.0, slowest - machine.index_time), machine.index_time, (pick.ref,)
        )
