"""A package's names: chip codes, the table of packages, and the spelling that goes into a part's id."""

import csv
import re
from collections.abc import Iterable
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

# Imperial code: metric code. The metric code is the length and the width in tenths of a millimetre.
CHIPS = {
    "01005": "0402", "0201": "0603", "0402": "1005", "0603": "1608", "0805": "2012", "1008": "2520", "1206": "3216",
    "1210": "3225", "1806": "4516", "1808": "4520", "1812": "4532", "2010": "5025", "2220": "5750", "2512": "6332",
    "2920": "7451", "0806": "2016",
}  # fmt: skip
IMPERIAL = {metric: imperial for imperial, metric in CHIPS.items()} | {"6432": "2512", "2013": "0805"}

DECORATION = re.compile(r"^[^:]*:(?=.{3})|-?PAD[\d.]+X[\d.]+MM|-?HAND-?SOLDER(ING)?")
CHIP_CODE = re.compile(
    r"(?:^|[-(/]|(?<![A-Z])(?:[RCLDF]|FB|LED|RES|CAP|IND|SM[DRCL]?|CHIP|FUSE|(?:TF)?CR|[RC]C))(0?\d{4})(?!\d)"
)
IPC_CHIP = re.compile(r"(?:RES|CAP|IND|LED|DIO|FUS|THRM|VAR|BEAD)C(\d{4})(?!\d)(?:X(\d{2,3}))?")
NOT_A_CHIP = re.compile(r"EIA|CASE|/\d{4}|CRYSTAL|XTAL|OSC|ELEC|CONN|SWITCH|USB|DFN|153CLV|BATT")
START = "(?<![A-Z])"
ARRAY = re.compile(r"([248])X(\d{4})|(\d{4})[-X]([248])(?![\d.])|ARRAY")


class Listed(NamedTuple):
    """A row of packages.csv."""

    name: str
    """Empty for a maker's series, whose members are different packages of about one size."""
    spellings: re.Pattern[str] | None
    """Those that ids replace by `name`. Adding one would change ids, so new ones go under `other_names`."""
    names: re.Pattern[str]
    """The spellings and the other names."""
    size: float
    width: float | None
    """Given only where one name covers bodies of several widths."""
    tape: float


@cache
def listed_packages() -> list[Listed]:
    def pattern(*choices: str) -> re.Pattern[str]:
        return re.compile(START + rf"(?:{'|'.join(filter(None, choices))})(?!\d)")

    lines = files(__package__).joinpath("packages.csv").read_text(encoding="utf-8").splitlines()
    return [
        Listed(
            row["name"],
            pattern(row["spellings"]) if row["spellings"] else None,
            pattern(row["spellings"], row["other_names"]),
            float(row["size"]),
            float(row["width"]) if row["width"] else None,
            float(row["tape"]),
        )
        for row in csv.DictReader(lines)
    ]


@lru_cache(maxsize=4096)
def listed_in(name: str) -> list[Listed]:
    """The rows of which a plain name holds a name. Most hold none, which one search shows."""
    return [row for row in listed_packages() if row.names.search(name)] if _any_listed().search(name) else []


@cache
def _any_listed() -> re.Pattern[str]:
    return re.compile(START + f"(?:{'|'.join(row.names.pattern.removeprefix(START) for row in listed_packages())})")


def with_leading_zero(footprint: str) -> str:
    """A spreadsheet takes 0603 for a number."""
    return "0" + footprint[:3] if re.fullmatch(r"(201|402|603|805)([.,]0)?", footprint) else footprint


@lru_cache(maxsize=4096)
def plain_name(footprint: str) -> str:
    """In upper case and with hyphens, without the library's name or the pads' variant."""
    name = re.sub(r"[\s_]+", "-", footprint[:200].upper())
    return with_leading_zero(DECORATION.sub("", name).strip("-"))


@lru_cache(maxsize=4096)
def chip_code(footprint: str) -> str | None:
    """The imperial code of a two-ended chip. `0603` is imperial, except in an IPC-7351 name or before `Metric`."""
    name = plain_name(footprint)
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
    """The spelling for ids. A name that says more than the table's is kept, as it may be another body."""
    if code := chip_code(footprint):
        return code
    name = plain_name(footprint)
    bare = name.removeprefix("D-")
    spellings = (row.name for row in listed_in(bare) if row.spellings and row.spellings.fullmatch(bare))
    return next(spellings, name)


def numbers_in_inches(footprints: Iterable[str]) -> bool | None:
    """Whether a design's IPC-7351 names hold imperial codes, against the standard; None if they do not show."""
    codes = {found[1] for name in footprints if (found := IPC_CHIP.search(plain_name(name)))}
    imperial, metric = codes & (CHIPS.keys() - IMPERIAL.keys()), codes & (IMPERIAL.keys() - CHIPS.keys())
    return bool(imperial) if bool(imperial) != bool(metric) else None


def settle_chip_code(footprint: str, texts: Iterable[str], in_inches: bool | None) -> tuple[str, bool]:
    """`RESC0603N` may be an imperial 0603 or a metric one. Gives a name that is not in doubt, and whether it is sure.

    What the row's other `texts` say comes first, then the height in the name, then the design's habit.
    """
    found = _doubtful_chip(footprint)
    if not found:
        return footprint, True
    code = found[1]
    if said := next((said for said in map(chip_code, texts) if said in (code, IMPERIAL[code])), None):
        return said, True
    if found[2]:
        # No chip is much higher than it is wide.
        return code if int(found[2]) > 14 * int(code[2:]) else footprint, True
    return footprint if in_inches is False else code, in_inches is not None


@lru_cache(maxsize=4096)
def _doubtful_chip(footprint: str) -> re.Match[str] | None:
    name = plain_name(footprint)
    found = IPC_CHIP.search(name)
    has_both_codes = len(re.findall(r"(?<!\d)0?\d{4}(?!\d)", name)) > 1
    return found if found and found[1] in CHIPS and found[1] in IMPERIAL and not has_both_codes else None
