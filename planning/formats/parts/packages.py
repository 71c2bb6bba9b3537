"""What a footprint's name tells: the package, its body's size, its tape, and whether it has leads through the board."""

import csv
import math
import re
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple


class Body(NamedTuple):
    size: float
    """The longest side, in mm."""
    tape: float
    """The tape's width, in mm."""


UNKNOWN = Body(size=10, tape=16)
"""Cautious: a wide feeder and a large nozzle."""

# Imperial code: metric code. The metric code is the length and the width in tenths of a millimetre.
CHIPS = {
    "01005": "0402", "0201": "0603", "0402": "1005", "0603": "1608", "0805": "2012", "1008": "2520", "1206": "3216",
    "1210": "3225", "1806": "4516", "1808": "4520", "1812": "4532", "2010": "5025", "2220": "5750", "2512": "6332",
    "2920": "7451", "0806": "2016",
}  # fmt: skip
IMPERIAL = {metric: imperial for imperial, metric in CHIPS.items()} | {"6432": "2512", "2013": "0805"}
# The longest body that each standard width of tape usually carries.
TAPES = ((3.3, 8), (5.5, 12), (10, 16), (16, 24), (20, 32), (32, 44), (math.inf, 56))

DECORATION = re.compile(r"^[^:]*:(?=.{3})|-?PAD[\d.]+X[\d.]+MM|-?HAND-?SOLDER(ING)?")
CHIP_CODE = re.compile(
    r"(?:^|[-(/]|(?<![A-Z])(?:[RCLDF]|FB|LED|RES|CAP|IND|SM[DRCL]?|CHIP|FUSE|(?:TF)?CR|[RC]C))(0?\d{4})(?!\d)"
)
IPC_CHIP = re.compile(r"(?:RES|CAP|IND|LED|DIO|FUS|THRM|VAR|BEAD)C(\d{4})(?!\d)")
NOT_A_CHIP = re.compile(r"EIA|CASE|/\d{4}|CRYSTAL|XTAL|OSC|ELEC|CONN|SWITCH|USB")
ARRAY = re.compile(r"([248])X(\d{4})|(\d{4})[-X]([248])(?![\d.])|ARRAY")
THROUGH_HOLE = re.compile(
    r"(?<![A-Z])(?:THT?|PTH|THRU|THROUGH|[PC]?DI[PL]\d*|SI[PL]\d*|AXIAL|RADIAL|RAD|HDR|HEADER|CAPP?[RA]D?|RESAD?"
    r"|TO-?(?:92|126|218|220|247|251|3P)[A-Z]*|DO-?(?:15|35|41|201)|D-?SUB|DB-?(?:9|15|25)|HC-?49-?U|BARREL-?JACK"
    r"|PIN-?(?:HEADER|SOCKET|HD)|PIN-D\d|TERMINAL-?BLOCK|TERM-BLOCK|IDC|JST-[EPXV]H|KK-254|MINI-FIT|KK\d+|PHOENIX[A-Z]*|WAGO|LED-D\d|C-DISC)(?![A-Z])"
)
# Eagle's, gEDA's and KiCad's own libraries, whose names give a lead spacing and do not say what it is.
LEADED = re.compile(
    r"^(?:[12]X\d\d(?!\d|[X.])|(?:MA|FE)\d\d-[12]|0(?:20[47]|309|41[14]|617)(?:/\d|V)|E\d(?:[,.]\d)?-\d|C\d{3}-\d{3}X\d{3}"
    r"|(?:ACY|ALF|RCY)\d{2,4}|RES[3-9]00?$|C-RECT-|R-BOX-|JUMPER\d+$)|LED-?(?:[358]|10)-?MM|PINHEAD|HC-?49-?(?:4H|US?)"
    r"|-P(?:2\.5[04]|3\.[5-9]\d|[45]\.\d\d)MM-(?:VERTICAL|HORIZONTAL)$"
)
SURFACE_MOUNT = re.compile(r"(?<![A-Z])SM[DTX]?(?![A-Z])|SMDSOCKET|-1MP-")

DIMENSION = r"(\d{1,2}(?:\.\d{1,3})?)"
DIMENSIONS = (
    re.compile(rf"(?<![A-Z])L{DIMENSION}(?:MM)?-W{DIMENSION}"),
    re.compile(rf"(?<![\d.])(?<!EP)(?<!LAYOUT){DIMENSION}X{DIMENSION}(?:X[\d.]+)?MM"),
    re.compile(r"(?:SMD|QFN|DFN|QFP|BGA|LGA|SON|IND|SW)[A-Z]*(?:-?\d+)?-([2-9]|[1-4]\d)X([2-9]|[1-4]\d)(?:-|$)"),
    re.compile(rf"(?<![\d.A-Z])(?=\d+\.|\d+X\d+\.){DIMENSION}X{DIMENSION}"),
)
CAN = re.compile(rf"ELEC\w*-{DIMENSION}X")
IPC_LEADED = re.compile(r"(SOIC|T?S{0,2}OP|SOT|TO)(?:FL)?(\d{2,3})P(\d{3,4})X\d+[-A-Z]*?(\d{1,3})(?!\d)")
IPC_AREA = re.compile(r"(QFP|QFN|SON|DFN|BGA|LGA|PLCC)\w*?P(?:\d{1,2}X\d{1,2}-)?(\d{3,4})X(\d{3,4})X\d")
IPC_MOULDED = re.compile(r"(?:CAPMP?|DIOM|INDM|INDP|RESM|FUSM|LEDM|SOD(?:FL)?|XTAL|OSC[A-Z]{0,2})(\d\d)\d\d[XLMN]")
IPC_BODY = re.compile(
    r"(?:(?:RES|CAP|IND|DIO|LED|FUS)[A-Z]{1,4}|SOD(?:FL)?|XTAL|OSC[A-Z]{0,2}|DFN)(?:\d{2,3}P)?(\d{3,4})X(\d{2,4})X\d"
)
IPC_LARGE = re.compile(r"(?:CAPMP?|IND[MP])(1\d\d)(?:\d{2,3})X")
IPC_CAN = re.compile(r"CAPAE(\d{3,4})X")
METRIC_CODE = re.compile(
    r"(?:(?:CRYSTAL|XTAL|OSC|T[CX]{2}O|^SMD)\D{0,30}?|^[CN]X|RAKON-[A-Z]{3})([1-7]\d)[0-5]\d(?!\d)"
)
# Power inductors, whose series are numbered by their side: in tenths of a millimetre, or in whole ones.
COIL_IN_TENTHS = re.compile(r"(?:SR[NPRUF]|NR[SH]?|SWPA|X[AEFG]L|MSS|LPS|VLS|FNR)-?([2-9]\d)(?:\d\d|XX)(?!\d)")
COIL_IN_WHOLES = re.compile(r"(?:SR[NPRU]|X[AG]L|MSS|MWSA|FXL|FDVE?|HCI)-?([01]\d)\d\d(?!\d)")
# Texas Instruments' codes, as in PW20.
MAKERS_FAMILIES = {"PW": "TSSOP", "DGK": "MSOP", "DW": "SOIC", "SOL": "SOIC", "PFB": "QFP", "RGC": "QFN", "RGZ": "QFN"}
MAKERS_CODE = re.compile(rf"^(?:TI-)?({'|'.join(MAKERS_FAMILIES)})(?=-?\d)")
FAMILY = re.compile(r"(TSSOP|SSOP|QSOP|MSOP|TSOP|SOIC|SOP|SO|QFP|QFN|DFN|SON|LGA|BGA)W?-?(\d{1,4})(?![\d.PX])")
PINS_FIRST = re.compile(r"(?<![\d.])(\d{1,3})-?[HTUVW]?(TSSOP|SSOP|SOIC|QFP|QFN|SON|LFCSP)\d*")
# Where a name has only a count of pins, the usual pitch of its family gives the length.
PITCHES = {"SOIC": 1.27, "SOP": 1.27, "SO": 1.27, "TSSOP": 0.65, "SSOP": 0.65, "QSOP": 0.635}


def with_leading_zero(footprint: str) -> str:
    """A spreadsheet takes 0603 for a number."""
    return "0" + footprint[:3] if re.fullmatch(r"(201|402|603|805)([.,]0)?", footprint) else footprint


def _plain(footprint: str) -> str:
    name = re.sub(r"[\s_]+", "-", footprint[:200].upper())
    return with_leading_zero(DECORATION.sub("", name).strip("-"))


@cache
def _table() -> list[tuple[str, re.Pattern[str], Body]]:
    """A row without a name gives the size of a family whose members are different packages."""
    lines = files(__package__).joinpath("packages.csv").read_text().splitlines()
    return [
        (
            row["name"],
            re.compile(rf"(?<![A-Z])(?:{row['pattern']})(?!\d)"),
            Body(float(row["size"]), float(row["tape"])),
        )
        for row in csv.DictReader(lines)
    ]


@lru_cache(maxsize=4096)
def chip_code(footprint: str) -> str | None:
    """The imperial code of a two-ended chip. `0603` is imperial, except in an IPC-7351 name or before `Metric`."""
    name = _plain(footprint)
    if NOT_A_CHIP.search(name) or ARRAY.search(name):
        return None
    codes: list[str] = re.findall(r"(?<!\d)0?\d{4}(?!\d)", name)
    if len(codes) > 1 and CHIPS.get(codes[0]) == codes[1]:
        return codes[0]
    found = IPC_CHIP.search(name) or re.search(r"(?<!\d)(\d{4})-?METRIC", name)
    if found and found[1] in IMPERIAL:
        return IMPERIAL[found[1]]
    codes = [found[1]] if found else []
    codes += CHIP_CODE.findall(name)
    return next(filter(None, (code if code in CHIPS else IMPERIAL.get(code) for code in codes)), None)


@lru_cache(maxsize=4096)
def package_name(footprint: str) -> str:
    """One spelling for each package. A name that says more than the table's is kept, as it may be another body."""
    name = _plain(footprint)
    bare = name.removeprefix("D-")
    spellings = (known for known, pattern, _ in _table() if known and pattern.fullmatch(bare))
    return chip_code(footprint) or next(spellings, name)


@lru_cache(maxsize=4096)
def is_through_hole(footprint: str) -> bool:
    name = _plain(footprint)
    leaded = THROUGH_HOLE.search(name) or LEADED.search(name) or "_THT:" in footprint.upper()
    return (
        bool(leaded)
        and not SURFACE_MOUNT.search(name)
        and "_SMD:" not in footprint.upper()
        and not chip_code(footprint)
    )


@lru_cache(maxsize=4096)
def body_of(footprint: str) -> Body | None:
    if code := chip_code(footprint):
        length = int(CHIPS[code][:2]) / 10
        return Body(length, 8 if length <= 3.2 else 12)
    name, canonical = _plain(footprint), package_name(footprint)
    exact = next((body for known, _, body in _table() if known and known == canonical), None)
    readers = (_ipc_7351, _measured, _array, _listed, _coil, _by_pins)
    body = exact or next(filter(None, (read(name) for read in readers)), None)
    return body if body and body.size > 0 else None


def _listed(name: str) -> Body | None:
    # SMA and SMB are coaxial connectors too.
    connector = re.search(r"CONN|EDGE|VERT|HORIZ|COAX", name)
    return next((body for known, pattern, body in _table() if not (known and connector) and pattern.search(name)), None)


def _coil(name: str) -> Body | None:
    if found := COIL_IN_WHOLES.search(name):
        return _on_tape(int(found[1]) + 1)
    found = COIL_IN_TENTHS.search(name)
    return _on_tape(int(found[1]) / 10) if found else None


def _on_tape(size: float, least_tape: float = 8, leads: float = 0) -> Body:
    return Body(round(size, 2), max(least_tape, next(tape for longest, tape in TAPES if size + leads <= longest)))


def _array(name: str) -> Body | None:
    found = ARRAY.search(name.replace("ARRAY", ""))
    code = found and (found[2] or found[3])
    if not found or code not in CHIPS:
        return None
    length, width = int(CHIPS[code][:2]) / 10, int(CHIPS[code][2:]) / 10
    return _on_tape(max(length, width * int(found[1] or found[4])))


def _ipc_7351(name: str) -> Body | None:
    """Pitches and spans are in hundredths of a millimetre, and moulded bodies in tenths."""
    if found := IPC_AREA.search(name):
        span = max(int(found[2]), int(found[3])) / 100
        return _on_tape(span - 2, leads=2) if found[1] == "QFP" else _on_tape(span, 12 if span >= 3 else 8)
    if found := IPC_BODY.search(name):
        return _on_tape(max(int(found[1]), int(found[2])) / 100)
    if found := IPC_LEADED.search(name):
        pitch, span, pins = int(found[2]) / 100, int(found[3]) / 100, int(found[4])
        if found[1] in ("SOT", "TO"):
            return _on_tape(span)
        return _on_tape(max(pitch * pins / 2, span - 2), 12)
    if found := IPC_CAN.search(name):
        return _on_tape(int(found[1]) / 100, leads=1)
    found = IPC_MOULDED.search(name) or IPC_LARGE.search(name) or METRIC_CODE.search(name)
    return _on_tape(int(found[1]) / 10) if found else None


def _measured(name: str) -> Body | None:
    """Reads `7x7mm`, `L5.0-W4.4` and a can's `6.3x7.7`, whose second figure is its height."""
    if found := CAN.search(name):
        return _on_tape(float(found[1]), leads=1)
    for pattern in DIMENSIONS:
        if found := pattern.search(name):
            size = max(float(found[1]), float(found[2]))
            return _on_tape(size, 12 if size >= 3 and FAMILY.search(name) else 8, leads=2 if "QFP" in name else 0)
    return None


def _by_pins(name: str) -> Body | None:
    name = MAKERS_CODE.sub(lambda code: MAKERS_FAMILIES[code[1]], name)
    found = FAMILY.search(PINS_FIRST.sub(r"\2-\1", name).replace("LFCSP", "QFN"))
    if not found:
        return None
    family, pins = found[1], int(found[2])
    if family == "QFP":
        return _on_tape(max(7, pins / 8 + 2), leads=2)
    if family == "QFN":
        return _on_tape(pins / 8 + 1, 12)
    if family in ("BGA", "LGA"):
        return _on_tape(0.8 * math.sqrt(pins) + 1, 12)
    return _on_tape(max(3, PITCHES.get(family, 0.5) * pins / 2), 12)
