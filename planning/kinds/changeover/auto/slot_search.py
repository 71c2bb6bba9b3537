"""Gives the feeders of a given order their slots, by a beam search that `loads.linear_program` guides."""

from typing import NamedTuple

import numpy as np

from planning.kinds.changeover.auto.beam import ROOT, Log, Offers, PartValues, States, appraise, branch, descend, place
from planning.kinds.changeover.loads.linear_program import KeptFeeders
from planning.kinds.changeover.setups.multi_tool_manager import EMPTY, NOWHERE
from planning.kinds.changeover.setups.plan import Plan, Setups
from planning.search.budget import Budget
from planning.search.kernel import Array

MOST_LOG_ENTRIES = 8_000_000
ROUND_MOVES = 50
"""Against a count of iterations, each round of placements is charged this, and one for each state."""


class Valuation(NamedTuple):
    """How a pass values feeders. No one setting suits every bank, so each pass draws its own."""

    raggedness: float
    """The cost, in typical loads, of an empty slot beside a feeder that stays for good."""
    half_height: float
    """A feeder that stays for this many steps has half the height of one that stays for good."""
    crowding: float
    """Added to every rent, in typical loads, for the room that the program does not see lost in gaps."""
    doubt: float
    """The share of a waiting feeder's worth that falls off smoothly with its rent, not in a straight line to 0."""


LOWEST, HIGHEST = Valuation(0.08, 3, 0.0, 0.4), Valuation(0.3, 10, 0.03, 0.95)


class SlotSearch:
    def __init__(self, setups: Setups, keeping: KeptFeeders) -> None:
        self._setups, self._rent, self._instance = setups, keeping.rent, setups.instance
        self._steps = len(setups.groups)
        self._kept_at_first = np.isin(np.arange(len(self._instance.parts)), keeping.kept_from_start)
        # For each use, the part's next step, and the last step of its stay. For each part, the same before step 0.
        self._next_due, self._last_step = np.zeros((2, len(setups.uses.part)), np.int64)
        self._due, self._leaves = np.full((2, len(self._instance.parts)), self._steps)
        for step in reversed(range(self._steps)):
            own, parts = setups.uses_of(step)
            self._next_due[own] = self._due[parts]
            self._last_step[own] = np.where(keeping.stays[own], self._leaves[parts], step)
            self._due[parts], self._leaves[parts] = step, self._last_step[own]
        self._leaves[~self._kept_at_first] = -1

    def search(self, width: int, budget: Budget, random: np.random.Generator) -> Plan | None:
        """One pass with a beam of `width` states. None if it is interrupted."""
        instance, setups, valuation = self._instance, self._setups, Valuation(*random.uniform(LOWEST, HIGHEST))
        slot_of = self._opening(random) if instance.free_start else instance.first_slot.copy()
        beam = _Beam(setups, slot_of, min(width, MOST_LOG_ENTRIES // len(setups.uses.part)))
        due, leaves = self._due.copy(), self._leaves.copy()
        for step in range(self._steps):
            own, parts = setups.uses_of(step)
            leaves[parts] = self._last_step[own]
            if not beam.serve(self._part_values(valuation, step, due, leaves), own, budget):
                return None
            due[parts] = self._next_due[own]
        slots = beam.placements()
        for step in range(self._steps):
            own, parts = setups.uses_of(step)
            slots[own] = slot_of[parts] = np.where(slots[own] == NOWHERE, slot_of[parts], slots[own])
        return setups.plan(slots, setups.as_listed)

    def _part_values(self, valuation: Valuation, step: int, due: Array, leaves: Array) -> PartValues:
        instance = self._instance
        rents = self._rent + valuation.crowding * instance.typical_load / instance.width.mean()
        until = np.concatenate([[0], np.cumsum(rents)])
        rent = instance.width * np.maximum(0, until[due] - until[step + 1]) / instance.weight
        waiting = (1 - valuation.doubt) * np.maximum(0, 1 - rent) + valuation.doubt / (1 + 2 * rent)
        worth = np.where(due == step, instance.weight + instance.width * rents[step], instance.weight * waiting)
        stay, wall = np.maximum(0, leaves + 1 - step), valuation.raggedness * instance.typical_load
        height = wall * stay / (stay + valuation.half_height)
        return PartValues(np.append(worth * (due < self._steps), 0.0), np.append(height, 0.0), wall)

    def _opening(self, random: np.random.Generator) -> Array:
        """A free first load: the feeders that the program starts with, those that stay longest first."""
        instance = self._instance
        wanted = np.lexsort((self._due, ~self._kept_at_first & (self._due > 0)))
        wanted = wanted[np.cumsum(instance.width[wanted]) <= instance.capacity]
        opening, rests = np.full(len(instance.parts), NOWHERE), list(instance.stretches)
        for part in wanted[np.argsort(-self._leaves[wanted] - random.random(len(wanted)))]:
            for index, rest in enumerate(rests):
                if len(rest) >= instance.width[part]:
                    opening[part], rests[index] = rest[0], rest[instance.width[part] :]
                    break
        return opening


class _Beam:
    def __init__(self, setups: Setups, opening: Array, width: int) -> None:
        self._bank, self._uses = setups.instance.bank, setups.uses
        slots, entries = len(self._bank.reach), (width + 1) * len(self._uses.part)
        self._states, self._spare = _new_states(width, slots), _new_states(width, slots)
        self._count = 1
        before, use, slot = np.empty((3, entries), np.int32)
        self._log = Log(before, use, slot, length=np.zeros(1, np.int64))
        self._offers = Offers(
            rank=np.zeros(width),
            child=np.zeros((width, 3), np.int64),
            seen_key=np.zeros(8 * width, np.uint64),
            seen_rank=np.zeros(8 * width),
            present=np.zeros(len(opening) + 1, bool),
        )
        for part in np.flatnonzero(opening != NOWHERE):
            self._states.holder[0, (opening[part] + np.arange(self._bank.width[part])) % slots] = part

    def serve(self, part_values: PartValues, own: slice, budget: Budget) -> bool:
        """Takes the beam through a step, unless it is interrupted."""
        bank, parts = self._bank, self._uses.part
        appraise(bank, part_values, self._states, self._count)
        leader = self._states.last[self._states.rank[: self._count].argmin()]
        while branch(bank, part_values, parts, own.start, own.stop, self._states, self._count, self._offers):
            self._count = descend(bank, parts, self._states, self._offers, self._spare, self._log)
            self._states, self._spare = self._spare, self._states
            budget.spend(self._count + ROUND_MOVES)
            if budget.interrupted:
                return False
        if self._count == 0:  # every state has blocked itself, so the best one is packed afresh
            self.pack_afresh(own, leader)
        return True

    def pack_afresh(self, own: slice, leader: int) -> None:
        self._count, self._states.holder[0], self._states.last[0] = 1, EMPTY, leader
        for use in range(own.start, own.stop):
            place(self._bank, self._states, 0, self._log, use, self._uses.part[use], self._uses.packed[use])

    def placements(self) -> Array:
        """The slot of each use for which the cheapest state loaded a feeder."""
        slots = np.full(len(self._uses.part), NOWHERE)
        entry = self._states.last[self._states.cost[: self._count].argmin()]
        while entry != ROOT:
            slots[self._log.use[entry]] = self._log.slot[entry]
            entry = self._log.before[entry]
        return slots


def warm_up_packing(setups: Setups) -> None:
    """Few searches block themselves, so an ordinary one does not reach this kernel."""
    _Beam(setups, setups.instance.first_slot, 1).pack_afresh(setups.uses_of(0)[0], ROOT)


def _new_states(width: int, slots: int) -> States:
    return States(
        holder=np.full((width, slots), EMPTY, np.int16),
        pinned=np.zeros((width, slots), bool),
        cost=np.zeros(width),
        rank=np.zeros(width),
        key=np.zeros(width, np.uint64),
        last=np.full(width, ROOT),
    )
