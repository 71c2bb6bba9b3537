"""Reads what a table's row says of its part, from every column that is not about the row."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from planning.formats.cad.columns import BOM, PART_HEADERS, SAMPLE, WORDING, is_about_the_row
from planning.formats.packages.mounting import Mounting, says_only_mounting, stated_mounting
from planning.formats.parts.component import ROUNDED, SCHEMES, Component
from planning.formats.parts.marks import is_mark, says_no, says_not_fitted, says_yes
from planning.formats.parts.terms import terms_in
from planning.formats.tables.delimited import Line
from planning.formats.tables.headers import header_word
from planning.formats.tables.table import Table
from planning.formats.tables.text import keyword
from planning.formats.upload import MAX_CELL, listing, quoted

OTHER = "other"
NAMING = ("value", "device", "description", *SCHEMES)
BLANK = frozenset({"", "na", "none", "tbd", "unknown", "any", "null", "nan", "ka", "无"})
UNIT_IN_HEADER = (
    (re.compile(r"volt|spannung|[电耐]压|[(\[]v[)\]]", re.I), "V"),
    (re.compile(r"^(?:comp.?)?tol|toleran|精度|误差|%", re.I), "%"),
    (re.compile(r"power|watt|leistung|功率|[(\[]w[)\]]", re.I), "W"),
)
ONLY_MARKS = frozenset({"config", "status", "assembly", "componentkind", "variant", "variation"})
"""Notes on how the row is built, which say nothing of the part."""
NO_PART = re.compile(
    r"fid(?:ucial\w*)?|pass(?:er)?marke|virtual|bare|copper|nopart|(?:mounting)?hole|logo|testp(?:ad|oint)|via"
    r"|graphic(?:al)?|基准点|mark(?:er|点)?"
)
# A column headed "Type" holds these as often as SMT or THT.
CAPACITOR_TYPE = re.compile(r"tant|electrolytic|film|polymer", re.I)
TICK = re.compile(r"[*+]$|exclu|skip|ignor", re.I)
"""Other ways to say yes."""
SERIAL = re.compile(r"[-\d.,]+|[\da-f/-]{16,}", re.I)
FEWEST_REPEATS = 8
TICKS, DASHES = frozenset("xX✓✔√☑●+"), frozenset("-–—")


@dataclass
class _Cells:
    """One row's, by what they turned out to say."""

    texts: dict[str, list[str]] = field(default_factory=dict)
    columns: list[tuple[str, str]] = field(default_factory=list)
    mounting: Mounting | None = None
    fit: bool | None = None


class ComponentReader:
    """For placement files and BOMs alike. Rows repeat, so each distinct one is read once."""

    def __init__(self, table: Table, millimetres: float = 1) -> None:
        self._millimetres = millimetres
        self._rounded: dict[str, None] = {}
        names = (*PART_HEADERS, "length", "width")
        fields = [(name, column) for name in names for column in table.columns.get(name, ())]
        spare = [column for column in table.spare_columns() if table.cells(column)]
        others = [column for column in spare if _describes_the_part(table, column)]
        self.unused_columns = [table.header[column] for column in spare if column not in others]
        if others and not any(table.columns.get(name) for name in NAMING):
            fields.append(("device", others.pop(0)))
        fields += [(OTHER, column) for column in others]
        self._columns = [column for _, column in fields]
        self._fields = [(name, table.header[column] if table.header else "") for name, column in fields]
        self._unticked = {
            at: cells
            for at, (name, column) in enumerate(fields)
            if name == "fitted" and (cells := _unticked(table, column))
        }
        self._is_plain = [name for name, _ in fields] == ["package", "value"]
        self._read = lru_cache(maxsize=4096)(self._component)

    def read(self, cells: Sequence[str]) -> Component:
        return self._read(tuple([cells[column] if column < len(cells) else "" for column in self._columns]))

    def warnings(self) -> list[str]:
        found = [f"rows without a tick under {quoted(self._fields[at][1])} are not fitted" for at in self._unticked]
        if self._rounded:
            found.append(
                f"a spreadsheet has rounded these part numbers, so they were not used: {listing(self._rounded)}"
            )
        return found

    def _component(self, cells: tuple[str, ...]) -> Component:
        if self._is_plain:
            return Component(cells[1][:MAX_CELL], cells[0][:MAX_CELL])
        said = _Cells()
        for (name, header), cell in zip(self._fields, cells, strict=True):
            if cell:
                _sort_cell(said, name, header, cell[:MAX_CELL])
        texts = said.texts
        (value, *values), (device, *devices) = texts.get("value", [""]), texts.get("device", [""])
        numbers = tuple((scheme, cell) for scheme in SCHEMES for cell in texts.get(scheme, ()))
        self._rounded.update((cell, None) for _, cell in numbers if ROUNDED.fullmatch(cell))
        is_marked = any(map(says_not_fitted, (*values, *(cell for _, cell in numbers[:1]))))
        is_marked = is_marked or any(cells[at] in unticked for at, unticked in self._unticked.items())
        return Component(
            value,
            texts.get("package", [""])[0],
            device,
            " ".join(texts.get("description", ()))[:MAX_CELL],
            " ".join(texts.get("rating", ()))[:MAX_CELL],
            numbers,
            remarks=tuple(text for text in (*values, *devices) if text != value),
            notes=tuple(texts.get("note", ())),
            columns=tuple(said.columns),
            sides=self._sides(texts),
            mounting=said.mounting,
            fit=False if is_marked else said.fit,
        )

    def _sides(self, texts: Mapping[str, list[str]]) -> tuple[float, float] | None:
        try:
            width, length = sorted(float(texts[name][0]) * self._millimetres for name in ("length", "width"))
        except (KeyError, ValueError):
            return None
        return length, width


def described(cells: Mapping[str, str]) -> Component:
    """From named properties, as if they were a BOM's one row."""
    header, row = list(cells), list(cells.values())
    return ComponentReader(Table([], header, BOM.match(header), [Line(1, row)])).read(row)


def _sort_cell(said: _Cells, name: str, header: str, cell: str) -> None:
    """`DNP`, `THT` or `Fiducial` speaks for itself, under whatever header."""
    if name in ("mounting", "fitted", "dnp", "note", OTHER):
        word = header_word(header)
        # In any other column, NC or NP may be a rating, unless it is written with dots.
        if is_mark(cell) if name != OTHER or "." in cell else says_not_fitted(cell):
            said.fit = False
        if mounting := stated_mounting(cell) or _answer_on_mounting(word, cell):
            said.mounting = said.mounting if said.mounting == "through-hole" else mounting
            if stated_mounting(cell) and not says_only_mounting(cell):
                said.columns.append((header[:100], cell))
        elif NO_PART.fullmatch(keyword(cell)) and name != "note" and (name != OTHER or _names_the_kind(word, cell)):
            said.fit = False
        elif name in ("dnp", "fitted") and (says_yes(cell) or says_no(cell) or TICK.match(cell)):
            is_fitted = says_no(cell) == (name == "dnp")
            said.fit = said.fit if is_fitted and (name == "dnp" or said.fit is False) else is_fitted
        elif name == "mounting" and CAPACITOR_TYPE.search(cell):
            said.texts.setdefault("rating", []).append(cell)
        elif word == "assembly" and cell.lower() in ("no", "n"):
            said.fit = False
        elif keyword(cell) in BLANK or (
            (word in ONLY_MARKS or name in ("dnp", "fitted")) and not _is_rated(cell, word)
        ):
            return
        elif name == "note" or WORDING.search(word):
            said.texts.setdefault("note", []).append(cell)
        else:
            said.columns.append((header[:100], _with_unit(cell, header)))
    elif name != "rating":
        said.texts.setdefault(name, []).append(cell)
    elif keyword(cell) not in BLANK and cell.lower() not in PART_HEADERS["rating"].split():
        said.texts.setdefault(name, []).append(_with_unit(cell, header))


def _names_the_kind(header: str, cell: str) -> bool:
    """Under any other header, copper may be a material and a test point a part that is bought."""
    is_kind = header in ("kind", "componenttype", "typ", "art", "bauteiltyp", "类型", "元件类型")
    return "fiducial" in cell.lower() or (is_kind and "test" not in cell.lower())


def _is_rated(cell: str, header: str) -> bool:
    """`Load` may head a crystal's capacitance too, and `Variant` a colour."""
    return (header == "load" and cell[0].isdigit()) or any(term.quantity for term in terms_in(cell))


def _unticked(table: Table, column: int) -> frozenset[str]:
    """The cells that mean no in a column that ticks most rows, and has no word for the others."""
    cells = table.cells(column)
    ticked = [cell for cell in cells if cell not in DASHES]
    ref = table.getter("ref")
    marks, count = set(ticked), sum(bool(ref(row.cells)) for row in table.rows)
    if not count / 2 <= len(ticked) < count or not all(mark in TICKS or says_yes(mark) for mark in marks):
        return frozenset()
    # Beside the word yes, a blank may be a field that nobody filled in.
    return DASHES | {""} if marks <= TICKS else DASHES.intersection(cells)


def _answer_on_mounting(header: str, cell: str) -> Mounting | None:
    """Yes or no, under a header such as `SMD`."""
    asked = stated_mounting(header.removeprefix("is"))
    if not asked or says_yes(cell) == says_no(cell):
        return None
    return "surface-mount" if (asked == "surface-mount") == says_yes(cell) else "through-hole"


def _with_unit(cell: str, header: str) -> str:
    """A tolerance of 0.1 may be a workbook's 10%, so it gets no unit, and matches only its like."""
    if not re.fullmatch(r"\d+([.,]\d+)?", cell):
        return cell
    unit = next((unit for pattern, unit in UNIT_IN_HEADER if pattern.search(header)), "")
    return cell if unit == "%" and cell.startswith("0") and "%" not in header else cell + unit


def _describes_the_part(table: Table, column: int) -> bool:
    """Unless its header or its cells show that it is about the row: in doubt, it keeps parts apart."""
    cells = table.cells(column)[:SAMPLE]
    if is_about_the_row(table, column):
        return False
    if len(cells) < 3 or len(set(cells)) < len(cells):
        return True
    rows, ref = table.rows[:SAMPLE], table.getter("ref")
    if cells == [str(number) for number in range(1, len(cells) + 1)]:
        return False
    if all(column < len(row.cells) and ref(row.cells) and ref(row.cells) in row.cells[column] for row in rows):
        return False
    # Figures that never repeat, though the parts do, are serial numbers or coordinates.
    named = {tuple(table.getter(name)(row.cells) for name in (*NAMING, "package")) for row in rows}
    return len(rows) - len(named) < FEWEST_REPEATS or not all(map(SERIAL.fullmatch, cells))
