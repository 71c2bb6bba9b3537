"""What differs between production plans' problems. Lists of things with ids are compared thing by thing."""

from collections.abc import Iterator, Sequence
from typing import Any

from app.comparison import Difference
from app.reports.wording import counted

Json = dict[str, Any]

THINGS = {"lines", "orders", "parts", "machines", "banks", "nozzles", "stations"}
LONG_LISTS = {"placements": "placement", "loaded": "feeder", "spare": "feeder", "process_changes": "change"}


def differences(problems: Sequence[Json]) -> Iterator[Difference]:
    """A part that only some problems have follows from their orders, and is passed over."""
    shared = set.intersection(*({part["id"] for part in problem["parts"]} for problem in problems))
    views = [
        {name: value for name, value in problem.items() if not isinstance(value, list) and name != "previous"}
        | {"lines": problem["lines"], "orders": problem["orders"], "frozen": _frozen(problem)}
        | {"parts": [part for part in problem["parts"] if part["id"] in shared]}
        for problem in problems
    ]
    return _between((), "", views, [True] * len(views))


def _between(subject: tuple[str, ...], field: str, values: list[Any], present: list[bool]) -> Iterator[Difference]:
    """Only the problems in which the subject is `present` count."""
    own = [value for value, counts in zip(values, present, strict=True) if counts]
    name = field.rpartition(".")[2]
    if name in LONG_LISTS:
        values = _described(values, LONG_LISTS[name])
        own = [value for value, counts in zip(values, present, strict=True) if counts]
    if all(value == own[0] for value in own):
        return
    if all(isinstance(value, dict) for value in own):
        for key in dict.fromkeys(key for value in own for key in value):
            inner = [value.get(key) if value else None for value in values]
            yield from _between(subject, f"{field}.{key}".lstrip("."), inner, present)
    elif name in THINGS and all(isinstance(value, list) and all(isinstance(x, dict) for x in value) for value in own):
        yield from _things(subject, name, values, present)
    else:
        yield Difference(subject=", ".join(subject), field=field, values=values)


def _things(subject: tuple[str, ...], field: str, lists: list[Any], present: list[bool]) -> Iterator[Difference]:
    by_id = [{thing["id"]: thing for thing in things or []} for things in lists]
    for name in dict.fromkeys(name for things in by_id for name in things):
        inner, has = (*subject, f"{field.removesuffix('s')} {name}"), [name in things for things in by_id]
        if has != present:
            values = [own if counts else None for own, counts in zip(has, present, strict=True)]
            yield Difference(subject=", ".join(inner), field="present", values=values)
        yield from _between(inner, "", [things.get(name) for things in by_id], has)
    sequences = {tuple(things) for things in by_id if things}
    if field == "machines" and len(sequences) > len(set(map(frozenset, sequences))):
        yield Difference(subject=", ".join(subject), field=field, values=[list(things) or None for things in by_id])


def _described(lists: list[Any], noun: str) -> list[str | None]:
    """Each by its length, and by how many of its entries the first list lacks."""
    first = set(map(repr, next((entries for entries in lists if entries is not None), [])))

    def words(entries: list[Any]) -> str:
        other = sum(repr(entry) not in first for entry in entries)
        return counted(len(entries), noun) + (f", {other:,} of them different" if other and first else "")

    return [None if entries is None else words(entries) for entries in lists]


def _frozen(problem: Json) -> list[str]:
    runs = ((schedule["line"], run) for schedule in problem["frozen"] for run in schedule["runs"])
    return [f"{line}: {run['order']}, {run['side']}, {run['quantity']:,}" for line, run in runs]
