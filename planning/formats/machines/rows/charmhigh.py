"""Charmhigh's .dpv files, for the CHM-T36VA and CHM-T48VB."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from planning.factory import Bank
from planning.factory.motion import XY
from planning.formats.machines.files import stem
from planning.formats.machines.model import Planned, Written, one_slot_bank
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
from planning.formats.machines.rows.reader import commonest_name

NUMBER, ID = 1, 2
CORRECTION_X, CORRECTION_Y, TAPE_PITCH, STATION_NOTE, STATUS = 3, 4, 5, 6, 9
HEAD, STATION, X, Y, ANGLE, FLAGS, SPEED, EXPLAIN, NOTE = 3, 4, 5, 6, 7, 9, 10, 11, 12
SKIP, CAMERA = 1, 4

LEFT, RIGHT = range(1, 30), range(36, 65)
NARROW_LEFT, NARROW_RIGHT = range(1, 23), range(36, 58)
"""For 8 mm tape."""
TAPE_ON_ANY_MODEL = range(36, 60)
"""From 60 on, a T36VA has trays."""
LAST_STATION = 100
NO_NOTE = re.compile(r"[0.]*")

MODEL = {
    "motion": {"x": {"speed": 500, "acceleration": 3000}, "y": {"speed": 500, "acceleration": 3000}},
    "home": {"x": 113, "y": 80},
    "board_origin": {"x": 113, "y": 80},
    "pick_time": 0.25,
    "place_time": 0.25,
    "camera": {"x": 167, "y": 25},
    "camera_time": 0.35,
    "camera_per_head": True,
}
HEADS = [(0.0, 0.0), (23.0, 0.0)]
DRAG_PIN_TIME = 0.4
ASSUMED = [
    "motion, pick_time, place_time, camera_time, banks[].pick_delay: estimates for a CHM-T36VA or T48VB",
    "home, board_origin, camera, head_offsets, banks[].first_slot: the usual layout; the file has only trays' places",
    "head_order: neighbouring rows with different heads are taken to share a cycle, whatever their other flags",
    "part.banks: only reels at the 8 mm stations with a pitch of up to 4 mm may move, and only among those stations",
]


def is_charmhigh(start: bytes) -> bool:
    return start.startswith(b"separated") or b"\nPANELYPE," in start


def read(name: str, content: bytes) -> RowFile:
    lines = Lines(content)
    (stations, repeated), (trays, _) = (by_feeder(lines.named(table), ID) for table in ("Station", "ICTray"))
    rows = _rows(lines.named("EComponent"), len(stations) + len(trays))
    by_station = defaultdict(list)
    for row in rows:
        by_station[row.feeder].append(row)
    used = {row.feeder for row in rows if not row.skip}
    skipped = {number for number, line in stations.items() if line.whole(STATUS, "Status", 255, 0) & SKIP}
    noted = {number for number, line in stations.items() if not NO_NOTE.fullmatch(line.cell(STATION_NOTE))}
    listed = (stations.keys() | trays.keys() | used) - {UNASSIGNED}

    has_right = any(number in TAPE_ON_ANY_MODEL for number in listed)
    positions = {*NARROW_LEFT, *(NARROW_RIGHT if has_right else ())}
    coarse = {number for number, line in stations.items() if line.figure(TAPE_PITCH, "FeedRates", 99) > 4}
    narrow = positions - coarse - repeated - trays.keys() - (used - stations.keys())
    on_tape = {*LEFT, *(RIGHT if has_right else ())} - trays.keys()

    reels = {}
    for number in listed & (by_station.keys() | (noted - skipped)):
        called = (stations[number].text(STATION_NOTE), "") if number in noted else commonest_name(by_station[number])
        reels[number] = Reel(called, narrow if number in narrow else (), "tape" if number in on_tape else "tray")
    banks = [_bank(number, number in on_tape, trays.get(number)) for number in sorted(positions | reels.keys())]
    warnings = [*panel_warning(_boards(lines)), *repeat_warnings(repeated)]
    warnings += [
        f"station {number} has no row of its own" for number in sorted(listed - stations.keys() - trays.keys())
    ]
    warnings += [
        f"station {number} would overwrite the machine's settings" for number in listed if number > LAST_STATION
    ]
    warnings += [f"station {number} is marked to be skipped, and stays so" for number in sorted(skipped & used)]
    return RowFile("charmhigh", name, lines, rows, reels, row_machine(HEADS, banks, **MODEL), ASSUMED, warnings)


def _rows(lines: Sequence[Line], stations: int) -> list[Row]:
    explained, noted = (len({line.cell(column) for line in lines}) for column in (EXPLAIN, NOTE))
    # The machine's own converter puts the package under Explain, and the reference under Note.
    ref, part = (NOTE, EXPLAIN) if explained <= stations and explained < noted else (EXPLAIN, NOTE)
    rows = []
    for line in lines:
        flags = line.whole(FLAGS, "Skip", 255)
        lenient = 0 if flags & SKIP else None
        station = line.whole(STATION, "STNo.", HIGHEST_NUMBER, lenient)
        rows.append(
            Row(
                line,
                ref=line.text(ref),
                name=(line.text(part), ""),
                x=line.figure(X, "DeltX"),
                y=line.figure(Y, "DeltY"),
                # Angle is the turn from pick to place, and tape on the right lies the other way round.
                rotation=line.figure(ANGLE, "Angle") + 180 * (station in TAPE_ON_ANY_MODEL),
                head=head_of(line, HEAD, "PHead", len(HEADS), is_placed=station != UNASSIGNED and not flags & SKIP),
                feeder=station,
                skip=bool(flags & SKIP),
                vision=bool(flags & CAMERA),
                speed=share(line.figure(SPEED, "Speed", 0)),
            )
        )
    return rows


def _bank(number: int, on_tape: bool, tray: Line | None) -> Bank:
    if not on_tape:
        return one_slot_bank(str(number), _middle(tray) if tray else (280, 45), supplies=["tray"])
    first = LEFT.start if number in LEFT else RIGHT.start
    wide = max(0, number - first - len(NARROW_LEFT) + 1)
    at = (59 if number in LEFT else 470), 36 + 13 * (number - first) + 4 * wide
    return one_slot_bank(str(number), at, supplies=["tape"], pick_delay=DRAG_PIN_TIME)


def _middle(tray: Line) -> XY:
    first_x, first_y, last_x, last_y = (tray.figure(column, "a tray's corner") for column in range(3, 7))
    return (first_x + last_x) / 2, (first_y + last_y) / 2


def _boards(lines: Lines) -> int:
    arrays = lines.named("Panel_Array")
    if not arrays or not any(line.cell(1) == "1" for line in lines.named("PANELYPE")):
        return len(lines.named("Panel_Coord"))
    across, up, columns, rows = (arrays[0].figure(column, "", 0) for column in range(3, 7))
    return int((columns if across else 1) * (rows if up else 1)) - len(arrays[1:])


def write(file: RowFile, planned: Planned) -> Written:
    arrangement, lines = Arrangement(file, planned), file.lines
    rewritten = []
    for number, step in enumerate(arrangement.steps()):
        line = step.row.line.with_whole(NUMBER, number)
        if not step.skip:
            line = line.with_whole(HEAD, step.head)
        elif not step.row.skip:
            line = line.with_whole(FLAGS, line.whole(FLAGS, "Skip", 255) | SKIP)
        if step.feeder != step.row.feeder:
            line = line.with_whole(STATION, step.feeder)
            if (step.feeder in LEFT) != (step.row.feeder in LEFT):
                line = line.with_half_turn(ANGLE)
        rewritten.append(line)
    lines.fill([row.line for row in file.rows], rewritten)
    notes = [*_move_stations(lines, arrangement.moves), *arrangement.notes()]
    name = re.sub(r"[^ -+\--~]", "_", stem(file.name)) + ".dpv"
    for line in lines.named("FILE"):
        lines.put(Line(line.number, (*line.cells[:1], line.with_text(1, name).cells[1])))
    notes.append(f"Keep the name {name}: the machine opens the file only under the name that stands in it.")
    return Written({name: lines.content()}, notes)


def _move_stations(lines: Lines, moves: dict[int, int]) -> Iterator[str]:
    """A station's row goes with its reel, but for the pick correction, which was measured for the position."""
    stations, _ = by_feeder(lines.named("Station"), ID)
    for old, new in moves.items():
        if old in stations:
            line = stations[old].with_whole(ID, new)
            for column in (CORRECTION_X, CORRECTION_Y):
                line = line.with_text(column, stations[new].cell(column) if new in stations else "0")
            lines.put(line)
    if unknown := sorted(new for old, new in moves.items() if old in stations and new not in stations):
        yield f"Your file had no pick correction for station {', '.join(map(str, unknown))}. It is 0: calibrate it."
