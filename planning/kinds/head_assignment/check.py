"""What can be said about a problem without solving it. One without faults has a solution."""

from collections.abc import Iterator

from planning.core.errors import Fault
from planning.core.model import repeats
from planning.core.result import ManualWork
from planning.kinds.head_assignment.model import MAX_NOZZLES, HeadAssignmentProblem


def faults(problem: HeadAssignmentProblem) -> Iterator[Fault]:
    for index, name in repeats(head.id for head in problem.heads):
        yield Fault(path=f"heads[{index}].id", message=f"head {name!r} appears twice")
    for index, name in repeats(part.id for part in problem.parts):
        yield Fault(path=f"parts[{index}].id", message=f"part {name!r} appears twice")
    if (nozzles := len({nozzle for part in problem.parts for nozzle in part.suitability})) > MAX_NOZZLES:
        yield Fault(path="parts", message=f"the parts name {nozzles} nozzles; the limit is {MAX_NOZZLES}")


def manual(problem: HeadAssignmentProblem) -> list[ManualWork]:
    return [
        ManualWork(part=part.id, reason="no nozzle is graded above 0 for it", count=part.count)
        for part in problem.parts
        if part.manual and part.count
    ]
