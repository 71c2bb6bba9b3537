"""A table with one object to a row: its columns, its cells, and its faults by line."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from planning.core.check import MAX_FAULTS
from planning.core.errors import InvalidInput
from planning.formats.erp.columns import CLOSING_FLAGS
from planning.formats.model import TableSettings
from planning.formats.parts.marks import says_no, says_yes
from planning.formats.tables.delimited import Line
from planning.formats.tables.headers import Vocabulary, header_word
from planning.formats.tables.numerals import decimal_mark, is_number, read_number
from planning.formats.tables.table import first_table, open_document
from planning.formats.upload import Unreadable, Upload, listing, quoted

Record = dict[str, Any]

# An export may go on with the columns of each row's own list, such as an order's components.
OF_A_SUBLIST = re.compile(
    r"\((?:\w+ )*(?:items|operations|components|materials)\)$"
    r"|^(?:components?|operations|work ?orders|komponenten|\w+_ids)/",
    re.I,
)
DATABASE_KEY = re.compile(r"\d+|__\w+__\.\w+")
GROUP = re.compile(r".* \(\d+\)")
CODE_AND_NAME = re.compile(r"\[(.+?)\] (.+)")
"""With the one above, how Odoo writes a product and the heading of a group."""
PIECES = re.compile(r" ?(?:pcs?|pce|pieces?|ea|each|st|stk|stück|units?|nos|boards?|个|片|件)\.?$", re.I)
GROUPED = re.compile(r"-?[1-9]\d{0,2}([.,\s'’])\d{3}(\1\d{3})*")
THREE_DECIMALS = re.compile(r"(?:0|\d{4,}|\d{1,3}(?:([., ])\d{3})+)(?!\1)([.,])\d{3}")


class Sheet:
    def __init__(self, upload: Upload, settings: TableSettings, vocabulary: Vocabulary) -> None:
        document, vocabulary = open_document(upload, settings.encoding), replace(vocabulary, chosen=settings.columns)
        self.table = table = first_table(document, vocabulary)
        self.warnings = document.warnings
        self._faults: list[str] = []
        if table.header:
            own = ["" if self._is_misleading(column) else header for column, header in enumerate(table.header)]
            if vocabulary.satisfied_by(columns := vocabulary.match(own)):
                table.columns = columns
            # A long report repeats its header on each page, and may rule its lines.
            table.rows = [row for row in table.rows if row.cells != table.header and any(map(_has_text, row.cells))]
        if not table.rows:
            raise Unreadable("the table has no rows")

    def _is_misleading(self, column: int) -> bool:
        """Its header would pass for a field's, but it is of a sublist, or mixes up a count with yes or no."""
        if self.word(column) in CLOSING_FLAGS:
            return any(cell.isdigit() and cell not in ("0", "1") for cell in self.table.cells(column))
        if self.word(column) in ("open", "offen", "rest", "outstanding"):
            cells = self.table.cells(column)
            return set(cells) <= {"0", "1"} or not all(is_number(PIECES.sub("", cell)) for cell in cells)
        if self.word(column) == "instock":
            return {cell.lower() for cell in self.table.cells(column)} <= {"true", "false", "yes", "no"}
        return bool(OF_A_SUBLIST.search(self.table.header[column]))

    def word(self, column: int) -> str:
        return header_word(self.table.header[column]) if self.table.header else ""

    def drop_keys(self, name: str, headers: tuple[str, ...]) -> None:
        """Leaves out the database's own keys, where another column of the field has the name that people use."""
        columns = self.table.columns.get(name, [])
        keys = [c for c in columns if self.word(c) in headers and all(map(DATABASE_KEY.fullmatch, self.table.cells(c)))]
        if len(keys) < len(columns):
            columns[:] = [column for column in columns if column not in keys]

    def warn_of_unread_columns(self) -> None:
        if unread := [self.table.header[column] for column in self.table.spare_columns()]:
            self.warnings.append(f"these columns were not read, as `columns` does not name them: {listing(unread, 40)}")

    def cells(self, *names: str) -> list[str]:
        return [
            cell for name in names for column in self.table.columns.get(name, ()) for cell in self.table.cells(column)
        ]

    def amounts(self, *names: str) -> Callable[[str], float]:
        """A reader for counts. `1,000` is a thousand, unless these columns show three decimals, as in `0,000`."""
        cells = [PIECES.sub("", cell) for cell in self.cells(*names)]
        shown = next((found[2] for cell in cells if (found := THREE_DECIMALS.fullmatch(cell))), None)
        if not shown and cells and all(re.fullmatch(r"\d{1,3}[.,]000", cell) for cell in cells):
            self.warnings.append(f"every quantity is written like {cells[0]}, which was read as thousands")

        def read(cell: str) -> float:
            cell = PIECES.sub("", cell)
            if (grouped := GROUPED.fullmatch(cell)) and grouped[1] != shown:
                cell = cell.replace(grouped[1], "")
            return bare_number(cell, shown or decimal_mark([cell]))

        return read

    def record(self, line: Line, readers: Mapping[str, Callable[[str], object]]) -> Record:
        """The fields of `readers` that the row fills."""
        if self.table.header and any(line.cells[len(self.table.header) :]):
            raise ValueError("it has more cells than the header; is a separator left unquoted?")
        record = {}
        for name, columns in self.table.columns.items():
            cell = next((line.cells[c] for c in columns if c < len(line.cells) and line.cells[c]), "")
            if cell and name in readers:
                try:
                    record[name] = readers[name](cell)
                except ValueError as error:
                    raise ValueError(f"{name} {error}") from None
        return record

    @contextmanager
    def at(self, number: int) -> Iterator[None]:
        """Notes a line's fault and goes on, so that one refusal names them all."""
        try:
            yield
        except ValueError as error:
            self._faults.append(f"line {number}: {error}")
        except InvalidInput as error:
            self._faults += [": ".join(filter(None, (f"line {number}", f.path, f.message))) for f in error.faults]

    def require_no_faults(self) -> None:
        if self._faults:
            raise Unreadable(*self._faults[:MAX_FAULTS])


def _has_text(cell: str) -> bool:
    return any(map(str.isalnum, cell))


def names(cell: str) -> list[str]:
    return [name.strip() for name in re.split(r"[,;|]", cell) if name.strip()]


def yes_or_no(cell: str) -> bool:
    if says_yes(cell) == says_no(cell):
        raise ValueError(f"{quoted(cell)} is neither yes nor no")
    return says_yes(cell)


def bare_number(cell: str, mark: str) -> float:
    number, word = read_number(cell, mark)
    if word or abs(number) > 1e15:
        raise ValueError(f"{quoted(cell)} is not a number")
    return number


def whole(read: Callable[[str], float]) -> Callable[[str], int]:
    def read_whole(cell: str) -> int:
        if not (number := read(cell)).is_integer():
            raise ValueError(f"{quoted(cell)} is not a whole number")
        return int(number)

    return read_whole
