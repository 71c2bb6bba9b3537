"""The library's id for each part of a machine's files."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import TypeVar

from planning.factory import Feeder, Part, Placement
from planning.formats.machines.model import Contents
from planning.formats.upload import listing

P = TypeVar("P", Feeder, Placement)
Find = Callable[[Iterable[str]], Mapping[str, Part]]

LONGEST_ID = 300


def take_library_parts(
    contents: Contents, machine: str, move_reels: bool, find: Find, known: Mapping[str, str]
) -> dict[str, str]:
    """Puts the library's ids into the contents, and its parts where it has them. Gives each id's name in the files.

    `known` is what an earlier call gave for the same configuration, whose reels keep their ids.
    """
    loaded = {feeder.part for feeder in contents.machine.loaded}
    ids = _ids(contents, machine, move_reels, find, {name: id for id, name in known.items() if name in loaded})
    stored = find(ids.values())

    def renamed(users: Sequence[P]) -> list[P]:
        return [user.model_copy(update={"part": ids[user.part]}) for user in users]

    contents.parts = [stored.get(ids[p.id]) or p.model_copy(update={"id": ids[p.id]}) for p in contents.parts]
    contents.machine = contents.machine.model_copy(update={"loaded": renamed(contents.machine.loaded)})
    if contents.board:
        contents.board = contents.board.model_copy(update={"placements": renamed(contents.board.placements)})
    if contents.program:
        contents.program = contents.program.model_copy(update={"feeders": renamed(contents.program.feeders)})
    return {id: name for name, id in ids.items()}


def _ids(contents: Contents, machine: str, move_reels: bool, find: Find, settled: dict[str, str]) -> dict[str, str]:
    """A part's own name, or else the first with the machine's after it under which it meets no conflict."""
    ids, banks = dict(settled), {feeder.part: feeder.bank for feeder in contents.machine.loaded}
    names = {part.id: part.id for part in contents.parts}
    # Another file's "LED (2)" need not be this one's, so such a name is tied to its file.
    names |= {name: f"{name} of {contents.machine.id}"[:LONGEST_ID] for name in contents.ambiguous}
    reserved, taken = set(names.values()), set(ids.values())
    conflicts: dict[str, list[str]] = {}
    for attempt in count():
        if not (left := [part for part in contents.parts if part.id not in ids]):
            break
        suffix = "" if attempt == 0 else f" ({machine[:100]}{f' {attempt}' if attempt > 1 else ''})"
        wanted = {part.id: names[part.id][: LONGEST_ID - len(suffix)] + suffix for part in left}
        stored = find(wanted.values())
        for part in left:
            id = wanted[part.id]
            if id in stored and (fields := list(_conflicts(part, stored[id], banks.get(part.id), move_reels))):
                conflicts.setdefault(part.id, fields)
            elif id not in taken and (attempt == 0 or id not in reserved):
                ids[part.id] = id
                taken.add(id)
    if conflicts:
        fields = sorted({field for found in conflicts.values() for field in found})
        renamed = listing(ids[name] for name in conflicts)
        contents.warnings.append(f"the library has these parts with other {', '.join(fields)}, so they are {renamed}")
    return ids


def _conflicts(ours: Part, stored: Part, bank: str | None, move_reels: bool) -> Iterator[str]:
    """The fields in which the library's part would make a wrong plan for this machine."""
    for name in ("supply", "vision", "speed", "manual"):
        if getattr(ours, name) != getattr(stored, name):
            yield name
    if set(ours.nozzles) != set(stored.nozzles):
        yield "nozzles"
    if ours.max_feeders > stored.max_feeders or (move_reels and stored.max_feeders > ours.max_feeders):
        yield "max_feeders"
    if ours.layer and ours.layer != stored.layer:
        yield "layer"
    one_locked_reel_serves = not move_reels and ours.max_feeders == 1 and (not stored.banks or bank in stored.banks)
    if set(ours.banks) != set(stored.banks) and not one_locked_reel_serves:
        yield "banks"
