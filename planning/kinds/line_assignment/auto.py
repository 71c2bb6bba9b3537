"""`auto`: chooses the set-ups with fractional lots, which is the hard part, and then makes the lots whole."""

from copy import copy
from dataclasses import replace

import numpy as np

from planning.core.errors import Impossible
from planning.kinds.line_assignment.greedy import fill
from planning.kinds.line_assignment.instance import Array, Lots
from planning.kinds.line_assignment.model import LineAssignmentProblem, LineAssignmentSolution
from planning.kinds.line_assignment.program import Prices, relax, solve_program
from planning.search.budget import Budget
from planning.search.grain import grain_of, round_up
from planning.search.mip import QUICK, Outcome
from planning.search.run import Run

LineRun = Run[LineAssignmentProblem, LineAssignmentSolution]

RESERVES = (0, 0.5, 1, 2, 4)
"""In multiples of a line's longest set-up and unit."""
ROUNDING_NODES = 200
NEIGHBOURHOOD_NODES = 300
FIRST_NEIGHBOURHOOD = 60
"""Lots that are freed beside those in use. It grows while HiGHS proves neighbourhoods within its nodes."""


def record_bound(run: LineRun, lots: Lots, outcome: Outcome) -> None:
    """Takes what a solve of the whole problem, or of a relaxation, has proven."""
    if outcome.status == "infeasible" and run.best is None:
        raise Impossible("the lines' available time cannot hold every quantity and its set-ups, however they are split")
    run.raise_bound(round_up(outcome.bound, grain_of(lots.cost, lots.setup_cost)))


def first_bound(run: LineRun, lots: Lots) -> Prices:
    cheapest = np.full(len(lots.quantity), np.inf)
    np.minimum.at(cheapest, lots.product, lots.cost + lots.setup_cost / lots.largest)
    run.raise_bound(float(cheapest[lots.quantity > 0] @ lots.quantity[lots.quantity > 0]))
    prices = relax(lots, run.budget.part(0.5))
    record_bound(run, lots, prices.outcome)
    return prices


class Search:
    def __init__(self, run: LineRun, lots: Lots, prices: Prices) -> None:
        self.run, self.lots, self.prices = run, lots, prices
        self.best: Array | None = None
        self.cost = np.inf
        self._take_run_best()

    def solve(self) -> None:
        run = self.run
        self.round_relaxation()
        self._improve_side_by_side(run.budget.part(0.1), 0)
        if self.solve_all(run.budget.part(0.4), fractional=True).status != "optimal":
            self._improve_side_by_side(run.budget.part(0.9), run.threads)
        self.solve_all(run.budget, fractional=False)

    def offer(self, plan: Array | None) -> None:
        if plan is not None and self.lots.legal(plan) and self.lots.cost_of(plan) < self.cost:
            self.best, self.cost = plan, self.lots.cost_of(plan)
            self.run.offer(self.lots.solution(self.run.problem, plan))

    def _improve_side_by_side(self, budget: Budget, first_stream: int) -> None:
        budget.side_by_side(self.run.threads, lambda index, own: copy(self).improve(first_stream + index, own))
        self._take_run_best()

    def _take_run_best(self) -> None:
        if self.run.best is not None:
            self.best = self.lots.plan(self.run.problem, self.run.best)
            self.cost = self.run.objective

    def round_relaxation(self) -> None:
        """The relaxation undercharges split lots for set-ups, so time is held back from it until its plan rounds."""
        lots, prices = self.lots, self.prices
        reserve = np.zeros(len(lots.available))
        np.maximum.at(reserve, lots.line, lots.setup_time + lots.time)
        for share in RESERVES:
            if share:
                available = np.maximum(0, lots.available - share * reserve)
                prices = relax(replace(lots, available=available), self.run.budget.part(0.3))
            if prices.outcome.status != "optimal" or self.make_whole(prices.plan):
                return

    def solve_all(self, budget: Budget, *, fractional: bool) -> Outcome:
        outcome = self.replan(self.best, np.ones(len(self.lots), bool), budget, fractional=fractional)
        record_bound(self.run, self.lots, outcome)
        return outcome

    def replan(
        self, plan: Array | None, free: Array, budget: Budget, *, fractional: bool, **options: int | bool
    ) -> Outcome:
        """Solves for the free lots, with the others as in the plan."""
        if budget.over:
            return Outcome()
        fixed = np.zeros(len(free)) if plan is None else plan

        def take(part: Array) -> None:
            found = fixed.copy()
            found[free] = part
            if not fractional:
                self.offer(found)
            elif self.lots.cost_of(found) < self.cost and np.any((found > 0) != (fixed > 0)):
                self.make_whole(found)

        start = plan[free] if plan is not None and self.lots.legal(plan) else None
        rest, seed = self.lots.remainder(fixed, free), self.run.seed
        return solve_program(rest, budget, fractional=fractional, start=start, on_plan=take, seed=seed, **options)

    def make_whole(self, plan: Array) -> bool:
        """Rounds a fractional plan: greedily, and then exactly, with each split product kept to the same lines."""
        lots = self.lots
        rounded = fill(lots, np.floor(plan), np.lexsort((self.prices.regret, plan == 0)))
        self.offer(rounded)
        free = (plan > 0) & (lots.made(plan > 0) > 1)[lots.product]
        budget = Budget(self.run.budget.remaining, ROUNDING_NODES, self.run.budget.halted)
        return self.replan(plan, free, budget, fractional=False, **QUICK).values is not None or rounded is not None

    def improve(self, stream: int, budget: Budget) -> None:
        """Frees the lots in use and a random few of the promising ones, again and again."""
        rng, size = np.random.default_rng([self.run.seed, stream]), float(FIRST_NEIGHBOURHOOD)
        while not budget.over and size < len(self.lots) and (plan := self.best) is not None:
            free = self._neighbourhood(plan, rng, int(size))
            outcome = self.replan(plan, free, budget, fractional=True, mip_max_nodes=NEIGHBOURHOOD_NODES, **QUICK)
            size = size * 1.1 if outcome.status == "optimal" else max(10.0, size / 1.2)
            budget.spend()

    def _neighbourhood(self, plan: Array, rng: np.random.Generator, size: int) -> Array:
        lots, regret = self.lots, self.prices.regret
        lines = rng.permutation(len(lots.available))[: rng.integers(2, 7)]
        here = np.isin(lots.line, lines)
        movable = here & (lots.made(plan * here) > 0)[lots.product]
        held = lots.made(regret * plan) / np.maximum(1, lots.quantity)
        score = np.where(movable & (plan == 0), (regret - held[lots.product]) * rng.exponential(size=len(lots)), np.inf)
        free = plan > 0
        free[np.argsort(score, kind="stable")[:size]] = True
        return np.asarray(free)
