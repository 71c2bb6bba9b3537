"""The arrays that the allocation's kernels work on. Costs are seconds of the line.

A reel is one of those that the line may hold of a part. It has a use in each set-up that needs the part.
"""

from typing import NamedTuple

from planning.search.kernel import Array
from planning.search.records import record

NONE = -1
PORTIONS = 12
"""A part with several reels is divided between them in twelfths."""

REEL = record(
    first_use="i8",
    uses="i8",
    first_of_part="i8",
    of_part="i8",  # how many reels the part has
    layer="i8",
    loaded="i8",  # the zone that holds it at first
    in_spare="i8",
    locked="?",
    single="?",
)
USE = record(
    reel="i4",
    set_up="i4",
    first_count="i4",
    end_count="i4",
    zone="i4",
    portion="i4",
    stays="?",  # whether the reel waits for this use in its place, where it can
    misplaced="f4",  # what the use loses if the reel's slot was chosen for another
)
COUNT = record(run="i4", placements="i4")
RUN = record(
    panels="f8", station_time="f8", cost="f8", trial_cost="f8", misordered="i8", trial_misordered="i8", touched="?"
)
"""`station_time` is the cycle time below which a station sets the panel's time."""
SET_UP = record(duration="f8", loads="i8")
ZONE_AT = record(exchanged="?", face="i4", arrived="i4", left="i4", slots="i4", kits="i4")
"""A zone during a set-up: which of its carts is in, since which set-up, and when that cart had gone out."""
ZONE = record(machine="i8", slots="i8", is_cart="?", exchange_time="f8", distance="f8", came_off="f8")
"""`distance` is what a placement from there costs beyond one from the machine's best zone."""
SPEED = record(
    cycle="f8",
    change="f8",  # of one head's nozzle
    change_stop="f8",  # for each time that any heads change
    placement="f8",
    part="f8",
    slot="f8",  # for each slot of a reel past the first
    repeat="f8",  # for each pick of a part past one a cycle, which needs a stroke of its own
    heads="i8",
    most_changes="i8",
)
TOTALS = record(cost="f8", overflow="i8", waiting="f8", touched="i8", kits_changed="?", counted="?")


class Rates(NamedTuple):
    stop: float
    load: float
    kit: float
    kitting_time: float
    wait: float


class State(NamedTuple):
    rates: Rates
    speeds: Array
    """By machine."""
    stock: Array
    """How many heads can carry a nozzle, by machine and nozzle."""
    zones: Array
    reels: Array
    width: Array
    """By reel and zone, as is `price`; `NONE` where it cannot go."""
    price: Array
    nozzle: Array
    """By reel and machine, as is `extra`: the seconds that its placements take beyond the usual."""
    extra: Array
    uses: Array
    in_order: Array
    """The uses by set-up."""
    counts: Array
    runs: Array
    usual_cycles: Array
    """By run and machine, as are the next three."""
    correction: Array
    handling: Array
    times: Array
    on_nozzle: Array
    """Placements by run, machine and nozzle."""
    in_layer: Array
    """Placements by run, layer and machine."""
    set_ups: Array
    zones_at: Array
    held_for: Array
    """By reel and set-up: the use for which the reel is on the line."""
    totals: Array
    touched: Array
    """The runs whose placements the move in hand has changed."""
    saved: Array
    """The uses of the parts in the move in hand, as they were."""
    scratch: Array
