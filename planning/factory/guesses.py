"""What an import had to guess about a part: how a plan warns of it, and how it is settled."""

from collections.abc import Collection, Iterable

from planning.factory.part import Guessed, Part

FIELDS: dict[Guessed, str] = {"identity": "value", "size": "size", "feeder_width": "feeder_width"}
"""The field that corrects each guess."""
WORDS: dict[Guessed, str] = {"identity": "identity", "size": "size", "feeder_width": "tape width"}
NAMED = 20


def guess_warnings(parts: Iterable[Part]) -> list[str]:
    """A sentence for each set of things that were guessed, naming the parts."""
    groups: dict[str, set[str]] = {}
    for part in parts:
        if about := " and ".join(word for mark, word in WORDS.items() if mark in part.guessed):
            groups.setdefault(about, set()).add(part.id)
    return [
        f"an import guessed the {about} of these parts; confirm or correct them in the library: "
        + ", ".join(sorted(ids)[:NAMED])
        + (f" and {len(ids) - NAMED:,} more" if len(ids) > NAMED else "")
        for about, ids in sorted(groups.items())
    ]


def settled(new: Part, stored: Part | None, named: Collection[str] = ()) -> Part:
    """Without the marks whose fields someone has changed from the stored part's, or has `named` in a change."""
    marks = {
        mark: reason
        for mark, reason in new.guessed.items()
        if FIELDS[mark] not in named and (not stored or getattr(new, FIELDS[mark]) == getattr(stored, FIELDS[mark]))
    }
    return new if marks == new.guessed else new.model_copy(update={"guessed": marks})
