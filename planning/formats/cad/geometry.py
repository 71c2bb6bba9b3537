"""What a board's coordinates tell about how to read them."""

import math
from collections.abc import Iterable, Iterator, Sequence

from planning.factory import Placement
from planning.formats.cad.source import Row, Source
from planning.formats.upload import Unreadable, quoted

LONGEST_BOARD = 1000
"""Millimetres. The same figure in mils is an inch, which few boards are under."""
CLOSEST_PARTS = 0.5
"""Millimetres. In inches, most parts have a neighbour this close."""
FARTHEST = 1e6
CLEARLY_NARROWER = 0.8


def span(values: Iterable[float]) -> float:
    listed = list(values)
    return max(listed) - min(listed)


def require_in_range(rows: Sequence[Row]) -> None:
    for row in rows:
        if max(abs(row.x), abs(row.y)) > FARTHEST:
            raise Unreadable(f"{quoted(row.ref)} lies more than a kilometre from the origin")


def implausible(rows: Sequence[Row]) -> str | None:
    """Why these coordinates cannot be millimetres, if they cannot."""
    width, height = span(row.x for row in rows), span(row.y for row in rows)
    size = f"{width:.6g} by {height:.6g} mm"
    if not max(width, height) <= LONGEST_BOARD:
        return f"the board would be {size}"
    if max(width, height) * 25.4 < LONGEST_BOARD:
        centres = {(row.layer, round(row.x, 2), round(row.y, 2)) for row in rows}
        cells = {(layer, x // CLOSEST_PARTS, y // CLOSEST_PARTS) for layer, x, y in centres}
        crowded = len(centres) >= 4 and len(cells) <= 0.75 * len(centres)
        if crowded or (len(centres) >= 3 and max(width, height) < CLOSEST_PARTS):
            return f"its {len(rows):,} parts would overlap on {size}"
    return None


def bottom_is_negated(sources: Sequence[Source]) -> tuple[bool, str | None]:
    """Whether the bottom side's x is negated, and what to tell the user.

    Signs alone prove nothing, as the origin may lie anywhere. Both sides are of one board, though, so the right
    reading is the one that makes it narrower.
    """
    top = [row.x for source in sources for row in source.rows if row.layer == "top"]
    bottom = [row.x for source in sources for row in source.rows if row.layer == "bottom"]
    habits = {source.format.negates_bottom for source in sources}
    if not bottom or habits == {"never"}:
        return False, None
    if top:
        as_given, turned_back = span(top + bottom), span(top + [-x for x in bottom])
        left, right = min(top), max(top)
        only_then_under = all(left <= -x <= right and not left <= x <= right for x in bottom)
        if turned_back < CLEARLY_NARROWER * as_given or (only_then_under and left * right >= 0):
            return True, "the bottom side's x was read as negated, since that puts it under the top side"
        doubtful = turned_back * CLEARLY_NARROWER < as_given and "often" in habits
    elif min(bottom) < 0 and max(bottom) <= 0 and "often" in habits:
        return True, "the bottom side's x was read as negated, since none of it is positive"
    else:
        doubtful = True
    if doubtful and min(bottom) < 0:
        return False, "the bottom side's x was read as it stands, though the file does not show whether it is negated"
    if min(bottom) < 0 and "often" in habits:
        return False, "the bottom side's x was read as it stands, since that puts it under the top side"
    return False, None


def shared_centres(placements: Sequence[Placement]) -> Iterator[str]:
    """Pairs of fitted parts whose centres are the same to a hundredth of a millimetre."""
    taken: dict[tuple[str, int, int], str] = {}
    for placement in placements:
        if placement.fit:
            centre = placement.side, math.floor(placement.x * 100 + 0.5), math.floor(placement.y * 100 + 0.5)
            if taken.setdefault(centre, placement.ref) != placement.ref:
                yield f"{taken[centre]} and {placement.ref}"
