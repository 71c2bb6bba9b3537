"""Integrated circuits' packages, which are named by a family and a count of pins."""

import math
import re
from typing import NamedTuple

# Each family's other names. A letter or two before one gives the height or the material, as in LQFP and WSON.
NAMES = {
    "TSSOP": "TSSOP", "MSOP": "MSOP|VSSOP|UMAX", "SSOP": "SSOP", "QSOP": "QSOP", "TSOP": "TSOP(?:-?II?)?",
    "SO": "SOIC|SOP|SOJ|(?<![A-Z])[DNW]?SO(?![A-VX-Z])", "QFP": "QFP", "QFN": "QFN|LFCSP|MLF|MLP", "DFN": "DFN|SON|LLP",
    "LGA": "LGA", "BGA": "BGA|WLCSP|WLP|(?<![A-Z])(?:F[BFGT]G|CSG|CLG)", "PLCC": "PLCC",
}  # fmt: skip
FAMILY = "|".join(f"(?P<{family}>{names})" for family, names in NAMES.items())
PINS_LAST = re.compile(
    rf"(?:{FAMILY})(?P<wide>W)?-?(?:SS|N)?(?P<pins>\d{{1,4}})(?![\d.X]|P\d)(?P<wider>D?W(?![A-Z\d]))?"
)
PINS_FIRST = re.compile(rf"(?<![\d.])(?P<pins>\d{{1,3}})-?(?:PIN-|LEAD-)?[HLTUVWX]{{0,2}}(?:{FAMILY})(?![A-Z]|-\d+$)")
IPC_NAME = re.compile(rf"(?:{FAMILY})\d{{2,3}}P\d{{3,4}}X[\dX]+[-A-Z]+?(?P<pins>\d{{1,3}})(?!\d)")
ANY_PINS = re.compile(FAMILY)
# Texas Instruments' codes, as in PW20 and RGT0016C.
MAKERS_CODES = {"PW": "TSSOP", "PWP": "TSSOP", "DGK": "MSOP", "DW": "SOICW", "SOL": "SOICW", "PFB": "QFP", "DB": "SSOP"}
MAKERS_CODE = re.compile(
    r"^(?:TI-)?(PWP?|DGK|DW|SOL|PFB|R[GHST][A-Z](?=00|\d\d(?!\d))|DB(?=00)|D[RS][A-Z](?=00))-?0*(?=\d)"
)
WIDE = re.compile(r"WIDE|300-?MIL")
MEDIUM = re.compile(r"20[089]-?MIL")

# The longest side of the usual body, up to each count of pins.
LENGTHS: dict[str, dict[int, float]] = {
    "SO": {6: 4.4, 8: 4.9, 14: 8.7, 16: 9.9, 18: 11.6, 20: 12.8, 24: 15.4, 28: 17.9, 32: 20.5, 54: 28},
    "TSSOP": {8: 4.4, 16: 5, 20: 6.5, 24: 7.8, 38: 9.7, 48: 12.5, 56: 14, 80: 17},
    "SSOP": {10: 4.4, 16: 6.2, 20: 7.2, 24: 8.2, 30: 10.2, 36: 12.8, 48: 15.9, 64: 18.4},
    "QSOP": {16: 4.9, 24: 8.7, 28: 9.9},
    "MSOP": {10: 3, 16: 4},
    "TSOP": {6: 2.9, 28: 11.8, 48: 18.4, 86: 22.2},
    "QFP": {32: 7, 44: 10, 48: 7, 64: 10, 80: 12, 100: 14, 144: 20, 176: 24, 256: 28},
    "QFN": {10: 2, 16: 3, 24: 4, 32: 5, 40: 6, 48: 7, 56: 8, 64: 9, 88: 10, 132: 12},
    "DFN": {6: 2, 12: 3, 16: 4, 32: 6},
    "PLCC": {4: 3.5, 6: 5, 20: 9, 28: 11.5, 32: 14, 44: 16.6, 52: 19.1, 68: 24.2, 84: 29.3},
}
WIDTHS = {"SO": 3.9, "TSSOP": 4.4, "SSOP": 5.3, "QSOP": 3.9, "MSOP": 3}
"""Of the families that have one body for each count of pins. The others' lengths are estimates."""
MOST_BALLS = 2000


class Member(NamedTuple):
    family: str
    pins: int
    """0 where the name gives none."""
    width: float | None = None
    """Where the name says that the body is a wide one."""
    text: str = ""
    """The piece of the name that says all this."""

    def usual_sides(self) -> tuple[float, float] | None:
        """The length and the width, unless the family has no member with so many pins."""
        if self.family in ("BGA", "LGA"):
            side = round(0.8 * math.sqrt(self.pins) + (1 if self.pins > 20 else 0), 1)
            return (side, side) if 4 <= self.pins <= MOST_BALLS else None
        length = next((length for most, length in LENGTHS[self.family].items() if 0 < self.pins <= most), None)
        if not length:
            return None
        width = self.width or (7.5 if self.family == "SO" and self.pins > 16 else WIDTHS.get(self.family, length))
        if self.family == "TSSOP" and self.pins <= 8:
            return length, 3
        length = 10.3 if self.pins == 16 and width == 7.5 else length
        return max(length, width), min(length, width)


def member_of(name: str) -> Member | None:
    """`name` is a plain one."""
    name = MAKERS_CODE.sub(lambda code: MAKERS_CODES.get(code[1], "QFN" if code[1][0] == "R" else "DFN"), name)
    found = IPC_NAME.search(name) or PINS_FIRST.search(name) or PINS_LAST.search(name) or ANY_PINS.search(name)
    if not found:
        return None
    said = found.groupdict()
    family, width = next(family for family in NAMES if said[family]), None
    if family == "SO":
        width = 7.5 if said.get("wide") or said.get("wider") or WIDE.search(name) else MEDIUM.search(name) and 5.3
    return Member(family, int(said.get("pins") or 0), width, found[0])
