"""From a problem to a belt, and from a plan on the belt back to a solution."""

from typing import NamedTuple

import numpy as np

from planning.kinds.radial_sequencer.instance import EMPTY, Belt, Plan, choose_sources
from planning.kinds.radial_sequencer.model import RadialSequencerProblem as Problem
from planning.kinds.radial_sequencer.model import RadialSequencerSolution as Solution
from planning.search.kernel import Array

MAX_LEVELS = 6
"""With more different delays than this, the search rounds each up to one of these many."""


class Strand(NamedTuple):
    places: Array
    """Those that have a part."""
    lot: float


class Encoding:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        used = problem.used_parts()
        self._slow = [part.id for part in used if part.delay]
        self._fast = [part.id for part in used if not part.delay]
        self._numbers = {part: number for number, part in enumerate(self._slow)}
        self._places = {tape.id: np.full(len(tape.parts), EMPTY) for tape in problem.tapes}
        """By tape and location: its place on the belt, or EMPTY if it costs nothing."""
        self.strands: list[Strand] = []
        parts, lots = self._lay_belt()
        delays = np.array([part.delay for part in used if part.delay], float)
        level_delays = np.append(0.0, spaced(np.unique(delays)[::-1])[::-1])
        room = problem.slots - len(self._fast)
        self.belt = Belt(
            slots=problem.slots,
            reels=room if problem.slow_slots is None else min(room, problem.slow_slots),
            parts=parts,
            lots=lots,
            locations=np.flatnonzero(parts != EMPTY),
            delays=delays,
            levels=np.searchsorted(level_delays, delays),
            level_delays=level_delays,
        )

    def _lay_belt(self) -> tuple[Array, Array]:
        """Equal strands are laid once, with their lots added."""
        problem, gap = self._problem, self._problem.slots
        users: dict[tuple[int, ...], list[tuple[str, int, Array]]] = {}
        for tape in problem.tapes:
            numbers = np.array([self._numbers.get(part, EMPTY) for part in tape.parts], np.int64)
            for first in range(problem.spacing if tape.lot else 0):
                slow = first + problem.spacing * np.flatnonzero(numbers[first :: problem.spacing] != EMPTY)
                if len(slow):
                    strand = tuple(numbers[slow[0] : slow[-1] + 1 : problem.spacing].tolist())
                    users.setdefault(strand, []).append((tape.id, tape.lot, slow))
        parts = np.full(sum(gap + len(strand) for strand in users) + gap, EMPTY, np.int16)
        lots, start = np.zeros(len(parts)), gap
        for strand, tapes in users.items():
            end, lot = start + len(strand), float(sum(lot for _, lot, _ in tapes))
            parts[start:end], lots[start - gap : end] = strand, lot
            self.strands.append(Strand(start + np.flatnonzero(parts[start:end] != EMPTY), lot))
            for tape_id, _, slow in tapes:
                self._places[tape_id][slow] = self.strands[-1].places
            start = end + gap
        return parts, lots

    def plain(self) -> Plan:
        """One reel of each part, in the order of the problem's list."""
        slots = np.full(self.belt.slots, EMPTY, np.int64)
        slots[: len(self._slow)] = range(len(self._slow))
        return Plan(slots, np.zeros(len(self.belt.parts), np.int8))

    def plan_of(self, solution: Solution) -> Plan:
        plan = self.plain()
        plan.slots[:] = [EMPTY if part is None else self._numbers.get(part, EMPTY) for part in solution.slots]
        for tape, places in self._places.items():
            slow = places != EMPTY
            offsets = places[slow] + 1 - np.array(solution.sources[tape], np.int64)[slow]
            np.maximum.at(plan.stops, offsets, self.belt.levels[self.belt.parts[places[slow]]])
        return plan

    def solution(self, plan: Plan) -> Solution:
        return self.solution_with(plan.slots, self.belt.level_delays[plan.stops])

    def solution_with(self, slots: Array, lengths: Array) -> Solution:
        """Takes each offset's stop as a length in seconds. Reels that fill no location are left out."""
        chosen = np.full(len(self.belt.parts) + 1, EMPTY, np.int64)  # the extra entry is the one that EMPTY indexes
        choose_sources(self.belt, slots, lengths, chosen)
        reels: list[str | None] = [None] * len(slots)
        for slot in np.unique(chosen[self.belt.locations]).tolist():
            reels[slot] = self._slow[slots[slot]]
        homes = {part: slot for slot, part in enumerate(reels) if part is not None}
        free = (slot for slot, part in enumerate(reels) if part is None)
        for part in self._slow + self._fast:
            if part not in homes:
                homes[part] = next(free)
                reels[homes[part]] = part
        sources = {
            tape.id: [
                1 + (homes[part] if slot == EMPTY else slot)
                for part, slot in zip(tape.parts, chosen[self._places[tape.id]].tolist(), strict=True)
            ]
            for tape in self._problem.tapes
        }
        return Solution(slots=reels, sources=sources)


def spaced(values: Array) -> Array:
    """At most MAX_LEVELS of the values, evenly spaced from the first."""
    return values[:: max(1, -(-len(values) // MAX_LEVELS))]
