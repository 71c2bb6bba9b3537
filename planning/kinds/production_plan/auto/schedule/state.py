"""The arrays that the schedule's kernels work on. Times are working seconds, and rates are costs for each second."""

from typing import NamedTuple

from planning.search.kernel import Array
from planning.search.records import record

NONE = -1
TRIALS = 2
"""A move changes up to this many lines. Arrays by row have a row for each line, and then one for each trial."""

LINE = record(
    stop_time="f8",
    feeder_time="f8",
    kitting_time="f8",
    product_change_time="f8",
    time_limit="f8",
    rate="f8",
    kitting_rate="f8",
    feeder_work_rate="f8",  # beyond `rate`, for methods that weigh changeovers their own way
    exchange_cost="f8",  # a tie-break, since an exchange may hide in a process change
    board="i8",  # what it is set for at first
    process="i8",
    process_table="i8",
    frozen="i8",  # runs at its start
    carts="i8",
    has_loads="?",  # whether feeders cost it any time
    shares_set_ups="?",  # whether runs can gain by sharing one
    is_pairwise="?",  # whether it never waits or closes, and a changeover depends only on the runs on either side
)
SIDE = record(
    board="i8",  # the same for sides that need no product change between them
    product="i8",
    process="i8",  # 0 for none
    other="i8",  # the order's other side, if that has boards left
    copies="i8",
    shared_end="i8",  # its number among the sides that may be late on several lines
    due="f8",  # on the wall clock
    late_rate="f8",
    is_last="?",
    may_split="?",
)
ON_LINE = record(
    panel_time="f8",
    slowing="f8",  # seconds more for each panel on a set-up that was made wholly for others
    due="f8",
    release="f8",
    carts="i8",  # those that a run frozen with its programs exchanges
    first_feeder="i4",
    end_feeder="i4",
    allowed="?",
    verbatim="?",  # frozen with its programs
)
RUN = record(
    carts="i8",  # a bit for each that is exchanged before its set-up
    loads="f8",  # of its set-up, as estimated
    side="i4",
    quantity="i4",
    panels="i4",
    label="i4",  # neighbours with one label share a set-up, as far as they fit
    origin="i4",  # the number of the set-up that it had on this line before the move
    peers="i4",  # the runs that that set-up had
)
CHANGEOVER = record(
    loads="f8",  # at the stopped line
    delay="f8",  # what reels that stay in poor slots are expected to cost
    foreign="f8",  # the share of its set-up that was made for other runs
    carts="i8",
)
TIMES = record(start="f8", end="f8", overdue="f8", late_rate="f8")
TOTAL = record(runs="i8", cost="f8", late_cost="f8", overtime="f8", end="f8", end_weight="f8")
SCREEN = record(most_variety="f8", variety="i8", is_asked="?")
WHERE = record(line="i4", position="i4")
CART = record(exchange_time="f8", slots="f8")
SPAN = record(worked="f8", closed="f8")
"""A time for which a line is open: the working clock at its end, and how long the line was closed before it."""
FEEDER = record(slot="i4", width="i4", part="i4", cart="i4")
SLOT = record(part="i4", used="i4")
"""The part whose feeder begins in a slot, and the set-up that last used the slot."""
REEL = record(place="i4", used="i4")
TURN = record(
    face="i8",  # which of a bank's two carts is in
    arrived="i8",  # the set-up at which it came in
    position="i8",  # of that set-up's first run
    left="i8",  # the set-up at which it had gone out
)


class Tables(NamedTuple):
    lines: Array
    sides: Array
    on_line: Array
    """By line and side."""
    process_times: Array
    """By table, old process and new."""
    carts: Array
    """By line and cart."""
    spans: Array
    """By line. The last one never ends."""
    shared_sides: Array
    makespan_rate: float
    overtime_rate: float
    has_dates: bool
    needs_mending: bool
    """Whether a move can put a top before its bottom, or a side twice on a line."""


class PartSets(NamedTuple):
    """For `estimated_loads`: the arrays of keep-needed-soonest, for every line. All but the sets are by row."""

    classes: Array
    words: Array
    class_width: Array
    class_cost: Array
    capacity: Array
    single_share: Array
    """Of a line's parts, those that have one reel only."""
    products: int
    bits: Array
    """For each line a set for each product and one for what is loaded; then for each row one for each set-up."""
    width: Array
    parts: Array
    unmatched: Array
    setup: Array
    loads: Array
    idle: Array
    ages: Array
    owed: Array


class Feeders(NamedTuple):
    """For `true_loads`. Set-ups count from 1, with 0 for what is loaded."""

    needed: Array
    at_first: Array
    """What is in each slot at first, by line, face and slot. Face 1 is the spare carts."""
    cart_of: Array
    """By line and slot."""
    first_reel: Array
    """By line and part, and one past the last part. A part has as many reels as the line may hold of it."""
    single: Array
    slots: Array
    reels: Array
    turns: Array
    """By cart. The last, which is cart `NONE`, stands for the banks that stay."""
    held_from: Array
    """The answer, by line: for each needed feeder in turn, the set-up from which its cart holds it."""


class Schedule(NamedTuple):
    runs: Array
    """By row and position, as is `times`."""
    times: Array
    totals: Array
    shared_ends: Array
    changed: Array
    """The line that each trial stands for."""
    changeovers: Array
    """By position, for the row in hand."""
    kits: Array
    """By position and cart, the feeders to put on the spare."""
    came_off: Array
    marks: Array
    """Scratch by trial and side, all 0 between moves."""
    screen: Array
    where: Array
    """By side: one of its runs."""
    best_runs: Array
    best_lengths: Array
    best: Array
    """The least overtime so far, and the least cost with it."""


class Near(NamedTuple):
    """For each side, the others from which, and to which, the changeover is shortest. None if all are alike."""

    before: Array
    after: Array


class State(NamedTuple):
    tables: Tables
    near: Near
    schedule: Schedule
    part_sets: PartSets
    feeders: Feeders
    is_built: bool
    """Whether the runs have feeders. The arrays for the other case are empty."""
