"""Decides which rows are the same part, and which part of the library that is."""

import hashlib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from planning.factory import Part
from planning.formats.cad.source import Component
from planning.formats.model import Guess
from planning.formats.parts.marks import is_board_feature, says_not_fitted, without_mark
from planning.formats.parts.packages import UNKNOWN, Body, body_of, is_through_hole, package_name
from planning.formats.parts.values import PREFIX_KINDS, UNITS, Value, magnitude_in, read_value
from planning.formats.tables.text import keyword
from planning.formats.upload import MAX_CELL, listing

NO_VALUE = frozenset({"", "unknown", "comment", "val", "value", "na", "none", "tbd", "r", "c", "l"})
ONLY_A_KIND = frozenset({"res", "resistor", "cap", "capacitor", "inductor", "diode", "led", "zener", "fuse"})
TEMPLATE = re.compile(r"__|=|\$\{")
PLAIN_MAGNITUDE = re.compile(r"([\d.]+)[pnuµμkr][fh]?(?!\S)", re.I | re.A)
LCSC_NUMBER = re.compile(r"C[1-9]\d{3,8}")
NO_NUMBER = re.compile(r"[\d.]+[pnuµkmr][fh]?|C?0+|(?:(?:res|cap|ind|led)[-_ ]?|[rcl][-_ ])\d{4}|[rcl]0\d{3}", re.I)
NO_PART = "unidentified"
LONGEST_ID = 200

# Values may differ in every row, but packages and descriptions repeat.
_says_not_fitted = lru_cache(maxsize=4096)(says_not_fitted)


class Identity(NamedTuple):
    """A row's part, as far as the files tell."""

    numbers: tuple[str, ...]
    value: str
    """In its one spelling, with its ratings."""
    magnitude: str
    written_value: str
    package: str
    body: Body | None
    through_hole: bool
    fit: bool
    has_value: bool

    @property
    def generic_id(self) -> str:
        return _generic_id(self.value, self.package) if self.has_value or self.package else NO_PART


def merged(placed: Component, listed: Component, prefix: str) -> Component:
    """The BOM has the last word. Its description alone may cover several parts, so the placement's is kept."""
    overruled = placed.value if _is_value(listed.value) else ""
    return Component(
        value=listed.value if _is_value(listed.value) else placed.value,
        package=listed.package if body_of(listed.package) or not placed.package else placed.package,
        # The placement's value may still add a voltage, as a device's name does.
        device=overruled or listed.device or placed.device,
        description=placed.description or listed.description,
        rating=listed.rating or placed.rating,
        numbers=listed.numbers + placed.numbers,
        through_hole=placed.through_hole or listed.through_hole,
        fit=placed.fit and listed.fit and not without_mark(placed.value, prefix)[1],
    )


def identify(component: Component, prefix: str) -> Identity:
    """`prefix` is the letters of the row's reference, which tell a 10k resistor from a 10k thermistor."""
    # Where there is no column for it, a device's name such as CAP_0603 holds the package.
    package = component.package or (component.device if body_of(component.device) else "")
    description = component.description
    written, marked = without_mark(component.value, prefix)
    feature = is_board_feature(prefix, written, package)
    if not _is_value(written):
        written = _value_elsewhere(component, prefix)
    elif description and keyword(written) in ONLY_A_KIND:
        written = _value_elsewhere(component._replace(device=""), prefix) or written
    value = read_value(f"{written} {component.rating}", package, prefix, (description, component.device))
    spelling = _spelling(value)
    numbers = _part_numbers(component.numbers) if component.numbers else ()
    # Descriptions and OpenPnP's part ids often name the package.
    body = body_of(package) or body_of(description) or (None if package else body_of(written))
    return Identity(
        numbers,
        value=spelling if written else f"unspecified {PREFIX_KINDS.get(prefix, 'part')}",
        magnitude=spelling.partition(" ")[0] if value.magnitude else "",
        written_value=written,
        package=package_name(package),
        body=body,
        through_hole=component.through_hole
        or is_through_hole(package or written)
        or (not body and is_through_hole(description)),
        fit=component.fit and not (marked or feature or _says_not_fitted(description) or _says_not_fitted(package)),
        has_value=bool(written or numbers),
    )


def _spelling(value: Value) -> str:
    # Ohms go unsaid after a multiplier, as on a reel's label.
    text = value.text
    return text.replace("R", "", 1) if value.magnitude.endswith(("kR", "MR", "GR")) else text


def _is_value(text: str) -> bool:
    return (text[:1].isdigit() or keyword(text) not in NO_VALUE) and not TEMPLATE.match(text)


def _value_elsewhere(component: Component, prefix: str) -> str:
    """Where the value is missing or a template's name, a passive's is in its description and a chip's in its name."""
    kind, description = PREFIX_KINDS.get(prefix, ""), component.description
    if kind in UNITS and (magnitude := magnitude_in(description, UNITS[kind])):
        return magnitude
    # A library's serial number, or the package over again, names nothing.
    name = component.device
    if not re.search("[A-Za-z]", name) or package_name(name) == package_name(component.package):
        name = ""
    texts = (description, name) if kind in UNITS or TEMPLATE.match(component.value) else (name, description)
    return next(filter(_is_value, texts), "")


def _part_numbers(cells: Iterable[str]) -> tuple[str, ...]:
    """LCSC's comes first under any header, so that a board that gives no other finds the same part."""
    numbers = dict.fromkeys(cell.upper() for cell in cells if _is_part_number(cell))
    return tuple(sorted(numbers, key=lambda number: not LCSC_NUMBER.fullmatch(number)))


def _is_part_number(text: str) -> bool:
    """Such columns also hold `N/A`, `DNP`, links, values such as `10k`, and generic devices such as `Res_0603`."""
    plausible = 3 <= len(text) <= LONGEST_ID and any(map(str.isdigit, text)) and "://" not in text
    return plausible and not says_not_fitted(text) and not NO_NUMBER.fullmatch(text)


def _generic_id(value: str, package: str) -> str:
    name = f"{value} {package}".strip()
    if len(name) > LONGEST_ID:
        return f"{name[:LONGEST_ID]} {hashlib.sha256(name.encode()).hexdigest()[:8]}"
    return name


def _significant(value: str) -> str:
    """The digits of the number that it starts with: 47 for both 4.7k and 0.047uF."""
    return value.removesuffix(value.lstrip("0123456789.")).replace(".", "").strip("0")


@lru_cache(maxsize=2**16)
def _library_key(value: str, package: str) -> str:
    return _generic_id(_spelling(read_value(value, package)), package_name(package))


@dataclass
class Catalogue:
    """Gives each identity its part: the library's if it has one, or else a new one."""

    by_id: dict[str, Part] = field(default_factory=dict)
    by_number: dict[str, Part] = field(default_factory=dict)
    by_value: dict[str, list[Part]] = field(default_factory=dict)
    matched: dict[str, Part] = field(default_factory=dict)
    created: dict[str, Part] = field(default_factory=dict)
    guesses: dict[tuple[str, str], Guess] = field(default_factory=dict)

    @classmethod
    def of(cls, library: Iterable[Part], wanted: Sequence[Identity]) -> "Catalogue":
        catalogue = cls()
        packages = {identity.package for identity in wanted if not identity.numbers}
        digits = {_significant(identity.value) for identity in wanted if not identity.numbers}
        for part in library:
            catalogue.by_id[part.id] = catalogue.by_number[part.id.upper()] = part
            if not part.value or not part.package or package_name(part.package) not in packages:
                continue
            # Reading every value of a large library takes seconds, and most plainly start with other digits.
            plain = PLAIN_MAGNITUDE.match(part.value)
            if not plain or _significant(plain[1]) in digits:
                catalogue.by_value.setdefault(_library_key(part.value, part.package), []).append(part)
        return catalogue

    def part_for(self, identity: Identity) -> Part:
        part = self._known(identity) or self._create(identity)
        if part.id not in self.created:
            self.matched[part.id] = part
        for number in identity.numbers:
            self.by_number.setdefault(number, part)
        if identity.fit and not identity.has_value and identity.package:
            self._guess(part, "identity", "no value is given, so all such rows in this package were taken as one part")
        return part

    def _known(self, identity: Identity) -> Part | None:
        if identity.numbers:
            known = (self.by_id.get(number) or self.by_number.get(number) for number in identity.numbers)
            return next(filter(None, known), None)
        generic_id = identity.generic_id
        if part := self.by_id.get(generic_id):
            return part
        named = self.by_id.get(identity.written_value)
        if named and (not identity.package or package_name(named.package or "") == identity.package):
            return named
        alike = self.by_value.get(generic_id, [])
        if len(alike) != 1:
            return None
        self._guess(alike[0], "identity", f"it is the library's only {generic_id}")
        return alike[0]

    def _create(self, identity: Identity) -> Part:
        body = identity.body or UNKNOWN
        part = Part(
            id=identity.numbers[0][:LONGEST_ID] if identity.numbers else identity.generic_id,
            value=identity.value[:MAX_CELL] if identity.written_value else None,
            package=identity.package or None,
            feeder_width=body.tape,
            size=body.size,
            nozzles=[],  # The default is deep-copied, which takes longer than all the rest.
            manual=identity.through_hole,
        )
        self.created[part.id] = self.by_id[part.id] = part
        if identity.fit and not identity.body and not part.manual:
            message = f"the package is not known, so it was given a {body.size:g} mm body on {body.tape:g} mm tape"
            self._guess(part, "package", message)
        if alike := self.by_value.get(part.id):
            self._guess(part, "identity", f"it was made anew, as it could be any of {listing(p.id for p in alike)}")
        return part

    def _guess(self, part: Part, about: str, message: str) -> None:
        self.guesses[part.id, about] = Guess.model_validate({"part": part.id, "about": about, "message": message})
