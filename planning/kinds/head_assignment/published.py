"""`points`: Torabi, Hamedi and Ashayeri's model (3) to (16), solved by their section 4.2."""

from collections.abc import Callable
from math import floor, isfinite

import numpy as np

from planning.kinds.head_assignment.front import Front
from planning.kinds.head_assignment.instance import Instance, plan_of
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.mip import Mip, Outcome

EPS = 1e-3
"""The top of the range that the paper gives."""
LEAST_REWARD = 5e-6
"""For one grade. HiGHS may overlook a smaller one, and then a point is not proven."""


class Augmecon:
    def __init__(self, instance: Instance, front: Front, seed: int, on_plan: Callable[[], object]) -> None:
        self.instance, self.front, self.seed, self.on_plan = instance, front, seed, on_plan

    def solve(self, budget: Budget) -> None:
        front = self.front
        share = 1 / (4 + (front.points or 10))
        self._payoff_table(budget, share)
        level, spread = 0, front.top - front.plans[0].suitability if front.plans else 0
        while spread and not budget.over and (ahead := [e for e in front.levels() if e > level]):
            level, reward = ahead[0], EPS / spread
            part = budget.part(1 / len(ahead) if front.points else 2 * share)
            outcome = self._optimise(part, level, np.inf, 1, reward)
            front.prove(level, outcome.bound)
            lexicographic = outcome.status == "optimal" and front.grain > EPS and reward > LEAST_REWARD
            if lexicographic and (found := front.at(level)) and found.workload < outcome.objective + 2 * EPS:
                front.prove(found.suitability + 1, found.workload + front.grain)

    def _payoff_table(self, budget: Budget, share: float) -> None:
        """Each objective first, and then the other with the first held at its best."""
        front = self.front
        front.prove(0, self._optimise(budget.part(2 * share), 0, np.inf, 1, 0).bound)
        if front.plans:
            ceiling = front.plans[0].workload + front.step / 2
            if isfinite(most := -self._optimise(budget.part(share), 0, ceiling, 0, 1).bound):
                front.prove(floor(most + 1e-3) + 1, ceiling)
        if front.points != 1:
            self._optimise(budget.part(share), 0, np.inf, 0, 1)
            level = front.plans[-1].suitability if front.plans else 0
            front.prove(level, self._optimise(budget.part(share), level, np.inf, 1, 0).bound)

    def _optimise(self, budget: Budget, level: int, ceiling: float, workload_cost: float, reward: float) -> Outcome:
        if budget.over:
            return Outcome()
        instance, mip = self.instance, Mip()
        beta = mip.variables(1, upper=ceiling, cost=workload_cost)
        placed, mounted, graded = _model(mip, instance, beta)
        mip.row((graded, instance.grade), (mip.variables(1, cost=-reward), -1), lower=level, upper=level)

        def take(found: Array) -> None:
            self.front.add(plan_of(instance, found[placed].astype(np.int64), found[mounted] > 0))
            self.on_plan()

        return mip.solve(budget, on_solution=take, seed=self.seed, mip_abs_gap=1e-9)


def _model(mip: Mip, instance: Instance, beta: Array) -> tuple[Array, Array, Array]:
    """Gives the paper's x and S, and the variables that the grades multiply."""
    heads, (parts, nozzles) = len(instance.change_time), instance.grade.shape
    x, z = (
        mip.variables((heads, parts), integer=True),
        mip.binaries((heads, parts, nozzles), allowed=instance.grade > 0),
    )
    s, changes = mip.binaries((heads, nozzles)), mip.variables((heads, 1), integer=True)
    head, cell, seat = np.arange(heads)[:, None], x - x.min(), s - s.min()
    mip.rows(heads, (head, changes, 1), (head, s, -1), lower=-1)  # (3)
    mip.rows(s.size, (seat[:, None], z, 1), (seat, s, -parts), upper=0)  # (4)
    mip.rows(s.size, (seat[:, None], z, 1), (seat, s, -1), lower=0)  # (5)
    mip.rows(x.size, (cell, x, 1), (cell[..., None], z, -instance.placements[:, None]), upper=0)  # (6)
    mip.rows(x.size, (cell, x, 1), (cell[..., None], z, -1), lower=0)  # (7)
    mip.rows(x.size, (cell[..., None], z, 1), upper=1)  # (8)
    mip.rows(parts, (np.arange(parts), x, 1), lower=instance.placements, upper=instance.placements)  # (9)
    loads = (head, changes, instance.change_time[:, None]), (head, x, instance.time)
    mip.rows(heads, *loads, (head, beta, -1), upper=0)  # (16)
    if instance.per_head:
        return x, s, z
    on_nozzle, choice = mip.variables(z.shape), z - z.min()
    mip.rows(z.size, (choice, on_nozzle, 1), (choice, z, -instance.placements[:, None]), upper=0)
    mip.rows(x.size, (cell[..., None], on_nozzle, 1), (cell, x, -1), lower=0, upper=0)
    return x, s, on_nozzle
