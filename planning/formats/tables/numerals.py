"""Numbers and lengths, read whole or not at all."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Literal

from planning.formats.tables.text import keyword
from planning.formats.upload import quoted

Unit = Literal["mm", "mil", "inch", "um", "cm"]

MILLIMETRES: dict[Unit, float] = {"mm": 1, "mil": 0.0254, "inch": 25.4, "um": 0.001, "cm": 10}
_SPELLINGS: dict[Unit, str] = {
    "mm": "mm millimeter millimeters millimetre millimetres 毫米",
    "mil": "mil mils thou 密耳",
    "inch": "in inch inches zoll 英寸",
    "um": "um μm micron microns micrometer micrometers micrometre micrometres",
    "cm": "cm centimeter centimeters centimetre centimetres",
}
UNIT_WORDS: dict[str, Unit] = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}

PLAIN_NUMBER = re.compile(r"-?\d{1,20}(?:\.\d{1,20})?")
NUMBER = re.compile(r"""([-+]?(?:\d[\d.,]{0,40}|[.,]\d{1,40})(?:e[-+]?\d{1,3})?) ?([a-zμ]{1,12}|["°])?""", re.I)
LIKE_A_NUMBER = re.compile(
    r'(?!0\d{3}$)[-+−]?[.,]?\d(?:[\d.,]|\s\d{3})*+(?:e[-+]?\d+)? ?(?:["°]|' + "|".join(UNIT_WORDS) + ")?", re.I
)
GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+\.\d*"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+,\d*"),
}
THOUSAND_OR_FRACTION = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
SPACED_THOUSANDS = re.compile(r"^[-+]?[1-9]\d{0,2}(?:[ ']\d{3})+(?!\d)")
ABOUT_UNITS = re.compile(
    r"(?:\b(?:u?units?|x\W{1,3}y|coordinates|dimensions|measurements?|(?:ma(?:ß|ss)|längen)?einheit(?:en)?"
    r"|koordinaten|maße|(?:values|positions)(?= in ))\b|[单單]位|^\W*in\b|^\W*\((?=\w+\)))(.{1,60})",
    re.I,
)
NAMES_THE_DESIGN = re.compile(r"\W*(title|project|author)\b", re.I)
# "in" is a unit in "X,Y in in." and "Unit = in, Angle = deg", but not in "units in mm".
PREPOSITION = re.compile(r"(?<![=:])(?<![=:] )\bin\b(?=[\s:=(\[]*\w)|\bin (?=m[mi]|um|cm|thou)", re.I)


def unit_named(word: str) -> Unit | None:
    return "inch" if word.strip("()[] ") == '"' else UNIT_WORDS.get(keyword(word))


def unit_in_comment(line: str) -> Unit | None:
    """Reads `Unit = mm, Angle = deg.`, `UUNITS = MICRONS`, `X,Y in mils` and the like."""
    found = None if NAMES_THE_DESIGN.match(line) else ABOUT_UNITS.search(line)
    words = re.findall(r"[^\W_]+", PREPOSITION.sub("", found[1])) if found else []
    return next(filter(None, map(unit_named, words)), None)


def decimal_mark(cells: Iterable[str]) -> str:
    """The mark of most of a file's numbers. One such as 1,250 counts only if no other tells."""
    numbers = [found[1] for cell in cells if (found := NUMBER.fullmatch(cell))]
    marked = [number for number in numbers if "," in number or "." in number]
    telling = [number for number in marked if not THOUSAND_OR_FRACTION.fullmatch(number)]
    # Beside a bare 875, 1,250 may well be thousands.
    if not telling and any(len(number) == 3 and number.isdigit() for number in numbers):
        return "."
    commas = [number.rfind(",") > number.rfind(".") for number in telling or marked]
    return "," if 2 * sum(commas) > len(commas) else "."


def read_number(cell: str, mark: str = ".") -> tuple[float, str]:
    """The number and the word after it. Raises `ValueError` with the reason."""
    if mark == "." and PLAIN_NUMBER.fullmatch(cell):
        return float(cell), ""
    found = NUMBER.fullmatch(cell) or NUMBER.fullmatch(_plainly(cell))
    if not found:
        raise ValueError(f"{quoted(cell)} is not a number" if cell else "is empty")
    digits, other = found[1], "," if mark == "." else "."
    if other in digits:
        if THOUSAND_OR_FRACTION.fullmatch(digits):
            raise ValueError(f"{quoted(cell)} may be thousands or a fraction, as the file's decimal mark is {mark!r}")
        if GROUPED[mark].fullmatch(digits):
            digits = digits.replace(other, "")
    try:
        return float(digits.replace(",", ".")), found[2] or ""
    except ValueError:
        raise ValueError(f"{quoted(cell)} is not a number") from None


def _plainly(cell: str) -> str:
    text = unicodedata.normalize("NFKC", cell).replace("−", "-")
    return SPACED_THOUSANDS.sub(lambda digits: re.sub("[ ']", "", digits[0]), text)


def read_length(cell: str, mark: str = ".") -> tuple[float, Unit | None]:
    number, word = read_number(cell, mark)
    unit = (UNIT_WORDS.get(word) or unit_named(word)) if word else None
    if word and not unit:
        raise ValueError(f"{quoted(cell)} is not a length in mm, mil, inch or um")
    return number, unit


def read_angle(cell: str, mark: str = ".") -> float:
    # Eagle writes R90.
    number, word = read_number(cell.removeprefix("R"), mark)
    if word.lower() not in ("", "°", "deg", "degrees") or abs(number) > 1e6:
        raise ValueError(f"{quoted(cell)} is not an angle in degrees")
    return number


def is_number(cell: str) -> bool:
    """Whether it looks like a length or an angle; a value such as `10k` or a package such as `0603` does not."""
    return LIKE_A_NUMBER.fullmatch(cell) is not None
