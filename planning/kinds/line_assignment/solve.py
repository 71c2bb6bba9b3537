"""Solves a line assignment."""

import numpy as np

from planning.kinds.line_assignment.auto import LineRun, Search, first_bound
from planning.kinds.line_assignment.greedy import plain_plan
from planning.kinds.line_assignment.instance import Lots


def solve(run: LineRun) -> None:
    lots = Lots.of(run.problem)
    if not len(lots):
        run.raise_bound(0)
        run.set_baseline(nothing := lots.solution(run.problem, np.zeros(0)))
        run.offer(nothing)
        return
    if (plain := plain_plan(lots)) is not None:
        run.set_baseline(lots.solution(run.problem, plain))
    prices = first_bound(run, lots)
    if run.method == "ga":
        from planning.kinds.line_assignment import published  # only this method needs numba

        published.solve(run, lots)
    else:
        Search(run, lots, prices).solve()


def warm_up(method: str) -> None:
    if method == "ga":
        from planning.kinds.line_assignment import published

        published.warm_up()
