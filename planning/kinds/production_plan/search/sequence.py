"""A schedule as the kernels hold it, and a quick estimate of each line's clock.

All runs stand in one sequence, and each line works through those of its own lots. A lot is some of an order; it has one
place in the sequence for each side, and the earlier is the bottom.
"""

from typing import NamedTuple

import numpy as np

from planning.search.kernel import Array, inner, inner_inline

NEVER = -2
LOADED = -1
"""The set-up before the first."""

LINE = np.dtype([(name, "f8") for name in ("rate", "available", "transfer", "stop", "load", "slots")])
ORDER = np.dtype([*[(n, "f8") for n in ("due", "late_rate")], *[(n, "i8") for n in ("first_job", "first_lot", "lots")]])
LOT = np.dtype([("end", "f8"), *[(name, "i8") for name in ("order", "line", "panels", "sides_done")]])
RUN = np.dtype([("lot", "i4"), ("joins", "?"), ("shares", "?")], align=True)
"""A run that `joins` the set-up before it `shares` it, if their reels fit together."""


class Facts(NamedTuple):
    lines: Array
    orders: Array
    first_part: Array
    """Where each job's entries begin in `parts` and `counts`."""
    parts: Array
    counts: Array
    """As shares of the job's placements."""
    twin: Array
    """The first job that places the same."""
    cycle_time: Array
    """With a set-up of its own, by line and job; infinite where the line may not run it."""
    width: Array
    """By line and part, as are `only_on` and `loaded`."""
    only_on: Array
    """The one machine that can place a part, or else the last column of `capacity`."""
    loaded: Array
    capacity: Array
    """By line and machine."""
    sharing_loss: float
    """The share by which a run is slower on a set-up made wholly for others."""
    misfit_loss: float
    """The share by which a part's placements are slower when its reel stays where it happens to be."""
    swap_weight: float
    """What a second of changeover counts beyond its own length."""
    makespan: bool


class Scratch(NamedTuple):
    last_used: Array
    """The set-up that last had each part."""
    demand: Array
    """Seconds of the line that go into each part in the open set-up."""
    members: Array
    """The open set-up's parts."""
    runs: Array
    """Its lots, and their jobs."""
    twin_time: Array
    slots: Array
    """Taken on each machine."""
    room: Array
    """Slots left during each earlier set-up, for reels to wait in."""
    places: Array
    """Positions in the sequence, for a move's own use."""


@inner
def _fits(facts: Facts, scratch: Scratch, line: int, job: int, used: float) -> bool:
    """Counts a job's further reels into the slots of the open set-up, and says whether they fit."""
    fits = True
    for part in facts.parts[facts.first_part[job] : facts.first_part[job + 1]]:
        if scratch.demand[part] == 0:
            machine = facts.only_on[line, part]
            scratch.slots[machine] += facts.width[line, part]
            used += facts.width[line, part]
            fits &= scratch.slots[machine] <= facts.capacity[line, machine]
    return fits and used <= facts.lines[line].slots


@inner_inline
def _can_wait(scratch: Scratch, since: int, until: int, width: int) -> bool:
    """Books slots for a reel through the set-ups between two that use it, if all have room."""
    for between in range(until - 1, since, -1):
        if scratch.room[between] < width:
            return False
    for between in range(since + 1, until):
        scratch.room[between] -= width
    return since != NEVER


@inner
def _changeover(facts: Facts, scratch: Scratch, line: int, set_up: int, members: int) -> tuple[float, float]:
    """Seconds of changeover before the open set-up, and seconds lost to reels that stay in poor slots."""
    own, loads, as_is, retuned = facts.lines[line], 0, 0.0, 0.0
    for part in scratch.members[:members]:
        if _can_wait(scratch, scratch.last_used[part], set_up, facts.width[line, part]):
            misfit = facts.misfit_loss * scratch.demand[part]
            as_is += misfit
            retuned += misfit * own.load / (misfit + own.load + 1e-9)  # the lesser of the two, smoothed
        else:
            loads += 1
        scratch.last_used[part], scratch.demand[part] = set_up, 0.0
    if loads == 0 and (as_is <= own.stop + retuned or facts.swap_weight):
        return 0.0, as_is
    return own.stop + loads * own.load, as_is if facts.swap_weight else retuned


@inner
def _produce(facts: Facts, lots: Array, scratch: Scratch, line: int, runs: int, clock: float) -> float:
    total = 1e-9
    for run in range(runs):
        job = scratch.runs[run, 1]
        time = lots[scratch.runs[run, 0]].panels * facts.cycle_time[line, job]
        scratch.twin_time[facts.twin[job]] += time
        total += time
    for run in range(runs):
        lot, job = lots[scratch.runs[run, 0]], scratch.runs[run, 1]
        slower = 1 + facts.sharing_loss * (1 - scratch.twin_time[facts.twin[job]] / total)
        clock += lot.panels * (facts.cycle_time[line, job] * slower + facts.lines[line].transfer)
        lot.end = clock
    for run in range(runs):
        scratch.twin_time[facts.twin[scratch.runs[run, 1]]] = 0.0
    return clock


@inner_inline
def _admit(facts: Facts, scratch: Scratch, line: int, job: int, panels: int, members: int) -> tuple[int, int]:
    """Adds a job's demand to the open set-up. Gives its number of parts, and the slots that the new ones take."""
    added, time = 0, panels * facts.cycle_time[line, job] + 1e-9
    for entry in range(facts.first_part[job], facts.first_part[job + 1]):
        part = facts.parts[entry]
        if scratch.demand[part] == 0:
            scratch.members[members] = part
            members, added = members + 1, added + facts.width[line, part]
        scratch.demand[part] += time * facts.counts[entry]
    return members, added


@inner_inline
def _reset(facts: Facts, lots: Array, scratch: Scratch, line: int) -> None:
    for part in range(len(scratch.last_used)):
        scratch.last_used[part] = LOADED if facts.loaded[line, part] else NEVER
    for lot in lots:
        lot.sides_done = 0


@inner
def time_line(facts: Facts, sequence: Array, lots: Array, scratch: Scratch, line: int) -> tuple[float, float]:
    """A line's total time and its changeover time. Notes when each lot ends, and which runs share a set-up."""
    _reset(facts, lots, scratch, line)
    clock = changeovers = 0.0
    set_up = runs = members = used = 0
    for position in range(len(sequence) + 1):
        at_end, run = position == len(sequence), sequence[min(position, len(sequence) - 1)]
        lot = lots[run.lot]
        if not at_end and (lot.line != line or lot.panels == 0):
            continue
        job = facts.orders[lot.order].first_job + lot.sides_done
        shares = not at_end and runs > 0 and run.joins and _fits(facts, scratch, line, job, used)
        if runs and not shares:
            changeover, lost = _changeover(facts, scratch, line, set_up, members)
            clock, changeovers = (
                _produce(facts, lots, scratch, line, runs, clock + changeover + lost),
                changeovers + changeover,
            )
            scratch.room[set_up] = facts.lines[line].slots - used
            set_up, runs, members, used = set_up + 1, 0, 0, 0
        if not at_end:
            if not shares:
                for machine in range(len(scratch.slots)):
                    scratch.slots[machine] = 0
                _fits(facts, scratch, line, job, 0)
            members, added = _admit(facts, scratch, line, job, lot.panels, members)
            scratch.runs[runs, 0], scratch.runs[runs, 1] = run.lot, job
            run.shares, runs, used = shares, runs + 1, used + added
            lot.sides_done += 1
    return clock, changeovers
