"""What someone should look at after an import: the guesses, the parts kept apart, and what the library disputes."""

from collections.abc import Iterator, Mapping, Sequence

from planning.factory import Part
from planning.formats.model import Conflict, Guess, Split, SplitPart
from planning.formats.parts.catalogue import Reel
from planning.formats.parts.component import FOOTPRINT, attributes_of
from planning.formats.parts.identity import Identity, disagreements
from planning.formats.parts.new_parts import UNKNOWN_PACKAGE, rivals_of
from planning.formats.upload import listing

Dispute = tuple[str, str, str, str]
"""What it is about, the files' claim, the library's, and what was done."""

OTHER_SIZE = 2
"""The ratio from which a stored size is no correction of ours, but another body."""


class Review:
    def __init__(self, parts: Mapping[Reel, Part], refs: Mapping[Identity, Sequence[str]]) -> None:
        self._refs = refs
        self._parts = {reel: part for reel, part in parts.items() if reel.rows[0].fit}

    def guesses(self) -> Iterator[Guess]:
        for reel, part in self._parts.items():
            if doubt := part.guessed.get("identity") or reel.doubt:
                yield Guess(part=part.id, about="identity", message=doubt, refs=self._refs_of(reel))
            if doubt := part.guessed.get("size") or part.guessed.get("feeder_width") or "":
                is_unknown = doubt == UNKNOWN_PACKAGE
                yield Guess(
                    part=part.id, about="package" if is_unknown else "size", message=doubt, refs=self._refs_of(reel)
                )

    def splits(self) -> Iterator[Split]:
        rivals, seen = rivals_of(self._parts), set()
        for first in rivals:
            if first in seen:
                continue
            reels = [first]
            seen.add(first)
            for reel in reels:
                reels += (unseen := [rival for rival in rivals[reel] if rival not in seen])
                seen.update(unseen)
            yield self._split(reels)

    def conflicts(self) -> Iterator[Conflict]:
        """Between the files and the library."""
        for reel, part in self._parts.items():
            disputes = _with_its_part(reel.rows[0], part) if reel.stored else _with_namesakes(reel, part)
            for about, in_files, in_library, outcome in disputes:
                yield conflict(self._refs_of(reel), about, {"files": in_files, "library": in_library}, outcome)

    def _refs_of(self, reel: Reel) -> list[str]:
        return [ref for row in reel.rows if row.fit for ref in self._refs[row]]

    def _split(self, reels: Sequence[Reel]) -> Split:
        rows = [reel.rows[0] if reel.rows else reel.identity for reel in reels]
        said = [{"value": row.name.text, "package": row.package} | attributes_of(row.component) for row in rows]
        for row, texts in zip(rows, said, strict=True):
            texts["mounting"] = row.component.mounting or ""
            del texts[FOOTPRINT]
        names = dict.fromkeys(name for texts in said for name in texts)
        differ_in = [name for name in names if len({texts.get(name, "") for texts in said}) > 1]
        parts = [
            SplitPart(
                part=part.id,
                refs=self._refs_of(reel),
                says={name: texts[name] for name in differ_in if texts.get(name)},
            )
            for reel, texts in zip(reels, said, strict=True)
            if (part := reel.stored or self._parts.get(reel))
        ]
        name = next(iter(rows[0].numbers), "") or rows[0].generic_id
        each = "; ".join(f"{listing(part.refs, 6) or 'the library'} as {part.part}" for part in parts[:6])
        message = f"{name} was kept apart as {len(parts):,} parts, which differ in {listing(differ_in)}: {each}"
        return Split(name=name, differ_in=differ_in, parts=parts, message=message)


def conflict(refs: Sequence[str], about: str, claims: dict[str, str], outcome: str) -> Conflict:
    sides = " and ".join(f"{text[:80]} in the {source}" for source, text in claims.items())
    message = f"{listing(refs, 40)}: the {about} is {sides}; {outcome}"
    return Conflict(refs=list(refs), about=about, claims=claims, message=message)


def _with_its_part(row: Identity, part: Part) -> Iterator[Dispute]:
    outcome = f"the library's {part.id} was left as it is"
    size = row.body.size if row.body and not row.body.estimated else None
    if row.component.mounting and row.manual != part.manual:
        yield "mounting", row.component.mounting, "by hand" if part.manual else "by machine", outcome
    elif size and part.size and not part.manual and not 1 / OTHER_SIZE < part.size / size < OTHER_SIZE:
        yield "size", f"{size:g} mm", f"{part.size:g} mm", outcome


def _with_namesakes(reel: Reel, part: Part) -> Iterator[Dispute]:
    row = reel.identity
    for other in dict.fromkeys(reel.refused):
        is_named = other.stored and other.stored.id.upper() in (row.generic_id.upper(), *row.numbers)
        for about in disagreements(row, other.identity)[:1] if is_named else ():
            yield about, _claim(row, about), _claim(other.identity, about), f"it was made a part of its own, {part.id}"


def _claim(row: Identity, about: str) -> str:
    facts = [term.text for term in sorted(row.facts) if term.quantity == about]
    numbers = [number for number, scheme in row.numbers.items() if scheme == about]
    cells = sorted(term.text for header, terms in row.details.columns if header == about for term in terms)
    named = {"value": row.name.text, "package": row.package}
    return named.get(about) or " ".join(facts or numbers or cells or sorted(row.details.words))
