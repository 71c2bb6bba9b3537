"""What can be said against a problem without solving it. A problem that passes has a solution."""

from collections.abc import Iterator
from math import fsum

from planning.core.errors import Fault
from planning.core.model import repeats
from planning.kinds.nozzle_selection.evaluate import PRICE_TOLERANCE
from planning.kinds.nozzle_selection.model import NozzleSelectionProblem


def faults(problem: NozzleSelectionProblem) -> Iterator[Fault]:
    for index, name in repeats(nozzle.id for nozzle in problem.nozzles):
        yield Fault(path=f"nozzles[{index}].id", message=f"nozzle {name!r} appears twice")
    for index, name in repeats(board.id for board in problem.boards):
        yield Fault(path=f"boards[{index}].id", message=f"board {name!r} appears twice")
    nozzles = {nozzle.id for nozzle in problem.nozzles}
    for index, board in enumerate(problem.boards):
        for name in board.placements:
            if name not in nozzles:
                yield Fault(path=f"boards[{index}].placements.{name}", message=f"there is no nozzle {name!r}")


def shortages(problem: NozzleSelectionProblem) -> Iterator[Fault]:
    needed: set[str] = set()
    for index, board in enumerate(problem.boards):
        types = {nozzle for nozzle, count in board.placements.items() if count}
        needed |= types
        if len(types) > problem.capacity:
            message = f"{board.id} needs {len(types)} types of nozzle; the arm holds {problem.capacity}"
            yield Fault(path=f"boards[{index}].placements", message=message)
    price = fsum(nozzle.price for nozzle in problem.nozzles if nozzle.id in needed)
    if problem.budget is not None and price > problem.budget + PRICE_TOLERANCE:
        message = f"one of each nozzle that the boards need costs {price:.12g}; the budget is {problem.budget:.12g}"
        yield Fault(path="budget", message=message)
