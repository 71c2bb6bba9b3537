"""Boards and panels, and where their placements lie on a machine's table."""

from typing import Literal, NamedTuple, Self

from pydantic import Field, field_validator, model_validator

from planning.core.model import Coordinate, Id, Length, Model, Seconds, require_unique
from planning.factory.limits import MAX_PANEL_SIDE, MAX_PLACEMENTS, MAX_STATIONS
from planning.factory.motion import Point

Side = Literal["top", "bottom"]

SIDES: tuple[Side, Side] = ("bottom", "top")
"""In the order in which a line runs them."""


def within_turn(degrees: float) -> float:
    # A tiny negative angle wraps to exactly 360.0, which the second step makes 0.
    return degrees % 360 % 360


class Placement(Model):
    """One component on a board, in the CAD tool's coordinates, seen from the top."""

    ref: Id
    part: Id
    x: Coordinate
    """Millimetres."""
    y: Coordinate
    """Millimetres."""
    rotation: float = Field(default=0, ge=-1e6, le=1e6)
    """Degrees counter-clockwise seen from the top, from the footprint's own zero; stored within 0 to 360."""
    side: Side = "top"
    fit: bool = True
    """False for fiducials, holes and parts that are not fitted."""

    _within_turn = field_validator("rotation")(within_turn)


class Outline(Model):
    """The board's rectangle in the CAD tool's coordinates."""

    x: Coordinate
    """The left edge, in mm."""
    y: Coordinate
    """The lower edge, in mm."""
    width: Length
    """Millimetres."""
    height: Length
    """Millimetres."""


class Panel(Model):
    """Copies of a board, numbered row by row as seen from the top."""

    columns: int = Field(ge=1, le=MAX_PANEL_SIDE)
    rows: int = Field(ge=1, le=MAX_PANEL_SIDE)
    pitch: Point
    """From one copy to the next, in mm."""


SINGLE = Panel(columns=1, rows=1, pitch=Point(x=0, y=0))


class PanelPlacement(NamedTuple):
    """A placement as a machine sees it: from the outline's corner, on one copy of the panel, flipped if need be."""

    ref: str
    part: str
    x: float
    y: float
    rotation: float


class Board(Model):
    """A printed circuit board, or a panel of them."""

    id: Id
    outline: Outline | None = None
    """Defaults to the bounding box of all placements."""
    panel: Panel | None = None
    placements: list[Placement] = Field(max_length=MAX_PLACEMENTS)
    process: Id | None = None
    """Such as a paste and oven profile. Without one, the line's process stays as it is."""
    station_times: dict[Id, Seconds] = Field(default_factory=dict, max_length=MAX_STATIONS)
    """Its own seconds for a panel at a line's station, by the station's id."""

    @field_validator("placements")
    @classmethod
    def _unique_refs(cls, placements: list[Placement]) -> list[Placement]:
        require_unique((placement.ref for placement in placements), "reference")
        return placements

    @model_validator(mode="after")
    def _within_limit(self) -> Self:
        if (total := self.copies * len(self.placements)) > MAX_PLACEMENTS:
            raise ValueError(f"the panel expands to {total:,} placements; the limit is {MAX_PLACEMENTS:,}")
        return self

    @property
    def copies(self) -> int:
        return self.panel.columns * self.panel.rows if self.panel else 1

    def edges(self) -> Outline:
        """The outline, or the bounding box of all placements."""
        if self.outline:
            return self.outline
        xs, ys = [p.x for p in self.placements] or [0.0], [p.y for p in self.placements] or [0.0]
        return Outline.model_construct(x=min(xs), y=min(ys), width=max(xs) - min(xs), height=max(ys) - min(ys))

    def panel_placements(self, side: Side) -> list[PanelPlacement]:
        """The fitted placements of one side, over the whole panel."""
        edges, panel, flipped = self.edges(), self.panel or SINGLE, side == "bottom"
        copies = [
            (
                f"#{row * panel.columns + column + 1}" if self.copies > 1 else "",
                (panel.columns - 1 - column if flipped else column) * panel.pitch.x,
                row * panel.pitch.y,
            )
            for row in range(panel.rows)
            for column in range(panel.columns)
        ]
        placements = []
        for placement in self.placements:
            if placement.side == side and placement.fit:
                x, y, rotation = placement.x - edges.x, placement.y - edges.y, placement.rotation
                if flipped:
                    x, rotation = edges.width - x, within_turn(180 - rotation)
                for suffix, across, up in copies:
                    placements.append(
                        PanelPlacement(placement.ref + suffix, placement.part, x + across, y + up, rotation)
                    )
        return placements

    def spots(self, side: Side) -> list[PanelPlacement]:
        """`panel_placements`, for programs written against release 0.1.0."""
        return self.panel_placements(side)

    def outside_outline(self) -> list[Placement]:
        """The fitted placements that lie off the board."""
        edges, margin = self.edges(), 1e-6
        return [
            p
            for p in self.placements
            if p.fit
            and not (
                -margin <= p.x - edges.x <= edges.width + margin and -margin <= p.y - edges.y <= edges.height + margin
            )
        ]
