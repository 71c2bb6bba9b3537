"""Our own method. Each round anneals, and then works on the bound; rounds grow longer until the two meet.

Heads and nozzles matter most, and are quick to judge with the slots relaxed. So they are chosen first, and the reels
then follow. Where slots are scarce that misleads, so each round also anneals everything together.
"""

import math
from itertools import count

import numpy as np

from planning.kinds.module_configuration.encoding import Encoding
from planning.kinds.module_configuration.model import ModuleConfigurationProblem, ModuleConfigurationSolution
from planning.kinds.module_configuration.program import ReelProgram, WholeProgram
from planning.kinds.module_configuration.relax import without_lesser_nozzles, without_slots
from planning.kinds.module_configuration.state import Setup
from planning.kinds.module_configuration.tree import ToolingTree
from planning.kinds.module_configuration.walker import Cooling, Walker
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
"""What a node of HiGHS counts as, when iterations pace the search."""
MAX_REEL_PROGRAM = 50_000
MAX_WHOLE_PROGRAM = 3_000
"""Both count the variables for loads. HiGHS seldom gets far with a larger whole program."""
WHOLE_PROGRAM_AFTER = 0.25


def side_budget(budget: Budget, seconds: float, nodes: int) -> Budget:
    """For work that is not counted in the method's iterations. If those pace the search, nodes pace this."""
    if budget.iterations is None:
        return Budget(min(seconds, budget.remaining), None, budget.halted)
    return Budget(budget.remaining, nodes, budget.halted)


class Search:
    """One thread's search. It builds only on its own plans, so that a seed repeats."""

    def __init__(self, run: ModuleRun, encoding: Encoding, start: Setup, stream: int, budget: Budget) -> None:
        self._run, self._encoding, self._budget = run, encoding, budget
        self._shop = without_lesser_nozzles(encoding.shop)
        rng = new_rng(run.seed, stream)
        self._walker, self._relaxed = Walker(self._shop, rng), Walker(without_slots(self._shop), rng)
        self._tree = ToolingTree(self._shop) if stream == 0 else None
        self._best, self._total = start, math.inf
        self._offered = math.inf
        choices = np.bitwise_count(self._shop.part_nozzles).astype(np.int64)
        self._program_size = self._shop.modules * int((self._shop.counts > 0).sum(axis=0) @ choices)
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
            if relaxed.total < self._total and self._walker.begin(relaxed.best, with_reels=False):
                self._anneal(self._walker.best, REELS, 2 * moves, 0.3, goal=relaxed.total)

    def _anneal(self, start: Setup, cooling: Cooling, moves: int, share: float, goal: float = 0.0) -> None:
        def enough() -> bool:
            self._note()
            return self._walker.total <= goal

        if not self._budget.over and self._walker.begin(start):
            self._walker.cool(cooling, moves, self._budget.part(share), enough)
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
            tree.settle(ReelProgram(self._shop, tooling, solving).solve(self._run.seed, self._total, self._adopt))
            solving.spend()
            tooling = tree.grow(solving, self._total)
            self._run.raise_bound(min(tree.bound, self._total))

    def _solve_whole(self, moves: int) -> None:
        """Where many toolings tie, one program for all of them proves more than one for each."""
        self._whole_program_due = False
        solving = side_budget(self._budget, 0.5 * self._budget.remaining, moves // MOVES_A_NODE)
        self._run.raise_bound(WholeProgram(self._shop, solving).solve(self._run.seed, self._total, self._adopt))

    def _adopt(self, setup: Setup) -> None:
        if self._walker.begin(setup):
            self._note()
            self._offer()

    def _note(self) -> None:
        if self._walker.total < self._total:
            self._best, self._total = self._walker.best, self._walker.total
            self._run.offer_if_due(self._total, lambda: self._encoding.solution(self._best))

    def _offer(self) -> None:
        if self._total < min(self._offered, self._run.objective):
            self._offered = self._total
            self._run.offer(self._encoding.solution(self._best))
