"""A placement problem with its references looked up: what one machine has to place."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from planning.core.result import ManualWork
from planning.factory import Board, Machine, PanelPlacement, Part, Side
from planning.kinds.placement.model import PlacementProblem


@dataclass(frozen=True)
class Task:
    machine: Machine
    parts: Mapping[str, Part]
    placements: Sequence[PanelPlacement]

    @classmethod
    def of(cls, problem: PlacementProblem) -> "Task":
        parts = {part.id: part for part in problem.parts}
        return cls(problem.machine, parts, machine_work(problem.board, problem.side, parts, [problem.machine]))

    @cached_property
    def counts(self) -> Counter[str]:
        """Placements of each part, in the order in which the parts first appear."""
        return Counter(placement.part for placement in self.placements)

    @cached_property
    def fitting(self) -> dict[str, frozenset[str]]:
        """The nozzles that fit each part."""
        return self.machine.fitting_nozzles(self.parts[part] for part in self.counts)

    def reel_limit(self, part: str) -> int:
        return max(self.parts[part].max_feeders, self._locked_reels[part])

    @cached_property
    def _locked_reels(self) -> Counter[str]:
        return Counter(feeder.part for feeder in self.machine.locked)


def machine_work(
    board: Board, side: Side, parts: Mapping[str, Part], machines: Sequence[Machine]
) -> list[PanelPlacement]:
    """The placements of a side that are not left for hand placement."""
    placements = board.panel_placements(side)
    held = _held({placement.part for placement in placements}, parts, machines)
    return [placement for placement in placements if placement.part in held]


def hand_work(board: Board, side: Side, parts: Mapping[str, Part], machines: Sequence[Machine]) -> list[ManualWork]:
    refs = defaultdict(list)
    for placement in board.panel_placements(side):
        refs[placement.part].append(placement.ref)
    held = _held(refs, parts, machines)
    return [
        ManualWork(
            part=part,
            reason=_why_by_hand(parts[part], machines),
            count=len(refs[part]),
            refs=refs[part],
            side=side,
        )
        for part in refs
        if part not in held
    ]


def _why_by_hand(part: Part, machines: Sequence[Machine]) -> str:
    if part.manual:
        return "the part is marked manual"
    if not any(machine.has_nozzle_for(part) for machine in machines):
        return "no nozzle fits the part"
    return "none of the part's banks takes it" if part.banks else f"no bank takes a {part.supply}"


def _held(ids: Iterable[str], parts: Mapping[str, Part], machines: Sequence[Machine]) -> set[str]:
    return {part for part in ids if any(machine.can_place(parts[part]) for machine in machines)}
