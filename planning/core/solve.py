"""The two things that the library does: solve a problem, and evaluate a solution."""

from collections.abc import Callable
from importlib import import_module
from threading import Event
from types import ModuleType
from typing import Any

from planning.core.check import Given, check_job, check_problem, parse
from planning.core.result import Evaluation, Result
from planning.search.run import Run


def solve(
    problem: Given,
    options: Given | None = None,
    *,
    stop: Event | None = None,
    on_progress: Callable[[Result[Any, Any]], None] | None = None,
    resume: Given | None = None,
) -> Result[Any, Any]:
    """Solves a problem, given as a model or as its JSON. Kernels compile before the clock starts.

    Setting `stop` ends the search with its best plan. `on_progress` gets each better result, from any of the search's
    threads. `resume` is the last such result of an interrupted solve, whose plan, baseline and history carry on.
    Raises `InvalidInput`, `Impossible` or `NoPlanFound`.
    """
    job = check_job(problem, options or {})
    warm_up(job.kind.name, job.options.method)
    run: Run[Any, Any] = Run(job, stop or Event(), on_progress)
    if resume is not None:
        run.resume(parse(job.kind.result, resume, "resume"))
    _solver(job.kind.name).solve(run)
    return run.finish()


def evaluate(problem: Given, solution: Given) -> Evaluation[Any]:
    """Checks a solution against every rule of its problem, and scores it."""
    kind, checked = check_problem(problem)
    return kind.evaluate(checked, parse(kind.solution, solution, "solution"))


_warm: set[tuple[str, str]] = set()


def warm_up(kind: str, method: str) -> None:
    """Compiles a method's kernels, or loads them from the cache."""
    if (kind, method) not in _warm:
        _solver(kind).warm_up(method)
        _warm.add((kind, method))


def kernel_sets(kind: str, method: str) -> list[Callable[[], None]]:
    """Parts of `warm_up` that processes can compile side by side. A kind need not name any."""
    return list(getattr(_solver(kind), "kernel_sets", lambda _: ())(method))


def _solver(kind: str) -> ModuleType:
    return import_module(f"planning.kinds.{kind}.solve")
