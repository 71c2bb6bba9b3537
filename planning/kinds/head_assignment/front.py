"""The best plans so far, and what is proven about the rest."""

from bisect import bisect_left
from math import inf

from planning.kinds.head_assignment.evaluate import SAME_WORKLOAD
from planning.kinds.head_assignment.instance import Instance, Plan, best_suited_plan
from planning.search.grain import round_up

RESOLUTION = 1e-6
"""Where times have no common grain, workloads are proven to within this fraction, which is HiGHS's precision."""


class Front:
    """Every proof has one form: a plan of at least some suitability, its level, needs at least some workload."""

    def __init__(self, instance: Instance, grain: float, points: int | None) -> None:
        self.plans: list[Plan] = []
        """By rising workload and suitability."""
        self.grain, self.points = grain, points
        self.top = best_suited_plan(instance).suitability
        least = float(max(instance.time.max(), instance.time @ instance.placements / len(instance.change_time)))
        self.step = grain or max(RESOLUTION * least, 10 * SAME_WORKLOAD)
        """The least difference between two workloads that counts."""
        self._bounds = {0: round_up(least, grain), self.top + 1: inf}

    def add(self, plan: Plan | None) -> None:
        if plan is not None and not ((rival := self.at(plan.suitability)) and _dominates(rival, plan)):
            kept = [known for known in self.plans if not _dominates(plan, known)]
            self.plans = sorted([*kept, plan], key=lambda known: known.suitability)

    def at(self, level: int) -> Plan | None:
        """The least workload so far for a level."""
        index = bisect_left(self.plans, level, key=lambda plan: plan.suitability)
        return self.plans[index] if index < len(self.plans) else None

    def prove(self, level: int, workload: float) -> None:
        if (workload := round_up(workload, self.grain)) > self.lower_bound(level):
            self._bounds[level] = workload

    def lower_bound(self, level: int) -> float:
        return max(workload for known, workload in self._bounds.items() if known <= level)

    def settled(self, level: int) -> bool:
        """Whether no plan at this level has less workload than the best so far."""
        plan = self.at(level)
        return level > self.top or (plan is not None and self.lower_bound(level) >= plan.workload - self.step / 2)

    def unmatched(self, plan: Plan) -> bool:
        """Whether every more suitable plan has more workload."""
        return self.lower_bound(plan.suitability + 1) > plan.workload + self.step / 4

    def proven(self, plan: Plan) -> bool:
        return self.lower_bound(plan.suitability) >= plan.workload - self.step / 2 and self.unmatched(plan)

    def levels(self) -> list[int]:
        """The even grid. For the whole front, the level just above each point, since those between are redundant."""
        plans = self.plans
        if self.points is None or not plans:
            return [0, *(plan.suitability + 1 for plan in plans if plan.suitability < self.top)]
        low, intervals = plans[0].suitability, self.points - 1
        grid = {low - (low - self.top) * interval // intervals for interval in range(1, intervals + 1)}
        return [0, *sorted(grid - {low})]

    def chosen(self) -> list[Plan]:
        found = {plan.suitability: plan for level in self.levels() if (plan := self.at(level)) is not None}
        return list(found.values())

    def goal(self, level: int) -> float:
        """The bound that would close an open level."""
        known, below = self.at(level), self.at(level - 1)
        assert known is not None
        assert below is not None
        return known.workload if level in self.levels() else below.workload + self.step

    def open_levels(self) -> list[int]:
        """What remains to be proven, from the least workload upward."""
        unsettled = {level for level in self.levels() if not self.settled(level)}
        return sorted(unsettled | {plan.suitability + 1 for plan in self.chosen() if not self.unmatched(plan)})


def _dominates(plan: Plan, other: Plan) -> bool:
    return plan.suitability >= other.suitability and plan.workload <= other.workload + 2 * SAME_WORKLOAD
