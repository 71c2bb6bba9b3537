"""The stored parts that a board's rows might be, found by id, by number or by value and package."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from planning.factory import Part
from planning.formats.packages.pads import package_key
from planning.formats.parts.component import BETWEEN, SCHEMES, is_part_number
from planning.formats.parts.identity import Identity
from planning.formats.parts.names import read_name

PLAIN_MAGNITUDE = re.compile(r"([\d.]+)[pnuµμkr][fh]?(?!\S)", re.I | re.A)


class Library:
    def __init__(self, parts: Iterable[Part], wanted: Sequence[Identity]) -> None:
        self.by_id: dict[str, Part] = {}
        self._by_number: dict[str, list[Part]] = {}
        self._by_key: dict[tuple[str, str], list[Part]] = {}
        packages = {identity.key[1] for identity in wanted if not identity.numbers}
        digits: set[str] = set()
        for part in parts:
            self.by_id[part.id] = part
            for number in _numbers(part):
                self._by_number.setdefault(number, []).append(part)
            if part.value and (package := package_key(part.package or "")) in packages:
                # Reading every value of a large library takes seconds, and most plainly start with other digits.
                digits = digits or {_significant(identity.name.text) for identity in wanted if not identity.numbers}
                plain = PLAIN_MAGNITUDE.match(part.value)
                if not plain or _significant(plain[1]) in digits:
                    self._by_key.setdefault((_name_key(part.value, part.package or ""), package), []).append(part)

    def numbered(self, number: str) -> list[Part]:
        """The part of that very id comes first."""
        parts = self._by_number.get(number, [])
        parts.sort(key=lambda part: (part.id != number, part.id.upper() != number))
        return parts

    def named(self, identity: Identity) -> list[Part]:
        """For a row without a number: those whose id it gives, in its own columns or by its value and package."""
        if not self.by_id:
            return []
        component = identity.component
        cells = [
            cell for cell in (component.device, *(cell for _, cell in component.columns)) if is_part_number(cell, "ipn")
        ]
        parts = [self.by_id.get(name) for name in (identity.generic_id, *cells)]
        valued = self.by_id.get(identity.written_value)
        if valued and (not identity.package or package_key(valued.package or "") == identity.key[1]):
            parts.append(valued)
        return [part for part in parts if part]

    def alike(self, identity: Identity) -> list[Part]:
        return self._by_key.get(identity.key, [])


def _numbers(part: Part) -> set[str]:
    cells = (part.attributes.get(scheme, "") for scheme in SCHEMES) if part.attributes else ()
    return {part.id.upper(), *(number.upper() for cell in cells if cell for number in cell.split(BETWEEN))}


def _significant(value: str) -> str:
    """The digits of the number that it starts with: 47 for both 4.7k and 0.047uF."""
    return value.removesuffix(value.lstrip("0123456789.")).replace(".", "").strip("0")


@lru_cache(maxsize=2**16)
def _name_key(value: str, package: str) -> str:
    return read_name(value, package).key
