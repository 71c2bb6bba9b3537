"""The JSON of a production plan's breakdown.

A moment (`start`, `end`, `at`) is in seconds on the wall clock from the plan's start. A length of time is in seconds on
the line's working clock. A field has a default where results that release 0.1.0 stored lack it.
"""

from typing import Literal

from pydantic import AwareDatetime, Field

from planning.core.model import Model
from planning.factory import Feeder, LoadedFeeder, SetFor, Side, SpareFeeder

MAX_SPLICES = 10_000


class MachineFeeder(Feeder):
    """A reel on one of a line's machines."""

    machine: str


class CartExchange(Model):
    """A spare cart that is kitted beside the running line, and goes in at the changeover."""

    machine: str
    bank: str
    start: float
    """Seconds from the plan's start until the crew begins on it."""
    end: float
    """Seconds from the plan's start until it is ready."""
    kitting_time: float
    """Working seconds."""
    take_off: list[MachineFeeder]
    """What the crew takes off the spare."""
    load: list[MachineFeeder]
    """What the crew puts on it. A single reel that the line was using is in the changeover's `load` instead."""


class RunChangeover(Model):
    """What the operators do at the line before a run."""

    time: float
    """Working seconds: the longer of `feeder_work` and `process_change`, and then `product_change`."""
    take_off: list[MachineFeeder]
    """From the banks that stay. A cart that comes off keeps its feeders."""
    load: list[MachineFeeder]
    """While the line stands."""
    exchanges: list[CartExchange] = []
    feeder_work: float = Field(default_factory=lambda changeover: changeover["time"])
    """Seconds for the stop, the exchanges and the loads."""
    process_change: float = 0
    """Seconds."""
    product_change: float = 0
    """Seconds."""
    new_product: bool = True
    """Whether the board or the side differs from the run before."""
    old_process: str | None = None
    """The process that the line leaves, if this run has another."""


class RunFigures(Model):
    """One run on the clock."""

    line: str
    order: str
    side: Side
    quantity: int
    panels: int
    changeover: RunChangeover
    start: float
    """Seconds from the plan's start until the first panel, after the changeover."""
    end: float
    """Seconds from the plan's start until the last panel is done."""
    starts_at: AwareDatetime | None
    """`start` on the calendar, if the problem has `starts_at`; in the line's time zone if it has one."""
    ends_at: AwareDatetime | None
    """`end`, likewise."""
    cycle_time: float
    """Seconds that the slowest machine takes for a panel, without the transfer."""
    bottleneck: str
    """The machine or station that holds the others up."""
    machine_times: dict[str, float]
    """Seconds that each machine takes for a panel."""
    station_times: dict[str, float] = {}
    """Seconds that each station takes for a panel."""
    board: str | None = None
    process: str | None = None
    """The board's own."""
    production_time: float = Field(default_factory=lambda run: run["end"] - run["start"])
    """Working seconds."""
    panel_time: float = Field(default_factory=lambda run: run["production_time"] / run["panels"])
    """Seconds from one panel to the next."""
    changeover_start: float = Field(default_factory=lambda run: max(0.0, run["start"] - run["changeover"].time))
    """Seconds from the plan's start."""
    changeover_end: float = Field(default_factory=lambda run: run["start"])
    """Seconds from the plan's start."""
    wait_for_kitting: float = 0
    """Working seconds, before the changeover."""
    wait_for_release: float = 0
    """Working seconds, after the changeover."""


class ClosedTime(Model):
    """A time in which a line is closed."""

    start: float
    """Seconds from the plan's start."""
    end: float
    """Seconds from the plan's start."""


class LineFigures(Model):
    """One line's use."""

    line: str
    runs: int
    production_time: float
    """Working seconds."""
    changeover_time: float
    """Working seconds."""
    total_time: float
    """Working seconds until its last run ends, waiting included."""
    use: float
    """The share of its `available_time` or, without one, of its open time within the makespan."""
    cost: float
    """In the factory's currency, without kitting."""
    final_feeders: dict[str, list[LoadedFeeder]]
    """What each machine holds at the end: the next plan's `loaded`."""
    final_spares: dict[str, dict[str, list[SpareFeeder]]] = {}
    """By machine and bank: the next plan's `spare`."""
    final_set_for: SetFor | None = None
    """The next plan's `set_for`."""
    end: float = Field(default_factory=lambda line: line["total_time"])
    """Seconds from the plan's start until its last run ends."""
    waiting_time: float = 0
    """Working seconds spent waiting for carts and for orders' release."""
    kitting_time: float = 0
    """Working seconds of its kitting crew."""
    kitting_cost: float = 0
    """In the factory's currency."""
    time_zone: str | None = None
    closed: list[ClosedTime] = []
    """Up to the makespan."""


class OrderFigures(Model):
    """When an order is built."""

    order: str
    lines: list[str]
    start: float
    """Seconds from the plan's start until its first panel."""
    end: float
    """Seconds from the plan's start until its last panel is done."""
    ends_at: AwareDatetime | None


class LateOrder(Model):
    """An order that ends after it is due."""

    order: str
    hours_late: float
    """Hours past `due`."""
    cost: float
    """In the factory's currency."""
    cause: Literal["release", "kitting", "capacity"] = "capacity"
    """A wait without which it would be on time, or else too much work for the line's hours."""
    explanation: str = ""


class ReelNeed(Model):
    """One reel that a line picks from, with those spliced to it. One that is taken off and loaded again counts once."""

    line: str
    part: str
    reel: int
    """Numbers the reels of a part that the line and its spare carts hold at once."""
    quantity: int
    """The parts that are placed from it."""
    fetch: bool
    """False if it is on the line or on a spare cart already."""
    needed_at: float
    """Seconds from the plan's start until it must be at the line, or at the cart to kit."""
    loads: int = 0
    """How often it is put on a feeder."""
    needed: int = Field(default_factory=lambda reel: reel["quantity"])
    """The parts that it must hold, with attrition and leaders."""
    to_fetch: int = Field(default_factory=lambda reel: int(reel["fetch"]))
    """Full reels from the stores, splices included. A reel that is loaded already is taken to be full."""


class Splice(Model):
    """A reel runs out during a run, and the next is joined to it."""

    line: str
    order: str
    side: Side
    machine: str
    bank: str
    slot: int
    part: str
    at: float
    """Seconds from the plan's start until the panel on which it runs out begins."""


class PartNeed(Model):
    """What the whole plan takes of a part."""

    part: str
    placements: int
    loads: int
    """How often one of its reels is put on a feeder."""
    needed: int
    """With attrition and leaders."""
    to_fetch: int
    """Full reels from the stores."""
    stock: int | None


class Shortage(Model):
    """A part of which the plan needs more than is on hand. It delays nothing in the plan."""

    part: str
    needed: int
    stock: int
    order: str
    """Of the run that first goes short."""
    line: str
    side: Side
    at: float
    """Seconds from the plan's start until the first panel, or load, for which parts are lacking."""
    cause: Literal["stock"] = "stock"


class MovedRun(Model):
    """A run that a replan has put on another line, or in another order. Positions count unfinished runs from 1."""

    order: str
    side: Side
    from_line: str
    to_line: str
    from_position: int
    to_position: int


class ProductionPlanBreakdown(Model):
    """Where the time and the cost go."""

    makespan: float
    """Seconds until the last line is done."""
    production_time: float
    """Working seconds, over all lines."""
    changeover_time: float
    """Working seconds, over all lines."""
    line_cost: float
    """In the factory's currency."""
    late_cost: float
    """In the factory's currency."""
    stops: int
    """Changeovers with a load or an exchange."""
    feeder_loads: int
    """At the line, without those kitted."""
    runs: list[RunFigures]
    lines: list[LineFigures]
    late_orders: list[LateOrder]
    reels: list[ReelNeed]
    waiting_time: float = 0
    """Working seconds, over all lines."""
    kitting_time: float = 0
    """Working seconds, over all crews."""
    kitting_cost: float = 0
    """In the factory's currency."""
    makespan_cost: float = 0
    """In the factory's currency."""
    exchanges: int = 0
    kitted_feeders: int = 0
    product_changes: int = 0
    process_changes: int = 0
    orders: list[OrderFigures] = []
    """Those with work left, by their end."""
    parts: list[PartNeed] = []
    shortages: list[Shortage] = []
    """The earliest first."""
    splices: list[Splice] = []
    """The earliest first, and 10,000 at most."""
    splice_count: int = 0
    moved: list[MovedRun] = []
    """Against the problem's `previous`."""

    @property
    def cost(self) -> float:
        return self.line_cost + self.late_cost + self.kitting_cost + self.makespan_cost
