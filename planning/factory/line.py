"""Lines of machines, with their other stations and what a changeover takes."""

from pydantic import Field, field_validator

from planning.core.model import Id, Model, Money, Seconds, require_unique
from planning.factory.board import Board, Side
from planning.factory.calendar import Calendar
from planning.factory.limits import MAX_MACHINES, MAX_PROCESS_CHANGES, MAX_STATIONS
from planning.factory.machine import Machine


class Station(Model):
    """A printer, an oven, an inspection: whatever else each panel passes through."""

    id: Id
    cycle_time: Seconds
    """Seconds for a panel, unless its board has its own in `station_times`."""


class ProcessChange(Model):
    """The time between two different processes. The longest entry that matches applies."""

    old: Id | None = None
    """Without it, any process."""
    new: Id | None = None
    """Without it, any process."""
    time: Seconds
    """Seconds."""


class SetFor(Model):
    """What a line built last."""

    board: Id | None = None
    side: Side | None = None
    process: Id | None = None


class Line(Model):
    """Machines that a board passes through in order."""

    id: Id
    machines: list[Machine] = Field(min_length=1, max_length=MAX_MACHINES)
    available_time: Seconds | None = None
    """The most seconds that the line may work, waiting included."""
    cost_per_hour: Money = 1
    """In the factory's currency, for each open hour until its last run ends."""
    transfer_time: Seconds = 0
    """Seconds to move each board or panel on."""
    stop_time: Seconds = 0
    """Seconds that the line stands whenever a feeder is loaded or a cart exchanged."""
    feeder_time: Seconds = 0
    """Seconds to load one feeder."""
    calendar: Calendar | None = None
    """Without it the line never closes. Needs the problem's `starts_at`."""
    stations: list[Station] = Field(default=[], max_length=MAX_STATIONS)
    product_change_time: Seconds = 0
    """Seconds for stencil, conveyor width and first article, whenever the board or the side changes."""
    process_changes: list[ProcessChange] = Field(default=[], max_length=MAX_PROCESS_CHANGES)
    set_for: SetFor | None = None
    kitting_time: Seconds | None = None
    """Seconds to put one feeder on a spare cart, beside the running line. By default `feeder_time`."""
    kitting_cost_per_hour: Money = 0
    """In the factory's currency."""

    @field_validator("machines")
    @classmethod
    def _unique_machines(cls, machines: list[Machine]) -> list[Machine]:
        require_unique((machine.id for machine in machines), "machine")
        return machines

    @field_validator("stations")
    @classmethod
    def _unique_stations(cls, stations: list[Station]) -> list[Station]:
        require_unique((station.id for station in stations), "station")
        return stations

    @property
    def kitting_seconds(self) -> float:
        return self.feeder_time if self.kitting_time is None else self.kitting_time

    def station_times(self, board: Board) -> dict[str, float]:
        return {station.id: board.station_times.get(station.id, station.cycle_time) for station in self.stations}

    def station_time(self, board: Board) -> float:
        """Seconds that the slowest station takes for a panel."""
        return max(self.station_times(board).values(), default=0.0)

    def panel_time(self, board: Board, cycle_time: float) -> float:
        """Seconds from one panel to the next, given the slowest program's time."""
        return max(cycle_time + self.transfer_time, self.station_time(board))
