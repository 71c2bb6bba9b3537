"""The ways to solve a head assignment."""

from planning.core.kind import Method
from planning.kinds.head_assignment.model import HeadAssignmentProblem

MAX_CHOICES = 100_000
"""Of head, part and nozzle, in an integer program. HiGHS gets nowhere on more."""


def too_large(problem: HeadAssignmentProblem) -> str | None:
    nozzles = {nozzle for part in problem.parts for nozzle in part.suitability}
    if (choices := len(problem.heads) * len(problem.parts) * len(nozzles)) > MAX_CHOICES:
        return f"heads times parts times nozzles is {choices}; `points` takes {MAX_CHOICES} at most"
    return None


METHODS: list[Method[HeadAssignmentProblem]] = [
    Method("auto", "The Pareto front by the augmented epsilon-constraint method, from a compiled search's front."),
    Method(
        "points",
        "Torabi et al.'s program as printed, solved on their even grid of the problem's `points`.",
        misfit=too_large,
    ),
]
