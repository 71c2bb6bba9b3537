"""What is wrong with a problem before any search."""

from collections.abc import Iterator

from planning.core.errors import Fault
from planning.kinds.module_configuration.model import MAX_BOARD_ROWS, MAX_NOZZLE_TYPES, ModuleConfigurationProblem


def faults(problem: ModuleConfigurationProblem) -> Iterator[Fault]:
    nozzles = len({nozzle for head in problem.heads for nozzle in head.nozzles})
    if nozzles > MAX_NOZZLE_TYPES:
        yield Fault(path="heads", message=f"the heads take {nozzles} nozzle types; the limit is {MAX_NOZZLE_TYPES}")
    rows = sum(len(board.placements) for board in problem.boards)
    if rows > MAX_BOARD_ROWS:
        yield Fault(path="boards", message=f"the boards list {rows} parts between them; the limit is {MAX_BOARD_ROWS}")
    parts = {part.id for part in problem.parts}
    for index, board in enumerate(problem.boards):
        for part in board.placements:
            if part not in parts:
                yield Fault(path=f"boards[{index}].placements.{part}", message=f"part {part!r} is not in `parts`")


def shortages(problem: ModuleConfigurationProblem) -> Iterator[Fault]:
    used = {part.id for part in problem.used_parts()}
    mountable = {nozzle for head in problem.heads for nozzle in head.nozzles}
    for index, part in enumerate(problem.parts):
        if part.id in used and mountable.isdisjoint(part.nozzles):
            yield Fault(path=f"parts[{index}].nozzles", message=f"no head takes a nozzle that holds {part.id!r}")
        if part.id in used and part.slots > problem.slots:
            message = f"a reel of {part.id!r} takes {part.slots} slots, and a module has {problem.slots}"
            yield Fault(path=f"parts[{index}].slots", message=message)
    needed, available = sum(part.slots for part in problem.used_parts()), problem.modules * problem.slots
    if needed > available:
        yield Fault(path="slots", message=f"one reel of each part takes {needed} slots; the machine has {available}")
