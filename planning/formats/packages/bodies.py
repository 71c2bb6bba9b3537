"""A body's size and its tape, from a footprint's name. Each reader knows one way of naming; the surest comes first."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from planning.formats.packages.carriers import (
    CONNECTORS,
    can_tape,
    chip_tape,
    crystal_tape,
    family_tape,
    moulded_tape,
    tape_by,
)
from planning.formats.packages.families import WIDTHS, member_of
from planning.formats.packages.spellings import ARRAY, CHIPS, IPC_CHIP, chip_code, listed_in, plain_name


class Body(NamedTuple):
    size: float
    """The longest side, in mm."""
    tape: float
    """The tape's width, in mm."""
    estimated: bool = False
    """The name fits bodies of several sizes, and this is the usual one."""


Sides = tuple[float, float]

UNKNOWN = Body(size=10, tape=16)
"""Cautious: a wide feeder and a large nozzle."""
SMALLEST, LARGEST = 0.25, 60
"""Millimetres. Outside these, the figures in a name meant something else."""
TAPES = (8, 12, 16, 24, 32, 44, 56)

FIGURE = r"(\d{1,2}(?:\.\d{1,3})?)"
MEASURED = (
    re.compile(rf"(?<![A-Z])L{FIGURE}(?:MM)?-W{FIGURE}"),
    re.compile(rf"(?<![\d.])(?<!EP)(?<!LAYOUT){FIGURE}(?:MM)?[X×*]{FIGURE}(?:[X×*][\d.]+)?-?MM"),
    re.compile(
        r"(?:SMD|QFN|DFN|QFP|BGA|LGA|SON|IND|SW)[A-Z]*(?:-?\d+L?[-(]|-)?([2-9]|[1-4]\d)X([2-9]|[1-4]\d)(?![\d.])"
    ),
    re.compile(rf"(?<![\d.A-Z])(?=\d+\.|\d+X\d+\.){FIGURE}X{FIGURE}"),
)
DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
LEAD_SPAN = re.compile(rf"-LS{FIGURE}")
# In hundredths of a millimetre.
IPC_AREA = re.compile(r"(QFP|QFN|SON|DFN|BGA|LGA|PLCC)\w*?P(?:\d{1,2}X\d{1,2}-)?(\d{3,4})X(\d{3,4})X\d")
IPC_BODY = re.compile(
    r"(?:(?:RES|CAP|IND|DIO|LED|FUS)[A-Z]{1,4}|SOD(?:FL)?|XTAL|OSC[A-Z]{0,2}|DFN)(?:\d{2,3}P)?(\d{3,4})X(\d{2,4})X\d"
)
IPC_LEADED = re.compile(r"(SOIC|T?S{0,2}OP|SON|SOT|TO)(?:FL)?(\d{2,3})P(\d{3,4})X\d+[-A-Z]*?(\d{1,3})(?!\d)")
# In tenths.
IN_TENTHS = (
    r"(?:RES|CAP|IND|LED|DIO|FUS|THRM|VAR|BEAD)C(\d\d)(\d\d)(?!\d)",
    r"(?<!\d)(\d\d)(\d\d)-?METRIC",
    r"(?:CAPMP?|DIOM|INDP?M|INDP|RESM|FUSM|LEDM|SOD(?:FL)?|XTAL|OSC[A-Z]{0,2})(\d\d)(\d\d)[XLMN]",
    r"(?:CAPMP?|IND[MP])(1\d\d)(\d{2,3})X",
    r"(?:[DQ]FN|SON|DSN|WLCSP(?=0\d{3})|LGA(?=[2-5]\d[1-5][05])|SLP|LLP"
    r"|LED(?:-SMD|-RGB)?|WS2812[A-Z]?|SK68\d\d|TANT[A-Z]*|EIA|CASE-[A-Z])[-(]?(\d\d)(\d\d)(?!\d)",
    r"(?:(?:CRYSTAL|XTAL|OSC|QUARZ|T[CX]{2}O|^SMD)\D{0,30}?|^[CN]X|^[XY]-?|RAKON-[A-Z]{3})([1-7]\d|80)([0-5]\d)(?!\d)",
    r"^([1-7]\d)([1-6]\d)-?(?:LED|RGB|XTAL)",
)
SIZE_CODES = tuple(map(re.compile, IN_TENTHS))
DFN_IN_WHOLES = re.compile(r"DFN-?([2358])([3568])(?!\d)(?<!26)(?<!28)")
CHIP_IN_INCHES = re.compile(r"^(?:[RC]|RES|CAP|SM[RC]?|M|(?=\d+$))-?([0-4]\d)([0-4]\d)(?:$|-)|^(0\d)(0\d)-?LED")
IN_PART_NUMBER = re.compile(r"(?<![A-Z])[A-Z]{1,5}(0201|0402|0603|0805|1206|1210|1812|2010|2512)(?=[A-Z]|-[A-Z])")
CANS = (
    (
        re.compile(
            rf"(?:ELEC|ELKO|ALU|^U[DWU]-|(?<![A-Z])CP-|E-?CAP|CAP-?E)[A-Z]*-?(?:SMD-)?D?"
            rf"{FIGURE}(?:MM)?X[HL]?{FIGURE}"
        ),
        1,
    ),
    (re.compile(rf"-BD{FIGURE}()"), 1),
    (re.compile(r"CAPAE(\d{3,4})X(\d{3,4})"), 100),
    (re.compile(r"1[45][03]CL[VH]-(\d\d)(\d\d)"), 1),
)
CRYSTAL = re.compile(r"CRYSTAL|XTAL|OSC|QUARZ|T[CX]{2}O|RESONATOR|^[CN]X\d")
# Power inductors, whose series are numbered by their side: in tenths of a millimetre, or in whole ones.
COIL_IN_TENTHS = re.compile(
    r"(?:SR[NPRUF]|NR[SH]?|SWPA|X[AEFG]L|MSS|LPS|VL[SCF]|FNR|SPM|WE-[A-Z]{2,3}|IND(?:-SMD)?|^L)-?([2-9]\d)(?:\d\d|XX)(?!\d)"
)
COIL_IN_WHOLES = re.compile(r"(?:SR[NPRU]|X[AG]L|MSS|MWSA|FXL|FDVE?|HCI)-?([012]\d)\d\d(?!\d)")
ROWS_AND_PITCH = re.compile(r"(?<![\d.])0?[1-4]X(\d{1,2})(?![\d.]).*?-(?:P|PITCH)(\d\.\d+)|-(\d{1,2})P-P(\d\.\d+)")
JST = re.compile(r"(?<![A-Z])[SB]M?(\d{1,2})B-(SR|SH|GH|ZR|PH|XH)")
JST_PITCHES = {"SR": 1, "SH": 1, "GH": 1.25, "ZR": 1.5, "PH": 2, "XH": 2.5}
MEZZANINE = re.compile(r"DF(?:37|40)[A-Z]*(?:\(?\d\.?\d\))?-?\d*?(\d\d|100)D[PS]")
RESISTOR_ARRAY = re.compile(r"(?:^R|RES|RESISTOR)-?(?:ARRAY|PACK|NET)")
USUAL_ARRAY = Body(3.2, 8, estimated=True)
HOUSING = 3
"""Millimetres by which a connector is longer than its row of pins."""


@lru_cache(maxsize=4096)
def body_of(footprint: str) -> Body | None:
    if code := chip_code(footprint):
        length, width = _tenths(CHIPS[code])
        return Body(length, chip_tape(length, width))
    name = DECIMAL_COMMA.sub(".", plain_name(footprint))
    readers = (_one_body, _can, _stated, _array, _listed, _coil, _by_pins, _connector, _unusual_chip)
    bodies = (read(name) for read in readers) if name else ()
    return next((body for body in bodies if body and SMALLEST <= body.size <= LARGEST), None)


@lru_cache(maxsize=4096)
def body_of_device(number: str) -> Body | None:
    """From a maker's number for a part. Its figures are no sizes, but its series may be a listed one."""
    name = plain_name(number)
    body = _listed(name) or _connector(name) or (_unusual_chip(name) if IN_PART_NUMBER.search(name) else None)
    return body._replace(estimated=True) if body and body.size <= LARGEST else None


def body_with_sides(length: float, width: float) -> Body | None:
    """For files that state the sides themselves."""
    return Body(round(length, 2), moulded_tape(length, width), True) if SMALLEST <= length <= LARGEST else None


def stated_sides(name: str) -> Sides | None:
    """The length and the width that a plain name gives in figures."""
    sides = next(filter(None, (read(name) for read in (_ipc_sides, _measured_sides, _coded_sides))), None)
    return (max(sides), min(sides)) if sides and min(sides) > 0 else None


def can_diameter(footprint: str) -> float | None:
    can = _can(DECIMAL_COMMA.sub(".", plain_name(footprint)))
    return can.size if can else None


def _tenths(code: str) -> Sides:
    return int(code[:2]) / 10, int(code[2:]) / 10


def _ipc_sides(name: str) -> Sides | None:
    if found := IPC_AREA.search(name):
        leads = 2 if found[1] == "QFP" else 0
        return int(found[2]) / 100 - leads, int(found[3]) / 100 - leads
    if found := IPC_BODY.search(name):
        return int(found[1]) / 100, int(found[2]) / 100
    if found := IPC_LEADED.search(name):
        pitch, span, pins = int(found[2]) / 100, int(found[3]) / 100, int(found[4])
        if found[1] in ("SOT", "TO"):
            return span, span
        return pitch * pins / 2, span - (0 if found[1] == "SON" else 2.8 if span > 9 else 2)
    return None


def _measured_sides(name: str) -> Sides | None:
    found = next(filter(None, (pattern.search(name) for pattern in MEASURED)), None)
    return (float(found[1]), float(found[2])) if found else None


def _coded_sides(name: str) -> Sides | None:
    if found := next(filter(None, (pattern.search(name) for pattern in SIZE_CODES)), None):
        length, width = int(found[1]) / 10, int(found[2]) / 10
        # The width of the smallest is in hundredths, as in SOD1060.
        return length, width / 10 if width > 3 * length else width
    found = DFN_IN_WHOLES.search(name)
    return (float(found[1]), float(found[2])) if found else None


def _one_body(name: str) -> Body | None:
    """A SOT-23 or a D2PAK is what it is, whatever figures follow its name."""
    # SMA and SMB are coaxial connectors too.
    if re.search(r"CONN|EDGE|VERT|HORIZ|COAX", name):
        return None
    rows = (row for row in listed_in(name) if row.name and not row.width)
    found = ((match.end() - match.start(), row) for row in rows if (match := row.names.search(name)))
    _, row = max(found, key=lambda pair: pair[0], default=(0, None))
    return Body(row.size, row.tape) if row else None


def _can(name: str) -> Body | None:
    """Its figures are a diameter and a height."""
    for pattern, scale in CANS:
        if found := pattern.search(name):
            diameter = float(found[1]) / scale
            return Body(diameter, can_tape(diameter, float(found[2] or math.inf) / scale))
    return None


def _stated(name: str) -> Body | None:
    if not (sides := stated_sides(name)):
        return None
    if CRYSTAL.search(name):
        tape = crystal_tape(*sides)
    elif member := member_of(name):
        tape = family_tape(member.family, member.pins, *sides)
    else:
        tape = chip_tape(*sides) if "METRIC" in name or IPC_CHIP.search(name) else moulded_tape(*sides)
    if span := LEAD_SPAN.search(name):
        tape = max(tape, next((width for width in TAPES if width >= float(span[1]) + 3), TAPES[-1]))
    return Body(round(sides[0], 2), tape)


def _array(name: str) -> Body | None:
    found = ARRAY.search(name.replace("ARRAY", ""))
    code = found and (found[2] or found[3])
    if not found or code not in CHIPS:
        return USUAL_ARRAY if RESISTOR_ARRAY.search(name) else None
    length, width = _tenths(CHIPS[code])
    size = round(max(length, width * int(found[1] or found[4])), 2)
    return Body(size, moulded_tape(size, length))


def _listed(name: str) -> Body | None:
    member = member_of(name)
    if member and member.width:
        return None
    rows = (row for row in listed_in(name) if row.width or not row.name)
    return next((Body(row.size, row.tape) for row in rows), None)


def _coil(name: str) -> Body | None:
    if found := COIL_IN_WHOLES.search(name):
        side = int(found[1]) + 1.0
    elif found := COIL_IN_TENTHS.search(name):
        side = int(found[1]) / 10
    else:
        return None
    return Body(side, moulded_tape(side, side))


def _by_pins(name: str) -> Body | None:
    member = member_of(name)
    if not member or not (sides := member.usual_sides()):
        return None
    return Body(sides[0], family_tape(member.family, member.pins, *sides), member.family not in WIDTHS)


def _connector(name: str) -> Body | None:
    if found := JST.search(name):
        row = int(found[1]) * JST_PITCHES[found[2]] + HOUSING
    elif found := MEZZANINE.search(name):
        row = int(found[1]) / 2 * 0.4 + HOUSING
    elif found := ROWS_AND_PITCH.search(name):
        row = int(found[1] or found[3]) * float(found[2] or found[4]) + (0 if "PIN" in name else HOUSING)
    else:
        return None
    return Body(round(row, 2), tape_by(CONNECTORS, row), True)


def _unusual_chip(name: str) -> Body | None:
    """A code in hundredths of an inch that is not a common one, or a common one inside a maker's number."""
    if found := CHIP_IN_INCHES.search(name):
        width, length = sorted(round(int(figure) * 0.254, 1) for figure in found.groups() if figure)
        return Body(length, chip_tape(length, width), True) if width else None
    found = IN_PART_NUMBER.search(name)
    body = body_of(found[1]) if found else None
    return body._replace(estimated=True) if body else None
