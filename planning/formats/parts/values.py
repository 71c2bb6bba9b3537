"""One spelling for each value: `100n`, `100nF` and `0.1µF` are `100nF`."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from planning.formats.packages.spellings import chip_code

UNITS = {"resistor": "R", "capacitor": "F", "inductor": "H"}
KIND_OF_UNIT = {unit: kind for kind, unit in UNITS.items()}
POWERS = {"p": -12, "n": -9, "u": -6, "m": -3, "": 0, "k": 3, "M": 6, "G": 9}
POWER_NAMES = {exponent: name for name, exponent in POWERS.items()}

PREFIX_KINDS = {
    "R": "resistor", "C": "capacitor", "L": "inductor", "FB": "ferrite", "FR": "ferrite", "TH": "thermistor",
    "RT": "thermistor", "NTC": "thermistor", "RV": "variable", "VR": "variable", "POT": "variable", "F": "fuse",
    "D": "diode", "LED": "LED",
}  # fmt: skip
ACTIVE_PREFIXES = frozenset({"U", "IC", "Q", "D", "LED", "F", "X", "Y", "J", "P", "SW", "S", "K", "T"})
PACKAGE_KINDS = {"R": "resistor", "C": "capacitor", "L": "inductor", "I": "inductor"}
# Kinds that share their values and packages with plain resistors, capacitors and diodes.
SPECIAL_KINDS = {
    "ferrite": r"ferrite|bead",
    "PTC": r"ptc",
    "thermistor": r"thermistor|ntc",
    "variable": r"variable|trimmer|potentiometer",
    "tantalum": r"tant(?:alum)?",
    "polarised": r"polari[sz]ed|pol|elec(?:trolytic)?|elko|alum(?:ini?um)?|cp(?![a-z0-9])",
    "film": r"film",
    "LED": r"led",
    "fuse": r"(?:poly)?fuse",
}
SPECIAL = {kind: re.compile(rf"(?<![a-z])(?<!non.)(?:{words})(?![a-z])", re.I) for kind, words in SPECIAL_KINDS.items()}
FILLER = re.compile(
    "|".join(SPECIAL_KINDS.values())
    + r"|[-rcl]|cap|capacitor|cer|ceramic|mlcc|res|resistor|ind|inductor|smd|smt|chip|unpolari[sz]ed",
    re.I,
)
CODE = re.compile(r"\d{4}")
A_WORD = re.compile("[A-Za-z]{2}")
PLAIN_WORDS = re.compile(r"(?:[\d.]++[kKMR%V]?+(?: ++|$)|[\d.]++[pnu]F?+(?: ++|$))*+", re.A)
PLAIN = re.compile(r"[\d.]+[kKpnu]F?")
VARIETIES = {
    "resistor": ("ferrite", "PTC", "thermistor", "variable", "fuse"),
    "capacitor": ("tantalum", "polarised", "film", "variable"),
    "inductor": ("ferrite",),
}
KIND_WORDS = {kind.upper(): kind for kind in (*PREFIX_KINDS.values(), *SPECIAL_KINDS)}

_NUMBER = r"\d{1,9}(?:\.\d{1,9})?|\.\d{1,9}"
MAGNITUDE = re.compile(
    rf"(?:(?P<number>{_NUMBER})(?P<power>meg|[pnumkg])?|(?P<whole>\d{{0,6}})(?P<mark>[pnumkre])(?P<part>\d{{1,3}}))"
    r"(?P<unit>[fhre]|ohms?)?",
    re.I,
)
MEASURE = re.compile(rf"(?:({_NUMBER})|1/([1-9]\d?))([mk]?)(v|w|a|%|ppm)(?:dc)?|(\d{{1,3}})v(\d)", re.I)
DIELECTRIC = re.compile(r"[XYZ][5-8][PRSTUV]|[CN][0OP][G0O]", re.I)
LOOSE_UNIT = re.compile(
    r"(?<=\d) (?=(?:[pnum][fh]|[km]? ?ohms?|[kr]|(?-i:M)|[mk]?[vwa]|%)(?![a-z0-9]))|(?<=\d[km]) (?=ohm)", re.I
)
DECIMAL_COMMA = re.compile(r"(?<![\w.])(\d{1,3}),(?=\d{1,3}(?![\d.])|\d{4,6} ?[kmKM][hH][zZ])")
# The slash of 1/4W is not one.
BETWEEN_WORDS = re.compile(r"\+/?-|[\s,;()±]+|(?<!\b1)/|/(?!\d\d?[wW])|(?<=[a-zA-Z%])-(?=\d)")
RUN_TOGETHER = re.compile(r"^([\d.]+(?:[pnu]f|[kr](?=[15]%)))(?=[\d.]+[v%])", re.I)
GREEK = str.maketrans({"μ": "u", "Μ": "u", "Ω": "ohm", "ω": "ohm"})
RATING_ORDER = ("V", "A", "W", "%", "ppm", "dielectric")


class Value(NamedTuple):
    kind: str
    """Such as `capacitor` or `LED`; empty where nothing tells."""
    magnitude: str
    """Such as `100nF`; empty for anything but a passive."""
    ratings: dict[str, str]
    words: tuple[str, ...]
    """Whatever else the value says, which may well set it apart."""

    @property
    def text(self) -> str:
        """Reads back as the same value without a reference to tell its kind."""
        implied = self.magnitude and UNITS.get(self.kind) == self.magnitude[-1]
        ratings = map(self.ratings.get, RATING_ORDER)
        # Ohms go unsaid after a multiplier, as on a reel's label.
        magnitude = self.magnitude[:-1] if self.magnitude.endswith(("kR", "MR", "GR")) else self.magnitude
        return " ".join(filter(None, (magnitude, *ratings, *self.words, "" if implied else self.kind)))


def read_value(value: str, package: str = "", prefix: str = "", remarks: tuple[str, ...] = ()) -> Value:
    """`prefix` is the reference's letters. `remarks`, such as a description, add ratings unless they contradict."""
    kind = PREFIX_KINDS.get(prefix) or _kind_of_package(package)
    words = words_in(value)
    first = next((word for word in words if _may_be_magnitude(word, package)), "")
    magnitude = "" if prefix in ACTIVE_PREFIXES else magnitude_of(first, kind)
    if not magnitude:
        return _named(value, package, kind)
    words.remove(first)
    ratings: dict[str, str] = {}
    others = []
    for word in words:
        if (rating := rating_in(word)) and ratings.setdefault(*rating) == rating[1]:
            continue
        if not _adds_nothing(word, package):
            others.append(word.upper())
    agreeing = [remark for remark in remarks if remark and magnitude_in(remark, magnitude[-1]) in ("", magnitude)]
    for remark in agreeing:
        for name, text in filter(None, map(rating_in, words_in(remark))):
            ratings.setdefault(name, text)
    return Value(
        _passive_kind(magnitude, kind, [value, package.rpartition(":")[2], *agreeing]),
        magnitude,
        ratings,
        tuple(others),
    )


def magnitude_in(text: str, unit: str) -> str:
    """The first resistance, capacitance or inductance in running text, by `unit`: R, F or H."""
    found = (magnitude_of(word, KIND_OF_UNIT[unit]) for word in words_in(text) if not word.replace(".", "").isdigit())
    return next((magnitude for magnitude in found if magnitude.endswith(unit)), "")


def _named(value: str, package: str, kind: str) -> Value:
    """Anything but a passive goes by its name. A chip's code says nothing of its kind, so that is added."""
    words = fold(value).replace("_", " ").upper().split()
    if not chip_code(package):
        return Value("", "", {}, tuple(words))
    in_package = (name for name in ("LED", "fuse") if SPECIAL[name].search(package))
    in_value = (KIND_WORDS[word] for word in reversed(words) if word in KIND_WORDS)
    kind = next(in_package, None) or next(in_value, kind)
    return Value(kind, "", {}, tuple(word for word in words if word != kind.upper()))


def _passive_kind(magnitude: str, hinted: str, texts: list[str]) -> str:
    plain = KIND_OF_UNIT[magnitude[-1]]
    named = [kind for text in texts if A_WORD.search(text) for kind in _special_kinds(text)]
    if named and (variety := next((kind for kind in VARIETIES[plain] if kind in named), None)):
        return variety
    if plain == "resistor" and hinted == "inductor":
        return "ferrite"
    return hinted if hinted in VARIETIES[plain] else plain


@lru_cache(maxsize=4096)
def _special_kinds(text: str) -> list[str]:
    return [kind for kind, pattern in SPECIAL.items() if pattern.search(text)]


def fold(text: str) -> str:
    return text if text.isascii() else unicodedata.normalize("NFKC", text).translate(GREEK)


def words_in(text: str) -> list[str]:
    if PLAIN_WORDS.fullmatch(text):
        return text.split()
    text = RUN_TOGETHER.sub(r"\1 ", DECIMAL_COMMA.sub(r"\1.", fold(text).replace("_", " ")))
    return [word for word in BETWEEN_WORDS.split(LOOSE_UNIT.sub("", text)) if word]


def _may_be_magnitude(word: str, package: str) -> bool:
    return bool(PLAIN.fullmatch(word)) or not (_adds_nothing(word, package) or rating_in(word))


def _adds_nothing(word: str, package: str) -> bool:
    """Whether it only repeats the kind or the package. A bare 1206 may also be ohms, but not in that very package."""
    if CODE.search(word) and chip_code(word) == (chip_code(package) or ""):
        return True
    return not word[0].isdigit() and bool(FILLER.fullmatch(word))


@lru_cache(maxsize=4096)
def _kind_of_package(package: str) -> str:
    found = re.match(r"(RES|CAP|IND|[RCL])(?:[-_ ]|[CM]?\d)", package.rpartition(":")[2].upper())
    return PACKAGE_KINDS[found[1][0]] if found else ""


def magnitude_of(word: str, kind: str) -> str:
    found = MAGNITUDE.fullmatch(word)
    if not found:
        return ""
    power, unit = found["power"] or found["mark"] or "", (found["unit"] or "")[:1].upper()
    if power.upper() in ("R", "E"):
        # On an inductor, 4R7 is in microhenries.
        power, unit = ("u", "H") if kind == "inductor" and not unit else ("", "R")
    unit = "R" if unit in ("O", "E") else unit or _implied_unit(power.lower(), kind)
    if not unit:
        return ""
    if power.lower() in ("m", "meg"):
        power = "M" if unit == "R" and power != "m" else "m"
    else:
        power = "G" if power.lower() == "g" else power.lower()
    number = Decimal(found["number"] or f"{found['whole'] or 0}.{found['part']}").scaleb(POWERS[power])
    return spelt(number, unit)


def spelt(number: Decimal, unit: str) -> str:
    name = POWER_NAMES[min(max(number.adjusted() // 3 * 3, -12), 9)] if number else ""
    return f"{number.scaleb(-POWERS[name]).normalize():f}{name}{unit}"


def _implied_unit(power: str, kind: str) -> str:
    if power in ("p", "n", "u"):
        return "H" if kind == "inductor" else "" if kind == "resistor" else "F"
    if kind in ("capacitor", "inductor"):
        # A capacitor's bare 100 may be picofarads, microfarads or a code.
        return UNITS[kind] if power == "m" else ""
    return "R" if power or kind else ""


@lru_cache(maxsize=4096)
def rating_in(word: str) -> tuple[str, str] | None:
    if DIELECTRIC.fullmatch(word):
        return "dielectric", "C0G" if word[0] in "CNcn" else word.upper()
    found = MEASURE.fullmatch(word)
    if not found:
        return None
    if found[5]:
        return "V", f"{Decimal(f'{found[5]}.{found[6]}').normalize():f}V"
    number = Decimal(found[1]) if found[1] else round(1 / Decimal(found[2]), 4)
    unit = "ppm" if found[4].lower() == "ppm" else found[4].upper()
    return unit, f"{number.scaleb(POWERS[found[3].lower()]).normalize():f}{unit}"
