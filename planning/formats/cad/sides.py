"""The names of a board's sides."""

import re
from functools import lru_cache

from planning.factory import Side
from planning.formats.cad.source import Layer
from planning.formats.tables.text import keyword

LAYERS: dict[Layer, re.Pattern[str]] = {
    "top": re.compile(
        r"(l?\d)?(top|front).*|[tfa1]|fcu|(component|primary|upper)(side)?|sidea|aside|composant|dessus|superior"
        r"|bs|oben|vorne?|(ober|vorder|best(ü|ue)ckungs|bauteile?|komponenten)(seite|lage)|[顶頂正上表at][层層面部]?面?"
        r"|o|cs|up|(side|seite)1|obere(seite|lage)|[元零]件面"
    ),
    "bottom": re.compile(
        r"(l?\d+)?(bot|back|rear).*|[b2]|16|bcu|btm|(solder|secondary|lower|under)(side)?|sideb|bside|copper|cuivre"
        r"|dessous|inferior|ls|unten|hinten|(unter|r(ü|ue)ck|l(ö|oe)t|leiter)(seite|lage)|[底反背下b][层層面部]?面?"
        r"|u|ss|down|(side|seite)2|untere(seite|lage)|焊[接锡錫]面"
    ),
    "inner": re.compile(r"(in|int|inner|internal|mid|flex)(layer|plane)?\d*(cu)?"),
}
SIDE_IN_NAME: dict[Side, re.Pattern[str]] = {
    "top": re.compile(r"(?<![a-z])(top|front|f[._]cu|oben|(?:ober|vorder)seite)(?![a-z])|顶层|正面", re.I),
    "bottom": re.compile(
        r"(?<![a-z])(bottom|bot|back|b[._]cu|unten|(?:unter|rück|löt)seite)(?![a-z])|底层|[反背]面", re.I
    ),
}


@lru_cache(maxsize=256)
def layer_named(name: str) -> Layer | None:
    word = keyword(name)
    return next((layer for layer, pattern in LAYERS.items() if pattern.fullmatch(word)), None)


def side_in_name(name: str) -> Side | None:
    """The one side that a title, or the name of a file or a sheet, speaks of."""
    sides = [side for side, pattern in SIDE_IN_NAME.items() if pattern.search(name)]
    return sides[0] if len(sides) == 1 else None
