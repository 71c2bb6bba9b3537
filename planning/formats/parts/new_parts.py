"""Gives each reel its part: the stored one, or a new one with an id of its own and its guesses marked."""

from collections.abc import Iterable, Mapping, Sequence

from planning.factory import Part
from planning.factory.part import Guessed
from planning.formats.packages.bodies import UNKNOWN, Body
from planning.formats.parts.catalogue import MOST_COMPARED, Reel
from planning.formats.parts.component import FOOTPRINT, attributes_of
from planning.formats.parts.identity import Identity, disagreements, shortened
from planning.formats.upload import MAX_CELL

UNKNOWN_PACKAGE = f"the package is not known, so it was given a {UNKNOWN.size:g} mm body on {UNKNOWN.tape:g} mm tape"
TERMS_IN_ID = 4


def parts_of(reels: Sequence[Reel], library: Mapping[str, Part]) -> dict[Reel, Part]:
    rivals = rivals_of(reels)
    taken = {reel.stored.id for reel in reels if reel.stored}
    copies: dict[str, int] = {}
    parts = {}
    for reel in reels:
        if reel.stored:
            parts[reel] = reel.stored
            continue
        row = reel.identity
        name = next(iter(row.numbers), "") or row.generic_id
        # The plain id goes to the first row with a number, and to the row of which no more is said than its name.
        is_plain = not reel.refused if row.numbers else reel not in rivals and not row.needs_its_facts
        if (not is_plain or name in taken or name in library) and (more := _distinction(row, rivals.get(reel, ()))):
            name = shortened(f"{name} ({more})")
            if name in library and name not in taken and _was_made_for(library[name], row):
                reel.stored = parts[reel] = library[name]
                taken.add(name)
                continue
        unique = name
        while unique in taken or unique in library:
            copies[name] = copies.get(name, 1) + 1
            unique = f"{name} #{copies[name]}"
        taken.add(unique)
        parts[reel] = _new_part(unique, reel)
    return parts


def rivals_of(reels: Iterable[Reel]) -> dict[Reel, list[Reel]]:
    """For each reel with fitted rows, the others that it was kept apart from."""
    rivals: dict[Reel, list[Reel]] = {}
    for reel in reels:
        for other in dict.fromkeys(reel.refused) if reel.rows[0].fit else ():
            rivals.setdefault(reel, []).append(other)
            if len(theirs := rivals.setdefault(other, [])) < MOST_COMPARED:
                theirs.append(reel)
    return rivals


def body_guesses(body: Body | None) -> dict[Guessed, str]:
    if not body:
        return {"size": UNKNOWN_PACKAGE, "feeder_width": UNKNOWN_PACKAGE}
    if body.estimated:
        reason = f"its names fit several bodies; the usual one is {body.size:g} mm long, on {body.tape:g} mm tape"
        return {"size": reason, "feeder_width": reason}
    return {}


def _was_made_for(part: Part, row: Identity) -> bool:
    """For a part with the very id that the row would get, which someone has since corrected or replaced."""
    return FOOTPRINT not in part.attributes or part.attributes == attributes_of(row.component)


def _distinction(row: Identity, rivals: Iterable[Reel]) -> str:
    """A few words that this row has and a rival lacks."""
    others = [rival.identity for rival in rivals]
    if row.component.placed_as:
        return f"placed as {row.component.placed_as}"
    said = _said(row)
    if row.numbers:
        disputed = {about for other in others for about in disagreements(row, other)}
        numbers = [number for number, scheme in row.numbers.items() if scheme in disputed]
        said = [row.name.text] * ("value" in disputed) + [row.package] * ("package" in disputed) + numbers or said
    elif others:
        shared = set.intersection(*(set(_said(other)) for other in others))
        said = [text for text in said if text not in shared]
    return " ".join(said[:TERMS_IN_ID])


def _said(row: Identity) -> list[str]:
    facts, columns, words = row.details
    cells = (term.text for _, terms in sorted(columns, key=lambda pair: pair[0]) for term in sorted(terms))
    texts = (*(term.text for term in sorted(facts)), *cells, *sorted(words), row.component.pads, "THT" * row.manual)
    return list(dict.fromkeys(filter(None, texts)))


def _new_part(name: str, reel: Reel) -> Part:
    row = reel.identity
    body = row.body or next((other.body for other in reel.rows if other.body), None)
    is_bare = row.unfitted_by == "names"
    guessed = {} if row.manual or is_bare else body_guesses(body)
    if not is_bare and (doubt := reel.doubt or _identity_doubt(row)):
        guessed["identity"] = doubt[:MAX_CELL]
    return Part(
        id=name,
        value=row.name.text[:MAX_CELL] if row.written_value else None,
        package=row.package or None,
        feeder_width=(body or UNKNOWN).tape,
        size=(body or UNKNOWN).size,
        manual=row.manual,
        attributes=attributes_of(row.component),
        guessed=guessed,
    )


def _identity_doubt(row: Identity) -> str:
    if row.component.placed_as:
        return f"the placement file says {row.component.placed_as}, and the BOM {row.component.value}"
    if not row.has_value and row.package:
        return "no value is given, so all such rows in this package were taken as one part"
    if row.has_value and row.is_vague and row.package and not (row.details.facts or row.details.columns):
        return "its value names only a kind of part, so all such rows in this package were taken as one"
    return ""
