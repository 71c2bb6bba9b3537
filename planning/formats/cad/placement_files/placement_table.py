"""Turns the rows of a table into placements."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from string import digits

from planning.core.check import MAX_FAULTS
from planning.factory import Side
from planning.formats.cad.columns import complete_columns
from planning.formats.cad.components import ComponentReader
from planning.formats.cad.sides import layer_named, side_in_name
from planning.formats.cad.source import Format, Layer, Row, Source
from planning.formats.model import ImportSettings
from planning.formats.parts.marks import says_no, says_yes
from planning.formats.tables.delimited import Line
from planning.formats.tables.headers import header_unit, header_word
from planning.formats.tables.numerals import (
    MILLIMETRES,
    NAMES_THE_DESIGN,
    Unit,
    decimal_mark,
    is_number,
    read_angle,
    read_length,
    unit_in_comment,
    unit_named,
)
from planning.formats.tables.table import Table, is_total
from planning.formats.upload import Unreadable, listing, quoted

REFERENCE = re.compile(r"\S*\d\S*")
SIDE_COMMENT = re.compile(
    r"(?:\b(?:side|layer|seite|lage)|[面层層]别?)\s*[:=：](.*)|^\W*(\w+) (?:side|layer)\W*$", re.I
)
ASKS_FOR_A_SIDE = re.compile(r"(?:is|on)?(?:(?P<top>top|oben|ober)|bottom|unten|unter)(?:side|layer|seite)?")
RADIANS = re.compile(r"\brad(ians?)?\b", re.I)
CLOCKWISE = re.compile(
    r"(?P<against>(?:counter|anti|not|(?:gegen|ggn?\.?)(?:[ _-]d(?:e[nm]|\.))?)[\W_]?|(?<![a-z])[ca]\.?(?=c\.?w))?"
    r"(?:clock[ _-]?wise|uhrzeiger|(?:(?<![a-z])|(?<=rot)|(?<=rotation)|(?<=angle)|(?<=\b[ca]))(?:c\.?w|uzs)"
    r"(?=rot|angle|[^a-z]|$))|[顺順][时時][针針]|math\w*\.? neg\w*|rechts(?:dreh|herum|\W*$)",
    re.I,
)
DENIED = re.compile(r"negativ|[:=] ?(?:no|false|nein|0)\W*$", re.I)
"""Turns a clause round, as in `negative is clockwise` and `Clockwise: no`."""
ABOUT_ANGLES = re.compile(
    r"rot|angle|theta|degree|orient|direction|positive|dreh|winkel|角|旋转|方向|^\W*clockwise", re.I
)
EAGLE_SIDES: dict[str, Side] = {".mnt": "top", ".mnb": "bottom"}
SIDE_LETTERS: dict[str, Side] = {"T": "top", "F": "top", "B": "bottom"}
ODD_LAYERS = 0.2
"""The share of rows that may be on layers of unknown name, before we doubt that we know the sides' names."""


class TableReader:
    def __init__(self, table: Table, name: str, settings: ImportSettings) -> None:
        self.table, self.name, self.settings = table, name, settings
        self.warnings = complete_columns(table, settings.columns)
        self.ref, self.x, self.y, self.rotation, self.side, self.mirror, self.row_unit = map(
            table.getter, ("ref", "x", "y", "rotation", "side", "mirror", "unit")
        )
        self.in_radians = bool(RADIANS.search(table.heading("rotation")))
        self.width = max((number for number, header in enumerate(table.header, 1) if header), default=0)
        self.comments = list(table.titles)
        self.lines = self._placement_lines()
        self.mark = decimal_mark(get(line.cells) for line in self.lines[:2000] for get in (self.x, self.y))
        self.stated_unit = self._stated_unit()
        self.unit: Unit = settings.units or self.stated_unit or "mm"
        self.cell_units: dict[Unit | None, None] = {}
        self.turn = -1 if self._is_clockwise() else 1
        self.components = ComponentReader(replace(table, rows=self.lines), MILLIMETRES[self.unit])

    def read(self, form: Format) -> Source:
        rows, faults = [], []
        for line, layer in zip(self.lines, self._layers(), strict=True):
            try:
                rows.append(self._row(line.cells, layer))
            except ValueError as error:
                faults.append(f"line {line.number}: {error}")
        if faults:
            raise Unreadable(*faults[:MAX_FAULTS])
        if unturned := [self.ref(cells) for _, cells in self.lines if not self.rotation(cells)]:
            self.warnings.append(f"no rotation is given, so 0 was taken, for {listing(unturned)}")
        units = list(dict.fromkeys(unit or self.unit for unit in self.cell_units))
        assumed = None in self.cell_units and not (self.settings.units or self.stated_unit)
        if assumed and len(units) > 1:
            raise Unreadable(f"some coordinates have no unit, and others are in {listing(units)}", setting="units")
        warnings, unused = self.warnings + self.components.warnings(), self.components.unused_columns
        return Source(form, rows, units, unit_assumed=assumed, warnings=warnings, unused_columns=unused)

    def _is_clockwise(self) -> bool:
        if self.settings.clockwise is not None:
            return self.settings.clockwise
        comments = (text for text in self.comments if ABOUT_ANGLES.search(text) and not NAMES_THE_DESIGN.match(text))
        clauses = (clause for text in (self.table.heading("rotation"), *comments) for clause in re.split("[,;]", text))
        found = next(filter(None, map(CLOCKWISE.search, clauses)), None)
        is_denied = bool(found and DENIED.search(CLOCKWISE.sub("", found.string)))
        if clockwise := bool(found and bool(found["against"]) == is_denied):
            self.warnings.append("the file's angles are clockwise, and were turned round; `clockwise` overrules this")
        return clockwise

    def _placement_lines(self) -> list[Line]:
        lines: list[Line] = []
        skipped = []
        for line in self.table.rows:
            if self._is_placement(line.cells):
                lines.append(line)
                continue
            text = " ".join(filter(None, line.cells))
            self.comments.append(f"units {self.x(line.cells)}" if unit_named(self.x(line.cells)) else text)
            is_title = not (lines or REFERENCE.fullmatch(self.ref(line.cells)) or layer_named(self.side(line.cells)))
            is_comment = text.startswith("#") and sum(map(is_number, text.split())) < 2
            if not is_title and not is_comment and any(map(str.isalnum, text)):
                skipped.append(f"{line.number} ({quoted(text[:40])})")
        if skipped:
            self.warnings.append(f"lines that hold no placement were passed over: {listing(skipped)}")
        return lines

    def _is_placement(self, cells: Sequence[str]) -> bool:
        """Generous, so that a damaged row is refused rather than passed over."""
        ref, x, y = self.ref(cells), self.x(cells), self.y(cells)
        if cells[0].startswith("#") and (ref == cells[0] or not is_number(x)):
            return False
        on_a_side = layer_named(self.side(cells)) is not None
        numbers = is_number(x) + is_number(y)
        if not (ref[-1:].isdigit() and numbers == 2) and self._is_summary(cells, ref, on_a_side, numbers):
            return False
        if numbers:
            return numbers == 2 or on_a_side or bool(REFERENCE.fullmatch(ref))
        signs = on_a_side + is_number(self.rotation(cells)) + bool(REFERENCE.fullmatch(ref))
        return bool(x or y) and signs >= 2

    def _is_summary(self, cells: Sequence[str], ref: str, on_a_side: bool, numbers: int) -> bool:
        """A row of counts or sums has a word for that, or a label and a figure, or else its columns' own sums."""
        is_whole = on_a_side and numbers == 2
        if is_total(ref):
            return not (is_whole and self.table.getter("package")(cells))
        if REFERENCE.fullmatch(ref) or (ref and is_whole):
            return False
        if any(map(is_total, cells)):
            return True
        if ref:
            lacks_side = "side" in self.table.columns and not on_a_side
            names = self.table.getter("package")(cells) + self.table.getter("value")(cells).strip(digits)
            if lacks_side and "package" in self.table.columns and not names:
                return True
            return sum(map(bool, cells)) <= 3 and (lacks_side or not (self.x(cells) and self.y(cells)))
        return cells is self.table.rows[-1].cells and all(self._is_sum(cells, axis) for axis in (self.x, self.y))

    def _is_sum(self, cells: Sequence[str], axis: Callable[[Sequence[str]], str]) -> bool:
        column = [cell for line in self.table.rows[:-1] if is_number(cell := axis(line.cells))]
        mark = decimal_mark(column)
        try:
            total = sum(read_length(cell, mark)[0] for cell in column)
            return len(column) > 1 and math.isclose(read_length(axis(cells), mark)[0], total, abs_tol=0.01)
        except ValueError:
            return False

    def _stated_unit(self) -> Unit | None:
        in_header = {header_unit(self.table.heading(axis)) for axis in "xy"} - {None}
        stated = in_header or {unit_in_comment(line) for line in self.comments} - {None}
        given = self.settings.units
        if len(stated) > 1 and not given:
            raise Unreadable(
                f"the file states both {' and '.join(sorted(map(str, stated)))}; give `units`", setting="units"
            )
        if given and stated - {given}:
            self.warnings.append(f"the file states {listing(stated)}, but `units` says {given}, which was used")
        return next(iter(stated), None)

    def _layers(self) -> list[Layer]:
        field = "side" if "side" in self.table.columns else "mirror"
        names = list(map(self.table.getter(field), (line.cells for line in self.lines)))
        asked = ASKS_FOR_A_SIDE.fullmatch(header_word(self.table.heading(field)))
        answers = set(names) - {""}
        if asked and answers and all(says_yes(name) or says_no(name) for name in answers):
            return ["top" if says_yes(name) == bool(asked["top"]) else "bottom" for name in names]
        if field == "mirror" and field in self.table.columns and not asked:
            return [self._mirrored_side(line) for line in self.lines]
        layers = {name: layer_named(name) for name in names}
        odd = [line for line, name in zip(self.lines, names, strict=True) if name and not layers[name]]
        if len(odd) > ODD_LAYERS * len(names) and not self.settings.side:
            name = quoted(self.side(odd[0].cells))
            raise Unreadable(f"line {odd[0].number}: {name} names no side that we know; give `side`", setting="side")
        if "" in layers:
            layers[""] = self._unstated_side()
        elif self.settings.side and not odd:
            self.warnings.append("`side` was not used, since every row states its own")
        return [layers[name] or self.settings.side or "inner" for name in names]

    def _mirrored_side(self, line: Line) -> Side:
        cell = self.mirror(line.cells)
        if cell.lower() in ("m", "mirror", "mirrored") or says_yes(cell):
            return "bottom"
        if cell and not says_no(cell):
            raise Unreadable(f"line {line.number}: mirror {quoted(cell)} is neither yes nor no")
        return "top"

    def _unstated_side(self) -> Side:
        named = (found[1] or found[2] or "" for line in self.comments if (found := SIDE_COMMENT.search(line)))
        in_comments = (side_in_name(name) or SIDE_LETTERS.get(name.strip().upper()) for name in named)
        stated = EAGLE_SIDES.get(self.name[-4:].lower()) or next(in_comments, None) or side_in_name(self.table.sheet)
        if side := self.settings.side or stated:
            return side
        side = side_in_name(self.name) or "top"
        self.warnings.append(f"rows that state no side were put on the {side}; `side` overrules this")
        return side

    def _row(self, cells: Sequence[str], layer: Layer) -> Row:
        self._require_no_spare_cells(cells)
        unit = unit_named(word) if (word := self.row_unit(cells)) else None
        x, y = self._length("x", self.x(cells), unit), self._length("y", self.y(cells), unit)
        try:
            rotation = read_angle(self.rotation(cells) or "0", self.mark)
        except ValueError as error:
            raise ValueError(f"rotation {error}") from None
        rotation = math.degrees(rotation) if self.in_radians else rotation
        return Row(self.ref(cells), x, y, self.turn * rotation, layer, self.components.read(cells))

    def _require_no_spare_cells(self, cells: Sequence[str]) -> None:
        """A bare decimal comma between commas moves every later cell along, and each may still read as a number."""
        width = self.width
        if width and any(cells[len(self.table.header) :]):
            last_is_text = [width - 1] in (self.table.columns.get(name, [])[-1:] for name in ("value", "description"))
            if not last_is_text or not layer_named(self.side(cells)):
                raise ValueError(f"it has {len(cells)} cells under {width} headers; is a separator left unquoted?")

    def _length(self, axis: str, cell: str, row_unit: Unit | None) -> float:
        try:
            number, unit = read_length(cell, self.mark)
        except ValueError as error:
            raise ValueError(f"{axis} {error}") from None
        unit = unit or row_unit
        self.cell_units[unit] = None
        return number * MILLIMETRES[unit or self.unit]
