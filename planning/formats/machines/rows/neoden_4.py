"""The Neoden 4's project files."""

import re
from collections.abc import Mapping
from statistics import median

from planning.factory import Bank
from planning.formats.machines.model import NO_FEEDER, Planned, Written, one_slot_bank
from planning.formats.machines.rows.arrangement import Arrangement
from planning.formats.machines.rows.lines import Line, Lines
from planning.formats.machines.rows.model import (
    HIGHEST_NUMBER,
    UNASSIGNED,
    Reel,
    Row,
    RowFile,
    by_feeder,
    head_of,
    panel_warning,
    repeat_warnings,
    row_machine,
    share,
)
from planning.formats.packages.bodies import body_of
from planning.formats.upload import quoted

ID, TYPE, HEADS_ALLOWED, PICK_X, PICK_Y, PICK_ANGLE, STACK_PACKAGE, STACK_VALUE = range(1, 9)
PICK_DELAY, PLACE_DELAY, VISION, SPEED, TAPE_PITCH, TAPE_SKIP = 10, 12, 15, 16, 17, 20
COLUMNS, ROWS, LAST_CELL_X, LAST_CELL_Y, TRAY_SKIP = 17, 18, 19, 20, 23
FEEDER, HEAD, REF, VALUE, PACKAGE, X, Y, ROTATION, SKIP = range(1, 10)
BOARD_SKIP = 4
NO_VISION, JOINTLY = 0, 2

RIGHT, LEFT = range(1, 20), range(20, 49)
YES, NO = ("yes", "是"), ("no", "否", "")

MODEL = {
    "motion": {"x": {"speed": 600, "acceleration": 3000}, "y": {"speed": 600, "acceleration": 3000}},
    "home": {"x": 350, "y": 150},
    "camera": {"x": 385, "y": 220},
    "camera_time": 0.25,
}
HEADS = [(0.0, 0.0), (21.0, 0.0), (0.0, 21.0), (21.0, 21.0)]
STROKE_TIME, FEED_TIME = 0.15, 0.35
ASSUMED = [
    "motion, camera_time, banks[].feed_time: estimates for a Neoden 4",
    f"pick_time, place_time: {STROKE_TIME} s for the stroke, and the median of the feeders' delays",
    "home, camera, head_offsets: the usual layout, with the heads in a 21 mm square",
    "head_order: a cycle is taken to last until a head comes again, whatever its parts' speeds and vision",
    "part.banks: only 8 mm tape may move, judged by pitch and package, to where the file has another such reel",
]


def is_neoden_4(start: bytes) -> bool:
    return bool(
        re.search(rb"(?:^|[\r\n])(#Feeder,|stack,\d|comp,\d*,\d*,|pcb,[^,\n]*,[^,\n]*,\d|mirror_create,)", start)
    )


def read(name: str, content: bytes) -> RowFile:
    lines = Lines(content)
    (stacks, repeated), comps = by_feeder(lines.named("stack"), ID), lines.named("comp")
    every_row = [_row(line, stacks) for line in comps]
    rows = every_row[1:] if _opens_with_copy(every_row) else every_row
    used = {row.feeder for row in rows if not row.skip}
    held = {number: line for number, line in stacks.items() if number in used or _holds_part(line)}
    narrow = {number for number, line in held.items() if _is_narrow_tape(number, line)} - repeated
    # Some 12 mm tape has a pitch of 4 mm too.
    packages = {(row.feeder, row.name[1]) for row in rows if not row.skip}
    packages |= {(number, line.text(STACK_PACKAGE)) for number, line in held.items()}
    narrow -= {number for number, package in packages if (body := body_of(package)) and body.tape > 8}
    reels = {
        number: Reel(
            name=(line.text(STACK_VALUE), "" if line.cell(STACK_VALUE) else line.text(STACK_PACKAGE)),
            may_move_to=narrow if number in narrow else (),
            supply="tray" if _is_tray(line) else "tape",
            listed_heads={head for head in range(1, len(HEADS) + 1) if str(head) in line.cell(HEADS_ALLOWED)},
        )
        for number, line in held.items()
    }
    boards = [line for line in lines.named("mirror") if line.text(BOARD_SKIP).lower() not in YES]
    origin = {"x": 0.0, "y": 0.0}
    if boards and every_row:
        origin = {"x": boards[0].figure(1, "x") - every_row[0].x, "y": boards[0].figure(2, "y") - every_row[0].y}
    in_use = [line for number, line in held.items() if number in used] or list(stacks.values())
    machine = row_machine(
        HEADS,
        [_bank(number, line) for number, line in sorted(held.items())] or [one_slot_bank(NO_FEEDER, (0, 0))],
        board_origin=origin,
        pick_time=STROKE_TIME + _delay(in_use, PICK_DELAY),
        place_time=STROKE_TIME + _delay(in_use, PLACE_DELAY),
        camera_per_head=any(line.figure(VISION, "", 1) not in (NO_VISION, JOINTLY) for line in in_use),
        **MODEL,
    )
    warnings = [*panel_warning(len(boards)), *repeat_warnings(repeated)]
    return RowFile("neoden-4", name, lines, rows, reels, machine, ASSUMED, warnings)


def _delay(stacks: list[Line], column: int) -> float:
    return median([abs(stack.figure(column, "", 0)) for stack in stacks] or [0]) / 1000


def _row(line: Line, stacks: Mapping[int, Line]) -> Row:
    x, y, rotation = line.figure(X, "X"), line.figure(Y, "Y"), line.figure(ROTATION, "Rotation")
    if (word := line.text(SKIP).lower()) not in (*YES, *NO):
        raise line.fault(f"Skip is {quoted(line.text(SKIP))}, which is neither Yes nor No")
    lenient = 0 if word in YES else None
    feeder = line.whole(FEEDER, "Feeder ID", HIGHEST_NUMBER, lenient) if line.cell(FEEDER) else UNASSIGNED
    head = head_of(line, HEAD, "Nozzle", len(HEADS), is_placed=feeder != UNASSIGNED and word not in YES)
    row = Row(line, line.text(REF), (line.text(VALUE), line.text(PACKAGE)), x, y, rotation, head, feeder, word in YES)
    if stack := stacks.get(feeder):
        return row._replace(vision=stack.figure(VISION, "", 1) != NO_VISION, speed=share(stack.figure(SPEED, "", 0)))
    return row


def _opens_with_copy(rows: list[Row]) -> bool:
    """Of the row that `mirror` refers to, as an export leaves it. That is no placement of its own."""
    places = [(row.ref, row.x, row.y) for row in rows]
    return bool(rows) and rows[0].skip and places[0] in places[1:]


def _is_tray(stack: Line) -> bool:
    return stack.figure(TYPE, "Type") == 1


def _holds_part(stack: Line) -> bool:
    skipped = stack.text(TRAY_SKIP if _is_tray(stack) else TAPE_SKIP).lower() in YES
    return bool(stack.cell(STACK_VALUE)) and not skipped


def _is_narrow_tape(number: int, stack: Line) -> bool:
    """And on the side that its number says, which a feeder that was never taught is not."""
    x = stack.figure(PICK_X, "X")
    on_its_side = (number in RIGHT and x > 300) or (number in LEFT and 0 < x < 100)
    return on_its_side and not _is_tray(stack) and 0 < stack.figure(TAPE_PITCH, "", 0) <= 4


def _bank(number: int, stack: Line) -> Bank:
    x, y = stack.figure(PICK_X, "X"), stack.figure(PICK_Y, "Y")
    if not _is_tray(stack):
        return one_slot_bank(str(number), (x, y), supplies=["tape"], feed_time=FEED_TIME)
    if stack.figure(COLUMNS, "", 1) * stack.figure(ROWS, "", 1) > 1:
        x, y = (x + stack.figure(LAST_CELL_X, "", x)) / 2, (y + stack.figure(LAST_CELL_Y, "", y)) / 2
    return one_slot_bank(str(number), (x, y), supplies=["tray"])


def write(file: RowFile, planned: Planned) -> Written:
    arrangement, lines = Arrangement(file, planned), file.lines
    (stacks, _), anchor = by_feeder(lines.named("stack"), ID), lines.named("comp")[0]
    # `mirror` gives the place of the first row, so that row stays first, if need be as a skipped copy.
    steps = sorted(arrangement.steps(), key=lambda step: not (step.skip and step.row.line is anchor))
    rewritten = []
    for step in steps:
        line = step.row.line if step.feeder == step.row.feeder else step.row.line.with_whole(FEEDER, step.feeder)
        rewritten.append(_skipped(line) if step.skip else line.with_whole(HEAD, step.head))
    lines.fill([row.line for row in file.rows], rewritten)
    notes = list(arrangement.notes())
    if file.rows[0].line is anchor and steps[0].row.line is not anchor:
        lines.insert_before(anchor, _skipped(next(line for line in rewritten if line.number == anchor.number)))
    if file.rows[0].line is not anchor and (feeder := arrangement.moves.get(_row(anchor, stacks).feeder)):
        lines.put(anchor.with_whole(FEEDER, feeder))
    if steps[0].row.line is not anchor:
        notes.append(f"Keep the first row, a skipped copy of {anchor.text(REF)}: the board's position refers to it.")
    _move_stacks(lines, stacks, arrangement.moves)
    return Written({file.name: lines.content()}, notes)


def _skipped(comp: Line) -> Line:
    word = comp.text(SKIP).lower()
    if word in YES:
        return comp
    if word == "否":
        encoding = "utf-8" if len(comp.cell(SKIP)) == 3 else "gbk"
        return comp.with_text(SKIP, "是".encode(encoding).decode("latin-1"))
    return comp.with_text(SKIP, "Yes")


def _move_stacks(lines: Lines, stacks: Mapping[int, Line], moves: Mapping[int, int]) -> None:
    """A stack's settings go with its reel, and the position keeps its number and pick point."""
    for old, new in moves.items():
        line = Line(stacks[new].number, stacks[old].cells)
        for column in (ID, PICK_X, PICK_Y):
            line = line.with_text(column, stacks[new].cell(column))
        lines.put(line if (old in RIGHT) == (new in RIGHT) else line.with_half_turn(PICK_ANGLE))
