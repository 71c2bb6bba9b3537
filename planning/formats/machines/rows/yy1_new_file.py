"""A YY1 file for a board that came without one."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator

from planning.factory import Part
from planning.formats.machines.model import Inexpressible, Planned, Written
from planning.formats.machines.rows.neoden_yy1 import LAST_FEEDER, TAPE, TRAYS
from planning.formats.machines.rows.yy1_nozzles import HEADS, MAX_CHANGES, STATIONS, Change, Nozzles, changes_for
from planning.kinds.placement.model import Cycle

BLANK = "," * 12
HEADING = (
    "Designator,Comment,Footprint,Mid X(mm),Mid Y(mm) ,Rotation,Head ,FeederNo,Mount Speed(%),"
    "Pick Height(mm),Place Height(mm),Mode,Skip"
)
UNSAFE_IN_A_CELL = re.compile(r'[^ -~]|[,"]|^[=+\-@ ]')
"""Also what a spreadsheet would take for a formula, since these files are often opened in one."""
NOTES = [
    "The file is new. Teach its fiducial, and each part's pick and place height, which are 0.",
    "Angles are the board's own. Check on the first board that each polarised part lies the right way round.",
    "Check that the nozzle on each head suits the parts that the rows give it.",
]


def cell(text: str) -> str:
    plain = unicodedata.normalize("NFKD", text.replace("µ", "u").replace("Ω", "R"))
    return UNSAFE_IN_A_CELL.sub("_", "".join(letter for letter in plain if not unicodedata.combining(letter)))[:100]


def feeder_numbers(planned: Planned) -> dict[tuple[str, int], int]:
    """For each bank and slot that is picked from.

    An imported machine's banks are named by number. Any other's slots are counted through, trays apart, or only those
    in use if it has more than a YY1.
    """
    banks = planned.machine.banks
    used = {(pick.bank, pick.slot) for cycle in planned.program.cycles for pick in cycle.picks}
    if all(bank.slots == 1 and re.fullmatch(r"[1-9][0-9]?", bank.id) for bank in banks):
        return {(bank, slot): int(bank) for bank, slot in used}
    found: dict[tuple[str, int], int] = {}
    for is_tape, numbers in ((True, TAPE), (False, range(TRAYS.start, LAST_FEEDER + 1))):
        slots = [(b.id, slot) for b in banks if ("tape" in b.supplies) == is_tape for slot in range(1, b.slots + 1)]
        if len(slots) > len(numbers):
            slots = [slot for slot in slots if slot in used]
        if len(slots) > len(numbers):
            raise Inexpressible(f"the plan needs {len(slots)} feeders where a YY1 has {numbers[0]} to {numbers[-1]}")
        found |= {slot: number for slot, number in zip(slots, numbers, strict=False) if slot in used}
    return found


def write(planned: Planned) -> Written:
    machine = planned.machine
    if machine.heads > len(HEADS):
        raise Inexpressible(f"a YY1 has two heads, and {machine.id} has {machine.heads}")
    changes, notes = _nozzle_changes(planned)
    unused = [None] * (MAX_CHANGES - len(changes))
    lines = [
        "NEODEN,YY1,P&P FILE" + "," * 10,
        BLANK,
        "PanelizedPCB,UnitLength,0,UnitWidth,0,Rows,1,Columns,1,,,,",
        BLANK,
        "Fiducial,1-X,0,1-Y,0,OverallOffsetX,0,OverallOffsetY,0,,,,",
        BLANK,
        *(_change_line(change) for change in [*changes, *unused]),
        BLANK,
        HEADING,
        *_rows(planned),
    ]
    name = re.sub(r"[^\w.-]", "_", cell(planned.board.id))[:60].strip(".") + f"-{planned.side}.csv"
    return Written({name: "".join(line + "\r\n" for line in lines).encode()}, [*NOTES, *notes, *_numbering(planned)])


def _rows(planned: Planned) -> Iterator[str]:
    placements = {placement.ref: placement for placement in planned.board.panel_placements(planned.side)}
    picks = [pick for cycle in planned.program.cycles for pick in cycle.picks]
    for text, count in Counter(cell(pick.ref).strip() for pick in picks).items():
        if count > 1:
            raise Inexpressible(f"{count} references all become {text!r} in the plain text that a YY1 reads")
    numbers = feeder_numbers(planned)
    for pick in picks:
        at, part = placements[pick.ref], planned.parts[placements[pick.ref].part]
        figures = (f"{figure:.4f}" for figure in (at.x, at.y, 180 - (180 - at.rotation) % 360))
        feeder, speed = numbers[pick.bank, pick.slot], max(1, round(100 * part.speed))
        cells = cell(pick.ref), *_name(part), *figures, pick.head, feeder, speed, 0, 0, int(part.vision), 0
        yield ",".join(map(str, cells))


def _name(part: Part) -> tuple[str, str]:
    return cell(part.id), cell(part.package or "")


def _change_line(change: Change | None) -> str:
    before, head, drop, pick_up = change or (1, 1, 1, 1)
    switch = "ON" if change else "OFF"
    return f"NozzleChange,{switch},BeforeComponent,{before},Head{head},Drop,Station{drop},PickUp,Station{pick_up},,,,"


def _nozzle_changes(planned: Planned) -> tuple[list[Change], list[str]]:
    """The heads start with the last cycle's nozzles, so each board leaves them ready for the next."""
    if not planned.machine.nozzles:
        return [], []
    cycles = [_copies_told_apart(cycle) for cycle in planned.program.cycles]
    heads = tuple(name or "" for name in cycles[-1].nozzles)
    others = list(dict.fromkeys(name for cycle in cycles for name in cycle.nozzles if name and name not in heads))
    if len(others) >= len(STATIONS):
        raise Inexpressible(f"the plan needs {len(others)} nozzles in the changer, where a YY1 has room for two")
    start = Nozzles(heads, (*others, *[None] * (len(STATIONS) - len(others))))
    homes = {name: station for station, name in enumerate(others, 1)}
    changes, end = changes_for(planned.program.model_copy(update={"cycles": cycles}), start, homes)
    if len(changes) > MAX_CHANGES:
        raise Inexpressible(f"the plan changes nozzles {len(changes)} times; set max_nozzle_changes to {MAX_CHANGES}")
    if end != start:
        raise Inexpressible("the plan's nozzle changes would not leave each nozzle at its station for the next board")
    if not changes:
        return [], []
    stations = (f"station {number} {name or 'empty'}" for number, name in enumerate(start.stations, 1))
    return changes, [f"Start with the nozzle changer like this: {', '.join(stations)}."]


def _copies_told_apart(cycle: Cycle) -> Cycle:
    names = [name and f"{name} for head {head}" for head, name in enumerate(cycle.nozzles, 1)]
    return cycle.model_copy(update={"nozzles": names})


def _numbering(planned: Planned) -> Iterator[str]:
    numbers = feeder_numbers(planned)
    if any(bank != str(number) for (bank, _), number in numbers.items()):
        held = sorted((numbers[f.bank, f.slot], f.part) for f in planned.program.feeders if (f.bank, f.slot) in numbers)
        yield f"The file numbers the feeders so: {'; '.join(f'{number} is {part}' for number, part in held)}."
