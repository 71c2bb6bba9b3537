"""A plan in a row file's own terms: the rows' order and heads, and where each reel goes."""

from collections.abc import Iterator
from typing import NamedTuple

from planning.formats.machines.model import Inexpressible, Planned
from planning.formats.machines.rows.model import UNASSIGNED, Row, RowFile
from planning.formats.machines.rows.reader import Names, Source


class Step(NamedTuple):
    row: Row
    head: int
    feeder: int
    skip: bool


class Arrangement:
    def __init__(self, file: RowFile, planned: Planned) -> None:
        self._file, self._planned, self._names = file, planned, Names(file)
        self._by_ref = {self._names.ref(row): row for row in file.rows}
        self._places = self._planned_places()
        self._displaced = dict(self._ways_out())
        self.moves = {
            old: new for old, new in (self._places | self._displaced).items() if isinstance(old, int) and old != new
        }
        """From a feeder's number to the one that its reel has now."""

    def steps(self) -> list[Step]:
        """Every row. Skipped ones come last, where they can neither split a cycle nor upset a count of rows."""
        picks = [pick for cycle in self._planned.program.cycles for pick in cycle.picks]
        placed = {pick.ref for pick in picks}
        steps = [Step(self._by_ref[pick.ref], pick.head, int(pick.bank), skip=False) for pick in picks]
        for ref, row in self._by_ref.items():
            if ref not in placed:
                steps.append(Step(row, row.head, self.moves.get(row.feeder, row.feeder), skip=True))
        return steps

    def notes(self) -> Iterator[str]:
        yield "The rows are in a new order, which ignores heights. See that no tall part or shield comes too early."
        names, planned = self._names.parts, self._planned
        loaded = {(planned.file_ids.get(feeder.part), feeder.bank) for feeder in planned.machine.loaded}
        for old, new in self.moves.items():
            if old in self._places and (names[old], str(new)) in loaded:
                yield f"Your file took {names[old]} from feeder {old}. Check that feeder {new} holds that very part."
            elif old in self._displaced and old in self._file.reels and new != UNASSIGNED:
                yield f"{names[old]} is not placed. The file now lists it at feeder {new}, in case you keep it there."

    def _planned_places(self) -> dict[Source, int]:
        names, planned = self._names, self._planned
        places: dict[Source, int] = {}
        for cycle in planned.program.cycles:
            for pick in cycle.picks:
                source = names.source(self._by_ref[pick.ref])
                feeder = self._checked(source, pick.bank)
                if places.setdefault(source, feeder) != feeder:
                    raise Inexpressible(f"{names.parts[source]} is picked from two feeders, and the file has it once")
        sources = {id: source for source, id in names.parts.items() if isinstance(source, int)}
        for loaded in planned.feeders:
            unused = sources.get(planned.file_ids.get(loaded.part, ""))
            if unused is not None and unused not in places:
                places[unused] = self._checked(unused, loaded.bank)
        return places

    def _checked(self, source: Source, bank: str) -> int:
        part = self._names.parts[source]
        if not (bank.isascii() and bank.isdigit() and len(bank) < 4):
            raise Inexpressible(f"{part} is planned for the bank {bank!r}, which is no feeder's number")
        if not isinstance(source, int):
            if self._file.format != "neoden-yy1":
                raise Inexpressible(f"the file has no feeder for {part}; set one up on the machine, and import again")
        elif int(bank) != source and int(bank) not in self._file.reels[source].may_move_to:
            raise Inexpressible(f"{part} cannot move from feeder {source} to {bank}: its tape or angle may not suit")
        return int(bank)

    def _ways_out(self) -> Iterator[tuple[Source, int]]:
        """Whatever the file has at a feeder that a reel takes goes to the feeder that this leaves empty."""
        came_from = {new: old for old, new in self._places.items()}
        for taken in came_from:
            if taken not in self._places:
                empty = came_from[taken]
                while isinstance(empty, int) and empty in came_from:
                    empty = came_from[empty]
                yield taken, empty if isinstance(empty, int) else UNASSIGNED
