"""Running text as terms that can be compared: `0.5 A` and `500mA` are one current, `rot` and `red` one colour."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from planning.formats.packages.pads import is_standard, package_key
from planning.formats.packages.spellings import CHIPS, IMPERIAL, chip_code
from planning.formats.parts.marks import NOT_FITTED
from planning.formats.parts.values import POWERS, fold, magnitude_of, rating_in, spelt, words_in
from planning.formats.tables.text import keyword


class Term(NamedTuple):
    quantity: str
    """Such as `voltage` or `colour`; empty for a plain word."""
    text: str


QUANTITIES = {
    "V": "voltage", "A": "current", "W": "power", "%": "tolerance", "ppm": "stability", "dielectric": "dielectric",
    "R": "resistance", "F": "capacitance", "H": "inductance",
}  # fmt: skip
ROUNDED_POWERS = {"0.06W": "0.0625W", "0.062W": "0.0625W", "0.063W": "0.0625W", "0.12W": "0.125W", "0.13W": "0.125W"}
_COLOURS = (
    "red rot 红 红色", "green grün gruen grn 绿 绿色", "blue blau blu 蓝 蓝色", "yellow gelb ylw yel 黄 黄色",
    "white weiss wht 白 白色", "orange 橙 橙色", "amber", "pink", "purple violet 紫色", "infrared infrarot 红外",
)  # fmt: skip
COLOURS = {word: words.split()[0] for words in _COLOURS for word in words.split()}
_FILLER = (
    "and for in of the with or und mit für na none tbd unknown smd smt surface mount chip generic general purpose "
    "standard small symbol us eu european american rohs metric inch imperial package case size type part component "
    "device fixed ohm res resistor resistors widerstand widerstände 电阻 贴片电阻 cap capacitor capacitors "
    "kondensator kondensatoren 电容 贴片电容 cer ceramic keramik mlcc multilayer unpolarized unpolarised ind inductor "
    "inductors spule 电感 light emitting"
)
FILLER = frozenset(_FILLER.split())
"""Words that are said of any part, or of its symbol."""
KINDS = frozenset({"LED", "DIODE", "FUSE", "CRYSTAL", "XTAL", "QUARZ"})
"""In a description these only repeat what the package or the name shows."""

LOOSE_UNIT = re.compile(r"(?<=\d) (?=(?:[kmg]?hz|nm|mm|mcd|ppm)(?![a-z0-9]))", re.I)
SPELT_UNIT = re.compile(r"(?<=\d) ?(?:(a)mp(?:ere)?|(v)olt|(w)att)s?(?![a-z])", re.I)
BARE_POINT = re.compile(r"(?<![^\s(/])\.(?=\d)")
INNER_HYPHEN, KEPT_HYPHEN = re.compile(r"(?<=[\w%])-(?=\w)"), "\u2010"
CHIP_WORD = re.compile(r"[A-Z]{0,5}-?0?\d{4}(?:-?\d{4})?(?:METRIC|X\d{2,3})?[LMN]?")
CHINESE = re.compile(r"[红绿蓝黄白橙紫]色|[\u4e00-\u9fff]+?(?=[红绿蓝黄白橙紫]色|[^\u4e00-\u9fff]|$)")
FREQUENCY = re.compile(r"(\d{1,9}(?:\.\d{1,9})?)([kmg]?)(\d{0,6})(hz)?", re.I)
MEASURE = re.compile(r"(\d{1,6}(?:\.\d{1,6})?)(nm|mm|mcd)|(\d{1,3})([av])(\d{1,2})", re.I)
HAS_A_UNIT = re.compile(r"(?:[pnum]f|[num]h|ohms?|\dr)$", re.I)
NO_TYPE = re.compile(r"\d+X\d+.*|[A-Z]{3,}\d|(?:GP)?IO\d+|(?:CH|LED|PWM|P[A-H])\d+|\d+-?(?:P|PINS?|POS|WAY|MM)|\d{1,3}")


@lru_cache(maxsize=4096)
def terms_in(text: str, kind: str = "", filler: frozenset[str] = FILLER) -> tuple[Term, ...]:
    """`kind` gives `10k` or `16M` its unit: resistor, capacitor, inductor or crystal."""
    if "://" in text:
        return (Term("", text.upper()),)
    text = LOOSE_UNIT.sub("", fold(NOT_FITTED.sub(" ", text)).replace("@", " "))
    text = BARE_POINT.sub("0.", SPELT_UNIT.sub(r"\1\2\3", text))
    text = text if text.isascii() else CHINESE.sub(r" \g<0> ", text)
    terms: list[Term | None] = []
    for word in words_in(INNER_HYPHEN.sub(KEPT_HYPHEN, text)):
        texts = word.strip(".:[]\"'*~=").split(KEPT_HYPHEN)
        pieces = [None if piece.lower() in filler else _term(piece, kind) for piece in texts]
        if len(pieces) > 1 and any(piece and not piece.quantity and piece.text not in CHIPS for piece in pieces):
            # A type number stays whole, though it may hold a rating too.
            pieces = [piece for piece in pieces if piece and piece.quantity]
            terms.append(Term("", word.upper().replace(KEPT_HYPHEN, "-")))
        terms += pieces
    return tuple(filter(None, terms))


@lru_cache(maxsize=2**14)
def _term(word: str, kind: str) -> Term | None:
    plain = keyword(word)
    if not plain:
        return None
    if plain in COLOURS:
        return Term("colour", COLOURS[plain])
    if rating := rating_in(word):
        return Term(QUANTITIES[rating[0]], ROUNDED_POWERS.get(rating[1], rating[1]))
    return (word[0] in "0123456789." and _measure(word, kind)) or Term("", word.upper())


def _measure(word: str, kind: str) -> Term | None:
    found = FREQUENCY.fullmatch(word)
    if found and (found[4] or (kind == "crystal" and found[2])) and not ("." in found[1] and found[3]):
        power = {"": "", "k": "k", "m": "M", "g": "G"}[found[2].lower()]
        number = Decimal(f"{found[1]}.{found[3]}" if found[3] else found[1])
        return Term("frequency", spelt(number.scaleb(POWERS[power]), "Hz"))
    if found := MEASURE.fullmatch(word):
        number, unit = Decimal(found[1] or f"{found[3]}.{found[5]}"), (found[2] or found[4]).upper()
        return Term(QUANTITIES.get(unit) or ("wavelength" if unit == "NM" else ""), f"{number.normalize():f}{unit}")
    has_unit = HAS_A_UNIT.search(word) or (kind not in ("", "crystal") and not word.replace(".", "").isdigit())
    if has_unit and (magnitude := magnitude_of(word, kind)):
        return Term(QUANTITIES[magnitude[-1]], magnitude)
    is_decimal = "." in word and word.replace(".", "", 1).isdecimal()
    return Term("", f"{Decimal(word).normalize():f}") if is_decimal else None


@lru_cache(maxsize=2**14)
def repeats_package(term: Term, package: str) -> bool:
    if term.quantity:
        return False
    code = chip_code(package)
    if code and term.text in (code, CHIPS[code], CHIPS[code] + "METRIC"):
        return True
    return keyword(term.text) == keyword(package) or (
        is_standard(package) and _is_package(term.text) and package_key(term.text) == package_key(package)
    )


def _is_package(word: str) -> bool:
    return bool(CHIP_WORD.fullmatch(word)) if chip_code(word) else is_standard(word)


@lru_cache(maxsize=4096)
def is_type_number(word: str) -> bool:
    """Such as `BAT54S` or `7805`, which name one device, unlike `LED1`, `01X04` or `SOT23`."""
    if not any(map(str.isdigit, word)) or NO_TYPE.fullmatch(word) or word in IMPERIAL or "://" in word:
        return False
    return (word.replace("-", "").isdigit() or any(map(str.isalpha, word))) and not _is_package(word)


def contradictions(one: Iterable[Term], other: Iterable[Term]) -> list[str]:
    """The quantities of which each side says something that the other does not."""
    first, second = set(one), set(other)
    return sorted({term.quantity for term in first - second} & {term.quantity for term in second - first} - {""})
