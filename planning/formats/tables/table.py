"""The one table reader: finds the header in text or in a workbook, and gives the rows under it."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from planning.formats.tables import aligned
from planning.formats.tables.archive import refuse_archives
from planning.formats.tables.delimited import SEPARATORS, Line, split_lines
from planning.formats.tables.headers import Vocabulary
from planning.formats.tables.html_table import is_html, read_rows
from planning.formats.tables.text import decode, tidy
from planning.formats.tables.workbook import is_workbook, read_sheets
from planning.formats.upload import MAX_COLUMNS, MAX_LINES, Unreadable, Upload, listing, require_size

HEADER_WITHIN = 100
"""Lines from the top."""
LONGEST_HEADER = 10_000
TOTAL = re.compile(
    r"\W*(?:(?:grand |sub-?)?(?:totals?|sums?|count)\b(?![-_]?\d)|number of\b|\w*summe\b|(?:ins)?gesamt|anzahl\b"
    r"|\w*ergebnis\b|(?:overall )?result$|[合总總小共][计計数數]|[Σ∑]$)",
    re.I,
)
SUBTOTAL = re.compile(r"\S (?:total|ergebnis|summe|汇总)$", re.I)
"""How a spreadsheet labels a group's sum: after the group's name."""


@dataclass
class Document:
    """A file's text, or a workbook's sheets."""

    encoding: str
    text: str = ""
    sheets: dict[str, list[Line]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def splits(self) -> Iterator[Iterator[Line]]:
        """Each way to cut it into cells, for tables that have no header to show the right one."""
        yield from map(iter, self.sheets.values())
        for separator in SEPARATORS:
            yield split_lines(self.text, separator)
        words = enumerate(map(aligned.split_words, self.text.split("\n")), 1)
        yield (Line(number, [word.text for word in line]) for number, line in words if line)


@dataclass
class Table:
    titles: list[str]
    """The lines above the header."""
    header: list[str]
    columns: dict[str, list[int]]
    rows: list[Line]
    sheet: str = ""

    def getter(self, name: str) -> Callable[[Sequence[str]], str]:
        """Reads a field from a row's cells: the first of its columns that holds anything."""
        columns = self.columns.get(name, ())
        if len(columns) == 1:
            only = columns[0]
            return lambda cells: cells[only] if only < len(cells) else ""

        def get(cells: Sequence[str]) -> str:
            for column in columns:
                if column < len(cells) and cells[column]:
                    return cells[column]
            return ""

        return get

    def cells(self, column: int) -> list[str]:
        """Those that hold anything."""
        return [cells[column] for _, cells in self.rows if column < len(cells) and cells[column]]

    def spare_columns(self) -> list[int]:
        """Those with a header and no field."""
        used = {column for columns in self.columns.values() for column in columns}
        return [column for column, header in enumerate(self.header) if header and column not in used]

    def heading(self, name: str) -> str:
        return self.getter(name)(self.header)


def is_total(cell: str) -> bool:
    """Whether it is the label of a row of sums."""
    return bool(TOTAL.match(cell) or SUBTOTAL.search(cell))


def open_document(upload: Upload, encoding: str | None) -> Document:
    require_size(upload)
    refuse_archives(upload.content)
    if is_workbook(upload.content):
        return Document("workbook", sheets={name: _lines(rows) for name, rows in read_sheets(upload.content).items()})
    text, encoding, guessed = decode(upload.content, encoding)
    warning = f"the file is not UTF-8 and was read as {encoding}; if letters look wrong, give its `encoding`"
    warnings = [warning] if guessed else []
    if is_html(text):
        return Document(encoding, sheets={"page": _lines(read_rows(text))}, warnings=warnings)
    return Document(encoding, text, warnings=warnings)


def find_tables(document: Document, vocabulary: Vocabulary) -> list[Table]:
    """One for each sheet that has the vocabulary's header; text has one at most."""
    _require_few(document.text.count("\n"))
    # A title may have the stems of a header too, so whole words go first.
    for by_stems in (False, True):
        found = [_in_lines(iter(lines), vocabulary, by_stems, tidy(name)) for name, lines in document.sheets.items()]
        if document.text:
            found.append(_in_text(document.text, vocabulary, by_stems))
        if tables := [table for table in found if table]:
            return tables
    return []


def first_table(document: Document, vocabulary: Vocabulary) -> Table:
    tables = find_tables(document, vocabulary)
    if not tables:
        raise no_header(document, vocabulary)
    if len(tables) > 1:
        document.warnings.append(f"only the first sheet was read, not {listing(table.sheet for table in tables[1:])}")
    return tables[0]


def no_header(document: Document, vocabulary: Vocabulary) -> Unreadable:
    """Names what the likeliest header lacks."""
    lines = [line for split in document.splits() for line in islice(split, 30)]
    best = max(lines, key=lambda line: (len(vocabulary.match(line.cells)), -line.number), default=Line(1, []))
    found = vocabulary.match(best.cells)
    missing = [name for name in (*vocabulary.required, *vocabulary.chosen) if name not in found]
    missing = missing or list(vocabulary.any_of[:1])
    return Unreadable(
        f"not recognised as a {vocabulary.what}: no column was found for {listing(missing)} "
        f"(line {best.number} has {listing(best.cells, 20) or 'nothing'}); name the columns in `{vocabulary.setting}`",
        setting=vocabulary.setting,
    )


def _require_few(lines: int) -> None:
    if lines > MAX_LINES:
        raise Unreadable(f"the table has more than the limit of {MAX_LINES:,} lines")


def _lines(rows: list[list[str]]) -> list[Line]:
    _require_few(len(rows))
    lines = (Line(n, [" ".join(tidy(cell).split()) for cell in row[:MAX_COLUMNS]]) for n, row in enumerate(rows, 1))
    return [line for line in lines if any(line.cells)]


def _in_lines(lines: Iterator[Line], vocabulary: Vocabulary, by_stems: bool, sheet: str = "") -> Table | None:
    titles: list[str] = []
    for line in islice(lines, HEADER_WITHIN):
        columns = vocabulary.match(line.cells, by_stems)
        if vocabulary.satisfied_by(columns):
            if vocabulary.needs_no_header(columns):
                return Table(titles, [], columns, [line, *lines], sheet)
            return Table(titles, line.cells, vocabulary.match(line.cells), list(lines), sheet)
        titles.append(" ".join(line.cells))
    return None


def _in_text(text: str, vocabulary: Vocabulary, by_stems: bool) -> Table | None:
    """The first line that is a header under some separator decides the separator for the whole file."""
    lines, known = text.split("\n"), vocabulary.words
    for index, line in enumerate(line[:LONGEST_HEADER] for line in lines[:HEADER_WITHIN]):
        if separator := _separator(line, vocabulary, by_stems):
            return _in_lines(split_lines(text, separator), vocabulary, by_stems)
        if by_stems or line.count(";") > 2:
            continue
        header = aligned.split_header(line.expandtabs(), known)
        words = [word.text for word in header]
        columns = vocabulary.match(words, by_stems=False)
        # A title such as "Reference and value list" has header words too, but mostly others.
        if vocabulary.satisfied_by(columns) and (len(columns) > 2 or len(header) == len(columns)):
            if separator := _separator(line, vocabulary, by_stems=True):
                # Its words are those of longer headers, such as "Quantity To Produce".
                return _in_lines(split_lines(text, separator), vocabulary, by_stems=True)
            numbered = vocabulary.needs_no_header(columns)
            start, columns = (index, columns) if numbered else (index + 1, vocabulary.match(words))
            rows = aligned.split_rows(header, columns, [line.expandtabs() for line in lines[start:]], start + 1)
            return Table(lines[:index], [] if numbered else words, columns, list(rows))
    return None


def _separator(line: str, vocabulary: Vocabulary, by_stems: bool) -> str | None:
    """The one under which the line is a header with the most fields."""
    splits = ((mark, cells) for mark in SEPARATORS if mark in line for _, cells in split_lines(line, mark))
    fields = {mark: vocabulary.match(cells, by_stems) for mark, cells in splits}
    marks = [mark for mark, columns in fields.items() if vocabulary.satisfied_by(columns)]
    return max(marks, key=lambda mark: (len(fields[mark]), line.count(mark)), default=None)
