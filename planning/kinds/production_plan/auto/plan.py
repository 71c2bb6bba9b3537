"""A plan while it is worked on: each line's set-ups, and the runs that share each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planning.factory import PanelPlacement
from planning.kinds.placement.model import Program
from planning.kinds.placement.task import Task
from planning.kinds.placement.timing import breakdown
from planning.kinds.production_plan.auto.equipment import Equipment, Place
from planning.kinds.production_plan.auto.instance import NumberedLine, OrderSide
from planning.kinds.production_plan.auto.schedule.state import FEEDER
from planning.kinds.production_plan.model import FrozenRun
from planning.kinds.production_plan.work import panels
from planning.search.kernel import Array


@dataclass(frozen=True, eq=False)
class MachineProgram:
    """What one machine does in one run."""

    task: Task
    program: Program
    places: list[Place]
    """The feeders that it needs."""

    @classmethod
    def of(
        cls, equipment: Equipment, machine: int, placements: Sequence[PanelPlacement], program: Program
    ) -> "MachineProgram":
        picked = {(pick.bank, pick.slot) for cycle in program.cycles for pick in cycle.picks}
        places = equipment.places(machine, (f.key for f in program.feeders if (f.bank, f.slot) in picked))
        return cls(Task(equipment.machines[machine], equipment.by_id, placements), program, places)

    @property
    def placements(self) -> Sequence[PanelPlacement]:
        return self.task.placements

    @cached_property
    def time(self) -> float:
        return breakdown(self.task, self.program).total


@dataclass(frozen=True, eq=False)
class LineProgram:
    machines: Sequence[MachineProgram]

    @cached_property
    def cycle_time(self) -> float:
        return max(machine.time for machine in self.machines)

    @cached_property
    def places(self) -> list[Place]:
        return [place for machine in self.machines for place in machine.places]

    @cached_property
    def needed(self) -> Array:
        return np.array([tuple(place) for place in self.places], FEEDER)


@dataclass(frozen=True, eq=False)
class Run:
    side: OrderSide
    quantity: int
    program: LineProgram | None = None
    verbatim: FrozenRun | None = None
    """If it is frozen with its programs. It then needs all their feeders, and has a set-up of its own."""

    @property
    def panels(self) -> int:
        return panels(self.side.order, self.quantity)

    @property
    def built(self) -> LineProgram:
        assert self.program is not None, "the run has no programs yet"
        return self.program


@dataclass(frozen=True, eq=False)
class SetUp:
    runs: Sequence[Run]
    carts: int = 0
    """A bit for each that is exchanged before it."""

    @property
    def is_verbatim(self) -> bool:
        return self.runs[0].verbatim is not None

    @cached_property
    def places(self) -> list[Place]:
        return sorted({place for run in self.runs for place in run.built.places})

    @property
    def placements(self) -> int:
        return sum(len(run.side.product.placements) for run in self.runs)

    def production_time(self, line: NumberedLine) -> float:
        return sum(run.panels * line.panel_time(run.side, run.built.cycle_time) for run in self.runs)


Plan = Sequence[Sequence[SetUp]]
"""By line."""


def runs_of(set_ups: Sequence[SetUp]) -> Iterator[Run]:
    return (run for set_up in set_ups for run in set_up.runs)
