"""Wires the baseline, the bound and the chosen method together."""

from importlib import import_module
from types import ModuleType

from planning.kinds.placement.bounds import lower_bound
from planning.kinds.placement.model import PlacementProblem, Program
from planning.kinds.placement.plain import plain_program, plain_set_up
from planning.kinds.placement.task import Task
from planning.search.run import Run


def solve(run: Run[PlacementProblem, Program]) -> None:
    task = Task.of(run.problem)
    if run.start is None:
        run.set_baseline(plain_program(task, plain_set_up(task, run.budget)))
    run.raise_bound(lower_bound(task))
    _package_of(run.method).solve(run)


def warm_up(method: str) -> None:
    _package_of(method).warm_up()


def _package_of(method: str) -> ModuleType:
    """Imported on first use, so that a process loads only the kernels that it runs."""
    return import_module(f"planning.kinds.placement.{'auto' if method == 'auto' else 'published.' + method}")
