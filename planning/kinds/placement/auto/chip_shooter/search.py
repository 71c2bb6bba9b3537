"""The chip shooter's search, which anneals the sequence and the reels together."""

import math
from collections.abc import Sequence

from planning.factory import ChipShooter
from planning.kinds.placement.auto.chip_shooter.annealer import Annealer
from planning.kinds.placement.auto.chip_shooter.loop import Move
from planning.kinds.placement.auto.chip_shooter.solution import Solution, first_solution, programs_of, solution_of
from planning.kinds.placement.auto.cooling import Cooling, cool, mix_of
from planning.kinds.placement.auto.instance import Instance, example_instance
from planning.kinds.placement.example import example_machine
from planning.kinds.placement.model import Program
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.rng import new_rng

HOT, COLD, SLACK = 0.35, 0.04, 0.5
"""In steps: the carrier's move by a slot, or the table's to a neighbour if that takes longer."""
REEL_SHARES = {Move.SHIFT_REELS: 4, Move.CARRY_REEL: 2, Move.RELABEL: 9}
PLACEMENTS_A_PART = 5


class ChipShooterSearch:
    def __init__(self, instance: Instance, machine: ChipShooter) -> None:
        self._instance, self._machine = instance, machine
        self._step = step = max(abs(machine.banks[0].pitch.x) / machine.carrier_speed, instance.leg, 1e-9)
        reels = instance.blank.reels
        shares: dict[Move, float] = {Move.BRING_TOGETHER: 85, Move.SWITCH_REEL: 4 * instance.has_further_reels}
        if not reels["locked"].all():
            # These take longer the more placements a reel has, so they are tried less often in step.
            often = min(1, PLACEMENTS_A_PART * len(reels) / len(instance.placements))
            shares |= {move: share * often for move, share in REEL_SHARES.items()}
        self._cooling = Cooling(mix_of(shares), HOT * step, COLD * step)

    def configurations(self, rng: Array, most: int, budget: Budget) -> list[Solution]:
        """There is only one way to begin."""
        return [first_solution(self._instance)]

    def variants(self, candidates: Sequence[Solution], rng: Array, most: int) -> list[Solution]:
        return []

    def attempt(self, configuration: Solution, rng: Array, budget: Budget) -> Solution:
        return self.refine(configuration, rng, budget)

    def refine(self, solution: Solution, rng: Array, budget: Budget, heat: float = 1.0) -> Solution:
        annealer = Annealer(self._instance, self._machine, solution, SLACK * self._step)
        cool(annealer, rng, self._cooling._replace(hot=self._cooling.hot * heat), budget)
        return annealer.solution()

    def programs(self, solution: Solution) -> list[Program]:
        return programs_of(self._instance, solution)

    def read(self, programs: list[Program]) -> Solution:
        return Annealer(self._instance, self._machine, solution_of(self._instance, programs), 0.0).solution()


def warm_up() -> None:
    shared = {field: example_machine()[field] for field in ("id", "heads", "motion", "banks")}
    machine = ChipShooter(type="chip_shooter", carrier_speed=100, index_time=0.1, **shared)
    instance = example_instance(machine)
    ChipShooterSearch(instance, machine).attempt(first_solution(instance), new_rng(0), Budget(math.inf, iterations=100))
