"""The chip shooter's search, which anneals the sequence and the reels together."""

from collections.abc import Sequence

from planning.factory import ChipShooter
from planning.kinds.placement.auto.bench import Bench
from planning.kinds.placement.auto.schedule import Cooling, cool, menu_of
from planning.kinds.placement.auto.turret.anneal import Move
from planning.kinds.placement.auto.turret.annealer import Annealer
from planning.kinds.placement.auto.turret.draft import Draft, draft_of, first_draft, programs_of
from planning.kinds.placement.model import Program
from planning.search.budget import Budget
from planning.search.kernel import Array

HOT, COLD, SLACK = 0.35, 0.04, 0.5
"""In steps: the carrier's move by a slot, or the table's to a neighbour if that takes longer."""
REEL_SHARES = {Move.SHIFT_REELS: 4, Move.CARRY_REEL: 2, Move.RELABEL: 9}
PLACEMENTS_A_PART = 5


class TurretSearch:
    def __init__(self, bench: Bench, machine: ChipShooter) -> None:
        self._bench, self._machine = bench, machine
        self._step = step = max(abs(machine.banks[0].pitch.x) / machine.carrier_speed, bench.leg, 1e-9)
        reels = bench.blank.reels
        shares: dict[Move, float] = {Move.BRING_TOGETHER: 85, Move.SWITCH_REEL: 4 * bench.has_further_reels}
        if not reels["locked"].all():
            # These take longer the more placements a reel has, so they are tried less often in step.
            often = min(1, PLACEMENTS_A_PART * len(reels) / len(bench.placements))
            shares |= {move: share * often for move, share in REEL_SHARES.items()}
        self._cooling = Cooling(menu_of(shares), HOT * step, COLD * step)

    def recipes(self, rng: Array, most: int, budget: Budget) -> list[Draft]:
        """There is only one way to begin."""
        return [first_draft(self._bench)]

    def variants(self, field: Sequence[Draft], rng: Array, most: int) -> list[Draft]:
        return []

    def attempt(self, recipe: Draft, rng: Array, budget: Budget) -> Draft:
        return self.refine(recipe, rng, budget)

    def refine(self, draft: Draft, rng: Array, budget: Budget, heat: float = 1.0) -> Draft:
        annealer = Annealer(self._bench, self._machine, draft, SLACK * self._step)
        cool(annealer, rng, self._cooling._replace(hot=self._cooling.hot * heat), budget)
        return annealer.draft()

    def programs(self, draft: Draft) -> list[Program]:
        return programs_of(self._bench, draft)

    def read(self, programs: list[Program]) -> Draft:
        return Annealer(self._bench, self._machine, draft_of(self._bench, programs), 0.0).draft()
