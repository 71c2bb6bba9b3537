"""Our own method. Each round anneals, and then works on the bound; rounds grow longer until the two meet.

Heads and nozzles matter most, and are quick to judge with the slots relaxed. So they are chosen first, and the reels
then follow. Where slots are scarce that misleads, so each round also anneals everything together.
"""

import math
from itertools import count

import numpy as np

from planning.kinds.module_configuration.auto.annealer import Annealer, Cooling
from planning.kinds.module_configuration.auto.branch_and_bound import ToolingTree
from planning.kinds.module_configuration.bounds import without_lesser_nozzles, without_slots
from planning.kinds.module_configuration.encoding import Encoding
from planning.kinds.module_configuration.instance import Setup
from planning.kinds.module_configuration.model import ModuleConfigurationProblem, ModuleConfigurationSolution
from planning.kinds.module_configuration.programs import ReelProgram, WholeProgram
from planning.search.budget import Budget
from planning.search.rng import new_rng
from planning.search.run import Run

ModuleRun = Run[ModuleConfigurationProblem, ModuleConfigurationSolution]

TOOLING = Cooling(hot=0.02, cold=0.0005, reel_share=0.0)
REELS = Cooling(hot=0.001, cold=0.0001, reel_share=0.9)
EVERYTHING = (Cooling(hot=0.003, cold=0.0002, reel_share=0.7), Cooling(hot=0.015, cold=0.0003, reel_share=0.6))
FIRST_MOVES = 1_000
MAX_DOUBLINGS = 8
TREE_SHARE = 0.15
HIGHS_SHARE = 0.3
"""Both are fractions of the round's annealing time."""
MOVES_A_NODE = 500
"""What a node of HiGHS counts as, when iterations measure the search."""
MAX_REEL_PROGRAM = 50_000
MAX_WHOLE_PROGRAM = 3_000
"""Both count the variables for loads. HiGHS seldom gets far with a larger whole program."""
WHOLE_PROGRAM_AFTER = 0.25


def side_budget(budget: Budget, seconds: float, nodes: int) -> Budget:
    """For work that is not counted in the method's iterations. If those measure the search, nodes measure this."""
    if budget.iterations is None:
        return Budget(min(seconds, budget.remaining), None, budget.halted)
    return Budget(budget.remaining, nodes, budget.halted)


class Search:
    """One thread's search. It builds only on its own plans, so that a seed repeats."""

    def __init__(self, run: ModuleRun, encoding: Encoding, start: Setup, stream: int, budget: Budget) -> None:
        self._run, self._encoding, self._budget = run, encoding, budget
        self._instance = without_lesser_nozzles(encoding.instance)
        rng = new_rng(run.seed, stream)
        self._annealer, self._relaxed = Annealer(self._instance, rng), Annealer(without_slots(self._instance), rng)
        self._tree = ToolingTree(self._instance) if stream == 0 else None
        self._best, self._total = start, math.inf
        self._offered = math.inf
        choices = np.bitwise_count(self._instance.part_nozzles).astype(np.int64)
        self._program_size = self._instance.modules * int((self._instance.counts > 0).sum(axis=0) @ choices)
        self._whole_program_due = stream == 0 and self._program_size <= MAX_WHOLE_PROGRAM

    def go(self) -> None:
        self._adopt(self._best)
        for number in count():
            if self._budget.over:
                break
            moves, began = FIRST_MOVES << min(number, MAX_DOUBLINGS), self._budget.elapsed
            self._tooling_then_reels(moves // 2)
            self._anneal(self._best, EVERYTHING[number % 2], 2 * moves, 0.6)
            self._offer()
            if self._tree is not None:
                self._prove(self._tree, self._budget.elapsed - began, moves)
            if self._whole_program_due and self._budget.fraction > WHOLE_PROGRAM_AFTER and not self._budget.over:
                self._solve_whole(moves)
        self._offer()

    def _tooling_then_reels(self, moves: int) -> None:
        relaxed = self._relaxed
        if not self._budget.over and relaxed.begin(self._best, with_reels=False):
            relaxed.cool(TOOLING, moves, self._budget.part(0.15), lambda: False)
            if relaxed.total < self._total and self._annealer.begin(relaxed.best, with_reels=False):
                self._anneal(self._annealer.best, REELS, 2 * moves, 0.3, goal=relaxed.total)

    def _anneal(self, start: Setup, cooling: Cooling, moves: int, share: float, goal: float = 0.0) -> None:
        def enough() -> bool:
            self._note()
            return self._annealer.total <= goal

        if not self._budget.over and self._annealer.begin(start):
            self._annealer.cool(cooling, moves, self._budget.part(share), enough)
            self._note()

    def _prove(self, tree: ToolingTree, seconds: float, moves: int) -> None:
        """Grows the tree. Where it reaches heads and nozzles that might do better, HiGHS settles their reels."""
        growing = side_budget(self._budget, TREE_SHARE * seconds, moves // 10)
        tooling = tree.grow(growing, self._total)
        self._run.raise_bound(min(tree.bound, self._total))
        if self._program_size > MAX_REEL_PROGRAM:
            return
        solving = side_budget(self._budget, HIGHS_SHARE * seconds, moves // MOVES_A_NODE)
        while tooling is not None and not solving.over:
            tree.settle(ReelProgram(self._instance, tooling, solving).solve(self._run.seed, self._total, self._adopt))
            solving.spend()
            tooling = tree.grow(solving, self._total)
            self._run.raise_bound(min(tree.bound, self._total))

    def _solve_whole(self, moves: int) -> None:
        """Where many toolings tie, one program for all of them proves more than one for each."""
        self._whole_program_due = False
        solving = side_budget(self._budget, 0.5 * self._budget.remaining, moves // MOVES_A_NODE)
        self._run.raise_bound(WholeProgram(self._instance, solving).solve(self._run.seed, self._total, self._adopt))

    def _adopt(self, setup: Setup) -> None:
        if self._annealer.begin(setup):
            self._note()
            self._offer()

    def _note(self) -> None:
        if self._annealer.total < self._total:
            self._best, self._total = self._annealer.best, self._annealer.total
            self._run.offer_if_due(self._total, lambda: self._encoding.solution(self._best))

    def _offer(self) -> None:
        if self._total < min(self._offered, self._run.objective):
            self._offered = self._total
            self._run.offer(self._encoding.solution(self._best))
