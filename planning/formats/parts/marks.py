"""The marks that keep a row from being placed."""

import re
from functools import lru_cache

from planning.formats.tables.text import keyword

YES = frozenset({"yes", "y", "true", "1", "x", "ja", "wahr", "是", "excludedfrombom"})
NO = frozenset({"no", "n", "false", "0", "nein", "falsch", "否"})

NOT_FITTED = re.compile(
    r"(?:(?<![a-z0-9])(?:dn[pfilms]|d\.n\.[pfi]\.?|no[ _-]?(?:pop(?:ulate)?|fit|stuff|load|mount|place)"
    r"|un(?:fitted|populated)|nicht[ _-]?bestücke?[nt]|(?:do[ _-]?not|don'?t|not)[ _-]?"
    r"(?:placed?|fit(?:ted)?|pop(?:ulated?)?|assembled?|(?:install|mount|stuff|load)(?:ed)?))"
    r"|(?<=\d[kmrnup])dn[pf]|(?<=\d[nup]f)dn[pf])(?![a-z0-9])|不贴|不焊",
    re.I,
)
# These also mean nanofarad, nanometre and normally closed: they count beside a passive's value, but not after "100 ".
SHORT_MARK = re.compile(
    r"(?:(?<![a-z0-9])(?:n[./]?c|(?<!\d[ _])n[./]?[fm])|(?<=0201|0402|0603|0805|1206)[ _]?n[fm])(?![a-z0-9])\.?", re.I
)
MAY_BE_MARKED = re.compile("[n不]", re.I)
SET_APART = re.compile(r"/ ?n[cfm]$|\(n[cfm]\)|^nc ?/", re.I)
ALONE = frozenset({"nc", "nf", "nm", "np", "nu", "nb", "notused"})
NO_PART_KINDS = frozenset({"graphical", "nettie", "nettienobom", "nettieinbom"})
"""Altium's kinds of component that are only drawn."""
CHIP_PREFIXES = frozenset({"U", "IC", "Q", "Y", "LED", "F"})
PASSIVE_PREFIXES = frozenset({"R", "C", "L", "FB", "FR", "D", "RN"})

FEATURE_PREFIXES = frozenset({"FID", "FD", "FIDUCIAL", "TP", "MH", "MTG", "HOLE", "LOGO", "KIKIT", "NT", "MARK"})
HAS_A_BODY = frozenset({"J", "P", "CN", "CON", "X", "U", "IC", "Q", "D", "SW", "K", "BT", "RV", "HS"})
HOLE = re.compile(r"mount(?:ing)?[ _-]?hole|npth|(?<![a-z])(?<!through.)(?<!thru.)holes?(?![a-z])|^bohr", re.I)
A_WORD = re.compile("[A-Za-z]{3}")
SCREW = re.compile(r"M\d([.,]\d)?", re.I)
FEATURE = re.compile(
    r"fiducial|(?<![a-z])fidu?(?![a-z])|test[ _-]?(?:point|pad)|mouse[ _-]?bite|breakaway[ _-]?tab"
    r"|(?<![a-z])logo|logo(?![a-z])|oshw|silkscreen|net[ _-]?tie|solder[ _-]?jumper|tag-connect"
    r"|^tp(?![a-z]|[1-9]\d{3})|^mark$",
    re.I,
)


def says_yes(cell: str) -> bool:
    return keyword(cell) in YES or cell in ("✓", "✔")


def says_no(cell: str) -> bool:
    return keyword(cell) in NO


def says_not_fitted(text: str) -> bool:
    return bool(NOT_FITTED.search(text))


def is_mark(cell: str) -> bool:
    """For a cell that holds a remark rather than a value."""
    word = keyword(cell)
    return word in ALONE or word in NO_PART_KINDS or says_not_fitted(cell)


def without_mark(value: str, prefix: str) -> tuple[str, bool]:
    """A value without its do-not-fit mark, and whether it had one. `prefix` is the reference's letters."""
    if not MAY_BE_MARKED.search(value):
        return value, False
    if keyword(value) in ALONE:
        return "", True
    rest, marks = NOT_FITTED.subn(" ", value)
    if not marks and prefix in PASSIVE_PREFIXES:
        rest, marks = SHORT_MARK.subn(" ", value)
    elif not marks and prefix in CHIP_PREFIXES:
        rest, marks = SET_APART.subn(" ", value)
    return (rest.strip(" _-/,;:()[]*"), True) if marks else (value, False)


def is_board_feature(prefix: str, value: str, package: str) -> bool:
    """Fiducials, test points, holes, logos, mouse bites and the like: copper, ink or air."""
    if prefix in FEATURE_PREFIXES or _names_a_feature(package.rpartition(":")[2] or package, prefix):
        return True
    if prefix == "H" and SCREW.fullmatch(value or package):
        return True
    # A value such as TP4056 names a chip, and one such as 10k is quickly known for no feature.
    return not value.upper().startswith("TP") and bool(A_WORD.search(value)) and _names_a_feature(value, prefix)


@lru_cache(maxsize=4096)
def _names_a_feature(name: str, prefix: str) -> bool:
    # A connector's name may go on to speak of its own mounting holes.
    return bool(FEATURE.search(name) or (HOLE.match(name) if prefix in HAS_A_BODY else HOLE.search(name)))
