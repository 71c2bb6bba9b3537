"""Unquoted comma-separated text, changed cell by cell so that every other byte stays.

Bytes are held as Latin-1, which takes any; no encoding in use here has a comma or a line end within a character.
"""

import codecs
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from planning.formats.upload import MAX_COLUMNS, MAX_LINES, Unreadable, printable, quoted

LINE_END = re.compile(r"(\r\r\n|\r\n|\n|\r)")
NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
MAX_NAME = 120
MAX_NUMBER = 500_000


@dataclass(frozen=True)
class Line:
    number: int
    """Counted from 1."""
    cells: tuple[str, ...]

    def cell(self, index: int) -> str:
        return self.cells[index].strip(" \t") if index < len(self.cells) else ""

    def text(self, index: int, encoding: str = "gbk") -> str:
        """As a name. `encoding` is tried for what is not UTF-8."""
        content, text = self.cell(index).encode("latin-1"), self.cell(index)
        for attempt in ("utf-8", encoding):
            try:
                text = content.decode(attempt)
                break
            except UnicodeError:
                continue
        return printable(text).strip()[:MAX_NAME]

    def figure(self, index: int, what: str, default: float | None = None) -> float:
        """`default` stands in for a cell that holds no number."""
        cell = self.cell(index)
        if len(cell) < 40 and NUMBER.fullmatch(cell) and abs(float(cell)) <= MAX_NUMBER:
            return float(cell)
        if default is None:
            raise self.fault(f"{what} is {quoted(self.text(index))}, which is not a number that it can have")
        return default

    def whole(self, index: int, what: str, highest: int, default: int | None = None) -> int:
        figure = self.figure(index, what, default)
        if figure == math.floor(figure) and 0 <= figure <= highest:
            return int(figure)
        if default is None:
            raise self.fault(f"{what} is {figure:g}; it must be a whole number up to {highest}")
        return default

    def fault(self, message: str) -> Unreadable:
        return Unreadable(f"line {self.number}: {message}")

    def with_text(self, index: int, text: str) -> "Line":
        """The cell keeps its padding."""
        cells = [*self.cells, *[""] * (index + 1 - len(self.cells))]
        old = self.cell(index)
        cells[index] = cells[index].replace(old, text, 1) if old else text
        return replace(self, cells=tuple(cells))

    def with_whole(self, index: int, value: int) -> "Line":
        return self if self.figure(index, "", math.nan) == value else self.with_text(index, str(value))

    def with_half_turn(self, index: int) -> "Line":
        """The angle stays within -180 to 180, and keeps its decimals."""
        angle = 180 - (-self.figure(index, "the angle")) % 360
        decimals = 6 if "e" in self.cell(index).lower() else len(self.cell(index).partition(".")[2])
        return self.with_text(index, f"{angle + 0:.{decimals}f}")


class Lines:
    """Line ends belong to places in the file, so a row that moves takes none along."""

    def __init__(self, content: bytes) -> None:
        self._mark = codecs.BOM_UTF8 if content.startswith(codecs.BOM_UTF8) else b""
        pieces = LINE_END.split(content[len(self._mark) :].decode("latin-1"), MAX_LINES + 1)
        if len(pieces) > 2 * MAX_LINES + 1:
            raise Unreadable(f"the file has more than the limit of {MAX_LINES:,} lines")
        self._lines = [Line(n, tuple(text.split(",", MAX_COLUMNS))) for n, text in enumerate(pieces[::2], 1)]
        self._ends = [*pieces[1::2], ""]
        self._inserted: dict[int, Line] = {}

    def __iter__(self) -> Iterator[Line]:
        return iter(self._lines)

    def named(self, name: str) -> list[Line]:
        return [line for line in self._lines if line.cell(0) == name]

    def put(self, line: Line) -> None:
        """In place of the line that it was made from."""
        self._lines[line.number - 1] = line

    def fill(self, places: Sequence[Line], lines: Sequence[Line]) -> None:
        for place, line in zip(places, lines, strict=True):
            self.put(replace(line, number=place.number))

    def insert_before(self, place: Line, line: Line) -> None:
        self._inserted[place.number] = line

    def content(self) -> bytes:
        pieces = []
        for line, end in zip(self._lines, self._ends, strict=True):
            if inserted := self._inserted.get(line.number):
                pieces.append(",".join(inserted.cells) + (end or self._ends[0]))
            pieces.append(",".join(line.cells) + end)
        return self._mark + "".join(pieces).encode("latin-1")
