"""One side of a board or panel, as the machine sees it."""

import math
from collections.abc import Iterator, Mapping, Sequence

from markupsafe import Markup

from app.reports.charts.canvas import Projection, box, drawing, polygons
from app.reports.markup import tag
from planning.factory import Board, PanelPlacement, Part
from planning.factory.board import SINGLE
from planning.factory.motion import XY

WIDTH, MAX_HEIGHT, MARGIN = 340, 400, 14
UNKNOWN_SIZE = 2.0
LARGEST_CHIP = 4.0
"""Only a body's longest side is known. Up to this many mm it is drawn as a chip, and above it as a smaller square."""


def copy_corners(board: Board) -> list[tuple[XY, XY]]:
    """Two opposite corners of each copy, in the coordinates of `Board.panel_placements`."""
    edges, panel = board.edges(), board.panel or SINGLE
    origins = [
        (across * panel.pitch.x, up * panel.pitch.y) for up in range(panel.rows) for across in range(panel.columns)
    ]
    return [((x, y), (x + edges.width, y + edges.height)) for x, y in origins]


def laminate(copies: Sequence[tuple[XY, XY]], view: Projection, rim: float) -> Iterator[Markup]:
    """The rim, in the drawing's units, keeps parts at the very edge of a bounding box on the board."""
    for low, high in copies:
        (left, bottom), (right, top) = view(low), view(high)
        yield box(left - rim, top - rim, right - left + 2 * rim, bottom - top + 2 * rim, rx=rim / 2, class_="laminate")


def board_view(board: Board, placements: Sequence[PanelPlacement]) -> Projection:
    points = [*(corner for corners in copy_corners(board) for corner in corners), *((s.x, s.y) for s in placements)]
    return Projection.fitting(points, WIDTH, MAX_HEIGHT, MARGIN)


def board_drawing(
    board: Board, cycles: Sequence[Sequence[PanelPlacement]], parts: Mapping[str, Part], view: Projection
) -> Markup:
    """Each cycle's parts are one shape, which the stepper colours."""

    def body(placement: PanelPlacement) -> list[XY]:
        size = parts[placement.part].size or UNKNOWN_SIZE
        half = min(max(size * view.scale, 2.5), 56) / 2
        length, breadth = (0.7 * half, 0.7 * half) if size > LARGEST_CHIP else (half, half / 2)
        (x, y), turn = view((placement.x, placement.y)), -math.radians(placement.rotation)
        corners = (-length, -breadth), (length, -breadth), (length, breadth), (-length, breadth)
        return [
            (x + a * math.cos(turn) - b * math.sin(turn), y + a * math.sin(turn) + b * math.cos(turn))
            for a, b in corners
        ]

    return drawing(
        "The board",
        view.height,
        laminate(copy_corners(board), view, MARGIN - 3),
        tag("g", (polygons(map(body, cycle)) for cycle in cycles), class_="parts"),
        tag("g", data_overlay="board"),
        width=WIDTH,
    )
