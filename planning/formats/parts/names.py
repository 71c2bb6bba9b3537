"""A row's value as the name of a part: how it is spelt in an id, and what it settles."""

import re
from dataclasses import dataclass
from functools import cached_property

from planning.formats.packages.bodies import CRYSTAL
from planning.formats.parts.terms import FILLER, Term, contradictions, is_type_number, repeats_package, terms_in
from planning.formats.parts.values import KIND_OF_UNIT, Value, read_value
from planning.formats.tables.text import keyword

NO_VALUE = frozenset({"", "unknown", "comment", "val", "value", "na", "none", "tbd", "r", "c", "l"})
TEMPLATE = re.compile(r"__|=|\$\{")
CRYSTAL_PREFIXES = frozenset({"Y", "XT", "XTAL", "OSC", "XO"})
SHORTEST_TYPE = 4
OPPOSITES = (("NPN", "PNP"), ("NMOS", "PMOS"), ("MALE", "FEMALE"))


@dataclass
class Name:
    value: Value
    text: str
    """With its ratings, as it stands in an id."""
    package: str
    kind: str
    """Tells the unit of a bare `10k` or `16M`."""

    @cached_property
    def terms(self) -> tuple[Term, ...]:
        # An upper-case name has lost the difference between milli and mega, so both sides of a comparison read this.
        terms = terms_in(self.text, self.kind, frozenset())
        return tuple(term for term in terms if not repeats_package(term, self.package))

    @property
    def key(self) -> str:
        """Equal for spellings of one value."""
        value = self.value
        if value.magnitude and self.kind != "crystal" and FILLER.issuperset(map(str.lower, value.words)):
            return value._replace(words=()).text if value.words else self.text
        return " ".join(term.text for term in sorted(self.terms, key=lambda term: term.quantity)) or self.text

    @property
    def type_numbers(self) -> list[str]:
        words = () if self.value.magnitude else (term.text for term in self.terms if not term.quantity)
        return [word for word in words if is_type_number(word)]

    @property
    def is_only_a_kind(self) -> bool:
        """Such as `LED` or `D_Zener`: many parts answer to it."""
        return not (self.value.magnitude or self.type_numbers or any(term.quantity for term in self.terms))

    def contradicts(self, other: "Name") -> bool:
        if self.text == other.text:
            return False
        if self.value.magnitude and other.value.magnitude and self.value.magnitude != other.value.magnitude:
            return True
        mine, theirs = {term.text for term in self.terms}, {term.text for term in other.terms}
        if any((mine - theirs).intersection(pair) and (theirs - mine).intersection(pair) for pair in OPPOSITES):
            return True
        return bool(contradictions(self.terms, other.terms)) or self._is_another_type(other)

    def _is_another_type(self, other: "Name") -> bool:
        """`LM358` may be `LM358DR`, but not `LM324`. A trailing x stands for any ending."""
        mine, theirs = (
            [keyword(word).rstrip("x") for word in name.type_numbers if len(word) >= SHORTEST_TYPE]
            for name in (self, other)
        )
        found = any(word in keyword(other.text) for word in mine) or any(word in keyword(self.text) for word in theirs)
        return bool(mine and theirs) and not found


def read_name(text: str, package: str, prefix: str = "", remarks: tuple[str, ...] = ()) -> Name:
    value = read_value(text, package, prefix, remarks)
    is_crystal = prefix in CRYSTAL_PREFIXES or (not package.isdigit() and CRYSTAL.search(package.upper()))
    return Name(value, value.text, package, "crystal" if is_crystal else KIND_OF_UNIT.get(value.magnitude[-1:], ""))


def is_value(text: str) -> bool:
    """False for a placeholder, and for the name of a template's parameter."""
    return (text[:1].isdigit() or keyword(text) not in NO_VALUE) and not TEMPLATE.match(text)
