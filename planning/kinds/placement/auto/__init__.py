"""Our own search for placement programs."""

from planning.kinds.placement.auto.search import improve, warm_up
from planning.kinds.placement.model import PlacementProblem, Program
from planning.kinds.placement.task import Task
from planning.search.run import Run

__all__ = ["improve", "solve", "warm_up"]


def solve(run: Run[PlacementProblem, Program]) -> None:
    task = Task.of(run.problem)
    if task.placements and run.best is not None:
        improve(task, run.best, run.budget, run.seed, run.threads, run.offer)
