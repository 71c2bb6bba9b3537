"""What the three row formats have in common."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from planning.factory import Bank, Gantry, Nozzle
from planning.factory.motion import XY
from planning.factory.part import Supply
from planning.formats.machines.model import Format
from planning.formats.machines.rows.lines import Line, Lines

UNASSIGNED = 0
"""As a feeder's number."""
HIGHEST_NUMBER = 999
ANY_HEAD = 0


class Row(NamedTuple):
    line: Line
    ref: str
    name: tuple[str, str]
    """What the row calls its part: a value and a package."""
    x: float
    y: float
    rotation: float
    """On the board, wherever the reel stands."""
    head: int
    feeder: int
    skip: bool
    vision: bool = True
    speed: float = 1
    nozzles: tuple[str, ...] = ()
    """On each head when the row's turn comes. Empty where none ever changes."""


class Reel(NamedTuple):
    name: tuple[str, str]
    may_move_to: Collection[int] = ()
    """The feeders that are known to take it, with no change to its rows but those that the writer makes."""
    supply: Supply = "tape"
    listed_heads: Collection[int] = ()
    """Those that the file itself allows for it."""


@dataclass
class RowFile:
    format: Format
    name: str
    lines: Lines
    rows: list[Row]
    reels: dict[int, Reel]
    """By feeder number, which is also its bank's id."""
    machine: Gantry
    """With nothing loaded, and `board_origin` where the rows' (0, 0) lies."""
    assumed: list[str]
    warnings: list[str] = field(default_factory=list)
    stages: list[list[Row]] = field(default_factory=list)
    """Stretches of rows that keep their order."""
    nozzles_known: bool = True
    """False where nozzles change in a way that `Row.nozzles` does not follow."""


def own_nozzle(head: int) -> str:
    """Files do not name nozzles, so each is known by where it starts."""
    return f"head {head}"


def row_machine(heads: Iterable[XY], banks: Iterable[Bank], **fields: object) -> Gantry:
    """Its heads keep the nozzles that they have, unless `fields` say otherwise."""
    offsets = [{"x": x, "y": y} for x, y in heads]
    numbers = range(1, len(offsets) + 1)
    given: Mapping[str, object] = {
        "id": "machine",
        "type": "gantry",
        "heads": len(offsets),
        "head_offsets": offsets,
        "head_order": "listed",
        "banks": list(banks),
        "fixed_heads": list(numbers),
        "nozzles": [Nozzle(id=own_nozzle(head), count=1, heads=[head]) for head in numbers],
    }
    return Gantry.model_validate({**given, **fields})


def by_feeder(lines: Iterable[Line], column: int) -> tuple[dict[int, Line], set[int]]:
    """The first line for each feeder, and the feeders that have more. Those stay as they are, whichever line counts."""
    found: dict[int, Line] = {}
    repeated = set()
    for line in lines:
        number = line.whole(column, "the feeder's number", HIGHEST_NUMBER)
        if number != UNASSIGNED and found.setdefault(number, line) is not line:
            repeated.add(number)
    return found, repeated


def repeat_warnings(repeated: Iterable[int]) -> list[str]:
    return [f"feeder {number} is listed more than once" for number in sorted(repeated)]


def head_of(line: Line, column: int, what: str, heads: int, is_placed: bool) -> int:
    """For the formats in which 0 is not known to mean any head. A plan would then be free to take the wrong nozzle."""
    head = line.whole(column, what, heads, None if is_placed else ANY_HEAD)
    if is_placed and head == ANY_HEAD:
        raise line.fault(f"{what} is 0; it must be from 1 to {heads}")
    return head


def share(percent: float) -> float:
    """Of full speed, which some files write as 0."""
    return max(percent / 100, 0.01) if 0 < percent < 100 else 1


def panel_warning(boards: int) -> list[str]:
    message = f"the machine repeats the rows on each of the panel's {boards} boards, so times are for one board"
    return [message] if boards > 1 else []
