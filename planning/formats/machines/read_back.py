"""The checks that stand between a plan and a machine: the board against its files, and an export against both."""

import math
from collections.abc import Callable, Iterator, Mapping

from planning.factory import Board, PanelPlacement, Side
from planning.formats.machines.model import Contents, Inexpressible, Planned
from planning.formats.upload import listing
from planning.kinds.placement.model import Cycle, Program
from planning.kinds.placement.task import Task
from planning.kinds.placement.timing import breakdown

TOLERANCE = 1e-3
"""Millimetres and degrees: far below what a machine resolves, and above the rounding of a written figure."""

Placements = Mapping[str, PanelPlacement]


def planned_placements(planned: Planned) -> dict[str, PanelPlacement]:
    """With the files' names for their parts."""
    refs = {ref for cycle in planned.program.cycles for ref in cycle.places}
    return {
        p.ref: p._replace(part=planned.file_ids.get(p.part, p.part))
        for p in planned.board.panel_placements(planned.side)
        if p.ref in refs
    }


def on_table(contents: Contents) -> dict[str, PanelPlacement]:
    """The fitted placements, in the machine's coordinates."""
    origin = contents.machine.board_origin
    placements = contents.board.panel_placements(contents.side) if contents.board else []
    return {p.ref: p._replace(x=p.x + origin.x, y=p.y + origin.y) for p in placements}


def differences(wanted: Placements, found: Placements) -> Iterator[str]:
    for ref, one in wanted.items():
        other = found.get(ref)
        if other is None:
            yield f"{ref} is not placed"
        elif one.part != other.part:
            yield f"{ref} is {other.part}, not {one.part}"
        elif math.dist((one.x, one.y), (other.x, other.y)) > TOLERANCE:
            yield f"{ref} lies elsewhere"
        elif abs(math.remainder(one.rotation - other.rotation, 360)) > TOLERANCE:
            yield f"{ref} is turned otherwise"


def board_changes(planned: Planned, source: Contents) -> list[str]:
    """How the plan's board differs from the one in its files. Leaving a placement out is no difference."""

    def as_stored(board: Board | None, side: Side, name: Callable[[str], str]) -> dict[str, PanelPlacement]:
        rows = [p for p in board.placements if p.fit and p.side == side] if board else []
        return {p.ref: PanelPlacement(p.ref, name(p.part), p.x, p.y, p.rotation) for p in rows}

    if planned.board.copies > 1:
        return ["it has been made a panel"]
    ours = as_stored(planned.board, planned.side, lambda part: planned.file_ids.get(part, part))
    theirs = as_stored(source.board, planned.side, str)
    return [
        f"in the file, {text}" for text in differences({ref: ours[ref] for ref in planned_placements(planned)}, theirs)
    ]


def require_placements(wanted: Placements, found: Placements) -> None:
    wrong = [
        *differences(wanted, found),
        *(f"{ref} is placed, though not planned" for ref in found if ref not in wanted),
    ]
    if wrong:
        raise Inexpressible(f"read back, the files differ from the plan: {listing(wrong, 3)}")


def require_cycles(planned: Program, back: Contents, name: Callable[[str], str] = str) -> Program:
    """The same heads take the same references in the same order. Gives the program as read."""
    if back.program is None:
        raise Inexpressible("read back, the files have rows without a feeder")
    for number, (wanted, found) in enumerate(zip(planned.cycles, back.program.cycles, strict=False), 1):
        loads = [(pick.head, name(pick.ref)) for pick in wanted.picks]
        if loads != [(pick.head, pick.ref) for pick in found.picks] or [*map(name, wanted.places)] != found.places:
            order = back.machine.head_order
            raise Inexpressible(
                f"the machine would not run cycle {number} ({listing(wanted.places)}) as planned: "
                f"it needs head_order `{order}`"
            )
    return back.program


def require_tooling(planned: Planned, found: Program) -> None:
    """Each pick has the planned feeder and nozzle, and so the program has the planned time."""

    def tooling(cycle: Cycle) -> list[tuple[str, int, str | None]]:
        return [(pick.bank, pick.slot, (cycle.nozzles or [None] * pick.head)[pick.head - 1]) for pick in cycle.picks]

    for number, (wanted, read) in enumerate(zip(planned.program.cycles, found.cycles, strict=True), 1):
        if tooling(wanted) != tooling(read):
            raise Inexpressible(f"read back, cycle {number} ({listing(wanted.places)}) has another feeder or nozzle")
    as_read = planned.program.model_copy(update={"cycles": found.cycles})
    if not math.isclose(seconds(planned, as_read), seconds(planned, planned.program), rel_tol=1e-9):
        raise Inexpressible("the machine would not change the nozzles of idle heads when the plan does")


def seconds(planned: Planned, program: Program) -> float:
    return breakdown(Task(planned.machine, planned.parts, planned.board.panel_placements(planned.side)), program).total
