"""The factory: parts, boards, machines and lines."""

from planning.factory.board import Board, Outline, Panel, PanelPlacement, Placement, Side
from planning.factory.line import Line
from planning.factory.machine import (
    Bank,
    ChipShooter,
    Feeder,
    Gantry,
    LoadedFeeder,
    Machine,
    Nozzle,
    SpareFeeder,
    Trolley,
)
from planning.factory.motion import Axis, Motion, Point
from planning.factory.part import Part, Parts

__all__ = [
    "Axis",
    "Bank",
    "Board",
    "ChipShooter",
    "Feeder",
    "Gantry",
    "Line",
    "LoadedFeeder",
    "Machine",
    "Motion",
    "Nozzle",
    "Outline",
    "Panel",
    "PanelPlacement",
    "Part",
    "Parts",
    "Placement",
    "Point",
    "Side",
    "SpareFeeder",
    "Trolley",
]
