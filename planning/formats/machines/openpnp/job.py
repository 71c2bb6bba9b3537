"""A job with its panels and boards, and where each placement lies on the table."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import NamedTuple

from planning.factory.limits import MAX_PLACEMENTS
from planning.formats.machines.files import MAX_MACHINE_FILES, about, base_name, safe_name, steps_of
from planning.formats.machines.model import Files, made_unique
from planning.formats.machines.openpnp.configuration import kind_of
from planning.formats.machines.openpnp.document import Document, Element, Location
from planning.formats.upload import MAX_UNPACKED_BYTES, Unreadable, listing

JOINER = "⇒"
MAX_NESTING = 10
MAX_COPIES = MAX_MACHINE_FILES - 10


class Frame(NamedTuple):
    """How a board or a panel lies on the table."""

    origin: complex = 0j
    angle: float = 0
    flipped: bool = False

    def point(self, local: complex) -> complex:
        return self.origin + (-local.conjugate() if self.flipped else local) * cmath.rect(1, math.radians(self.angle))

    def child(self, location: Location, flipped: bool, width: float) -> "Frame":
        corner = location.at + flipped * cmath.rect(width, math.radians(location.rotation))
        turn = -location.rotation if self.flipped else location.rotation
        return Frame(self.point(corner), self.angle + turn, self.flipped != flipped)


@dataclass(frozen=True, eq=False)
class Copy:
    """One board or panel of the job, with a document of its own to edit."""

    key: str
    document: Document
    named_in: Document
    reference: Element
    attribute: str
    """Of `reference`, which holds the file's name."""
    frame: Frame
    enabled: bool


@dataclass(frozen=True, eq=False)
class JobPlacement:
    ref: str
    part: str
    at: complex
    angle: float
    """As the machine sees it."""
    fit: bool
    rank: int
    copy: Copy
    element: Element

    @property
    def key(self) -> str:
        """In the job's maps."""
        return self.copy.key + JOINER + self.element.get("id")


def job_name(files: Files) -> str | None:
    names = [name for name, content in files.items() if kind_of(content) == "job"]
    names = [name for name in names if not name.endswith(".legacy.job.xml")] or names
    if len({files[name] for name in names}) > 1:
        raise Unreadable(f"send one job at a time, not {listing(names)}")
    return names[0] if names else None


class Job:
    def __init__(self, files: Files, name: str) -> None:
        self._uploaded = {path: content for path, content in files.items() if kind_of(content) in ("board", "panel")}
        self._parsed: dict[str, Document] = {}
        self._size = 0
        self.document = Document(name, files[name])
        root = self.document.root
        entries = root.all("enabled-state-map/entry")
        self._enabled = {entry.one("string").text: entry.one("boolean").text.strip() == "true" for entry in entries}
        self.copies: list[Copy] = []
        references = root.all("root-panel/children/*") + root.all("board-locations/board-location")
        self._add_copies(self.document, references, None, 0)
        self.boards = [copy for copy in self.copies if copy.enabled and copy.document.root.tag == "openpnp-board"]
        placements = [placement for board in self.boards for placement in self._facing_up(board)]
        if len(placements) > MAX_PLACEMENTS:
            raise Unreadable(f"the job has {len(placements):,} placements; the limit is {MAX_PLACEMENTS:,}")
        refs = list(zip(placements, made_unique(placement.ref for placement in placements), strict=True))
        self.repeated = [placement.ref for placement, ref in refs if ref != placement.ref]
        self.placements = [replace(placement, ref=ref) for placement, ref in refs]

    @property
    def files(self) -> Files:
        """Those that it is made of, as uploaded."""
        return {document.name: document.original for document in (self.document, *self._parsed.values())}

    def placed_flags(self) -> list[Element]:
        root = self.document.root
        return root.all("placed-status-map/entry") + root.all("board-locations/board-location/placed/entry")

    def _add_copies(self, parent: Document, references: list[Element], within: Copy | None, depth: int) -> None:
        for number, reference in enumerate(references, 1):
            attribute = "board-file" if "board-file" in reference.attributes else "file-name"
            key = (within.key + JOINER if within else "") + reference.get("id", f"Brd{number}")
            enabled = self._enabled.get(key, reference.flag("locally-enabled", reference.flag("enabled", True)))
            enabled = enabled and (within is None or within.enabled)
            path = self._find(reference.get(attribute), parent.name)
            with about(parent.name):
                if path is None and not enabled:
                    continue
                if path is None:
                    raise Unreadable(f"line {reference.line}: send {base_name(reference.get(attribute))} too")
                self._size += len(self._uploaded[path])
                if depth > MAX_NESTING or len(self.copies) >= MAX_COPIES or self._size > MAX_UNPACKED_BYTES // 2:
                    raise Unreadable("the job's panels hold themselves, or more boards than can be written out")
                location = reference.exact_location() if enabled else Location()
            if path not in self._parsed:
                self._parsed[path] = Document(path, self._uploaded[path])
            document = self._parsed[path].unedited_copy()
            with about(path):
                width = document.root.location("dimensions").x
            frame = (within.frame if within else Frame()).child(location, reference.get("side") == "Bottom", width)
            self.copies.append(Copy(key, document, parent, reference, attribute, frame, enabled))
            self._add_copies(document, document.root.all("children/*"), self.copies[-1], depth + 1)

    def _find(self, named: str, named_in: str) -> str | None:
        """By name, since the path is another computer's. Of several, the one whose folders agree best."""
        wanted = [step.lower() for step in (*steps_of(named_in)[:-1], *map(safe_name, steps_of(named)))][::-1]

        def agreement(path: str) -> tuple[int, bool, int]:
            steps = path.lower().split("/")[::-1]
            shared = len(list(takewhile(lambda pair: pair[0] == pair[1], zip(steps, wanted, strict=False))))
            return shared, path.endswith(base_name(named)), -len(steps)

        scores = {path: score for path in self._uploaded if (score := agreement(path))[0]}
        best = [path for path, score in scores.items() if score == max(scores.values())]
        if len({self._uploaded[path] for path in best}) > 1:
            raise Unreadable(f"{base_name(named_in)} names {base_name(named)}, which may be any of {listing(best)}")
        return best[0] if best else None

    def _facing_up(self, board: Copy) -> Iterator[JobPlacement]:
        prefix = board.key + JOINER if len(self.boards) > 1 else ""
        with about(board.document.name):
            for element in board.document.root.all("placements/placement"):
                if (element.get("side") == "Bottom") == board.frame.flipped:
                    id, location, kind = element.get("id"), element.exact_location(), element.get("type", "Placement")
                    enabled = element.flag("enabled", True) and kind != "Ignore"
                    yield JobPlacement(
                        ref=prefix + id or "_",
                        part=element.get("part-id"),
                        at=board.frame.point(location.at),
                        angle=board.frame.angle + location.rotation,
                        fit=self._enabled.get(board.key + JOINER + id, enabled) and kind != "Fiducial",
                        rank=int(element.figure("rank")),
                        copy=board,
                        element=element,
                    )
