"""A row's part as far as the files tell, and what sets two such parts apart."""

import hashlib
import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from planning.formats.packages.bodies import Body, body_of, body_of_device, body_with_sides
from planning.formats.packages.mounting import library_mounting, looks_leaded, worded_mounting
from planning.formats.packages.pads import is_standard, package_key, packages_differ
from planning.formats.packages.spellings import chip_code, package_name, settle_chip_code
from planning.formats.parts.component import Component, is_part_number, part_numbers
from planning.formats.parts.copper import looks_bare, names_a_feature
from planning.formats.parts.marks import is_lone_mark, says_not_fitted, without_mark
from planning.formats.parts.names import TEMPLATE, Name, is_value, read_name
from planning.formats.parts.terms import (
    COLOURS,
    FILLER,
    KINDS,
    Term,
    contradictions,
    is_type_number,
    repeats_package,
    terms_in,
)
from planning.formats.parts.values import PREFIX_KINDS, UNITS, magnitude_in, rating_in, words_in
from planning.formats.tables.text import keyword

ONLY_A_KIND = frozenset({"res", "resistor", "cap", "capacitor", "inductor", "diode", "led", "zener", "fuse"})
SYMBOL = re.compile(r"^[RCLD](?:[-*_ ]|$)|^\d+(?:, \d+)+$")
"""The start of a library's symbol, as in `R_Small`, or a list of its serial numbers."""
NO_PART = "unidentified"
LONGEST_ID = 200


class Details(NamedTuple):
    """What is said of a part beyond its name and its package."""

    facts: frozenset[Term] = frozenset()
    """Quantities and colours, from any cell."""
    columns: frozenset[tuple[str, frozenset[Term]]] = frozenset()
    """By header; the type numbers in a device's name count as a column."""
    words: frozenset[str] = frozenset()
    """The rest of the running text."""


NO_DETAILS = Details()


@dataclass(eq=False)
class Identity:
    component: Component
    prefix: str
    numbers: dict[str, str]
    """From each number to its scheme."""
    name: Name
    written_value: str
    package: str
    """As it stands in an id."""
    key: tuple[str, str]
    """Equal for spellings of one value in one package."""
    details: Details
    body: Body | None
    manual: bool
    fit: bool
    unfitted_by: Literal["", "value", "names"]
    """Where no column says so: a mark in its value, or names that mean bare copper."""

    @property
    def has_value(self) -> bool:
        return bool(self.written_value or self.numbers)

    @property
    def generic_id(self) -> str:
        """The id of a part without a number."""
        return shortened(f"{self.name.text} {self.package}".strip()) if self.has_value or self.package else NO_PART

    @property
    def is_vague(self) -> bool:
        """Whether neither the name nor the package narrows it down to one part."""
        return not self.numbers and self.name.is_only_a_kind and (not self.package or is_standard(self.package))

    @property
    def needs_its_facts(self) -> bool:
        """Whether its name says next to nothing without them, as with `LED` and a colour."""
        name = self.name
        return bool(self.details.facts) and (self.is_vague or (name.kind == "crystal" and name.is_only_a_kind))

    @property
    def signature(self) -> tuple[object, ...]:
        """Equal where exactly the same is said."""
        return tuple(self.numbers), self.key, self.details, self.component.placed_as, self.component.pads

    @cached_property
    def facts(self) -> frozenset[Term]:
        return self.details.facts.union(term for term in self.name.terms if term.quantity)


def identify(component: Component, prefix: str = "", in_inches: bool | None = None) -> Identity:
    """`prefix` is the reference's letters, which tell a 10k resistor from a 10k thermistor.

    `in_inches` is whether the design's IPC-7351 names hold imperial codes.
    """
    # Where there is no column for it, a device's name such as CAP_0603 holds the package.
    footprint = component.package or (component.device if _names_a_package(component.device) else "")
    texts = (component.description, component.device, *component.remarks)
    footprint, is_sure = settle_chip_code(footprint, (*texts, component.value), in_inches)
    value, marked = without_mark(component.value, prefix)
    written = _written_value(value, component, prefix)
    if written != value and is_value(value):
        component = component._replace(remarks=(*component.remarks, value))
    ratings = (cell for _, cell in component.columns if all(map(rating_in, words_in(cell))))
    name = read_name(f"{written} {component.rating}", footprint, prefix, (*texts, *ratings))
    if not written:
        name.text = f"unspecified {PREFIX_KINDS.get(prefix, 'part')}"
    numbers = part_numbers(component) if component.numbers else {}
    if (said := _said_in_footprint(footprint)) and not numbers and all(term.text in KINDS for term in name.terms):
        component = component._replace(remarks=(*component.remarks, said))
    body = _body(component, footprint, written)
    is_stated = component.fit is False or says_not_fitted(component.description) or says_not_fitted(component.package)
    is_stated = is_stated or any(
        is_lone_mark(text, prefix) for text in (component.description, *component.remarks) if text
    )
    is_bare = not (marked or is_stated) and _is_bare(prefix, value, footprint, numbers)
    return Identity(
        component,
        prefix,
        numbers,
        name,
        written,
        package_name(footprint),
        key=(name.key, package_key(footprint)),
        details=_details(component, name, numbers),
        body=body if is_sure or not body else body._replace(estimated=True),
        manual=_is_through_hole(component, footprint or written, bool(body)),
        fit=not (marked or is_stated or is_bare),
        unfitted_by="names" if is_bare else "value" if marked and value else "",
    )


def shortened(name: str) -> str:
    if len(name) > LONGEST_ID:
        return f"{name[:LONGEST_ID]} {hashlib.sha256(name.encode()).hexdigest()[:8]}"
    return name


def disagreements(one: Identity, other: Identity) -> list[str]:
    """The things of which the two say what cannot both be true. A shared number outranks wording, but not figures."""
    found = [scheme for scheme in ("lcsc", "mpn", "ipn") if _lacks(one, other, scheme) and _lacks(other, one, scheme)]
    if one.written_value and other.written_value and one.name.contradicts(other.name):
        found.append("value")
    elif one.details.facts or other.details.facts:
        found += contradictions(one.facts, other.facts)
    if one.package and other.package and packages_differ(one.package, other.package):
        found.append("package")
    if not one.numbers:
        theirs = dict(other.details.columns)
        found += sorted(header for header, terms in one.details.columns if theirs.get(header, terms) != terms)
        if one.details.words - other.details.words and other.details.words - one.details.words:
            found.append("description")
    return found


def _lacks(one: Identity, other: Identity, scheme: str) -> bool:
    """Whether `one` has a number in this scheme that `other` has in none. A maker's may go on with its packing."""
    mine = (number for number, whose in one.numbers.items() if whose == scheme and number not in other.numbers)
    return any(
        scheme != "mpn" or not any(number.startswith(known) or known.startswith(number) for known in other.numbers)
        for number in mine
    )


@lru_cache(maxsize=4096)
def _said_in_footprint(footprint: str) -> str:
    """What a chip's code leaves out of a name such as `LED0603_GREEN` or `LED_1206_ReverseMount`."""
    words = re.findall("[a-z]+", footprint.rpartition(":")[2].lower()) if chip_code(footprint) else ()
    return " ".join(word for word in words if word in COLOURS or word.startswith(("side", "reverse")))


def _names_a_package(text: str) -> bool:
    return bool(text and (body := body_of(text)) and not body.estimated)


def _written_value(value: str, component: Component, prefix: str) -> str:
    """Where the value is missing or only a kind, a passive's is in its description and a chip's in its name."""
    kind, description = PREFIX_KINDS.get(prefix, ""), component.description
    has_value = is_value(value)
    if has_value and (value[0].isdigit() or not (description or component.device or component.remarks)):
        return value
    if kind in UNITS and (not has_value or read_name(value, component.package, prefix).is_only_a_kind):
        for text in filter(is_value, (description, *component.remarks, component.device)):
            if magnitude := magnitude_in(text, UNITS[kind]):
                return magnitude
            if read_name(text, component.package, prefix).value.magnitude and not text.isdigit():
                return text
    if has_value:
        return description if keyword(value) in ONLY_A_KIND and is_value(description) else value
    # A library's serial number, or the package over again, names nothing.
    name = component.device
    if not re.search(r"[^\W\d_]", name) or package_name(name) == package_name(component.package):
        name = ""
    texts = (description, name) if kind in UNITS or TEMPLATE.match(component.value) else (name, description)
    return next(filter(is_value, texts), "")


def _details(component: Component, name: Name, numbers: dict[str, str]) -> Details:
    cells = [cell for scheme, cell in component.numbers if not is_part_number(cell, scheme)]
    texts = [component.description, *component.remarks, *component.notes, *cells]
    device = component.device if component.device != component.value else ""
    if not (device or component.columns or any(texts)):
        return NO_DETAILS
    magnitude = name.value.magnitude
    known = {*name.terms, *(Term("", word) for word in (*KINDS, *numbers, magnitude.removesuffix("R")))}

    def new_terms(text: str, filler: frozenset[str] = FILLER) -> frozenset[Term]:
        if not text or TEMPLATE.match(text):
            return frozenset()
        if numbers and magnitude and magnitude_in(text, magnitude[-1]) not in ("", magnitude):
            # The words of a symbol whose value was changed, which the number and the value outrank together.
            return frozenset()
        terms = terms_in(SYMBOL.sub("", text) if filler else text, name.kind, filler)
        return frozenset(term for term in terms if term not in known and not repeats_package(term, name.package))

    in_device = new_terms(device)
    types = frozenset(term for term in in_device if not term.quantity and is_type_number(term.text))
    # In a column of its own every word counts: a size may be `small`, and a case `C`.
    columns: dict[str, frozenset[Term]] = {}
    for header, cell in component.columns:
        columns[keyword(header)] = new_terms(cell, frozenset()).union(columns.get(keyword(header), ()))
    columns["device"] = frozenset(term for term in types if keyword(term.text) not in keyword(name.text))
    running = (in_device - types).union(*map(new_terms, texts))
    return Details(
        frozenset(term for term in running.union(*columns.values()) if term.quantity),
        frozenset(pair for pair in columns.items() if pair[1]),
        frozenset(term.text for term in running if not term.quantity),
    )


def _body(component: Component, footprint: str, value: str) -> Body | None:
    """Descriptions and OpenPnP's part ids often name the package. A maker's number is a weaker sign."""
    named = body_of(footprint)
    if named and not named.estimated:
        return named
    texts = (component.pads, component.description, *component.remarks, "" if footprint else value)
    bodies = [body for body in (named, *map(body_of, texts)) if body]
    if bodies:
        return min(bodies, key=lambda body: body.estimated)
    if component.sides:
        return body_with_sides(*component.sides)
    numbers = (value, component.device, *(cell for scheme, cell in component.numbers if scheme == "mpn"))
    return next(filter(None, map(body_of_device, numbers)), None)


def _is_through_hole(component: Component, footprint: str, has_body: bool) -> bool:
    """A column outranks the footprint's library, which outranks a description, which outranks a name."""
    stated = component.mounting or library_mounting(footprint)
    if not stated and component.description and not is_standard(footprint):
        stated = worded_mounting(" ".join((component.description, *component.remarks)))
    if stated:
        return stated == "through-hole"
    return looks_leaded(footprint) or (not has_body and looks_leaded(component.description))


def _is_bare(prefix: str, value: str, footprint: str, numbers: dict[str, str]) -> bool:
    """Whatever its names suggest, a row that is bought by its number is a part."""
    if not looks_bare(prefix, value, footprint, is_standard(footprint)):
        return False
    return not any(
        sum(map(str.isdigit, number)) >= 3 and not names_a_feature(number) and number != footprint.upper()
        for number in numbers
    )
