"""Loads a draft into the kernels' state, anneals it, and reads it back."""

import numpy as np

from planning.factory import ChipShooter
from planning.kinds.placement.auto.bench import Bench
from planning.kinds.placement.auto.rack import total_price
from planning.kinds.placement.auto.turret.anneal import anneal, time_turns
from planning.kinds.placement.auto.turret.draft import Draft
from planning.kinds.placement.auto.turret.state import PLACEMENT, TURN, State, Turret
from planning.search.kernel import Array


class Annealer:
    def __init__(self, bench: Bench, machine: ChipShooter, draft: Draft, slack: float) -> None:
        self._turret = Turret(
            bench.drives, 1 / machine.carrier_speed, float(machine.index_time), machine.gap + 1, slack
        )
        self._ids = ids = np.argsort(bench.part_of, kind="stable")
        """The bench's number for each of the state's placements."""
        self._number = number = np.argsort(ids)
        turns = np.zeros(len(ids), TURN)
        turns["placement"] = number[draft.order]
        placements = _placements(bench, draft)[ids]
        kin = np.arange(len(bench.part_ids))[:, None] * len(bench.batches) + np.arange(len(bench.batches) + 1)
        first_placement = np.searchsorted(bench.part_of[ids] * len(bench.batches) + placements["batch"], kin)
        rack = bench.rack(draft.slots, placements["reel"], placements["weight"])
        self.state = State(turns, placements, first_placement, number[bench.near_kin[ids]], turns.copy(), rack)
        self.placements = len(placements)
        time_turns(self._turret, self.state)
        own = placements[turns["placement"]]
        start, length = own["ring_start"], own["ring_end"] - own["ring_start"]
        self._ahead, self._weight = start + (own["turn"] - start + self._turret.lead) % length, own["weight"]

    def run(self, rng: Array, menu: Array, temperature: float, moves: int) -> int:
        return anneal(self._turret, self.state, rng, menu, temperature, moves)

    @property
    def cost(self) -> float:
        steps = np.maximum(self.state.turns["table"], self.state.turns["carrier"][self._ahead])
        return float((self._weight * steps).sum() + total_price(self.state.rack))

    def draft(self) -> Draft:
        state = self.state
        slots, reel = state.rack.reels["slot"].copy(), state.placements["reel"][self._number]
        return Draft(slots, self._ids[state.turns["placement"]], reel, self.cost)


def _placements(bench: Bench, draft: Draft) -> Array:
    placements = np.zeros(len(bench.placements), PLACEMENT)
    placements["x"], placements["y"] = bench.xy.T
    placements["weight"], placements["batch"] = bench.weights[bench.batch_of], bench.batch_of
    placements["part"], placements["reel"], placements["turn"] = bench.part_of, draft.reel, np.argsort(draft.order)
    layer = bench.batch_of * (bench.layers.max() + 1) + bench.layers[bench.part_of]
    for name, group in (("ring", bench.batch_of), ("layer", layer)):
        placements[f"{name}_start"] = np.searchsorted(group[draft.order], group)
        placements[f"{name}_end"] = np.searchsorted(group[draft.order], group, "right")
    return placements
