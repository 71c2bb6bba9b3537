"""Wires the baseline, the bound and the chosen method together."""

from collections.abc import Callable
from importlib import import_module
from types import ModuleType

from planning.factory import Gantry
from planning.kinds.placement.arrays.sites import Sites
from planning.kinds.placement.bounds import lower_bound, nozzle_cases
from planning.kinds.placement.model import PlacementProblem, Program
from planning.kinds.placement.plain import plain_program, plain_set_up
from planning.kinds.placement.task import Task
from planning.search.budget import Budget
from planning.search.run import Run

BOUND_SHARE = 0.1
"""Of the time limit, for the tighter bound. A slow host may take twice that."""


def solve(run: Run[PlacementProblem, Program]) -> None:
    task = Task.of(run.problem)
    if run.start is None:
        run.set_baseline(plain_program(task, plain_set_up(task, run.budget)))
    run.raise_bound(lower_bound(task))
    if run.method == "auto" and task.placements and isinstance(task.machine, Gantry):
        seconds = BOUND_SHARE * run.budget.seconds
        at_most = Budget(min(1.75 * seconds, run.budget.remaining), None, run.budget.halted)
        run.raise_bound(nozzle_cases.bound_by_cases(task.machine, Sites(task), seconds, at_most))
    _package_of(run.method).solve(run)


def warm_up(method: str) -> None:
    _package_of(method).warm_up()
    if method == "auto":
        nozzle_cases.warm_up()


def kernel_sets(method: str) -> list[Callable[[], None]]:
    """Warm-ups that share no large kernel, so that workers can compile them side by side. The longest first."""
    return [*_package_of(method).KERNEL_SETS, nozzle_cases.warm_up] if method == "auto" else []


def _package_of(method: str) -> ModuleType:
    """Imported on first use, so that a process loads only the kernels that it runs."""
    return import_module(f"planning.kinds.placement.{'auto' if method == 'auto' else 'published.' + method}")
