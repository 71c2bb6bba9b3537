"""Solves a changeover problem by the method asked for."""

from collections.abc import Callable, Iterable
from typing import Any

from planning.kinds.changeover.auto.search import solve_auto
from planning.kinds.changeover.bounds.total import Bounds, ChangeoverRun
from planning.kinds.changeover.instance import Instance, singly
from planning.kinds.changeover.published.dg_plus import dg_plus
from planning.kinds.changeover.published.exact import Program
from planning.kinds.changeover.published.genius_star import genius_star
from planning.kinds.changeover.published.gmsa3 import gmsa3
from planning.kinds.changeover.setups.bin_packing import Packer
from planning.kinds.changeover.setups.plan import Plan, Setups
from planning.kinds.changeover.warm_up import warm_up
from planning.search.budget import Budget

__all__ = ["solve", "warm_up"]

PUBLISHED: dict[str, Callable[[Setups, Any, Budget, int], Iterable[Plan]]] = {
    "gmsa3": gmsa3,
    "genius_star": genius_star,
    "dg_plus": dg_plus,
}
FINISHING = 1.1
"""The time kept back to lay out and evaluate the last plan, as a multiple of what the first one took."""


def solve(run: ChangeoverRun) -> None:
    instance = Instance(run.problem)
    packer = Packer(instance, run.budget)
    jobs = Setups.of(instance, packer, singly(range(instance.jobs)))
    plain = Setups.of(instance, packer, singly(instance.turns)).stored()
    solution = plain.solution()
    run.set_baseline(solution)
    bounds = Bounds(instance)
    if bounds.met_by(plain.cost) or run.method == "exact":
        run.offer(solution)
    bounds.report(run)
    if run.optimal or plain.cost == 0:
        return
    whole = run.budget
    seconds = max(1e-6, whole.remaining - FINISHING * whole.elapsed)
    budget = Budget(seconds, whole.iterations, lambda: whole.halted() or bounds.met_by(run.objective))
    if run.method == "auto":
        solve_auto(run, jobs, packer, bounds, plain, budget)
    elif run.method == "exact":
        plan, bounds.whole = Program(instance, packer).beat(run.objective, budget, run.seed)
        _offer_best(run, [plan] if plan else [], budget)
    else:
        _offer_best(run, PUBLISHED[run.method](jobs, run.parameters, budget, run.seed), budget)
    bounds.report(run)
    whole.spend(budget.spent)


def _offer_best(run: ChangeoverRun, plans: Iterable[Plan], budget: Budget) -> None:
    """The largest plans take seconds to lay out and evaluate, so only one is offered once the time is up."""
    best = None
    for plan in plans:
        best = plan if best is None or plan.cost < best.cost else best
        if not budget.interrupted:
            run.offer_if_due(best.cost, best.solution)
    if best is not None and best.cost < run.objective:
        run.offer(best.solution())
