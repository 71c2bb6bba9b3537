"""Loads a solution into the kernels' state, anneals it, and reads it back."""

import numpy as np

from planning.factory import ChipShooter
from planning.kinds.placement.auto.chip_shooter.loop import anneal, time_turns
from planning.kinds.placement.auto.chip_shooter.solution import Solution
from planning.kinds.placement.auto.chip_shooter.state import PLACEMENT, TURN, Mechanics, State
from planning.kinds.placement.auto.instance import Instance
from planning.kinds.placement.auto.set_up import total_price
from planning.search.kernel import Array


class Annealer:
    def __init__(self, instance: Instance, machine: ChipShooter, solution: Solution, slack: float) -> None:
        self._mechanics = Mechanics(
            instance.drives, 1 / machine.carrier_speed, float(machine.index_time), machine.gap + 1, slack
        )
        self._ids = ids = np.argsort(instance.part_of, kind="stable")
        """The instance's number for each of the state's placements."""
        self._number = number = np.argsort(ids)
        turns = np.zeros(len(ids), TURN)
        turns["placement"] = number[solution.order]
        placements = _placements(instance, solution)[ids]
        same_part = np.arange(len(instance.part_ids))[:, None] * len(instance.batches) + np.arange(
            len(instance.batches) + 1
        )
        first_placement = np.searchsorted(
            instance.part_of[ids] * len(instance.batches) + placements["batch"], same_part
        )
        set_up = instance.set_up(solution.slots, placements["reel"], placements["weight"])
        self.state = State(
            turns, placements, first_placement, number[instance.near_same_part[ids]], turns.copy(), set_up
        )
        self.placements = len(placements)
        time_turns(self._mechanics, self.state)
        own = placements[turns["placement"]]
        start, length = own["ring_start"], own["ring_end"] - own["ring_start"]
        self._ahead, self._weight = start + (own["turn"] - start + self._mechanics.lead) % length, own["weight"]

    def run(self, rng: Array, mix: Array, temperature: float, moves: int) -> int:
        return anneal(self._mechanics, self.state, rng, mix, temperature, moves)

    @property
    def cost(self) -> float:
        steps = np.maximum(self.state.turns["table"], self.state.turns["carrier"][self._ahead])
        return float((self._weight * steps).sum() + total_price(self.state.set_up))

    def solution(self) -> Solution:
        state = self.state
        slots, reel = state.set_up.reels["slot"].copy(), state.placements["reel"][self._number]
        return Solution(slots, self._ids[state.turns["placement"]], reel, self.cost)


def _placements(instance: Instance, solution: Solution) -> Array:
    placements = np.zeros(len(instance.placements), PLACEMENT)
    placements["x"], placements["y"] = instance.xy.T
    placements["weight"], placements["batch"] = instance.weights[instance.batch_of], instance.batch_of
    placements["part"], placements["reel"], placements["turn"] = (
        instance.part_of,
        solution.reel,
        np.argsort(solution.order),
    )
    layer = instance.batch_of * (instance.layers.max() + 1) + instance.layers[instance.part_of]
    for name, group in (("ring", instance.batch_of), ("layer", layer)):
        placements[f"{name}_start"] = np.searchsorted(group[solution.order], group)
        placements[f"{name}_end"] = np.searchsorted(group[solution.order], group, "right")
    return placements
