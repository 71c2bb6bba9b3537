"""Turns placement files and a BOM into a board and its parts."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import PureWindowsPath

from planning.core.errors import Fault, InvalidInput
from planning.factory import Board, Part, Placement
from planning.factory.limits import MAX_PARTS, MAX_PLACEMENTS
from planning.formats.cad.bom import bom_references, read_bom
from planning.formats.cad.geometry import bottom_is_negated, shared_spots
from planning.formats.cad.placement_file import read_placement_file
from planning.formats.cad.source import Component, Row, Source
from planning.formats.model import ImportedBoard, ImportSettings
from planning.formats.parts.identity import Catalogue, Identity, identify, merged
from planning.formats.parts.packages import chip_code
from planning.formats.upload import MAX_FILES, Unreadable, Upload, listing, printable

PREFIX = re.compile(r"(?:BOARD_\d+-)?([A-Z]*\$?)")
LONGEST_REF = 250
NANOMETRES = 6
"""The decimals that are kept, so that every unit gives the same millimetres."""


def import_board(
    files: Sequence[Upload], bom: Upload | None, settings: ImportSettings, library: Iterable[Part] = ()
) -> ImportedBoard:
    """Raises `InvalidInput`, whose paths are `file`, `bom` or the setting that would settle the matter."""
    sources = _read_files(files, settings)
    warnings = [_about(file, text) for file, source in zip(files, sources, strict=True) for text in source.warnings]
    mirrored = _turn_bottom_to_top_view(sources, settings, warnings)
    rows = [row for source in sources for row in source.rows]
    identities = _identify(rows, bom, settings, warnings)
    distinct = sorted(dict.fromkeys(identities), key=lambda identity: (not identity.fit, -len(identity.numbers)))
    if len(distinct) > MAX_PARTS:
        raise _refusal(f"the board has {len(distinct):,} parts; the limit is {MAX_PARTS:,}")
    catalogue = Catalogue.of(library, distinct)
    parts = {identity: catalogue.part_for(identity).id for identity in distinct}
    placements = [
        Placement(
            ref=ref,
            part=parts[identity],
            x=round(row.x, NANOMETRES) + 0.0,
            y=round(row.y, NANOMETRES) + 0.0,
            rotation=round(row.rotation % 360, NANOMETRES),
            side="bottom" if row.layer == "bottom" else "top",
            fit=identity.fit and row.layer != "inner",
        )
        for ref, row, identity in zip(_unique_references(rows, warnings), rows, identities, strict=True)
    ]
    warnings += _doubts(rows, placements, catalogue, parts)
    name = printable(PureWindowsPath(files[0].name).stem)[:LONGEST_REF].strip()
    return ImportedBoard(
        board=Board(id=settings.id or name or "board", placements=placements),
        parts=sorted((catalogue.matched | catalogue.created).values(), key=lambda part: part.id),
        matched=sorted(catalogue.matched),
        created=sorted(catalogue.created),
        guessed=list(catalogue.guesses.values()),
        format=listing(source.format.name for source in sources),
        units=listing(unit for source in sources for unit in source.units),
        encoding=listing(source.encoding for source in sources),
        mirrored_bottom=mirrored,
        warnings=warnings,
    )


def _refusal(message: str) -> InvalidInput:
    return InvalidInput([Fault(path="file", message=message)])


def _about(upload: Upload, warning: str) -> str:
    return f"{printable(upload.name)[:200] or 'file'}: {warning}"


def _read_files(files: Sequence[Upload], settings: ImportSettings) -> list[Source]:
    if not 1 <= len(files) <= MAX_FILES:
        raise _refusal(f"an import takes from 1 to {MAX_FILES} placement files, not {len(files)}")
    sources = []
    for upload in files:
        try:
            sources.append(read_placement_file(upload, settings))
        except Unreadable as error:
            raise error.about(upload, "file") from None
        if sum(len(source.rows) for source in sources) > MAX_PLACEMENTS:
            raise _refusal(f"the board has more than the limit of {MAX_PLACEMENTS:,} placements")
    if not any(source.rows for source in sources):
        raise _refusal(_about(files[0], "the file has no placements"))
    return sources


def _turn_bottom_to_top_view(sources: Sequence[Source], settings: ImportSettings, warnings: list[str]) -> bool:
    """Returns whether x was negated."""
    negated = settings.mirrored_bottom
    if negated is None:
        negated, reading = bottom_is_negated(sources)
        if reading:
            warnings.append(f"{reading}; `mirrored_bottom` overrules this")
    for source in sources:
        bottom = [row for row in source.rows if row.layer == "bottom"]
        seen = settings.bottom_rotation or source.format.bottom_rotation
        zero = 0 if settings.bottom_rotation else source.format.bottom_zero
        for row in bottom:
            row.x = -row.x if negated else row.x
            row.rotation = 180 - row.rotation if seen == "from_bottom" else zero + row.rotation
        doubt = (
            f"{source.format.name} files do not say from where they see the bottom side's rotations, which were kept "
            "as they stand; if they are as the machine sees them, set `bottom_rotation` to from_bottom"
        )
        if bottom and not seen and doubt not in warnings:
            warnings.append(doubt)
    return negated


def _identify(rows: Sequence[Row], bom: Upload | None, settings: ImportSettings, warnings: list[str]) -> list[Identity]:
    refs = [row.ref.upper() for row in rows]
    listed = _listed(dict.fromkeys(refs), bom, settings, warnings) if bom else {}

    @cache
    def identity_of(placed: Component, in_bom: Component | None, prefix: str) -> tuple[Identity, bool]:
        identity = identify(merged(placed, in_bom, prefix) if in_bom else placed, prefix)
        # A package alone stands for a part, unless a BOM was given and leaves the row out.
        lacks_part = identity.fit and not identity.has_value and (not identity.package or bool(bom and not in_bom))
        return identity._replace(fit=False) if lacks_part else identity, lacks_part

    identities, partless, unlisted = [], [], []
    for row, ref in zip(rows, refs, strict=True):
        prefix = PREFIX.match(ref)
        identity, lacks_part = identity_of(row.component, listed.get(ref), prefix[1] if prefix else "")
        identities.append(identity)
        if lacks_part:
            partless.append(row.ref)
        elif bom and identity.fit and ref not in listed:
            unlisted.append(row.ref)
    if partless:
        cause = "neither the file nor the BOM gives a part" if bom else "the file gives no part and there is no `bom`"
        warnings.append(f"not fitted, as {cause}: {listing(partless)}")
    if unlisted:
        warnings.append(f"not in the BOM, and fitted with the placement file's part: {listing(unlisted)}")
    return identities


def _listed(
    placed: dict[str, None], upload: Upload, settings: ImportSettings, warnings: list[str]
) -> dict[str, Component]:
    """What the BOM says of each placed reference."""
    try:
        bom = read_bom(upload, settings, placed)
    except Unreadable as error:
        raise error.about(upload, "bom") from None
    warnings += [_about(upload, warning) for warning in bom.warnings]
    joined = bom_references(placed, bom.components)
    used = set(joined.values())
    if unplaced := [ref for ref in bom.components if ref not in used]:
        warnings.append(f"in the BOM, but without a placement: {listing(unplaced)}")
    return {ref: bom.components[bom_ref] for ref, bom_ref in joined.items()}


def _unique_references(rows: Sequence[Row], warnings: list[str]) -> list[str]:
    """The first row keeps its reference; later ones get `_2`, `_3` and so on, past any that the file uses itself."""
    refs = [row.ref[:LONGEST_REF] or "unnamed" for row in rows]
    taken, repeated = set(refs), []
    copies: dict[str, int] = {}
    for index, ref in enumerate(refs):
        copies[ref] = copies.get(ref, 0) + 1
        if copies[ref] > 1:
            while f"{ref}_{copies[ref]}" in taken:
                copies[ref] += 1
            refs[index] = f"{ref}_{copies[ref]}"
            taken.add(refs[index])
            repeated.append(ref)
    if repeated:
        warnings.append(f"repeated references were made unique by a suffix such as _2: {listing(repeated)}")
    return refs


def _doubts(
    rows: Sequence[Row], placements: Sequence[Placement], catalogue: Catalogue, parts: dict[Identity, str]
) -> Iterator[str]:
    if inner := [placement.ref for row, placement in zip(rows, placements, strict=True) if row.layer == "inner"]:
        yield f"on an inner layer, and so kept as top and not fitted: {listing(inner)}"
    if pairs := list(shared_spots(placements)):
        yield f"two parts are on one spot: {listing(pairs)}"
    numbered = [(identity, part) for identity, part in parts.items() if identity.fit and identity.numbers]
    if clashes := _clashes((part, identity.magnitude) for identity, part in numbered):
        yield f"one part number is given for different values: {clashes}"
    if clashes := _clashes((part, chip_code(identity.package)) for identity, part in numbered):
        yield f"one part number is given for different packages: {clashes}"
    guesses = catalogue.guesses.values()
    if unknown := [guess.part for guess in guesses if guess.about == "package"]:
        yield f"unknown packages were given a cautious size and tape width; check these parts: {listing(unknown)}"
    if unsure := [guess.part for guess in guesses if guess.about == "identity"]:
        yield f"some parts were identified by a guess, which `guessed` explains: {listing(unsure)}"


def _clashes(facts: Iterable[tuple[str, str | None]]) -> str:
    """Lists the parts of which different things are said."""
    said: dict[str, set[str]] = {}
    for part, fact in facts:
        if fact:
            said.setdefault(part, set()).add(fact)
    return listing(f"{part} ({' and '.join(sorted(found))})" for part, found in said.items() if len(found) > 1)
