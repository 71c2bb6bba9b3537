"""The factory, as the JSON describes it.

A `board` is placements of each `part`. A `machine` holds parts in its banks and moves as `motion` says. A `line` is
machines and stations in a row, open as its `calendar` says; `working_clock` turns its working time into the wall
clock's and back. `guesses` follows what an import guessed about parts, `ready` has the machines and lines of a new
database, and `limits` the largest objects that we accept.
"""

from planning.factory.board import Board, Outline, Panel, PanelPlacement, Placement, Side
from planning.factory.calendar import Calendar, Period, Shift
from planning.factory.line import Line, ProcessChange, SetFor, Station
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
    "Calendar",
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
    "Period",
    "Placement",
    "Point",
    "ProcessChange",
    "SetFor",
    "Shift",
    "Side",
    "SpareFeeder",
    "Station",
    "Trolley",
]
