"""Our own method: anneal the order and the groups, give the feeders slots, and prove what can be proven."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from planning.kinds.changeover.auto.population_annealing import PopulationAnnealer
from planning.kinds.changeover.auto.slot_search import SlotSearch
from planning.kinds.changeover.bounds.set_cover import covers, for_nodes
from planning.kinds.changeover.bounds.total import Bounds, ChangeoverRun
from planning.kinds.changeover.instance import Groups
from planning.kinds.changeover.loads.linear_program import MOST_USES, best_keeping
from planning.kinds.changeover.methods import DgPlusParameters, choices
from planning.kinds.changeover.model import ChangeoverSolution
from planning.kinds.changeover.published.dg_plus import dg_plus
from planning.kinds.changeover.published.exact import Program
from planning.kinds.changeover.setups.bin_packing import Packer
from planning.kinds.changeover.setups.plan import Plan, Setups
from planning.search.budget import Budget

# Shares of the time that is left.
FIRST_ROUND = 0.02
PROOF_OF_RELOADS, PROOF_OF_STOPS, PROOF_OF_GROUPING, PROOF_OF_ALL = 0.03, 0.1, 0.4, 0.3
SLOTTING = 0.35

FIRST_ROUND_SECONDS = 1.0
TINY_JOBS, TINY_CHOICES = 10, 1_500
SMALL_JOBS = 50
NARROW_BEAM, WIDE_BEAM = 24, 200
FINALISTS = 8


def solve_auto(run: ChangeoverRun, jobs: Setups, packer: Packer, bounds: Bounds, plain: Plan, budget: Budget) -> None:
    instance = jobs.instance
    leader = Search(run, packer, plain, 0)
    if run.start is not None and not budget.interrupted:
        leader.try_groups(leader.groups_of(run.start))
    if instance.problem.fixed_order and (keeping := best_keeping(plain.setups, budget)):
        bounds.loads = max(bounds.loads, keeping.bound)
        bounds.report(run)
    if not instance.problem.fixed_order and not budget.over:
        # One best insertion is a far better start than the submitted order. All of them are quick for few jobs.
        insertions = dg_plus(jobs, DgPlusParameters(), budget.part(FIRST_ROUND), run.seed)
        in_full = instance.jobs <= SMALL_JOBS and not instance.equal_widths
        leader.keep(min(insertions, key=lambda plan: plan.cost) if in_full else next(insertions))
    if instance.problem.stop_cost and not budget.interrupted:
        leader.try_groups(instance.filled(instance.turns))
    leader.first_round(budget)
    _prove(run, leader, packer, bounds, budget)
    start = leader.best

    def search(index: int, own: Budget) -> Plan:
        mine = Search(run, packer, start, index) if index else leader
        if index:
            mine.first_round(own)
        mine.use_up(own)
        return mine.best

    # Offered again in a fixed order, so that a tie between threads always ends the same way.
    plans = budget.side_by_side(run.threads, search)
    if run.threads > 1:
        run.offer(min(plans, key=lambda plan: plan.cost).solution())


def _prove(run: ChangeoverRun, search: "Search", packer: Packer, bounds: Bounds, budget: Budget) -> None:
    instance, problem = search.instance, run.problem
    if problem.stop_cost and not problem.fixed_order and not budget.over:
        for cover in covers(instance, budget.part(PROOF_OF_STOPS if instance.cost.any() else PROOF_OF_GROUPING)):
            bounds.stops = max(bounds.stops, cover.stops)
            bounds.report(run)
            search.try_groups(instance.filled(instance.in_turn(cover.order)))
            if bounds.stops >= search.best.stops:
                break
    if not problem.fixed_order and not budget.over:
        bounds.prove_reloads(run.objective, budget.part(PROOF_OF_RELOADS))
        bounds.report(run)
    if instance.jobs <= TINY_JOBS and choices(problem) <= TINY_CHOICES and not budget.over:
        plan, bounds.whole = Program(instance, packer).beat(
            run.objective, for_nodes(budget.part(PROOF_OF_ALL)), run.seed
        )
        search.keep(plan)
        bounds.report(run)


class Search:
    """One thread's search, and its best plan."""

    def __init__(self, run: ChangeoverRun, packer: Packer, start: Plan, stream: int) -> None:
        self.best, self.instance = start, start.setups.instance
        self._run, self._packer = run, packer
        self._annealer = PopulationAnnealer(self.instance, run.seed, stream)
        self._random = np.random.default_rng([run.seed, stream, 1])
        instance = self.instance
        self._order_matters = instance.jobs > 1 and (not instance.problem.fixed_order or instance.problem.stop_cost > 0)
        interchangeable = (
            instance.equal_widths and instance.equal_costs and (instance.grain == 1 or not instance.problem.loaded)
        )
        self._slots_matter = bool(instance.cost.any() and instance.needs.sum() <= MOST_USES) and not interchangeable

    def first_round(self, budget: Budget) -> None:
        """A short round, which gives a good plan early and measures the speed of the search."""
        capped = budget.iterations is None and FIRST_ROUND * budget.seconds > FIRST_ROUND_SECONDS
        self.round(budget.part(FIRST_ROUND_SECONDS / budget.seconds if capped else FIRST_ROUND))

    def use_up(self, budget: Budget) -> None:
        share = 0.0
        while share < 1 and not budget.over:
            share = self._annealer.share_for_cooling(budget)
            self.round(budget.part(share))

    def round(self, budget: Budget) -> None:
        """One cooling, then a search for the slots of its best schedules."""
        finalists = [self.best.groups]
        if self._order_matters and not budget.over:
            cooling = budget.part(1 - SLOTTING * self._slots_matter)
            finalists = self._annealer.anneal(self.best.groups, cooling, self._note_record)[:FINALISTS]
            self.try_groups(finalists[0])
        if self._slots_matter:
            self._find_slots(finalists, budget)

    def keep(self, plan: Plan | None) -> None:
        if plan is not None and plan.cost < self.best.cost:
            self.best = plan
            if plan.cost <= self._run.objective:
                self._run.offer(plan.solution())

    def try_groups(self, groups: Groups) -> None:
        self.keep(self._stored(groups))

    def groups_of(self, solution: ChangeoverSolution) -> Groups:
        """A plan's order; and if stops cost anything, its groups."""
        number = {job.id: index for index, job in enumerate(self.instance.problem.jobs)}
        groups: Groups = []
        before: set[tuple[str, int]] = set()
        for step in solution.steps:
            bank = {(feeder.part, feeder.slot) for feeder in step.feeders}
            if not groups or not bank <= before or not self.instance.problem.stop_cost:
                groups.append([])
            groups[-1].append(number[step.job])
            before = bank
        return groups

    def _stored(self, groups: Groups) -> Plan:
        return Setups.of(self.instance, self._packer, groups).stored()

    def _note_record(self, estimate: float, groups: Groups) -> None:
        if self._run.budget.iterations is not None:  # the clock must not decide which plans are seen
            self.try_groups(groups)
        else:
            stops_only = 0.0 if self.instance.cost.any() else estimate % self.instance.problem.stop_cost
            self._run.offer_if_due(estimate - stops_only, lambda: self._stored(groups).solution())

    def _find_slots(self, finalists: list[Groups], budget: Budget) -> None:
        """Tries the finalists, then schedules near the one that has come out best with real slots."""
        current: Plan | None = None
        for turn in count():
            if budget.over:
                return
            if current is None or turn < len(finalists):
                groups, width = finalists[turn % len(finalists)], NARROW_BEAM
            elif self._order_matters and turn % 8:
                groups, width = self._annealer.wander(current.groups, budget), NARROW_BEAM
            else:
                groups, width = current.groups, WIDE_BEAM
            for plan in self._layouts(Setups.of(self.instance, self._packer, groups), width, budget):
                self.keep(plan)
                current = plan if current is None or plan.cost <= current.cost else current

    def _layouts(self, setups: Setups, width: int, budget: Budget) -> Iterator[Plan]:
        budget.spend(10 * len(setups.uses.part))
        keeping = best_keeping(setups, budget)
        if keeping is None:
            yield setups.stored()
            return
        if self.instance.equal_widths:
            yield Setups.holding(self.instance, self._packer, setups.groups, keeping.contents(setups)).stored()
        if self.instance.width.max() > 1 and (plan := SlotSearch(setups, keeping).search(width, budget, self._random)):
            yield plan
