"""Lists and ranges of references, and how a BOM's meet those of a board or a panel."""

import re
from collections.abc import Collection, Iterator
from string import digits

RANGE_MARK = re.compile(r" ?(?:\.{2,3}|[-–—~…]|(?<=\d):| (?:to|thru|through) ) ?", re.I)
RANGE = re.compile(r"(\D{1,20})(\d{1,9})-(?:\1)?(\d{1,9})")
PREFIX = re.compile(r"(?:BOARD_\d+-)?([A-Z]*\$?)")
SLASH = re.compile(r"(?<=\d)/(?=[A-Z]{1,4}\d)")
PANEL_COPIES = (
    re.compile(r"(?P<ref>.{0,40}\d)(?:[-_#.:@/]\w{1,10}| ?\(\d{1,4}\)|[A-Z])"),
    re.compile(r"\w{1,20}[-_.:/](?P<ref>[A-Z]{1,10}\d{1,9})"),
)


def references_in(cell: str, placed: Collection[str]) -> Iterator[str]:
    letters = ""
    for entry in re.split(r"[,;，、]", cell.upper()):
        entry = entry.strip()
        if entry in placed:
            letters = entry.rstrip(digits)
            yield entry
            continue
        if entry[:1].isdigit() and letters + entry.partition("-")[0] in placed:
            entry = letters + entry  # As in R1,2,5-7.
        entry = SLASH.sub(" ", entry)
        words = entry.split()
        if not all(word in placed for word in words):
            words = RANGE_MARK.sub("-", entry).split()
        for word in words:
            found = None if word in placed else RANGE.fullmatch(word)
            if found and int(found[2]) < int(found[3]):
                letters, low, high = found.groups()
                yield from (f"{letters}{n:0{len(low)}}" for n in range(int(low), int(high) + 1))
            else:
                yield word


def bom_references(placed: Collection[str], listed: Collection[str]) -> dict[str, str]:
    """The BOM's reference for each placement that has one.

    `R1_2` or `Board_2-R1` is a panel's copy of `R1` only if no reference is plain, or most of the BOM comes again
    with that same affix. A connector's pins, or a second channel that is not fitted, are named alike.
    """
    joined = {ref: ref for ref in placed if ref in listed}
    copies: dict[tuple[str, str], dict[str, str]] = {}
    for ref in placed:
        for pattern in () if ref in joined else PANEL_COPIES:
            if (found := pattern.fullmatch(ref)) and found["ref"] in listed:
                affix = ref[: found.start("ref")], ref[found.end("ref") :]
                copies.setdefault(affix, {})[ref] = found["ref"]
                break
    on_board = set(joined).union(*(copy.values() for copy in copies.values()))
    all_are_copies = not joined
    for copy in copies.values():
        if all_are_copies or 2 * len(copy) > len(on_board):
            joined |= copy
    return joined


def prefix_of(ref: str) -> str:
    """The letters of a reference in upper case, past a panel's mark."""
    found = PREFIX.match(ref)
    return found[1] if found else ""
