"""The Neoden YY1's placement files."""

from collections import defaultdict
from collections.abc import Collection

from planning.factory import Bank
from planning.formats.machines.model import Planned, Written, one_slot_bank
from planning.formats.machines.rows.arrangement import Arrangement
from planning.formats.machines.rows.lines import Line, Lines
from planning.formats.machines.rows.model import (
    HIGHEST_NUMBER,
    UNASSIGNED,
    Reel,
    Row,
    RowFile,
    panel_warning,
    row_machine,
    share,
)
from planning.formats.machines.rows.reader import commonest_name
from planning.formats.machines.rows.yy1_nozzles import NozzleChanges
from planning.formats.packages.bodies import body_of
from planning.formats.upload import Unreadable

REF, VALUE, PACKAGE, X, Y, ROTATION, HEAD, FEEDER, SPEED = range(9)
MODE, SKIP = 11, 12
CAMERA_MODES = (1, 3, 4)

TAPE, TRAYS, LAST_FEEDER = range(1, 53), range(53, 81), 99
SIDES = (range(1, 21), range(33, 53))
"""Tape feeders that are on one side wherever the numbers cross over. A change of side may turn the part."""
SETTINGS = ("NEODEN", "PanelizedPCB", "Fiducial", "NozzleChange")

MODEL = {
    "motion": {"x": {"speed": 400, "acceleration": 2000}, "y": {"speed": 400, "acceleration": 2000}},
    "home": {"x": 50, "y": 50},
    "board_origin": {"x": 50, "y": 50},
    "pick_time": 0.3,
    "place_time": 0.3,
    "camera": {"x": 175, "y": 10},
    "camera_time": 0.3,
    "camera_per_head": True,
    "nozzle_changer": {"x": 250, "y": 10},
    "nozzle_change_time": 4,
}
HEADS = [(0.0, 0.0), (25.0, 0.0)]
FEED_DELAY = 0.35
ASSUMED = [
    "motion, pick_time, place_time, camera_time, nozzle_change_time, banks[].pick_delay: estimates for a YY1",
    "home, board_origin, camera, nozzle_changer, head_offsets, banks[].first_slot: estimates; the file has no places",
    "head_order: neighbouring rows with different heads are taken to share a cycle, and head 0 to alternate",
    "part.banks: a change of side may turn a part, so only 8 mm reels move, within feeders 1 to 20 or 33 to 52",
]


def is_neoden_yy1(start: bytes) -> bool:
    return start.upper().replace(b" ", b"").startswith(b"NEODEN,YY1")


def read(name: str, content: bytes) -> RowFile:
    lines = Lines(content)
    heading = next((line for line in lines if line.cell(REF).lower() == "designator"), None)
    if heading is None:
        first = next((line for line in lines if line.cell(0) not in ("", *SETTINGS)), None)
        message = "the heading that begins with Designator is missing"
        raise first.fault(message) if first else Unreadable(message)
    listed = [
        _row(line, heading) for line in lines if line.number > heading.number and "".join(line.cells).strip(" \t\x1a")
    ]
    changes = NozzleChanges(lines, heading, listed)
    rows = changes.rows_with_nozzles()

    by_feeder = defaultdict(list)
    for row in rows:
        if row.feeder != UNASSIGNED:
            by_feeder[row.feeder].append(row)
    names = {feeder: commonest_name(its_rows) for feeder, its_rows in by_feeder.items()}
    wide = {feeder for feeder, (_, package) in names.items() if not ((body := body_of(package)) and body.tape == 8)}
    reels = {
        feeder: Reel(called, _same_side(feeder, wide), "tape" if feeder in TAPE else "tray")
        for feeder, called in names.items()
    }
    banks = [_bank(number) for number in sorted({*TAPE, *reels})]
    machine = row_machine(HEADS, banks, **MODEL, **changes.machine_fields())
    boards = [line.figure(6, "", 1) * line.figure(8, "", 1) for line in lines.named("PanelizedPCB")[:1]]
    warnings = [*panel_warning(int(sum(boards))), *changes.faults]
    assumed = [*ASSUMED, *changes.assumed()]
    return RowFile(
        "neoden-yy1", name, lines, rows, reels, machine, assumed, warnings, changes.stages(), not changes.faults
    )


def _row(line: Line, heading: Line) -> Row:
    x, y, rotation = line.figure(X, "Mid X"), line.figure(Y, "Mid Y"), line.figure(ROTATION, "Rotation")
    if line.cell(SKIP + 1) and not heading.cell(SKIP + 1):
        raise line.fault("the row has more cells than the heading; does a name or a number hold a comma?")
    skip = bool(line.whole(SKIP, "Skip", 1)) if line.cell(SKIP) else False
    return Row(
        line,
        ref=line.text(REF, "cp1252"),
        name=(line.text(VALUE, "cp1252"), line.text(PACKAGE, "cp1252")),
        x=x,
        y=y,
        rotation=rotation,
        head=line.whole(HEAD, "Head", len(HEADS), 0 if skip or not line.cell(HEAD) else None),
        feeder=line.whole(FEEDER, "FeederNo", HIGHEST_NUMBER, 0 if skip or not line.cell(FEEDER) else None),
        skip=skip,
        vision=line.figure(MODE, "Mode", 1) in CAMERA_MODES,
        speed=share(line.figure(SPEED, "Mount Speed", 0)),
    )


def _same_side(feeder: int, wide: Collection[int]) -> list[int]:
    side = next((side for side in SIDES if feeder in side and feeder not in wide), ())
    return [other for other in side if other not in wide]


def _bank(number: int) -> Bank:
    if number not in TAPE:
        place = number - TRAYS.start
        return one_slot_bank(str(number), (60 + 20 * (place % 12), 280 + 20 * (place // 12)), supplies=["tray"])
    side, place = divmod(number - 1, len(TAPE) // 2)
    return one_slot_bank(str(number), (10 + 330 * side, 20 + 12 * place), supplies=["tape"], pick_delay=FEED_DELAY)


def write(file: RowFile, planned: Planned) -> Written:
    arrangement, lines = Arrangement(file, planned), file.lines
    heading = next(line for line in lines if line.cell(REF).lower() == "designator")
    steps, changes = arrangement.steps(), NozzleChanges(lines, heading, file.rows)
    notes = [*arrangement.notes(), *changes.rewrite(planned.program, [step.row for step in steps if not step.skip])]
    rewritten = []
    for step in steps:
        line = step.row.line if step.feeder == step.row.feeder else step.row.line.with_whole(FEEDER, step.feeder)
        rewritten.append(line.with_whole(SKIP, 1) if step.skip else line.with_whole(HEAD, step.head))
    lines.fill([row.line for row in file.rows], rewritten)
    return Written({file.name: lines.content()}, notes)
