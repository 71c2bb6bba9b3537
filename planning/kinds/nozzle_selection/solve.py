"""Solves a nozzle selection."""

from collections.abc import Sequence

import numpy as np

from planning.kinds.nozzle_selection.auto import PurchaseSearch
from planning.kinds.nozzle_selection.greedy import buy, even_list
from planning.kinds.nozzle_selection.instance import Array, Ladders, Purchase
from planning.kinds.nozzle_selection.model import BudgetPoint, NozzleSelectionProblem, NozzleSelectionSolution
from planning.kinds.nozzle_selection.program import Program
from planning.kinds.nozzle_selection.published.mbnsa import mbnsa1, mbnsa2
from planning.search.run import Run

NozzleRun = Run[NozzleSelectionProblem, NozzleSelectionSolution]

CURVE_SHARE = 0.5
"""The most of the time left that goes into the curve."""


def solve(run: NozzleRun) -> None:
    ladders = Ladders(run.problem)
    plain = buy(ladders, even_list(ladders), ladders.budget)
    run.set_baseline(_solution(run.problem, ladders, plain))
    run.raise_bound(int(ladders.batch @ ladders.steps[:, -1]))
    run.ends_at_bound = False  # the price and the curve are still to be found
    if run.method == "auto":
        _auto(run, ladders, plain)
    else:
        _published(run, ladders)
    run.ends_at_bound = True


def warm_up(method: str) -> None:
    """There are no kernels."""


def _auto(run: NozzleRun, ladders: Ladders, plain: Purchase) -> None:
    problem, money = run.problem, ladders.budget

    def report(purchase: Purchase) -> None:
        if purchase.price <= money:
            run.offer_if_due(purchase.steps, lambda: _solution(problem, ladders, purchase))

    search = PurchaseSearch(ladders, run.seed, report)
    search.note(plain)
    if run.start is not None:
        search.note(ladders.purchase(np.array([run.start.purchase.get(n.id, 0) for n in problem.nozzles], np.int64)))
    if len(problem.boards) > 1 and (copies := mbnsa1(ladders, run.budget.part(0.5))) is not None:
        search.note(ladders.purchase(copies))  # the better start where there are too many boards for HiGHS
    search.search(money, run.budget.part(0.9))
    run.raise_bound(search.bound(money))
    if not search.economise(money, run.budget.part(0.7)):
        run.warn("the search ended before it proved that no cheaper purchase is as fast")
    run.offer(_solution(problem, ladders, search.best(money)))
    if points := run.parameters.curve_points:
        curve = [
            BudgetPoint(price=p.price, steps=p.steps, purchase=_named(problem, p.copies), proven=search.proven(p))
            for p in search.curve(money, points, run.budget.part(CURVE_SHARE))
        ]
        run.raise_bound(search.bound(money))
        run.offer(_solution(problem, ladders, search.best(money), curve))


def _published(run: NozzleRun, ladders: Ladders) -> None:
    copies = (mbnsa1 if run.method == "mbnsa1" else mbnsa2)(ladders, run.budget)
    if copies is not None:
        run.offer(_solution(run.problem, ladders, ladders.purchase(copies)))
    if not run.optimal and not run.budget.interrupted:
        run.raise_bound(Program(ladders, run.seed).relaxed_steps(ladders.budget, run.budget))


def _solution(
    problem: NozzleSelectionProblem, ladders: Ladders, purchase: Purchase, curve: Sequence[BudgetPoint] = ()
) -> NozzleSelectionSolution:
    arms = zip(problem.boards, ladders.arms(purchase.copies), strict=True)
    return NozzleSelectionSolution(
        purchase=_named(problem, purchase.copies),
        arms={board.id: _named(problem, arm) for board, arm in arms},
        curve=list(curve),
    )


def _named(problem: NozzleSelectionProblem, copies: Array) -> dict[str, int]:
    return {nozzle.id: count for nozzle, count in zip(problem.nozzles, copies.tolist(), strict=True) if count}
