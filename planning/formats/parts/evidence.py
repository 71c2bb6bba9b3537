"""Puts together what the placement file and the BOM say of one row, and finds where they contradict each other."""

from typing import NamedTuple

from planning.formats.packages.bodies import body_of
from planning.formats.packages.mounting import Mounting, library_mounting
from planning.formats.packages.pads import package_key, packages_differ
from planning.formats.packages.spellings import package_name
from planning.formats.parts.component import Component, part_numbers
from planning.formats.parts.marks import says_not_fitted, without_mark
from planning.formats.parts.names import is_value, read_name
from planning.formats.parts.values import PREFIX_KINDS, UNITS, magnitude_in


class Claims(NamedTuple):
    about: str
    placed: str
    listed: str


def merged(placed: Component, listed: Component, prefix: str) -> tuple[Component, list[Claims]]:
    """The BOM has the last word on the value, and the pads on the package. A row is fitted only if both agree."""
    if placed.description and placed.description in listed.description:
        # Altium strings together the descriptions of all the parts that share a line of its BOM.
        listed = listed._replace(description="")
    conflicts = _conflicts(placed, listed, prefix)
    disputed = {claims.about for claims in conflicts}
    package, pads = listed.package, placed.package
    if pads and ("package" in disputed or not body_of(package)):
        package, pads = pads, package
    # The placement's value may still add a voltage, as a device's name does.
    overruled = placed.value if is_value(listed.value) and "value" not in disputed else ""
    device, *devices = _distinct(overruled, listed.device, placed.device)
    description, *descriptions = _distinct(placed.description, listed.description)
    rating, *ratings = _distinct(listed.rating, placed.rating)
    # A column outranks the name of a library.
    mountings = {placed.mounting, listed.mounting} - {None} or {_mounting(placed), _mounting(listed)}
    component = Component(
        listed.value if is_value(listed.value) else placed.value,
        package,
        device,
        description,
        rating,
        numbers=listed.numbers + placed.numbers,
        remarks=(*descriptions, *ratings, *devices, *listed.remarks, *placed.remarks),
        notes=listed.notes + placed.notes,
        columns=listed.columns + placed.columns,
        sides=placed.sides,
        mounting="through-hole" if "through-hole" in mountings else "surface-mount" if any(mountings) else None,
        fit=False if _is_marked(placed, prefix) or listed.fit is False else placed.fit or listed.fit,
        placed_as=placed.value if "value" in disputed else "",
        pads=pads if pads and package_key(pads) != package_key(package) else "",
    )
    return component, conflicts


def _distinct(*texts: str) -> list[str]:
    return list(dict.fromkeys(filter(None, texts))) or [""]


def _mounting(component: Component) -> Mounting | None:
    return component.mounting or library_mounting(component.package)


def _is_marked(component: Component, prefix: str) -> bool:
    if component.fit is False or without_mark(component.value, prefix)[1]:
        return True
    return says_not_fitted(component.description) or says_not_fitted(component.package)


def _conflicts(placed: Component, listed: Component, prefix: str) -> list[Claims]:
    conflicts = []
    if placed.value != listed.value and is_value(placed.value) and is_value(listed.value):
        package = package_name(placed.package or listed.package)
        one, other = (read_name(without_mark(side.value, prefix)[0], package, prefix) for side in (placed, listed))
        if one.contradicts(other):
            conflicts.append(Claims("value", placed.value, listed.value))
    elif listed.description and (unit := UNITS.get(PREFIX_KINDS.get(prefix, ""))) and not is_value(listed.value):
        said = placed.value if is_value(placed.value) else placed.description
        magnitude = read_name(said, placed.package, prefix).value.magnitude
        if magnitude and magnitude_in(listed.description, unit) not in ("", magnitude):
            conflicts.append(Claims("description", said, listed.description))
    if placed.package and listed.package and packages_differ(placed.package, listed.package):
        conflicts.append(Claims("package", placed.package, listed.package))
    if placed.numbers and listed.numbers:
        for scheme in ("lcsc", "mpn"):
            mine, theirs = ([n for n, whose in part_numbers(c).items() if whose == scheme] for c in (placed, listed))
            if mine and theirs and not any(a in b or b in a for a in mine for b in theirs):
                conflicts.append(Claims("part number", mine[0], theirs[0]))
    if (first := _mounting(placed)) and (second := _mounting(listed)) and first != second:
        conflicts.append(Claims("mounting", first, second))
    # A placement file often lists every row, so its silence is no claim. A BOM lists what is bought.
    if _is_marked(placed, prefix) != _is_marked(listed, prefix):
        if _is_marked(placed, prefix):
            conflicts.append(Claims("fit", "not fitted", "fitted"))
        elif placed.fit:
            conflicts.append(Claims("fit", "fitted", "not fitted"))
    return conflicts
