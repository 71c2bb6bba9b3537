"""Our own search for placement programs: simulated annealing.

`search` takes an `instance`, and has a `race` share the time between attempts by `gantry/` or `chip_shooter/`. Both
types anneal by `cooling`, move reels in a `set_up`, note what a move touches in a `log`, start from the order of a
`hilbert_curve`, and draw moves among `neighbours`.
"""

from planning.kinds.placement.auto.search import improve, warm_up
from planning.kinds.placement.model import PlacementProblem, Program
from planning.kinds.placement.task import Task
from planning.search.run import Run

__all__ = ["improve", "solve", "warm_up"]


def solve(run: Run[PlacementProblem, Program]) -> None:
    task = Task.of(run.problem)
    if task.placements and run.best is not None:
        improve(task, run.best, run.budget, run.seed, run.threads, run.offer)
