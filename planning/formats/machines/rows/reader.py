"""A row file as a machine, a board and a program.

Parts and references get names that depend on neither the rows' order nor the feeders' numbers, so they outlast an
export.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from planning.factory import Board, Feeder, LoadedFeeder, Part, Placement
from planning.formats.machines.files import stem
from planning.formats.machines.layers import layers_of
from planning.formats.machines.model import Contents, bounding_box, made_unique, point
from planning.formats.machines.rows.model import ANY_HEAD, UNASSIGNED, Reel, Row, RowFile, own_nozzle
from planning.formats.upload import listing
from planning.kinds.placement.model import Cycle, Pick, Program

Source = int | tuple[str, str]
"""Where a row's part comes from: a feeder's number or, for want of one, the name that the row gives it."""

UNNAMED = "unnamed"
BEYOND_ANY_TABLE = 1000
NO_PART = re.compile(r"(?i)fiducial|^FID\d|^via\b|mounting.?hole")
NOZZLES_ASSUMED = (
    "part.nozzles: the file does not say which nozzles are mounted, so a part stays on the heads that its rows use; "
    "`same_nozzles` lets any head take it"
)


class Names:
    """The ids of a file's parts and references."""

    def __init__(self, file: RowFile) -> None:
        self._file = file
        by_place = sorted(file.rows, key=lambda row: (row.ref, row.x, row.y, row.rotation % 360, row.name))
        unique = made_unique(row.ref or "_" for row in by_place)
        self.refs = {row.line.number: ref for row, ref in zip(by_place, unique, strict=True)}
        """By line."""
        self.rows: dict[Source, list[Row]] = defaultdict(list)
        for row in by_place:
            self.rows[self.source(row)].append(row)
        sources = [*self.rows, *(feeder for feeder in sorted(file.reels) if feeder not in self.rows)]
        names = [" ".join(filter(None, self.reel(source).name)) or UNNAMED for source in sources]
        self.parts = dict(zip(sources, made_unique(names), strict=True))
        reels = Counter(name for source, name in zip(sources, names, strict=True) if isinstance(source, int))
        ids = zip(self.parts.values(), names, strict=True)
        self.ambiguous = [id for id, name in ids if reels[name] > 1 or name == UNNAMED]

    def source(self, row: Row) -> Source:
        return row.feeder if row.feeder in self._file.reels else row.name

    def reel(self, source: Source) -> Reel:
        return self._file.reels[source] if isinstance(source, int) else Reel(source)

    def ref(self, row: Row) -> str:
        return self.refs[row.line.number]

    def part(self, row: Row) -> str:
        return self.parts[self.source(row)]


def commonest_name(rows: Iterable[Row]) -> tuple[str, str]:
    counts = Counter(row.name for row in rows)
    return min(counts, key=lambda name: (-counts[name], name), default=("", ""))


def cycles_of(rows: Iterable[Row], heads: int) -> list[dict[int, Row]]:
    """A cycle takes rows until a head comes again. Each maps head to row, in order."""
    cycles: list[dict[int, Row]] = []
    for row in rows:
        choices = range(1, heads + 1) if row.head == ANY_HEAD else [row.head]
        if not cycles or all(head in cycles[-1] for head in choices):
            cycles.append({})
        cycles[-1][next(head for head in choices if head not in cycles[-1])] = row
    return cycles


class RowReader:
    def __init__(self, file: RowFile, same_nozzles: bool) -> None:
        self._file, self._same_nozzles, self._names = file, same_nozzles and file.nozzles_known, Names(file)
        self._heads = range(1, file.machine.heads + 1)
        self._fitted = [row for row in file.rows if not row.skip]
        # These keep their heads, so that a plan has to bring the nozzles back before its end.
        self._closing = {row.line for row in file.stages[-1]} if len(file.stages) > 1 else set()

    def contents(self) -> Contents:
        file, names = self._file, self._names
        loaded = [LoadedFeeder(bank=str(feeder), slot=1, part=names.parts[feeder]) for feeder in sorted(file.reels)]
        layers = layers_of([{names.part(row) for row in stage} for stage in file.stages])
        files = {file.name: file.lines.content()}
        contents = Contents(
            format=file.format,
            machine=file.machine.model_copy(update={"id": stem(file.name), "loaded": loaded}),
            parts=[self._part(source, layers.get(id, 0)) for source, id in names.parts.items()],
            machine_files=files,
            ambiguous=names.ambiguous,
            assumed=[*file.assumed, *([] if self._same_nozzles else [NOZZLES_ASSUMED])],
            warnings=[*file.warnings, *self._warnings()],
        )
        if file.rows:
            contents.board, contents.board_files, contents.program = self._board(), files, self._program(loaded)
            corner, origin = contents.board.edges(), file.machine.board_origin
            moved = point((origin.x + corner.x, origin.y + corner.y))
            contents.machine = contents.machine.model_copy(update={"board_origin": moved})
        return contents

    def _board(self) -> Board:
        names = self._names
        placements = [
            Placement(ref=names.ref(r), part=names.part(r), x=r.x, y=r.y, rotation=r.rotation, fit=not r.skip)
            for r in self._file.rows
        ]
        # The Neoden 4 counts from the table's corner, the others from the board's.
        corner = [] if self._file.format == "neoden-4" else [(0.0, 0.0)]
        return Board(id=stem(self._file.name), outline=bounding_box(placements, *corner), placements=placements)

    def _part(self, source: Source, layer: int) -> Part:
        reel, every_row = self._names.reel(source), self._names.rows.get(source, [])
        rows = [row for row in every_row if not row.skip] or every_row
        return Part(
            id=self._names.parts[source],
            value=reel.name[0] or None,
            package=reel.name[1] or None,
            supply=reel.supply,
            banks=[str(feeder) for feeder in sorted({source, *reel.may_move_to})] if isinstance(source, int) else [],
            nozzles=sorted({nozzle for row in rows for nozzle in self._nozzles_for(row, reel)}),
            vision=any(row.vision for row in rows) or not rows,
            speed=min((row.speed for row in rows), default=1),
            layer=layer,
        )

    def _nozzles_for(self, row: Row, reel: Reel) -> set[str]:
        """Only the nozzles that the heads start with are ever alike: one from the changer is there to differ."""
        nozzles = {self._nozzle(row, head) for head in self._heads_for(row, reel)}
        alike = set(map(own_nozzle, self._heads))
        return nozzles | alike if self._same_nozzles and nozzles & alike and row.line not in self._closing else nozzles

    def _heads_for(self, row: Row, reel: Reel) -> Iterable[int]:
        if row.head == ANY_HEAD:
            return self._heads
        # Exporters fill in the list unasked, so it counts only for a head that is seen to place this package.
        return {row.head, *(head for head in reel.listed_heads if (head, row.name[1]) in self._packages_placed)}

    @cached_property
    def _packages_placed(self) -> set[tuple[int, str]]:
        return {(row.head, row.name[1]) for row in self._fitted if row.name[1]}

    @staticmethod
    def _nozzle(row: Row, head: int) -> str:
        return row.nozzles[head - 1] if row.nozzles else own_nozzle(head)

    def _program(self, loaded: Sequence[Feeder]) -> Program | None:
        if any(row.feeder not in self._file.reels for row in self._fitted):
            return None
        cycles, grouped = [], cycles_of(self._fitted, len(self._heads))
        used = {head for rows in grouped for head in rows}
        for rows in grouped:
            last = next(reversed(rows.values()))
            picks = [Pick(head=h, ref=self._names.ref(row), bank=str(row.feeder), slot=1) for h, row in rows.items()]
            nozzles = [self._nozzle(rows.get(head, last), head) if head in used else None for head in self._heads]
            cycles.append(Cycle(nozzles=nozzles, picks=picks, places=[pick.ref for pick in picks]))
        return Program(feeders=[Feeder(bank=f.bank, slot=f.slot, part=f.part) for f in loaded], cycles=cycles)

    def _warnings(self) -> Iterator[str]:
        names, fitted = self._names, self._fitted
        if unfed := [names.ref(row) for row in fitted if row.feeder not in self._file.reels]:
            yield f"there is no present program, since these rows have no feeder: {listing(unfed)}"
        called: dict[int, set[str]] = defaultdict(set)
        for row in fitted:
            called[row.feeder].add(" ".join(filter(None, row.name)))
        for feeder, texts in sorted(called.items()):
            if feeder != UNASSIGNED and len(texts) > 1:
                yield f"the rows of feeder {feeder} name different parts, but get one reel: {listing(sorted(texts))}"
        if repeated := [row.ref for row in self._file.rows if row.ref and names.ref(row) != row.ref]:
            yield f"these references repeat, and are told apart by a number: {listing(repeated)}"
        if marks := [names.ref(row) for row in fitted if any(map(NO_PART.search, (row.ref, *row.name)))]:
            yield f"these rows look like marks or holes, but the file does not skip them: {listing(marks)}"
        if far := [names.ref(row) for row in fitted if max(abs(row.x), abs(row.y)) > BEYOND_ANY_TABLE]:
            yield f"these rows lie beyond the machine's table; is the file in millimetres? {listing(far)}"
