"""Gives each placement its row of the BOM, and says where the two files do not meet."""

from collections import Counter
from collections.abc import Iterator, Sequence

from planning.formats.cad.bom import Bom
from planning.formats.cad.references import bom_references, prefix_of
from planning.formats.cad.source import Row
from planning.formats.model import Conflict
from planning.formats.parts.component import Component
from planning.formats.parts.evidence import merged
from planning.formats.parts.marks import says_not_fitted
from planning.formats.parts.review import conflict
from planning.formats.upload import listing

MOST_BOARDS = 32
"""Different parts under one reference that a placement is held against."""


class Join:
    def __init__(self, rows: Sequence[Row], bom: Bom) -> None:
        self._bom = bom
        own = [row.ref.upper() for row in rows]
        joined = bom_references(dict.fromkeys(own), bom.components)
        self._refs = [joined.get(ref) for ref in own]
        self._copies = Counter(self._refs)
        self._unclear: list[str] = []
        self._in_order: list[str] = []
        self._seen: Counter[str] = Counter()
        self.components = [self._choose(row, ref) if ref else None for row, ref in zip(rows, self._refs, strict=True)]
        """For each row."""

    def warnings(self) -> Iterator[str]:
        if unplaced := [ref for ref in self._bom.components if ref not in self._copies]:
            yield f"in the BOM, but without a placement: {listing(unplaced)}"
        if self._unclear:
            yield f"the BOM's first row names the part of references that have several: {listing(self._unclear)}"
        if self._in_order:
            yield f"references that repeat were given the BOM's rows in order; check them: {listing(self._in_order)}"

    def conflicts(self) -> Iterator[Conflict]:
        for refs, quantity in self._bom.miscounted:
            if quantity != (count := sum(self._copies[ref] for ref in refs)) and count:
                claims = {"placement file": str(count), "BOM": f"{quantity:g}"}
                yield conflict(refs, "quantity", claims, "only the placement file's are placed")

    def _choose(self, row: Row, ref: str) -> Component:
        """On a panel of different boards, the row that agrees with the placement, or else the one in its turn."""
        entries = self._bom.components[ref]
        if len(entries) == 1 or len(distinct := list(dict.fromkeys(entries[: 8 * MOST_BOARDS]))) == 1:
            return entries[0]
        turn = self._seen[ref]
        self._seen[ref] += 1
        faults = {entry: len(merged(row.component, entry, prefix_of(ref))[1]) for entry in distinct[:MOST_BOARDS]}
        best = [entry for entry, count in faults.items() if count == min(faults.values())]
        best = [entry for entry in best if entry.value.upper() == row.component.value.upper() != ""] or best
        if self._copies[ref] > 1:
            if len(best) == 1:
                return best[0]
            if self._copies[ref] == len(entries) and entries[turn] in best:
                self._in_order.append(row.ref)
                return entries[turn]
        if len(best) > 1:
            self._unclear.append(row.ref)
        if any(entry.fit is False or says_not_fitted(f"{entry.value} {entry.description}") for entry in distinct):
            return best[0]._replace(fit=False)
        return best[0]
