"""The marks that keep a row from being placed, in English, German and Chinese."""

import re
from functools import lru_cache

from planning.formats.tables.text import keyword

YES = frozenset({"yes", "y", "true", "1", "x", "ja", "j", "wahr", "是", "excludedfrombom"})
NO = frozenset({"no", "n", "false", "0", "nein", "falsch", "否"})

# A mark is a negation and one of these verbs.
FITTING = (
    r"placed?|fit(?:ted)?|pop(?:ulated?)?|assembled?|(?:install|mount|stuff|load|solder|insert)(?:ed)?|equip(?:ped)?"
)
FITTING_DE = r"(?:best(?:ü|ue|u)ck|montier|(?:ein)?(?:ge)?l(?:ö|oe)te?|verbau|einbau|eingebau|platzier)e?[nt]"
FITTING_ZH = r"[贴貼]|焊|安?[装裝]|[实実實][装裝]|上件|插"
NOT_FITTED = re.compile(
    r"(?:(?<![a-z0-9])(?:dn[pfilmsu]|d\.n\.[pfi]\.?"
    r"|no[ _-]?(?:pop(?:ulate)?|fit|stuff|load|mount|place|install|assembly|assy|asm)"
    rf"|(?:do[ _-]?not|don['’]?t|not(?:[ _-]to[ _-]be)?|never|non)[ _-]?(?:{FITTING}|inst|assy)"
    r"|un-?(?:fitted|populated|mounted|stuffed|placed|installed|assembled)|depop(?:ulated?)?|omit(?:ted)?"
    r"|(?:leave|left)[ _-](?:off|out|open|empty|blank)"
    rf"|(?:nicht[ _-]?(?:zu[ _])?|un){FITTING_DE}|entf(?:ä|ae)llt|frei[ _]?lassen"
    r"|(?:keine?|ohne)[ _]best(?:ü|ue)ckung)"
    rf"|(?<=\d[kmrnup])dn[pf]|(?<=\d[nup]f)dn[pf])(?![a-z0-9])|(?:不[要用需]?|未|无需|勿|空|免)(?:{FITTING_ZH})|预留",
    re.I,
)
# In a description these may speak of a pin.
NOT_NEEDED = re.compile(
    r"(?<![a-z0-9])(?:(?:do[ _-]?not|don'?t|not)[ _-]?(?:used?|needed|required)|unused|nicht[ _](?:verwendet|benutzt))"
    r"(?![a-z0-9])",
    re.I,
)
# These also mean nanofarad, nanometre, normally closed and non-polar. They count beside a passive's value, but not
# after "100 ".
SHORT_MARK = re.compile(
    r"(?:(?<![a-z0-9])(?:n[./]?c|n[./][bpiu]|n\. b|(?<!\d[ _])n[./]?[fm]|(?<=[(\[/*])n[pibu]|(?<=[kr\d%][ _-])n[pibu])"
    r"|(?<=0201|0402|0603|0805|1206)[ _]?n[fm])(?![a-z0-9])\.?",
    re.I,
)
# Beside a resistance, a capacitance or an inductance, a denial can hardly mean anything else.
DENIAL = re.compile(
    r"(?<![a-z0-9])(?:(?:do[ _-]?not|don'?t|not?|nicht|kein\w*)[ _-]"
    r"(?!crit|krit|pol|gepol|induc|magn|lead|sub|alt|chang|replac|less|more|\d)[a-zäöü ._-]+"
    r"|exclude\w*|skip(?:ped)?|ignore\w*|empty|leer|dna|no(?:part|bom))(?![a-z0-9])|不上",
    re.I,
)
SET_APART = re.compile(r"/ ?n[cfm]$|[(\[]n[./]?[cfmpibu]\.?[)\]]|^nc ?[/_]| n\. ?[bfm]\.$", re.I)
ASIDE = re.compile(r"[(\[（](?:open|off|offen|spare|removed|void|empty|leer|dna|空)[)\]）]", re.I)
"""A switch or a jumper may be described so."""
MAY_BE_MARKED = re.compile(r"n|omit|le[aef]|[(\[]|depop|excl|skip|empty|[^\x00-\xff]", re.I)
ALONE = frozenset({"nc", "nf", "nm", "np", "nu", "nb", "ni", "notused"})
NO_PART_KINDS = frozenset({"graphical", "nettie", "nettienobom", "nettieinbom"})
"""Altium's kinds of component that are only drawn."""
PASSIVE_PREFIXES = frozenset({"R", "C", "L", "FB", "FR", "D", "RN"})
SWITCH_PREFIXES = frozenset({"S", "SW", "K", "RL", "RLY", "JP", "SJ", "J", "P"})
"""Where NC means normally closed."""


def says_yes(cell: str) -> bool:
    return keyword(cell) in YES or cell in ("✓", "✔", "√", "☑", "●", "1.0", "1,0")


def says_no(cell: str) -> bool:
    return keyword(cell) in NO or cell in ("✗", "✘", "☐", "0.0", "0,0")


@lru_cache(maxsize=4096)
def says_not_fitted(text: str) -> bool:
    return bool(NOT_FITTED.search(text))


def is_mark(cell: str) -> bool:
    """For a cell that holds a remark rather than a value."""
    word = keyword(cell)
    return word in ALONE or word in NO_PART_KINDS or says_not_fitted(cell) or bool(NOT_NEEDED.fullmatch(cell))


def is_lone_mark(remark: str, prefix: str) -> bool:
    """For a comment or a description beside the value, such as `NC` or `not used`."""
    is_short = len(remark) <= 4 and prefix in ("R", "C", "L", "FB") and keyword(remark) in ("nc", "nm", "nb")
    return is_short or bool(NOT_NEEDED.fullmatch(remark))


def without_mark(value: str, prefix: str) -> tuple[str, bool]:
    """A value without its do-not-fit mark, and whether it had one. `prefix` is the reference's letters."""
    if not MAY_BE_MARKED.search(value):
        return value, False
    if keyword(value) in ALONE or (prefix in ("R", "C", "L") and keyword(value) in ("open", "offen")):
        return "", True
    short = () if prefix in SWITCH_PREFIXES else (SHORT_MARK if prefix in PASSIVE_PREFIXES else SET_APART, ASIDE)
    for pattern in (NOT_FITTED, NOT_NEEDED, *short, *([DENIAL] if prefix in ("R", "C", "L", "FB") else [])):
        rest, marks = pattern.subn(" ", value)
        if marks:
            return rest.strip(" _-/,;:()[]（）*!"), True
    return value, False
