"""Whether two footprints' names mean one package."""

import re
from functools import lru_cache

from planning.formats.packages.bodies import CRYSTAL, body_of, can_diameter, stated_sides
from planning.formats.packages.families import IPC_NAME, member_of
from planning.formats.packages.mounting import looks_leaded
from planning.formats.packages.spellings import chip_code, listed_in, package_name, plain_name

# What libraries add to a package's name: sizes, pitch, the tab's pin, the corner of pin 1, the pads' density.
ADDED = re.compile(
    r"-(?:(?:L|W|H|P|LS|BD|EP)?[\d.]+(?:X[\d.]+)+(?:MM)?|(?:L|W|H|P|LS|EP)\d+\.\d+(?:MM)?|TABPIN\d|THERMALVIAS"
    r"|[TB][LR]|[RF]D(?:-\d)?|BI|[LMN]|NARROW|WIDE|\d{3}MIL)(?=-|$)"
)
MAKER_OR_KIND = re.compile(r"^(?:D|Q|U|IC|CP|DIODES?|TRANS|REG|TI|TEXAS|NXP|ONSEMI|VISHAY)-")
HEAT_PAD = re.compile(r"-1?EP(?=-|$)")
CRYSTAL_PINS = re.compile(r"-(\d)P(?:IN)?(?![A-Z\d])")
ALIKE = 0.4
"""Millimetres by which two libraries' figures for one body may differ."""
OTHER_BODY = 1.4
"""The ratio of sizes above which two bodies are not the same."""


@lru_cache(maxsize=4096)
def package_key(footprint: str) -> str:
    """Equal for two libraries' names of one package. A name with words that we do not know is equal only to itself."""
    return chip_code(footprint) or _standard_name(plain_name(footprint)) or package_name(footprint)


@lru_cache(maxsize=4096)
def is_standard(footprint: str) -> bool:
    """Whether it is a package that many different parts come in."""
    return bool(chip_code(footprint) or _standard_name(plain_name(footprint)))


def packages_differ(one: str, other: str) -> bool:
    """Whether the names plainly mean different packages. Names that we do not know may be two for the same one."""
    if package_key(one) == package_key(other):
        return False
    first, second = body_of(one), body_of(other)
    if not first or not second:
        known, unknown = (one, other) if first else (other, one)
        return is_standard(known) and not looks_leaded(known) and looks_leaded(unknown)
    if can_diameter(one) and can_diameter(other):
        return abs(first.size - second.size) > 2 * ALIKE
    if is_standard(one) and is_standard(other) and bool(chip_code(one)) == bool(chip_code(other)):
        # A heat pad may go unsaid, and so may the sides of a body whose size is only estimated.
        keys = [package_key(name).replace("-EP", "").split() for name in (one, other)]
        return keys[0][0] != keys[1][0] if first.estimated or second.estimated else keys[0] != keys[1]
    small, large = sorted((first.size, second.size))
    return large > OTHER_BODY * small and not (first.estimated or second.estimated)


@lru_cache(maxsize=4096)
def _standard_name(name: str) -> str | None:
    core, sides = MAKER_OR_KIND.sub("", ADDED.sub("", name)), stated_sides(name)
    if sides and CRYSTAL.match(name) and (pins := CRYSTAL_PINS.search(name)):
        return f"{'OSC' if name.startswith('OSC') else 'XTAL'}-{pins[1]} {sides[0]:g}X{sides[1]:g}"
    rows = [row for row in listed_in(core) if row.name]
    # One name may give a package's synonyms, as in SOT-323_SC-70 and DO-214AC(SMA).
    for row in (row for row in rows if not row.width):
        rest, found = row.names.subn("", core)
        if found and (not rest.strip("-()/,") or row.names.fullmatch(core)):
            return row.name
    core = next((row.name for row in rows if row.names.fullmatch(core)), core)
    member, bare = member_of(core), HEAT_PAD.sub("", core)
    if not member or not (usual := member.usual_sides()):
        return None
    # All that may be left is a letter for the height, as in LQFP, or an IPC-7351 name's letter for the density.
    before, _, after = bare.partition(member.text)
    if len(before) > 1 or after not in (("", "L", "M", "N") if IPC_NAME.search(core) else ("",)):
        return None
    sides = sides or (member_of(name) or member).usual_sides() or usual
    heat_pad = "-EP" if (bare != core or before in ("E", "H")) and member.family not in ("QFN", "DFN") else ""
    is_usual = all(abs(side - common) <= ALIKE + common / 20 for side, common in zip(sides, usual, strict=True))
    if member.width or not is_usual:
        return f"{member.family}-{member.pins}{heat_pad} {round(sides[0])}X{round(sides[1])}"
    return f"{member.family}-{member.pins}{heat_pad}"
