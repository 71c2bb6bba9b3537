"""From a problem to arrays, and from arrays back to a plan."""

from collections.abc import Iterator, Sequence

import numpy as np

from planning.kinds.module_configuration.balance.cycle_time import MOST_EFFORT, install, lay_out
from planning.kinds.module_configuration.balance.trips import new_workspace
from planning.kinds.module_configuration.instance import Instance, Setup, new_setup
from planning.kinds.module_configuration.model import ModuleConfigurationProblem as Problem
from planning.kinds.module_configuration.model import ModuleConfigurationSolution as Solution
from planning.kinds.module_configuration.model import ModuleLoad, ModuleSetup
from planning.search.kernel import Array


class Encoding:
    """Numbers the parts, heads and nozzles that are of any use. The problem must have a placement."""

    def __init__(self, problem: Problem) -> None:
        self.boards = sorted(problem.boards, key=lambda board: -board.batch)
        volume = {part.id: 0 for part in problem.parts}
        for board in self.boards:
            for part, count in board.placements.items():
                volume[part] += board.batch * count
        self.parts = sorted(problem.used_parts(), key=lambda part: -volume[part.id])
        wanted = {nozzle for part in self.parts for nozzle in part.nozzles}
        self.heads = [head for head in problem.heads if wanted.intersection(head.nozzles)]
        nozzles = dict.fromkeys(nozzle for head in self.heads for nozzle in head.nozzles if nozzle in wanted)
        self.masks = {nozzle: 1 << index for index, nozzle in enumerate(nozzles)}
        self.counts = np.array([[b.placements.get(part.id, 0) for part in self.parts] for b in self.boards], np.int64)
        made = [board.batch for board in self.boards if board.batch]  # the others need a reel, but take no time
        self.instance = Instance(
            modules=problem.modules,
            slots=problem.slots,
            capacity=np.array([head.capacity for head in self.heads], np.int64),
            place_time=np.array([head.place_time for head in self.heads], float),
            travel_time=np.array([head.travel_time for head in self.heads], float),
            head_nozzles=np.array([self._mask(head.nozzles) for head in self.heads], np.int64),
            width=np.array([part.slots for part in self.parts], np.int64),
            part_nozzles=np.array([self._mask(part.nozzles) for part in self.parts], np.int64),
            counts=self.counts[: len(made)],
            batch=np.array(made, float),
        )

    def setup_of(self, solution: Solution) -> Setup:
        setup = new_setup(self.instance)
        heads = {head.id: index for index, head in enumerate(self.heads)}
        for index, module in enumerate(solution.modules):
            if module.head in heads:
                setup.heads[index] = heads[module.head]
                setup.nozzles[index, : len(module.nozzles)] = [self._mask([nozzle]) for nozzle in module.nozzles]
                loaded = set(module.parts)
                setup.reels[index] = [part.id in loaded for part in self.parts]
        return setup

    def solution(self, setup: Setup) -> Solution:
        """Balances every board on a set-up that can place all parts. Reels that are never picked are left out."""
        net, bal = new_workspace(self.instance)
        install(self.instance, setup, net, bal)
        names = {mask: nozzle for nozzle, mask in self.masks.items()}
        nozzles = [sorted(row[row != 0].tolist()) for row in setup.nozzles]
        groups = range(net.first_group[-1])
        modules = net.group_module.tolist()
        firsts = [nozzles[modules[group]].index(net.group_nozzle[group]) + 1 for group in groups]
        picked = np.zeros_like(setup.reels)
        loads = []
        for board, counts in zip(self.boards, self.counts, strict=True):
            lay_out(net, bal, counts, 0.0, 4 * MOST_EFFORT // len(self.boards))
            for group in np.flatnonzero(net.flow[: len(groups)].any(axis=1)).tolist():
                for copy, part, count in _deal(net.flow[group], int(net.group_copies[group])):
                    module, position = modules[group], firsts[group] + copy
                    picked[module, part] = True
                    loads.append(
                        ModuleLoad(
                            board=board.id, module=module + 1, position=position, part=self.parts[part].id, count=count
                        )
                    )
        setups = [
            ModuleSetup(
                head=self.heads[head].id,
                nozzles=[names[mask] for mask in masks],
                parts=[self.parts[part].id for part in np.flatnonzero(reels)],
            )
            for head, masks, reels in zip(setup.heads, nozzles, picked, strict=True)
        ]
        return Solution(modules=setups, loads=loads)

    def _mask(self, nozzles: Sequence[str]) -> int:
        return sum({self.masks.get(nozzle, 0) for nozzle in nozzles})


def _deal(counts: Array, copies: int) -> Iterator[tuple[int, int, int]]:
    """Shares placements among equal nozzles in the fewest trips. Yields the copy, the part and the count."""
    trips = -(-int(counts.sum()) // copies)
    dealt = 0
    for part in np.flatnonzero(counts).tolist():
        left = int(counts[part])
        while left:
            copy, taken = divmod(dealt, trips)
            count = min(left, trips - taken)
            yield copy, part, count
            dealt, left = dealt + count, left - count
