"""What readers give and writers take, and what an import answers."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from planning.core.errors import PlanningError
from planning.core.model import Id, Model
from planning.factory import Bank, Board, Feeder, Gantry, Outline, Part, Placement, Point, Side
from planning.factory.motion import XY
from planning.kinds.placement.model import Program

Format = Literal["openpnp", "charmhigh", "neoden-yy1", "neoden-4"]
NewFormat = Literal["openpnp", "neoden-yy1"]
"""Those that can be written without a file of the user's to start from."""

Files = dict[str, bytes]
"""Contents by name."""

NO_FEEDER = "no feeder"
"""The id of the bank that a machine gets if its files have none."""
ANY_WIDTH = 200
"""As a `slot_width`: the position holds whichever one reel the files put there."""


class Inexpressible(PlanningError):
    """The machine's files cannot be made to run the plan safely. The message says why."""


class MachineSettings(Model):
    """What a machine's files do not say for themselves."""

    id: Id | None = None
    """The machine's id; by default the program's file name, or `openpnp`. An OpenPnP job alone needs a stored one."""
    move_reels: bool = False
    """Lets plans move reels to other feeders. Otherwise they are locked, since moving one is work."""
    same_nozzles: bool = False
    """Charmhigh and Neoden: every head carries the same kind of nozzle, so any head may take any part."""


class ImportedMachine(Model):
    """A machine, and the board and program that its files held."""

    machine: Gantry
    parts: list[Part]
    """Every part that the machine or the board names."""
    board: Board | None
    """Null, like `side` and `program`, where the files hold no placements."""
    side: Side | None
    program: Program | None
    """The present one, legal as `options.start`. Null, with a warning, if a placement has no feeder."""
    format: Format
    assumed: list[str]
    """Each field that the files do not hold, with what stands in for it."""
    warnings: list[str]


@dataclass
class Contents:
    """A set of files as read, with parts under the names that the files give them."""

    format: Format
    machine: Gantry
    parts: list[Part]
    machine_files: Files
    board: Board | None = None
    side: Side = "top"
    program: Program | None = None
    board_files: Files = field(default_factory=dict)
    ambiguous: list[str] = field(default_factory=list)
    """Parts whose names say too little to tell them from another file's."""
    assumed: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Planned:
    """One program to write."""

    machine: Gantry
    board: Board
    side: Side
    parts: Mapping[str, Part]
    program: Program
    feeders: Sequence[Feeder]
    """All that is on the machine while it runs, which may be more than the program needs."""
    file_ids: Mapping[str, str]
    """The files' own name for each imported part."""


class Written(NamedTuple):
    files: Files
    notes: list[str]
    """For the operator."""


def point(xy: XY) -> Point:
    return Point(x=xy[0], y=xy[1])


def one_slot_bank(id: str, at: XY, **fields: object) -> Bank:
    given = {"id": id, "first_slot": point(at), "pitch": point((0, 0)), "slots": 1, "slot_width": ANY_WIDTH}
    return Bank.model_validate(given | fields)


def bounding_box(placements: Sequence[Placement], *also: XY) -> Outline:
    xs, ys = zip(*((placement.x, placement.y) for placement in placements), *also, strict=True)
    return Outline(x=min(xs), y=min(ys), width=max(xs) - min(xs), height=max(ys) - min(ys))


def made_unique(names: Iterable[str]) -> Iterator[str]:
    """Each repeat gets a number."""
    given = list(names)
    taken, seen = set(given), Counter[str]()
    for name in given:
        seen[name] += 1
        while seen[name] > 1 and f"{name} ({seen[name]})" in taken:
            seen[name] += 1
        yield name if seen[name] == 1 else f"{name} ({seen[name]})"
