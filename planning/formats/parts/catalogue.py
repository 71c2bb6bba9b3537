"""Sorts a board's rows onto reels: each joins a part of the library or of this board, or else starts a new one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from planning.factory import Part
from planning.formats.parts.component import FOOTPRINT, attributes_of, stored_component
from planning.formats.parts.identity import Details, Identity, disagreements, identify
from planning.formats.parts.library import Library

MOST_COMPARED = 32
"""Parts of one name that a row is held against. Past these it joins only one of which exactly the same is said."""


@dataclass(eq=False)
class Reel:
    """One part, and the rows that it serves."""

    identity: Identity
    """The stored part's, or the first row's."""
    stored: Part | None = None
    rows: list[Identity] = field(default_factory=list)
    refused: list["Reel"] = field(default_factory=list)
    """Others of the same name or number, which the first row was kept apart from."""
    doubt: str = ""
    """Why the choice of this part is a guess."""


class Catalogue:
    def __init__(self, library: Iterable[Part], refs: Mapping[Identity, Sequence[str]]) -> None:
        """`refs` has each distinct row's references."""
        rows = sorted(refs, key=lambda row: _precedence(row, len(refs[row])))
        self.library = Library(library, rows)
        self.reel_of: dict[Identity, Reel] = {}
        self._stored: dict[str, Reel] = {}
        self._exact: dict[tuple[object, ...], Reel] = {}
        self._many: dict[tuple[str, str], dict[tuple[object, ...], Reel]] = {}
        self._new: dict[object, list[Reel]] = {}
        self._namesakes: dict[tuple[str, str], list[Identity]] = {}
        for row in rows:
            if row.fit and not row.numbers:
                self._namesakes.setdefault(row.key, []).append(row)
        for row in rows:
            signature = row.signature, row.manual
            reel = self._exact.get(signature) or (self._by_number(row) if row.numbers else self._by_name(row))
            self.reel_of[row] = self._exact[signature] = reel
            reel.rows.append(row)
            for key in row.numbers or (() if reel.stored else (row.key,)):
                if reel not in (reels := self._new.setdefault(key, []))[-MOST_COMPARED:]:
                    reels.append(reel)

    def _by_number(self, row: Identity) -> Reel:
        candidates: list[Reel] = []
        for number in row.numbers:
            candidates += self._reels(self.library.numbered(number)[:MOST_COMPARED], row)
            candidates += self._new.get(number, [])[:MOST_COMPARED]
        fitting = [reel for reel in candidates if not disagreements(row, reel.identity) and _may_share(row, reel)]
        # A row that is not fitted needs no reel of its own.
        same = (reel for reel in fitting if reel.identity.component.placed_as == row.component.placed_as)
        return next(same, None) or next(iter(fitting if row.fit else candidates), None) or Reel(row, refused=candidates)

    def _by_name(self, row: Identity) -> Reel:
        alike = self.library.alike(row)
        if len(alike) > MOST_COMPARED:
            if row.key not in self._many:
                self._many[row.key] = {reel.identity.signature: reel for reel in self._reels(alike, row)}
            same = self._many[row.key].get(row.signature)
            alike = [same.stored] if same and same.stored else []
        return self._among(row, self._reels(self.library.named(row), row), self._reels(alike, row))

    def _among(self, row: Identity, named: list[Reel], alike: list[Reel]) -> Reel:
        """`named` are the stored parts whose id the row gives, and `alike` those of its value and package."""
        new = self._new.get(row.key, [])[:MOST_COMPARED]
        if row.written_value in self._new:
            # Another row gives this one's value as its number.
            named += [reel for reel in self._new[row.written_value][:1] if reel.identity.key[1] == row.key[1]]
        if not (named or alike or new):
            return Reel(row)
        own = [reel for reel in alike if reel.stored and reel.stored.id.startswith(reel.identity.generic_id)]
        for reel in (*named, *own):
            if _says_the_same(row, reel) and _may_share(row, reel):
                return reel
        for candidates in (named[:1], named[1:], own, new, alike):
            fitting = [reel for reel in candidates if not row.fit or self._fits(row, reel)]
            if len(fitting) == 1:
                if fitting[0].stored and row.fit:
                    fitting[0].doubt = _doubt(row, fitting[0], is_named=fitting[0] in named or fitting[0] in own)
                return fitting[0]
        choices = ", ".join(reel.stored.id for reel in fitting if reel.stored)
        doubt = f"it was made anew, as it could be any of {choices}" if choices else ""
        return Reel(row, refused=[*named, *own, *new], doubt=doubt)

    def _fits(self, row: Identity, reel: Reel) -> bool:
        """Whether a row without a number is a part of which something else, more or less, is said."""
        theirs = reel.identity
        if disagreements(row, theirs) or not _may_share(row, reel):
            return False
        if not reel.stored:
            return True
        # Where this board has two parts of the name, the library's could be either.
        namesakes = self._namesakes[row.key]
        if len(namesakes) > MOST_COMPARED or not all(_are_one(row, other) for other in namesakes):
            return False
        unsaid = row.details.facts - theirs.facts
        if any(terms & unsaid for _, terms in row.details.columns) or (unsaid and row.needs_its_facts):
            return False
        if FOOTPRINT not in reel.stored.attributes:
            # No board import has recorded what was said of it, so its silence means nothing.
            return True
        if row.is_vague:
            return row.details == theirs.details
        if row.name.type_numbers:
            return True
        # If the stored part took rows with figures that it lacks, two boards could each add their own, and meet on it.
        more, less = _terms(row.details) - _terms(theirs.details), _terms(theirs.details) - _terms(row.details)
        in_columns = {
            term.text for _, terms in row.details.columns for term in terms if term not in theirs.facts
        } & more
        return not unsaid and not (in_columns and (less or any(map(str.isdigit, "".join(in_columns)))))

    def _reels(self, parts: Sequence[Part], row: Identity) -> list[Reel]:
        for part in parts:
            if part.id not in self._stored:
                self._stored[part.id] = Reel(identify(stored_component(part), row.prefix), part)
        return [self._stored[part.id] for part in parts]


def _terms(details: Details) -> set[str]:
    return {term.text for _, terms in details.columns for term in terms} | details.words


def _precedence(row: Identity, count: int) -> tuple[object, ...]:
    """The first row founds a part and keeps the plain id: the fitted, the best described, the most used."""
    said = 0 if row.numbers else sum(map(len, row.details))
    return not row.fit, -len(row.numbers), bool(row.component.placed_as), -said, -count if row.numbers else 0


def _says_the_same(row: Identity, reel: Reel) -> bool:
    """In its meaning, or word for word, as when a board is imported again."""
    if reel.identity.signature[1:] == row.signature[1:]:
        return True
    return bool(reel.stored and row.key == reel.identity.key and reel.stored.attributes == attributes_of(row.component))


def _may_share(row: Identity, reel: Reel) -> bool:
    return not row.fit or all(_are_one(row, other) for other in reel.rows[:MOST_COMPARED])


def _are_one(row: Identity, other: Identity) -> bool:
    """On one board, a cell that one row fills and another leaves blank sets them apart, unless a number names both."""
    if row is other:
        return True
    if row.component.placed_as != other.component.placed_as or disagreements(row, other):
        return False
    if row.numbers or other.numbers:
        return True
    if row.manual != other.manual or row.component.pads != other.component.pads:
        return False
    if row.details == other.details:
        return True
    # A type number needs no description, so one row may go without.
    is_silent = any(not (details.facts or details.words) for details in (row.details, other.details))
    return is_silent and bool(row.name.type_numbers) and row.details.columns == other.details.columns


def _doubt(row: Identity, reel: Reel, is_named: bool) -> str:
    if not is_named:
        return f"it is the library's only {row.generic_id}"
    unsaid = row.details.facts - reel.identity.facts or row.details.columns - reel.identity.details.columns
    if not row.name.type_numbers and (unsaid or (row.name.is_only_a_kind and row.details != reel.identity.details)):
        return "the library's part has this name, but does not say all that the files do"
    return ""
