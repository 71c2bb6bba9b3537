"""Turns placement files and a BOM into a board and its parts."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import PureWindowsPath

from planning.core.errors import Fault, InvalidInput
from planning.factory import Board, Part, Placement
from planning.factory.limits import MAX_PARTS, MAX_PLACEMENTS
from planning.formats.cad.bom import Bom, read_bom
from planning.formats.cad.geometry import bottom_is_negated, shared_centres
from planning.formats.cad.identities import identify_rows
from planning.formats.cad.join import Join
from planning.formats.cad.placement_files.any_format import read_placement_file
from planning.formats.cad.source import Row, Source
from planning.formats.model import Conflict, Guess, ImportedBoard, ImportSettings, Split
from planning.formats.parts.catalogue import Catalogue
from planning.formats.parts.identity import Identity
from planning.formats.parts.new_parts import parts_of
from planning.formats.parts.review import Review
from planning.formats.upload import MAX_FILES, Unreadable, Upload, listing, printable

LONGEST_REF = 250
NANOMETRES = 6
"""The decimals that are kept, so that every unit gives the same millimetres."""
MOST_SENTENCES = 50
GUESSES = {
    "package": "unknown packages were given a cautious size and tape width; check these parts",
    "size": "sizes and tape widths were estimated from the usual body; check these parts",
    "identity": "some parts were identified by a guess, which `guessed` explains",
}


def import_board(
    files: Sequence[Upload], bom: Upload | None, settings: ImportSettings, library: Iterable[Part] = ()
) -> ImportedBoard:
    """Raises `InvalidInput`, whose paths are `file`, `bom` or the setting that would settle the matter."""
    sources = _read_files(files, settings)
    warnings = [_about(file, text) for file, source in zip(files, sources, strict=True) for text in source.warnings]
    sources = [source for source in sources if source.rows]
    mirrored = _turn_bottom_to_top_view(sources, settings, warnings)
    rows = [row for source in sources for row in source.rows]
    refs = _unique_references(rows, warnings)
    unused = [header for source in sources for header in source.unused_columns]
    join = None
    if bom:
        listed = _read_bom(bom, settings, rows)
        join = Join(rows, listed)
        warnings += [*(_about(bom, warning) for warning in listed.warnings), *join.warnings()]
        unused += listed.unused_columns
    found = identify_rows(rows, refs, join.components if join else None)
    refs_of: dict[Identity, list[str]] = {}
    for identity, ref in zip(found.identities, refs, strict=True):
        refs_of.setdefault(identity, []).append(ref)
    if len(refs_of) > MAX_PARTS:
        raise _refusal(f"the board has {len(refs_of):,} parts; the limit is {MAX_PARTS:,}")
    catalogue = Catalogue(library, refs_of)
    parts = parts_of(list(dict.fromkeys(catalogue.reel_of.values())), catalogue.library.by_id)
    ids = {identity: parts[reel].id for identity, reel in catalogue.reel_of.items()}
    placements = [
        _placement(ref, row, ids[identity], identity.fit)
        for ref, row, identity in zip(refs, rows, found.identities, strict=True)
    ]
    review = Review(parts, refs_of)
    guessed, splits = list(review.guesses()), list(review.splits())
    conflicts = [*found.conflicts, *(join.conflicts() if join else ()), *review.conflicts()]
    warnings += [*found.warnings, *_odd_places(rows, placements), *_to_review(guessed, splits, conflicts, unused)]
    name = printable(PureWindowsPath(files[0].name).stem)[:LONGEST_REF].strip()
    return ImportedBoard(
        board=Board(id=settings.id or name or "board", placements=placements),
        parts=sorted(parts.values(), key=lambda part: part.id),
        matched=sorted(part.id for reel, part in parts.items() if reel.stored),
        created=sorted(part.id for reel, part in parts.items() if not reel.stored),
        guessed=guessed,
        splits=splits,
        conflicts=conflicts,
        unused_columns=list(dict.fromkeys(unused)),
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


def _read_bom(upload: Upload, settings: ImportSettings, rows: Sequence[Row]) -> Bom:
    try:
        return read_bom(upload, settings, {row.ref.upper() for row in rows})
    except Unreadable as error:
        raise error.about(upload, "bom") from None


def _placement(ref: str, row: Row, part: str, fit: bool) -> Placement:
    return Placement(
        ref=ref,
        part=part,
        x=round(row.x, NANOMETRES) + 0.0,
        y=round(row.y, NANOMETRES) + 0.0,
        rotation=round(row.rotation % 360, NANOMETRES),
        side="bottom" if row.layer == "bottom" else "top",
        fit=fit and row.layer != "inner",
    )


def _odd_places(rows: Sequence[Row], placements: Sequence[Placement]) -> Iterator[str]:
    if inner := [placement.ref for row, placement in zip(rows, placements, strict=True) if row.layer == "inner"]:
        yield f"on an inner layer, and so kept as top and not fitted: {listing(inner)}"
    if pairs := list(shared_centres(placements)):
        yield f"two parts have one centre: {listing(pairs)}"


def _to_review(
    guessed: Sequence[Guess], splits: Sequence[Split], conflicts: Sequence[Conflict], unused: Sequence[str]
) -> Iterator[str]:
    for name, entries in (("conflicts", conflicts), ("splits", splits)):
        yield from (entry.message for entry in entries[:MOST_SENTENCES])
        if len(entries) > MOST_SENTENCES:
            yield f"`{name}` has {len(entries) - MOST_SENTENCES:,} more"
    for about, sentence in GUESSES.items():
        if parts := [guess.part for guess in guessed if guess.about == about]:
            yield f"{sentence}: {listing(parts)}"
    if unused:
        yield f"these columns were not used: {listing(unused, 40)}"
