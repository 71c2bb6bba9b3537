"""Our own search for placement programs: simulated annealing.

`search` takes an `instance`, and has a `race` share the time between attempts by `gantry/` or `chip_shooter/`. Both
types anneal by `cooling` and `acceptance`, move reels along the `slots` of a `set_up`, note what a move touches in a
`log`, start from the order of a `hilbert_curve`, and draw moves among `neighbours`.
"""

from planning.kinds.placement.auto.chip_shooter import search as chip_shooter_search
from planning.kinds.placement.auto.gantry import search as gantry_search
from planning.kinds.placement.auto.search import improve
from planning.kinds.placement.model import PlacementProblem, Program
from planning.kinds.placement.task import Task
from planning.search.run import Run

__all__ = ["KERNEL_SETS", "improve", "solve", "warm_up"]

KERNEL_SETS = [gantry_search.warm_up, chip_shooter_search.warm_up]
"""They share no large kernel, so they can compile side by side."""


def warm_up() -> None:
    for compile_set in KERNEL_SETS:
        compile_set()


def solve(run: Run[PlacementProblem, Program]) -> None:
    task = Task.of(run.problem)
    if task.placements and run.best is not None:
        improve(task, run.best, run.budget, run.seed, run.threads, run.offer)
