"""Columns set apart by spaces, where a value may hold spaces too, or be missing."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from planning.formats.tables.delimited import Line
from planning.formats.tables.headers import QUALIFIER, header_word
from planning.formats.tables.numerals import is_number
from planning.formats.upload import MAX_COLUMNS

WORD = re.compile(r'"((?:[^"]*+"){0,4}?[^"]*+)"(?=\s|$)|\S+')
LONGEST_HEADER = 4
"""In words, as in `Center X (mm)`."""
OTHER_COORDINATES = frozenset({"refx", "refy", "padx", "pady"})
SAMPLE = 200


class Word(NamedTuple):
    text: str
    start: int
    end: int


def split_words(line: str) -> list[Word]:
    found = islice(WORD.finditer(line), MAX_COLUMNS)
    return [Word(word[0] if word[1] is None else word[1].strip(), *word.span()) for word in found]


def split_header(line: str, known: Collection[str]) -> list[Word]:
    """Joins the words of headers such as `Mid X`."""
    words, header = split_words(re.sub(r"^\s*#+", lambda mark: " " * len(mark[0]), line)), []
    while words:
        length = next((n for n in range(LONGEST_HEADER, 1, -1) if _is_one_header(line, words[:n], known)), 1)
        joined, words = words[:length], words[length:]
        header.append(Word(" ".join(word.text for word in joined), joined[0].start, joined[-1].end))
    return header


def _is_one_header(line: str, words: Sequence[Word], known: Collection[str]) -> bool:
    text = line[words[0].start : words[-1].end]
    if "  " in text:
        return False
    # "Ref X Y" is three headers, unless a "Ref Y" follows.
    if header_word(text) == "refx" and not re.search(r"(?i)ref y", line):
        return False
    name = header_word(text)
    return name in known or name in OTHER_COORDINATES or (len(words) == 2 and bool(QUALIFIER.fullmatch(words[1].text)))


class Layout:
    """Shares a line's words out among the columns.

    The run of numbers that starts with a coordinate is found first, since text cannot be mistaken for it. The words
    on either side then go by where they stand, or, in a line that is out of step, by their count.
    """

    def __init__(self, header: Sequence[Word], columns: dict[str, list[int]], lines: Sequence[str]) -> None:
        self.width = len(header)
        numeric = {columns[name][0] for name in ("x", "y", "rotation") if name in columns}
        numeric |= {index for index, word in enumerate(header) if header_word(word.text) in OTHER_COORDINATES}
        self.first = min((columns[name][0] for name in ("x", "y") if name in columns), default=0)
        self.run = next(n for n in range(self.width + 1) if self.first + n not in numeric)
        self.roomy = [columns[name][0] for name in ("value", "description", "package") if name in columns]
        # Old KiCad's header is out of step with its own rows, so the edges come from rows that have every cell.
        full = [words for line in lines[:SAMPLE] if len(words := split_words(line)) == self.width]
        full = [words for words in full if self._is_run(words, self.first)] or [list(header)]
        self.starts = sorted(_usual([words[index].start for words in full]) for index in range(self.width))
        self.ends = [_usual([words[index].end for words in full]) for index in range(self.width)]
        self.aligned = sum(self._in_step(words[self.first]) for words in full) > 0.8 * len(full) and any(
            "  " in line for line in lines[:SAMPLE]
        )

    def cells(self, line: str) -> list[str]:
        words = split_words(line)
        at = self._find_run(words)
        if at is None:
            return self._by_place(words, 0, self.width) if self.aligned else [word.text for word in words]
        share = self._by_place if self.aligned and self._in_step(words[at]) else self._by_count
        after = at + self.run
        return [
            *share(words[:at], 0, self.first),
            *(word.text for word in words[at:after]),
            *share(words[after:], self.first + self.run, self.width),
        ]

    def _in_step(self, word: Word) -> bool:
        return word.start == self.starts[self.first] or word.end == self.ends[self.first]

    def _is_run(self, words: Sequence[Word], at: int) -> bool:
        return at + self.run <= len(words) and all(is_number(word.text) for word in words[at : at + self.run])

    def _find_run(self, words: Sequence[Word]) -> int | None:
        if not self.run:
            return None
        if self.aligned:
            # Long text pushes the numbers to the right, never to the left: a package such as 1206 stands there.
            edge = self.starts[self.first]
            places = [at for at, word in enumerate(words) if word.end > edge][:3]
        else:
            # Spare words are text, so where text comes first the last run is the true one.
            places = list(range(len(words) - self.run, 0, -1) if self.first > 1 else [self.first])
        return next((at for at in places if self._is_run(words, at)), None)

    def _by_place(self, words: Sequence[Word], low: int, high: int) -> list[str]:
        cells = [""] * (high - low)
        for word in words if cells else ():
            column = max(low, bisect_right(self.starts, word.start, low, high) - 1)
            if column + 1 < high and word.end == self.ends[column + 1] and word.start > self.starts[column]:
                column += 1  # It is set flush right.
            cells[column - low] = f"{cells[column - low]} {word.text}".lstrip()
        return cells

    def _by_count(self, words: Sequence[Word], low: int, high: int) -> list[str]:
        texts, spare = [word.text for word in words], len(words) - (high - low)
        if low == high or not spare:
            return texts[: high - low]
        roomy = next((column for column in self.roomy if low <= column < high), high - 1) - low
        if spare > 0:
            return [*texts[:roomy], " ".join(texts[roomy : roomy + spare + 1]), *texts[roomy + spare + 1 :]]
        return [*texts[:roomy], *[""] * -spare, *texts[roomy:]]


def _usual(places: list[int]) -> int:
    return Counter(places).most_common(1)[0][0]


def split_rows(
    header: Sequence[Word], columns: dict[str, list[int]], lines: Sequence[str], first: int
) -> Iterator[Line]:
    """`first` is the number of the first of `lines`."""
    layout = Layout(header, columns, lines)
    for number, line in enumerate(lines, first):
        if line.strip():
            yield Line(number, [line.strip()] if line.lstrip().startswith("#") else layout.cells(line))
