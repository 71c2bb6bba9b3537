"""Dates, read by the column: one `22/1/2027` shows that the day comes first in all of them."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from typing import Annotated, Literal, NamedTuple

from pydantic import BeforeValidator

from planning.formats.upload import Unreadable, quoted

Order = Literal["dmy", "mdy", "ymd"]
DateOrder = Annotated[Order, BeforeValidator(lambda word: word.lower() if isinstance(word, str) else word)]

MONTHS = (
    "ja[nu]|jän",
    "feb",
    "mar|mär|mae|mrz",
    "apr",
    "ma[yi]",
    "jun",
    "jul",
    "aug",
    "sep",
    "o[ck]t",
    "nov",
    "de[cz]",
)
WEEKDAY = re.compile(
    r"^(?:mon?|tue|wed|thu|fri?|sat?|sun|di|mi|do|so)[a-z]*\.?,? | ?(?:星期|周)[一二三四五六日天]", re.I
)
CHINESE_HALF = re.compile(r"([上下])午 ?([\d:]+)$")
CLOCK = re.compile(
    r"(?:T|,? (?:at |um )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?(?:([AP])\.?M\.?|Uhr)?"
    r" ?(Z|(?:UTC|GMT)(?![-+])|(?:UTC|GMT)?[-+]\d\d(?::?\d\d)?)?$",
    re.I,
)
PIECE = re.compile(r"\d+|[^\W\d_]+")
SHAPE = re.compile(r"\w{1,9}(?:[-/., ]{1,3}\w{1,9}){2}\.?|\d\d?[^\W\d_]{3}\d{2,4}")
SERIAL = re.compile(r"([3-6]\d{4})(?:[.,](\d{1,15}))?")
"""A spreadsheet's count of days, in a cell that has lost its format."""
NO_DATE = re.compile(r"[-–—./ 0:]+|n/a|none|null|false|0?1[./]0?1[./](?:0001|1753)|(?:0001|1753)-01-01", re.I)
"""What ERP systems write for an empty date."""
END_OF_DAY = time(23, 59, 59)
EXAMPLES = "2027-01-31, 31.01.2027, 1/31/2027, 31-Jan-2027 or 2027-01-31T14:00+01:00"


class _Readings(NamedTuple):
    days: dict[Order, date]
    """For each order in which the cell is a date."""
    clock: time
    is_plain: bool = True
    """Whether it reads the same whatever the column's order."""


def order_of(cells: Iterable[str], given: Order | None, header: str, others: Iterable[str] = ()) -> tuple[Order, bool]:
    """The column's order, and whether it also holds for dates with dots.

    Raises `Unreadable` if the column fits no one order, or fits several that give different days.
    `others` are the table's other dates, which may settle what the column leaves open.
    """
    if given:
        return given, True
    cells = dict.fromkeys(cells)
    has_month_first = _has_month_first_with_dots(cells)
    open_ones = {cell: read for cell in cells if (read := _readings(cell)) and not read.is_plain}
    possible: list[Order] = ["mdy"] if has_month_first else ["dmy", "mdy"]
    for cell, read in open_ones.items():
        if not (possible := [order for order in possible if order in read.days]):
            message = f"{quoted(cell)} under {quoted(header)} does not have day and month as the dates above it do"
            raise Unreadable(message, setting="date_order")
    if open_ones and len(possible) > 1:
        beside = [read.days for cell in set(others) if (read := _readings(cell)) and not read.is_plain]
        possible = [order for order in possible if all(order in days for days in beside)] or possible
    for cell, read in open_ones.items():
        if len({read.days[order] for order in possible}) > 1:
            message = f"no date under {quoted(header)} tells day and month apart, as in {quoted(cell)}"
            raise Unreadable(f"{message}; give `date_order` (dmy, mdy or ymd)", setting="date_order")
    return possible[0], has_month_first


def _has_month_first_with_dots(cells: Iterable[str]) -> bool:
    """One `01.22.2027` shows it, unless another date with dots has the day first."""
    dotted = [read.days for cell in set(cells) if re.match(r"\d\d?\.\d", cell) and (read := _readings(cell))]
    return all("mdy" in days for days in dotted) and any("dmy" not in days for days in dotted)


def read_moment(cell: str, order: Order, holds_for_dots: bool = False, default_clock: time = END_OF_DAY) -> datetime:
    """A date alone means the end of that day."""
    read = _readings(cell, default_clock)
    day = read and (read.days.get(order) if holds_for_dots or not read.is_plain else None)
    if read and not day and read.is_plain:
        day = next(iter(read.days.values()))
    if not read or not day:
        raise ValueError(
            f"{quoted(cell)} is not a date " + (f"in the order {order}" if read else f"such as {EXAMPLES}")
        )
    return datetime.combine(day, read.clock)


def _readings(cell: str, default_clock: time = END_OF_DAY) -> _Readings | None:
    text = WEEKDAY.sub("", " ".join(unicodedata.normalize("NFKC", cell[:100]).split()))
    text = CHINESE_HALF.sub(lambda found: f"{found[2]} {'AM' if found[1] == '上' else 'PM'}", text)
    try:
        if found := SERIAL.fullmatch(text):
            moment = datetime(1899, 12, 30) + timedelta(seconds=round(float(f"{found[1]}.{found[2] or 0}") * 86400))
            return _Readings({"ymd": moment.date()}, moment.time() if int(found[2] or 0) else default_clock)
        if found := CLOCK.search(text):
            return _days(text[: found.start()], _clock(found))
        if re.match(r"\d{4}-?\d\d-?\d\d[T ]\d", text):
            moment = datetime.fromisoformat(text)
            return _Readings({"ymd": moment.date()}, moment.timetz())
        return _days(text, default_clock)
    except ValueError:
        return None


def _clock(found: re.Match[str]) -> time:
    hour, minute, second, fraction, half, zone = found.groups()
    hours = int(hour) % 12 + 12 * (half.upper() == "P") if half and int(hour) <= 12 else int(hour)
    offset = (zone.upper().removeprefix("UTC").removeprefix("GMT") or "Z") if zone else ""
    if (hours, minute) == (24, "00"):
        hours, minute, second = 23, "59", "59"
    return time.fromisoformat(f"{hours:02}:{minute}:{second or '00'}.{fraction or 0}{offset}")


def _days(text: str, clock: time) -> _Readings | None:
    if re.fullmatch(r"\d{8}|\d{4}-?W\d\d(?:-?\d)?", text):
        return _Readings({"ymd": date.fromisoformat(text)}, clock)
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b| of\b|日$", "", re.sub("[年月] ?", "-", text), flags=re.I)
    pieces = PIECE.findall(text)
    if not SHAPE.fullmatch(text) or len(pieces) != 3:
        return None
    numbers = [piece for piece in pieces if piece.isdecimal()]
    if len(numbers) == 2:
        (name,) = set(pieces) - set(numbers)
        month = next((str(n) for n, start in enumerate(MONTHS, 1) if re.match(start, name, re.I)), "0")
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        choices: dict[Order, tuple[str, ...]] = {"ymd": (year, month, day)}
    elif len(numbers) != 3:
        return None
    else:
        first, second, third = numbers
        choices = {"dmy": (third, second, first), "mdy": (third, first, second), "ymd": (first, second, third)}
    days = {order: day for order, fields in choices.items() if (day := _date(*fields))}
    # Dates with dots have the day first wherever they are written.
    is_plain = len(numbers) == 2 or len(numbers[0]) == 4 or ("." in text and "dmy" in days)
    return _Readings(days, clock, is_plain) if days else None


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    try:
        return date(int(year) + 2000 * (len(year) == 2), int(month), int(day))
    except ValueError:
        return None
