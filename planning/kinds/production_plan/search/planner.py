"""What the methods share: the forecast, the best plan so far, and the steps that build and polish a plan."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count

from planning.kinds.placement.auto.cooling import shares_of
from planning.kinds.production_plan.model import ProductionPlanProblem, ProductionPlanSolution
from planning.kinds.production_plan.search.assignment import first_free
from planning.kinds.production_plan.search.building import Builder
from planning.kinds.production_plan.search.forecast import Forecast
from planning.kinds.production_plan.search.plan import LinePlan, objective, solution_of
from planning.kinds.production_plan.search.polishing import polish
from planning.kinds.production_plan.search.quantities import redivide
from planning.kinds.production_plan.search.reading import plan_of
from planning.kinds.production_plan.search.shop import Shop
from planning.search.budget import Budget
from planning.search.kernel import Array
from planning.search.rng import new_rng
from planning.search.run import Run

Plan = Sequence[LinePlan]

SECONDS_A_PLACEMENT = 8e-5
"""Kept back at the end, to complete a plan with plain programs if need be, and to write it out and evaluate it."""


class Planner:
    def __init__(self, run: Run[ProductionPlanProblem, ProductionPlanSolution], shop: Shop) -> None:
        self.run, self.shop = run, shop
        self.budget = run.budget.part(1)
        self.budget.seconds -= SECONDS_A_PLACEMENT * shop.placements
        self.forecast = Forecast(shop, self.budget)
        self.best: Plan | None = None
        self._score = (float("inf"), float("inf"))
        self._streams = count()
        self.plain = first_free(self.forecast)
        """The plain schedule, from which searches start."""
        if run.start is not None:
            self.best = plan_of(shop, run.start)
            self._score = objective(shop, self.best)

    @property
    def overruns(self) -> bool:
        """Whether no plan so far keeps within the lines' `available_time`."""
        return self._score[0] > 0

    def rng(self) -> Array:
        return new_rng(self.run.seed, next(self._streams))

    def set_baseline(self) -> None:
        plan = _copy(self.plain)
        for line in plan:
            Builder(self.forecast, 1.0, self.rng()).build_plainly(line)
        limited = [line for line in plan if line.floor.line.available_time is not None]
        if not limited or not objective(self.shop, limited)[0]:
            self.run.set_baseline(solution_of(plan))

    def build(self, schedule: Plan, load_weight: float, budget: Budget) -> Plan:
        """Builds a schedule's set-ups, and keeps the plan if it is the best."""
        plan = _copy(schedule)
        self._on_each_line(plan, load_weight, Builder.build, budget.part(0.98))
        self.forecast.learn(plan)
        return self._consider(plan, budget)

    def polish(self, load_weight: float, budget: Budget) -> None:
        if self.best is not None and not budget.over:
            plan = _copy(self.best)
            self._on_each_line(plan, load_weight, polish, budget.part(0.98))
            self._consider(plan, budget)

    def _consider(self, plan: Plan, budget: Budget) -> Plan:
        """Keeps the plan, or the same with its split orders divided again, if it is the best."""
        score = objective(self.shop, plan)
        redivided = redivide(self.shop, plan, Budget(min(2.0, self.run.budget.remaining), halted=budget.halted))
        if redivided and objective(self.shop, redivided) < score:
            plan, score = redivided, objective(self.shop, redivided)
        if score < self._score:
            self.best, self._score = plan, score
            if not self.overruns:
                self.run.offer(solution_of(plan))
        return plan

    def _on_each_line(
        self, plan: Plan, load_weight: float, work: Callable[[Builder, LinePlan, Budget], None], budget: Budget
    ) -> None:
        """Lines do not depend on each other, so each thread takes some. Threads to spare join in on the programs."""
        busy = [line for line in plan if line.set_ups]
        lanes = min(self.run.threads, len(busy))
        builder = Builder(self.forecast, load_weight, self.rng(), self.run.threads // lanes)
        builders = [replace(builder, rng=self.rng()) for _ in busy]
        weights = [self._worth(line) * sum(builder.weight(line.floor, s.lots) for s in line.set_ups) for line in busy]
        queues: list[list[int]] = [[] for _ in range(lanes)]
        for index in sorted(range(len(busy)), key=lambda index: -weights[index]):
            min(queues, key=lambda queue: sum(weights[other] for other in queue)).append(index)

        def lane(thread: int, own: Budget) -> None:
            for index, part in zip(queues[thread], shares_of(own, [weights[i] for i in queues[thread]]), strict=True):
                work(builders[index], busy[index], part)

        budget.side_by_side(lanes, lane)

    def _worth(self, line: LinePlan) -> float:
        return line.floor.line.cost_per_hour + 1e-3 if self.shop.problem.objective == "cost" else 1.0


def _copy(plan: Plan) -> list[LinePlan]:
    return [LinePlan(line.floor, list(line.set_ups)) for line in plan]
