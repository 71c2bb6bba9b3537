"""Solves a changeover problem by the method asked for."""

from collections.abc import Iterable

from planning.kinds.changeover.auto import solve_auto
from planning.kinds.changeover.bounds import Bounds, ChangeoverRun
from planning.kinds.changeover.dg_plus import dg_plus
from planning.kinds.changeover.exact import Program
from planning.kinds.changeover.gmsa3 import gmsa3
from planning.kinds.changeover.packing import Packer
from planning.kinds.changeover.setups import Plan, Setups
from planning.kinds.changeover.shop import Shop, singly
from planning.kinds.changeover.warming import warm_up
from planning.search.budget import Budget

__all__ = ["solve", "warm_up"]

FINISHING = 1.1
"""The time kept back to lay out and evaluate the last plan, as a multiple of what the first one took."""


def solve(run: ChangeoverRun) -> None:
    shop = Shop(run.problem)
    packer = Packer(shop, run.budget)
    jobs = Setups.of(shop, packer, singly(range(shop.jobs)))
    plain = Setups.of(shop, packer, singly(shop.turns)).stored()
    solution = plain.solution()
    run.set_baseline(solution)
    bounds = Bounds(shop)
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
        plan, bounds.whole = Program(shop, packer).beat(run.objective, budget, run.seed)
        _offer_best(run, [plan] if plan else [], budget)
    elif run.method == "gmsa3":
        _offer_best(run, gmsa3(jobs, run.parameters, budget, run.seed), budget)
    else:
        _offer_best(run, dg_plus(jobs, run.parameters, budget, run.seed), budget)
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
