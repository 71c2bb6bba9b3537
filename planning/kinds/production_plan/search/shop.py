"""The problem in numbers: jobs, parts and lines by index, and what each line can take."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planning.factory import Feeder, Gantry, Line, Machine, PanelPlacement, Side
from planning.kinds.placement.task import Task
from planning.kinds.production_plan.line_fit import LineFit
from planning.kinds.production_plan.model import Order
from planning.kinds.production_plan.work import Work
from planning.search.kernel import Array

BARRED = -1


@dataclass(frozen=True, eq=False)
class Job:
    """One side of an order."""

    number: int
    order: Order
    side: Side
    placements: list[PanelPlacement]
    parts: Array
    counts: Array
    """Placements of each of `parts`."""


class Shop:
    def __init__(self, work: Work) -> None:
        self.work, self.problem = work, work.problem
        self.orders = [order for order in work.problem.orders if work.sides(order)]
        sides = [(order, side, work.placements[order.id, side]) for order in self.orders for side in work.sides(order)]
        self.part_ids = list(dict.fromkeys(placement.part for _, _, placements in sides for placement in placements))
        self.part_number = {part: number for number, part in enumerate(self.part_ids)}
        self.layers = np.array([work.parts[part].layer for part in self.part_ids], int)
        self.jobs: list[Job] = []
        self.jobs_of: dict[str, list[Job]] = {order.id: [] for order in self.orders}
        for order, side, placements in sides:
            parts, counts = np.array(
                sorted(Counter(self.part_number[placement.part] for placement in placements).items())
            ).T.copy()
            self.jobs.append(Job(len(self.jobs), order, side, placements, parts, counts))
            self.jobs_of[order.id].append(self.jobs[-1])
        self.floors = [Floor(self, number, line) for number, line in enumerate(work.problem.lines)]
        self.placements = sum(len(job.placements) for job in self.jobs)

    def rate(self, floor: "Floor") -> float:
        """What a second of a line costs."""
        return floor.line.cost_per_hour / 3600


class Floor:
    """A line, with what each of the shop's parts needs on each of its machines."""

    def __init__(self, shop: Shop, number: int, line: Line) -> None:
        self.shop, self.number, self.line = shop, number, line
        self.fit = LineFit(shop.work, line)
        self.machines = line.machines
        self.capacity = np.array([self.fit.free_slots(index) for index in range(len(line.machines))])
        self._banks = [
            {bank.id: (bank, sum(b.slots for b in machine.banks[:index])) for index, bank in enumerate(machine.banks)}
            for machine in line.machines
        ]
        self._may_build: dict[str, bool] = {}
        self._slots: list[dict[tuple[str, int, str], range]] = [{} for _ in line.machines]
        self._ends: dict[tuple[int, float], tuple[Array, Array]] = {}
        self.locked_reels = Counter(feeder.part for machine in line.machines for feeder in machine.locked)

    @cached_property
    def width(self) -> Array:
        """Free slots that a reel takes, by part and machine: 0 where one is locked, `BARRED` where none can go."""
        if (twin := next(floor for floor in self.shop.floors if floor.model == self.model)) is not self:
            return twin.width
        rows = map(self.fit.slots_for, self.shop.part_ids)
        return np.array([[row.get(index, BARRED) for index in range(len(self.machines))] for row in rows], np.int64)

    @cached_property
    def free_reels(self) -> Array:
        """How many reels of each part the line may hold beside its locked ones."""
        return np.array([self.reel_limit(part) - self.locked_reels[part] for part in self.shop.part_ids])

    @cached_property
    def nozzle(self) -> Array:
        """The nozzle that would hold a part, by part and machine."""
        return np.column_stack([self._usual_nozzles(machine) for machine in self.machines])

    @cached_property
    def model(self) -> tuple[str, ...]:
        """The same for lines that take the same time over any job."""
        return (*self.machine_models, *(repr(machine.locked) for machine in self.machines))

    @cached_property
    def machine_models(self) -> tuple[str, ...]:
        return tuple(model_of(machine) for machine in self.machines)

    def task(self, machine: int, placements: Sequence[PanelPlacement]) -> Task:
        return Task(self.machines[machine], self.shop.work.parts, placements)

    def reel_limit(self, part: str) -> int:
        return max(self.shop.work.parts[part].max_feeders, self.locked_reels[part])

    def slots_of(self, machine: int, feeder: Feeder) -> range:
        """The slots that a feeder takes, numbered from 0 through the machine's banks."""
        key, known = feeder.key, self._slots[machine]
        if key not in known:
            bank, before = self._banks[machine][feeder.bank]
            first = before + feeder.slot - 1
            known[key] = range(first, first + bank.slots_for(self.shop.work.parts[feeder.part]))
        return known[key]

    def ends_of(self, machine: int, part: str) -> tuple[Array, Array]:
        """For a reel that begins in each slot: one past its last slot, and whether that overhangs the bank."""
        described = self.shop.work.parts[part]
        if (machine, described.feeder_width) not in self._ends:
            banks = self._banks[machine].values()
            limit = np.concatenate([np.full(bank.slots, before + bank.slots) for bank, before in banks])
            ends = np.concatenate(
                [before + np.arange(bank.slots) + bank.slots_for(described) for bank, before in banks]
            )
            self._ends[machine, described.feeder_width] = np.minimum(ends, limit), ends > limit
        return self._ends[machine, described.feeder_width]

    def may_build(self, order: Order) -> bool:
        """Whether no plain reason rules it out."""
        if order.id not in self._may_build:
            allowed = not order.lines or self.line.id in order.lines
            self._may_build[order.id] = allowed and self.fit.obstacle(order) is None
        return self._may_build[order.id]

    def _usual_nozzles(self, machine: Machine) -> Array:
        if not isinstance(machine, Gantry) or not machine.nozzles:
            return np.zeros(len(self.shop.part_ids), np.int64)
        parts = self.shop.work.parts
        fits = np.array([[nozzle.fits(parts[part]) for nozzle in machine.nozzles] for part in self.shop.part_ids])
        return (fits * fits.sum(axis=0)).argmax(axis=1)  # type: ignore[no-any-return]


def model_of(machine: Machine) -> str:
    return machine.model_dump_json(exclude={"id", "loaded"})
