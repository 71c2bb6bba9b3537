"""Finds each field's column by its header: by the whole word if it is a known one, or else by its stems."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from planning.formats.tables.numerals import UNIT_WORDS, Unit, unit_named
from planning.formats.tables.text import keyword
from planning.formats.upload import Unreadable, quoted

ColumnMap = Mapping[str, str | int]
"""From a field to its column's header, or to its number from 1."""

LONGEST_WORD = 60
QUALIFIER = re.compile(
    r"[(\[][^()\[\]]*[)\]]\s*$|[\s_,/-](?:in )?(?:" + "|".join(UNIT_WORDS) + r"|deg)\s*$|(?<=[xy])(?:mm|mils?|inch)$",
    re.I,
)

SIMPLIFIED = str.maketrans(
    "號數參裝標層別轉規稱貼單編碼廠說註備類庫產訂計劃狀態", "号数参装标层别转规称贴单编码厂说注备类库产订计划状态"
)


@dataclass(frozen=True)
class Vocabulary:
    """The fields of one kind of table, each with its headers from the surest to the loosest."""

    what: str
    headers: Mapping[str, str]
    required: tuple[str, ...]
    any_of: tuple[str, ...] = ()
    """A header has one of these too, which tells it from a title."""
    stems: Mapping[str, str] = field(default_factory=dict)
    """For headers that are not listed: a pattern that the whole of one matches, once it is a `header_word`."""
    several: frozenset[str] = frozenset()
    """The fields that may have several columns."""
    loose: frozenset[str] = frozenset()
    """Listed headers that give way to one with the field's stems, as `Amount` does to `Order Qty`."""
    setting: str = "columns"
    chosen: ColumnMap = field(default_factory=dict)
    """The user's own columns, which come before any header word."""

    def __post_init__(self) -> None:
        if unknown := [name for name in self.chosen if name not in self.headers]:
            fields = ", ".join(self.headers)
            raise Unreadable(f"{quoted(unknown[0])} is not a field; the fields are {fields}", setting=self.setting)

    @cached_property
    def _words_by_field(self) -> dict[str, dict[str, int]]:
        return {name: {word: rank for rank, word in enumerate(text.split())} for name, text in self.headers.items()}

    @property
    def words(self) -> set[str]:
        chosen = {header_word(header) for header in self.chosen.values() if isinstance(header, str)}
        return chosen.union(*(headers.split() for headers in self.headers.values()))

    def match(self, header: Sequence[str], by_stems: bool = True) -> dict[str, list[int]]:
        """For each field that the header has, its columns from the best down. No column serves two fields."""
        free: dict[str, list[int]] = {}
        columns = {name: [index] for name in self.chosen if (index := self._chosen_column(name, header)) is not None}
        for index, cell in enumerate(header):
            if cell and [index] not in columns.values():
                free.setdefault(header_word(cell), []).append(index)
        loose = {word: free.pop(word) for word in self.loose if word in free}
        self._take_listed(free, columns)
        for name, pattern in self.stems.items() if by_stems else ():
            for word in [word for word in free if len(word) <= LONGEST_WORD] if name not in self.chosen else ():
                if (name in self.several or name not in columns) and re.fullmatch(pattern, word):
                    columns.setdefault(name, []).extend(free.pop(word))
        if loose:
            self._take_listed(loose, columns)
        return columns

    def _take_listed(self, free: dict[str, list[int]], columns: dict[str, list[int]]) -> None:
        for name, words in self._words_by_field.items():
            if name in self.chosen or words.keys().isdisjoint(free) or (name in columns and name not in self.several):
                continue
            present = sorted(words.keys() & free.keys(), key=words.__getitem__)
            # "Name" is the reference only where nothing better is, and otherwise stays free for another field.
            taken = present if name in self.several else present[:1]
            columns.setdefault(name, []).extend(index for word in taken for index in free.pop(word))

    def satisfied_by(self, columns: Mapping[str, object]) -> bool:
        has_any = not self.any_of or any(name in columns for name in self.any_of)
        return has_any and all(name in columns for name in (*self.required, *self.chosen))

    def needs_no_header(self, columns: Mapping[str, object]) -> bool:
        """Whether the columns were all given by number, so that the line that has them may be the first row."""
        return all(isinstance(self.chosen.get(name), int) for name in columns)

    def _chosen_column(self, name: str, header: Sequence[str]) -> int | None:
        wanted = self.chosen[name]
        if isinstance(wanted, int):
            return wanted - 1 if wanted <= len(header) else None
        for spelling in (str.strip, keyword, header_word):
            spelt = [spelling(cell) for cell in header]
            if spelling(wanted) and spelling(wanted) in spelt:
                return spelt.index(spelling(wanted))
        return None


@lru_cache(maxsize=4096)
def header_word(cell: str) -> str:
    """`Center-X(mm)` is `centerx`, and `Part #` is `partno`."""
    cell = unicodedata.normalize("NFKC", cell[:200]).lstrip("# ").removeprefix("Fields:").translate(SIMPLIFIED)
    word = keyword(QUALIFIER.sub("", cell.replace("#", "no"))) or keyword(cell)
    return re.sub(r"(number|num|nr)1?$|no1$", "no", word)


def header_unit(cell: str) -> Unit | None:
    found = QUALIFIER.search(unicodedata.normalize("NFKC", cell[:200]))
    return unit_named(re.sub(r"(?i)\bin (?=\w)", "", found[0])) if found else None
