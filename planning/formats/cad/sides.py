"""The names of a board's sides."""

import re
from functools import lru_cache

from planning.factory import Side
from planning.formats.cad.source import Layer
from planning.formats.tables.text import keyword

LAYERS: dict[Layer, re.Pattern[str]] = {
    "top": re.compile(r"(l?\d)?(top|front).*|[tfa1]|fcu|component(side)?|composant|primary|dessus|oben|superior|顶层?"),
    "bottom": re.compile(
        r"(l?\d+)?(bot|back).*|[b2]|16|bcu|btm|solder(side)?|copper|cuivre|secondary|dessous|unten|inferior|底层?"
    ),
    "inner": re.compile(r"(in|int|inner|internal|mid|flex)(layer|plane)?\d*(cu)?"),
}
SIDE_IN_NAME: dict[Side, re.Pattern[str]] = {
    "top": re.compile(r"(?<![a-z])(top|front|f[._]cu)(?![a-z])", re.I),
    "bottom": re.compile(r"(?<![a-z])(bottom|bot|back|b[._]cu)(?![a-z])", re.I),
}


@lru_cache(maxsize=256)
def layer_named(name: str) -> Layer | None:
    word = keyword(name)
    return next((layer for layer, pattern in LAYERS.items() if pattern.fullmatch(word)), None)


def side_in_name(name: str) -> Side | None:
    """The one side that a title, or the name of a file or a sheet, speaks of."""
    sides = [side for side, pattern in SIDE_IN_NAME.items() if pattern.search(name)]
    return sides[0] if len(sides) == 1 else None
