"""What is wrong with a production plan's problem, or worth a warning, before any search."""

from collections import Counter
from collections.abc import Iterator

from planning.core.errors import Fault
from planning.core.result import ManualWork
from planning.factory import Line, Machine, Part, Side
from planning.factory.board import SIDES
from planning.kinds.placement.check import listed, loaded_faults, nozzle_shortage, outline_warnings, unknown_parts
from planning.kinds.placement.task import hand_work
from planning.kinds.placement.tooling.banks import Gap, gaps
from planning.kinds.production_plan.least_time import least_cycle_time
from planning.kinds.production_plan.model import Order, ProductionPlanProblem
from planning.kinds.production_plan.work import Work, panels


def faults(problem: ProductionPlanProblem) -> Iterator[Fault]:
    work = Work(problem)
    seen = set()
    for index, line in enumerate(problem.lines):
        for number, machine in enumerate(line.machines):
            path = f"lines[{index}].machines[{number}]"
            if machine.id in seen:
                yield Fault(path=f"{path}.id", message=f"machine {machine.id!r} stands in two lines")
            seen.add(machine.id)
            yield from loaded_faults(machine, work.parts, path)
    for index, order in enumerate(problem.orders):
        yield from unknown_parts(order.board, SIDES, work.parts, f"orders[{index}].board")
        if order.due and not problem.starts_at:
            yield Fault(path=f"orders[{index}].due", message=f"{order.id} has `due`, which needs `starts_at`")
        for number, name in enumerate(order.lines or []):
            if name not in work.lines:
                yield Fault(path=f"orders[{index}].lines[{number}]", message=f"there is no line {name!r}")


def shortages(problem: ProductionPlanProblem) -> Iterator[Fault]:
    work = Work(problem)
    fits = {line.id: LineFit(work, line) for line in problem.lines}
    for index, order in enumerate(problem.orders):
        reasons = []
        for line in work.allowed_lines(order):
            if (reason := fits[line.id].obstacle(order)) is None:
                break
            reasons.append(reason)
        else:
            yield Fault(path=f"orders[{index}]", message=f"no line can build {order.id}: {'; '.join(reasons[:6])}")


def manual(problem: ProductionPlanProblem) -> list[ManualWork]:
    work = Work(problem)
    return [
        entry.model_copy(update={"order": order.id})
        for order in problem.orders
        for side in SIDES
        for entry in hand_work(order.board, side, work.parts, work.machines)
    ]


def warnings(problem: ProductionPlanProblem) -> list[str]:
    work = Work(problem)
    found = [warning for order in problem.orders for warning in outline_warnings(order.board, SIDES)]
    found += [f"{order.id} has nothing for a machine to place" for order in problem.orders if not work.sides(order)]
    return list(dict.fromkeys(found))


class LineFit:
    """The plain reasons why a line cannot build an order."""

    def __init__(self, work: Work, line: Line) -> None:
        self._work, self._line = work, line
        self._gaps = [gaps(machine, work.parts, machine.locked) for machine in line.machines]
        self._locked = [{feeder.part for feeder in machine.locked} for machine in line.machines]
        self._locked_reels = Counter(feeder.part for machine in line.machines for feeder in machine.locked)
        self._slots: dict[str, dict[int, int]] = {}

    def slots_for(self, part: str) -> dict[int, int]:
        """The machines that can place a part, by index, with the fewest free slots that its reel takes there."""
        if part not in self._slots:
            found = {i: self._least_slots(i, m, self._work.parts[part]) for i, m in enumerate(self._line.machines)}
            self._slots[part] = {index: slots for index, slots in found.items() if slots is not None}
        return self._slots[part]

    def free_slots(self, machine: int) -> int:
        return sum(gap.slots for gap in self._gaps[machine])

    def obstacle(self, order: Order) -> str | None:
        obstacles = (self._side_obstacle(order, side) for side in self._work.sides(order))
        return next(filter(None, obstacles), None) or self._time_obstacle(order)

    def _time_obstacle(self, order: Order) -> str | None:
        """A line that shares a split order must have time for one panel at least."""
        line = self._line
        if line.available_time is None:
            return None
        sides = (self._work.placements[order.id, side] for side in self._work.sides(order))
        shared = order.split and len(self._work.allowed_lines(order)) > 1
        least = sum(least_cycle_time(line, placements) + line.transfer_time for placements in sides)
        least *= 1 if shared else panels(order, order.quantity)
        if least <= line.available_time + 1e-3:
            return None
        return f"{line.id} would need at least {least:.0f} s, and has {line.available_time:.0f} s available"

    def _least_slots(self, index: int, machine: Machine, part: Part) -> int | None:
        if not machine.can_place(part) or nozzle_shortage(machine, [part]):
            return None
        if part.id in self._locked[index]:
            return 0
        if self._locked_reels[part.id] >= part.max_feeders:
            return None
        return min((gap.bank.slots_for(part) for gap in self._gaps[index] if _holds(gap, part)), default=None)

    def _side_obstacle(self, order: Order, side: Side) -> str | None:
        name, parts = (
            self._line.id,
            list(dict.fromkeys(placement.part for placement in self._work.placements[order.id, side])),
        )
        if stuck := [part for part in parts if not self.slots_for(part)]:
            return f"{name} has no machine with a nozzle and room for {listed(stuck)}"
        everywhere = frozenset(range(len(self._line.machines)))
        for machines in sorted({everywhere, *(frozenset(self.slots_for(part)) for part in parts)}, key=sorted):
            confined = [part for part in parts if self.slots_for(part).keys() <= machines]
            needed = sum(min(self.slots_for(part).values()) for part in confined)
            if needed > (room := sum(map(self.free_slots, machines))):
                where = " and ".join(self._line.machines[index].id for index in sorted(machines))
                return f"on {name} the {side} side needs {needed} slots of {where}, where {room} are free"
            if len(machines) == 1:
                only = self._line.machines[min(machines)]
                if reason := nozzle_shortage(only, [self._work.parts[part] for part in confined]):
                    return f"on {name} {reason}"
        return self._layer_obstacle(parts)

    def _layer_obstacle(self, parts: list[str]) -> str | None:
        """A board never goes back up the line, so no layer can start before the machine where the last one ends."""
        reached, blocker = 0, ""
        for layer in sorted({self._work.parts[part].layer for part in parts}):
            earliest = {}
            for part in (part for part in parts if self._work.parts[part].layer == layer):
                if max(self.slots_for(part)) < reached:
                    return f"on {self._line.id} {part} lies above {blocker}, which only a later machine can place"
                earliest[part] = min(machine for machine in self.slots_for(part) if machine >= reached)
            if max(earliest.values()) > reached:
                blocker, reached = max(earliest.items(), key=lambda entry: entry[1])
        return None


def _holds(gap: Gap, part: Part) -> bool:
    return gap.bank.slots_for(part) <= gap.slots
