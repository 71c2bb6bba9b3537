"""What files say about a row's part, in their own words, and how a stored part keeps it."""

import re
from typing import NamedTuple

from planning.factory import Part
from planning.formats.packages.mounting import Mounting
from planning.formats.packages.spellings import chip_code
from planning.formats.parts.marks import says_not_fitted
from planning.formats.upload import MAX_CELL

SCHEMES = ("lcsc", "mpn", "supplier_number", "ipn")
"""Whose number it is, in the order in which numbers become ids. `ipn` is the factory's own."""
LCSC_NUMBER = re.compile(r"C[1-9]\d{3,8}")
NO_NUMBER = re.compile(r"[\d.]{1,6}[pnuµkmr][fh]?|C?0+|(?:tbd|x{3,}|\?+|n/a)\W?\d+|err:\d+", re.I)
GENERIC_DEVICE = re.compile(r"(?:res|cap|ind|led)[-_ ]?\d{4}|[rcl][-_ ]\d{4}|[rcl]0\d{3}", re.I)
ROUNDED = re.compile(r"\d{1,3}(?:[.,]\d+)?E\+\d+|\d[.,]\d+E\d+", re.I)
"""What a spreadsheet leaves of a long number."""
LONGEST_NUMBER = 200
MOST_COLUMNS = 80
OWN_FIELDS = ("description", "device", "placed_as", "pads")
BETWEEN = " | "
FOOTPRINT = "footprint"
"""Every part that a board import made has this attribute."""


class Component(NamedTuple):
    value: str = ""
    package: str = ""
    device: str = ""
    description: str = ""
    rating: str = ""
    numbers: tuple[tuple[str, str], ...] = ()
    """Pairs of a scheme and a cell, which may turn out to hold no number."""
    remarks: tuple[str, ...] = ()
    """Further descriptions, comments and names."""
    notes: tuple[str, ...] = ()
    """The maker, a data sheet, a note: these may set a part apart, but do not rate it."""
    columns: tuple[tuple[str, str], ...] = ()
    """The header and the cell of each other column that describes the part."""
    sides: tuple[float, float] | None = None
    """The length and the width in mm, where the file gives them."""
    mounting: Mounting | None = None
    fit: bool | None = None
    """Like `mounting`, None unless the file states it."""
    placed_as: str = ""
    """The placement file's value, where the BOM contradicts it."""
    pads: str = ""
    """The other file's name for the package, where it is not plainly the same."""


def part_numbers(component: Component) -> dict[str, str]:
    """From each number to its scheme, the one for the id first. LCSC's is known under any header."""
    numbers: dict[str, str] = {}
    for scheme, cell in component.numbers:
        if is_part_number(cell, scheme):
            numbers.setdefault(cell.upper(), "lcsc" if LCSC_NUMBER.fullmatch(cell.upper()) else scheme)
    return dict(sorted(numbers.items(), key=lambda pair: (not LCSC_NUMBER.fullmatch(pair[0]), pair[1] == "ipn")))


def is_part_number(text: str, scheme: str = "") -> bool:
    """Such columns also hold `N/A`, `DNP`, links, values such as `10k`, and generic devices such as `Res_0603`."""
    if not (3 <= len(text) <= LONGEST_NUMBER and any(map(str.isdigit, text))) or "://" in text:
        return False
    is_generic = scheme != "ipn" and GENERIC_DEVICE.fullmatch(text) and chip_code(text)
    return not (is_generic or NO_NUMBER.fullmatch(text) or ROUNDED.fullmatch(text) or says_not_fitted(text))


def attributes_of(component: Component) -> dict[str, str]:
    """What `stored_component` needs to tell this part from another, on a later board."""
    attributes = {FOOTPRINT: component.package}
    for name in OWN_FIELDS:
        if text := getattr(component, name):
            attributes[name] = text
    for name, cell in (*component.numbers, *component.columns[:MOST_COLUMNS]):
        attributes[name] = f"{attributes[name]}{BETWEEN}{cell}" if name in attributes else cell
    for name, texts in (("remarks", component.remarks), ("notes", component.notes)):
        if texts:
            attributes[name] = BETWEEN.join(texts)
    return {name: text[:MAX_CELL] for name, text in attributes.items()}


def stored_component(part: Part) -> Component:
    said = dict(part.attributes)
    said.pop(FOOTPRINT, None)
    description, device, placed_as, pads = (said.pop(name, "") for name in OWN_FIELDS)

    def several(name: str) -> tuple[str, ...]:
        return tuple(said.pop(name).split(BETWEEN)) if name in said else ()

    numbers = tuple((scheme, cell) for scheme in SCHEMES for cell in several(scheme))
    remarks, notes = several("remarks"), several("notes")
    named = Component(part.value or "", part.package or "", device, description, "", numbers, remarks, notes)
    return named._replace(columns=tuple(said.items()), placed_as=placed_as, pads=pads)
