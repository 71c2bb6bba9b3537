"""The YY1's nozzle changes: which nozzle each row gets, and the changes that give a plan the same ones.

A file says only where a head drops its nozzle and where it picks one up. So a nozzle is named for where it is when the
file starts, and an export starts and ends with every nozzle where the user's file has it.
"""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from planning.factory import Nozzle
from planning.formats.machines.model import Inexpressible
from planning.formats.machines.rows.lines import Line, Lines
from planning.formats.machines.rows.model import ANY_HEAD, Row, own_nozzle
from planning.formats.upload import quoted
from planning.kinds.placement.model import Program

SWITCH, BEFORE, HEAD, DROP, PICK_UP = 1, 3, 4, 6, 8
HEADS, STATIONS, MAX_CHANGES = (1, 2), (1, 2, 3), 4
ENDINGS_TRIED = 20


class Change(NamedTuple):
    before: int
    """A row, counted from 1."""
    head: int
    drop: int
    pick_up: int

    def written_on(self, line: Line) -> Line:
        line = line.with_text(SWITCH, "ON").with_whole(BEFORE, self.before).with_text(HEAD, f"Head{self.head}")
        return line.with_text(DROP, f"Station{self.drop}").with_text(PICK_UP, f"Station{self.pick_up}")


class Nozzles(NamedTuple):
    """Where each nozzle is."""

    heads: tuple[str, ...]
    stations: tuple[str | None, ...]

    def after(self, change: Change) -> "Nozzles":
        heads, stations = list(self.heads), list(self.stations)
        stations[change.drop - 1] = heads[change.head - 1]
        heads[change.head - 1], stations[change.pick_up - 1] = stations[change.pick_up - 1] or "", None
        return Nozzles(tuple(heads), tuple(stations))


def changes_for(program: Program, start: Nozzles, homes: dict[str, int]) -> tuple[list[Change], Nozzles]:
    """And where they leave the nozzles. Each is dropped at its home station if that is empty."""
    changes, now, row = [], start, 1
    for cycle in program.cycles:
        order = [pick.head for pick in cycle.picks]
        wanted = {head: name for head, name in enumerate(cycle.nozzles, 1) if name and name != now.heads[head - 1]}
        if len(wanted) > len(order):
            raise Inexpressible(f"both heads change nozzles before {cycle.places[0]}; each change needs its own row")
        for offset, head in enumerate(sorted(wanted, key=lambda head: head != order[0])):
            empty = [station for station in STATIONS if now.stations[station - 1] is None]
            if wanted[head] not in now.stations or not empty:
                raise Inexpressible(f"the changer cannot give head {head} its nozzle for {cycle.places[0]}")
            home = homes.get(now.heads[head - 1])
            drop = home if home in empty else empty[0]
            changes.append(Change(row + offset, head, drop, now.stations.index(wanted[head]) + 1))
            now = now.after(changes[-1])
        row += len(order)
    return changes, now


def other_endings(program: Program, present: Program) -> Iterator[Program]:
    """The same cycles, ending with the present program's last nozzles. A file changes none after its last row."""
    cycles, last = program.cycles, present.cycles[-1].nozzles
    fitting = [
        index
        for index, cycle in enumerate(cycles)
        if all(ours == theirs for ours, theirs in zip(cycle.nozzles, last, strict=True) if ours and theirs)
    ]
    for index in fitting[-ENDINGS_TRIED:]:
        before, after = cycles[:index], cycles[index + 1 :]
        for others in ([*before, *after], [*after, *before]):
            yield program.model_copy(update={"cycles": [*others, cycles[index]]})


class NozzleChanges:
    def __init__(self, lines: Lines, heading: Line, rows: Sequence[Row]) -> None:
        self._lines, self._rows = lines, rows
        last = max((number for number, row in enumerate(rows, 1) if not row.skip), default=0)
        listed = [line for line in lines.named("NozzleChange") if line.number < heading.number]
        switched_on = {line: _change(line) for line in listed if line.cell(SWITCH).upper() == "ON"}
        # One that comes after the last part affects no row, and is left as it is.
        self._places = [line for line in listed if line not in switched_on or switched_on[line].before <= last]
        self._has_late_change = len(self._places) < len(listed)
        fired = sorted(filter(switched_on.get, self._places), key=lambda line: switched_on[line].before)
        self._changes = {line: switched_on[line] for line in fired}
        self._states = [self._start()]
        self.faults = list(self._follow())
        """With any, the changes are not modelled, and an export keeps each before the rows that it was before."""
        if self.faults:
            self._states = self._states[:1] * len(self._states)

    def _start(self) -> Nozzles:
        """A station holds a nozzle unless the first thing done there is a drop."""
        holds: dict[int, bool] = {}
        for change in self._changes.values():
            holds.setdefault(change.drop, False)
            holds.setdefault(change.pick_up, True)
        stations = tuple(f"station {station}" if holds.get(station, True) else None for station in STATIONS)
        return Nozzles(tuple(map(own_nozzle, HEADS)), stations)

    def _follow(self) -> Iterator[str]:
        for line, change in self._changes.items():
            now = self._states[-1]
            if now.stations[change.drop - 1] is not None:
                yield f"line {line.number} drops a nozzle at station {change.drop}, which holds another"
            elif now.stations[change.pick_up - 1] is None:
                yield f"line {line.number} picks a nozzle up at station {change.pick_up}, which was empty"
            self._states.append(now.after(change))

    def _stage(self, row_number: int) -> int:
        return sum(change.before <= row_number for change in self._changes.values())

    def rows_with_nozzles(self) -> list[Row]:
        rows = [self._with_nozzles(row, self._stage(number)) for number, row in enumerate(self._rows, 1)]
        if not self._changes:
            return rows
        # On the other head, the closing rows would not make a plan end with the last change.
        closing, head = {row.line for row in self.stages()[-1]}, [*self._changes.values()][-1].head
        return [row._replace(head=head) if row.head == ANY_HEAD and row.line in closing else row for row in rows]

    def _with_nozzles(self, row: Row, stage: int) -> Row:
        """A row for either head gets the one with a changed nozzle, which suits it whichever was meant."""
        nozzles = self._states[stage].heads
        changed = {change.head for change in [*self._changes.values()][:stage]}
        changed = {head for head in changed if self.faults or nozzles[head - 1] != own_nozzle(head)}
        head = changed.pop() if row.head == ANY_HEAD and len(changed) == 1 else row.head
        return row._replace(head=head, nozzles=nozzles)

    def stages(self) -> list[list[Row]]:
        """The last feeder's rows are one more, which keeps them last even if other parts run through all the rest."""
        stages: list[list[Row]] = [[] for _ in self._states]
        for number, row in enumerate(self._rows, 1):
            if not row.skip:
                stages[self._stage(number)].append(row)
        if not self._changes:
            return stages
        *_, last = (list(rows) for _, rows in groupby(stages[-1], lambda row: row.feeder))
        return [*stages[:-1], stages[-1][: -len(last)], last]

    def machine_fields(self) -> dict[str, object]:
        carriers = defaultdict(set)
        for state in self._states:
            for head, name in zip(HEADS, state.heads, strict=True):
                carriers[name].add(head)
        back = sum(a != b for a, b in zip(self._states[0].heads, self._states[-1].heads, strict=True))
        return {
            "nozzles": [Nozzle(id=name, count=1, heads=sorted(heads)) for name, heads in carriers.items()],
            "fixed_heads": [head for head in HEADS if len({state.heads[head - 1] for state in self._states}) == 1],
            "max_nozzle_changes": max(MAX_CHANGES, len(self._changes) + back),
        }

    def assumed(self) -> list[str]:
        if not self._changes:
            return []
        return [
            "nozzles: each is named for the head or station that has it when the file starts",
            "part.nozzles: while one head has a nozzle from the changer, the rows of head 0 are taken to need it",
            "part.layer: the stretches between nozzle changes keep their order, so the nozzles end where they did",
        ]

    def rewrite(self, program: Program, order: Sequence[Row]) -> Iterator[str]:
        """For the program's rows in their new order. Gives notes for the operator."""
        if self.faults:
            self._renumber(order)
            yield f"Check the nozzle changes, which are as in your file: its {self.faults[0]}."
            return
        homes = {
            state.heads[c.head - 1]: c.drop for state, c in zip(self._states, self._changes.values(), strict=False)
        }
        changes, end = changes_for(program, self._states[0], homes)
        if len(changes) > len(self._places):
            raise Inexpressible(f"the plan changes nozzles {len(changes)} times; the file holds {len(self._places)}")
        if end != self._states[-1] and (self._has_late_change or end != self._states[0]):
            raise Inexpressible(
                "the plan would leave the nozzles where the next board does not expect them; end your file with a "
                "part that no earlier row takes, on the head that changes, and import it again"
            )
        for line, change in zip(self._places, changes, strict=False):
            self._lines.put(change.written_on(line))
        for line in self._places[len(changes) :]:
            if line in self._changes:
                self._lines.put(line.with_text(SWITCH, "OFF"))
        if end != self._states[0] and not self._has_late_change:
            yield "Like your own file, this one does not put the nozzles back. Do so before each board."

    def _renumber(self, order: Sequence[Row]) -> None:
        stage_of = {row.line.number: self._stage(number) for number, row in enumerate(self._rows, 1)}
        stages = [stage_of[row.line.number] for row in order]
        if stages != sorted(stages) or stages[-1] < len(self._changes):
            raise Inexpressible(f"it is not known which nozzle each row would get, since {self.faults[0]}")
        for stage, line in enumerate(self._changes, 1):
            self._lines.put(line.with_whole(BEFORE, bisect_left(stages, stage) + 1))


def _change(line: Line) -> Change:
    def numbered(index: int, word: str, allowed: Sequence[int]) -> int:
        found = re.fullmatch(rf"(?i){word} ?(\d)", line.cell(index), re.ASCII)
        if not found or int(found[1]) not in allowed:
            raise line.fault(f"{quoted(line.text(index))} is none of {word}1 to {word}{allowed[-1]}")
        return int(found[1])

    stations = (numbered(index, "Station", STATIONS) for index in (DROP, PICK_UP))
    return Change(line.whole(BEFORE, "BeforeComponent", 500_000), numbered(HEAD, "Head", HEADS), *stations)
