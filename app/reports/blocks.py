"""What a kind's view is made of."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress, islice
from typing import NamedTuple

from markupsafe import Markup

from app.reports.markup import Content, tag
from app.reports.wording import counted, number

MAX_ROWS = 2_000
"""In one sheet: enough for every slot of the largest machine."""
MAX_HANDOUT_TEXT = 8_000_000
"""Characters in a section's sheets, which keeps the largest report within what a browser opens and prints."""
LONG_WORD = re.compile(r"[^ ]{22}")
ID = re.compile(r"[^ ]*-[^ ]*( late)?")
"""A browser would break it at the hyphen."""
TICK_BOX = Markup('<span class="tick"></span>')

Entry = str | int | float | None


class Fact(NamedTuple):
    label: str
    value: str


@dataclass(frozen=True)
class Section:
    title: str
    content: Markup
    note: str = ""
    handout: bool = False
    """A sheet for the shop floor: it starts a page, and can be printed alone."""


@dataclass(frozen=True)
class View:
    heading: str
    """The kind, in words."""
    subject: str
    """What was planned."""
    measure: str
    """What the objective is."""
    facts: Sequence[Fact]
    sections: Sequence[Section]
    warnings: Sequence[str] = ()
    """What the reader should know beyond the result's own warnings."""


def sheet(columns: Sequence[str], rows: Iterable[Sequence[Entry]], empty: str = "None.") -> Markup:
    """A table, less its blank columns. A column whose name starts with `>` holds figures, and is set to the right."""
    rows = iter(rows)
    shown = list(islice(rows, MAX_ROWS))
    if not shown:
        return note(empty)
    filled = [any(entry not in (None, "") for entry in column) for column in zip(*shown, strict=True)]
    names = list(compress(columns, filled))
    body = tag("tbody", (_row(names, compress(row, filled)) for row in shown))
    return tag("div", tag("table", sheet_head(names), body), class_="sheet") + left_out(sum(1 for _ in rows), "row")


def sheet_head(columns: Sequence[str]) -> Markup:
    return tag("thead", tag("tr", (_cell("th", name, name.removeprefix(">")) for name in columns)))


def figure(drawing: Content, key: Mapping[str, str] | None = None, caption: str | None = None) -> Markup:
    """`key` gives the colour of each name."""
    return tag("figure", drawing, legend(key or {}), tag("figcaption", caption) if caption else None)


def legend(key: Mapping[str, str]) -> Markup:
    entries = [tag("li", swatch(colour), name) for name, colour in key.items()]
    return tag("ul", entries, class_="legend") if entries else Markup()


def swatch(colour: str) -> Markup:
    return tag("i", class_="swatch", style=f"background:{colour}")


def flag(text: str) -> Markup:
    """Marks what needs the reader's eye, in a way that survives a black-and-white printer."""
    return tag("strong", text, class_="flag")


def note(text: str) -> Markup:
    return tag("p", text, class_="note")


def left_out(count: int, what: str) -> Markup:
    more = counted(count, f"more {what} is", f"more {what}s are")
    return note(f"{more} left out here; the CSV tables have them all.") if count > 0 else Markup()


def handout(title: str, summary: str, *content: Content, opened: bool = False) -> Markup:
    """One of many sheets: folded on screen, open on paper, and printable alone."""
    button = tag("button", "Print", type="button", data_print=True, hidden=True)
    heading = tag("summary", tag("b", title), tag("span", summary), button)
    return tag("details", heading, content, class_="handout", open=opened)


def handouts(sheets: Iterable[Markup], count: int) -> Markup:
    """As many of the `count` sheets as fit."""
    kept, size = [], 0
    for one in sheets:
        kept.append(one)
        if (size := size + len(one)) > MAX_HANDOUT_TEXT:
            break
    return Markup().join(kept) + left_out(count - len(kept), "sheet") if count else note("None.")


def titled(title: str, content: Markup) -> Markup:
    return tag("h3", title) + content


def side_by_side(*columns: Content) -> Markup:
    return tag("div", (tag("div", column) for column in columns), class_="columns")


def _row(columns: Sequence[str], row: Iterable[Entry]) -> Markup:
    cells = zip(columns, row, strict=True)
    return tag("tr", (_cell("td", name, entry) for name, entry in cells))


def _cell(element: str, column: str, entry: Entry) -> Markup:
    text = number(entry) if isinstance(entry, int | float) else entry or ""
    # Only cells with a very long word may break inside words, or a crowded table would break the short ones too.
    words = _words(text)
    style = (
        "n" if column.startswith(">") else "long" if LONG_WORD.search(words) else "id" if ID.fullmatch(words) else None
    )
    return tag(element, text, class_=style)


def _words(text: str) -> str:
    return re.sub("<[^>]*>", "", text) if isinstance(text, Markup) else text
