"""What can go wrong with a problem or a plan."""

from collections.abc import Iterable

from planning.core.model import Model


class Fault(Model):
    """Something wrong with the input, and its place."""

    path: str
    """The field at fault, such as `problem.board.placements[3].part`."""
    message: str


class Violation(Model):
    """A rule that a solution breaks."""

    code: str
    """The rule's stable name, such as `feeders_overlap`."""
    message: str
    path: str
    """The place within the solution, such as `cycles[2].picks[0]`."""


class PlanningError(Exception):
    """The base of the errors whose message is meant for the user."""


class InvalidInput(PlanningError):
    """The input contradicts itself, or plainly has no solution."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        more = f" (and {len(self.faults) - 1} more)" if len(self.faults) > 1 else ""
        super().__init__(self.faults[0].message + more)


class IllegalStart(InvalidInput):
    """The plan to improve on breaks rules."""

    def __init__(self, violations: Iterable[Violation]) -> None:
        self.violations = list(violations)
        super().__init__(Fault(path=f"options.start.{v.path}".rstrip("."), message=v.message) for v in self.violations)


class Impossible(PlanningError):
    """The solve proved that the problem has no solution."""


class NoPlanFound(PlanningError):
    """The solve ended without a plan, though one may exist."""


class SolverFault(RuntimeWarning):
    """A solver offered an illegal plan or a false bound. It is left out of the result; in tests it is an error."""
