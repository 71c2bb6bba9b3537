"""The runs that a replan has put on another line, or in another order."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence

from planning.factory import Side
from planning.kinds.production_plan.breakdown import MovedRun
from planning.kinds.production_plan.line_clock import TimedLine
from planning.kinds.production_plan.model import PreviousPlan

Places = dict[tuple[str, Side], dict[str, int]]
"""For a side of an order, its position on each line that runs it."""


def moved_runs(previous: PreviousPlan, lines: Sequence[TimedLine]) -> list[MovedRun]:
    """The fewest that explain the difference: a run that a rush order only delays has not moved."""
    before: Places = defaultdict(dict)
    after: Places = defaultdict(dict)
    for schedule in previous.lines:
        for position, old in enumerate(schedule.runs, 1):
            before[old.order, old.side][schedule.line] = position
    in_order = {}
    for timed in lines:
        line, keys = timed.line.id, [(run.planned.order, run.planned.side) for run in timed.runs]
        for position, key in enumerate(keys, 1):
            after[key][line] = position
        in_order[line] = _longest_rise([before[key][line] for key in keys if line in before[key]])
    moved = []
    for (order, side), new in after.items():
        was = before[order, side]
        reordered = [(line, line) for line in new if line in was and was[line] not in in_order[line]]
        for source, target in (*reordered, *_line_changes(list(was), list(new))):
            places = {"from_position": was[source], "to_position": new[target]}
            moved.append(MovedRun(order=order, side=side, from_line=source, to_line=target, **places))
    return moved


def _line_changes(before: Sequence[str], after: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Pairs the lines that a side has left with those that it is new on. A split order's may not be as many."""
    left, joined = [line for line in before if line not in after], [line for line in after if line not in before]
    sources, targets = left or before, joined or after
    for index in range(max(len(left), len(joined)) if before else 0):
        yield sources[index % len(sources)], targets[index % len(targets)]


def _longest_rise(positions: Sequence[int]) -> set[int]:
    """A longest increasing subsequence, by patience sorting."""
    ends: list[int] = []
    before: dict[int, int] = {}
    for position in positions:
        length = bisect_left(ends, position)
        before[position] = ends[length - 1] if length else 0
        ends[length : length + 1] = [position]
    rise, last = set(), ends[-1] if ends else 0
    while last:
        rise.add(last)
        last = before[last]
    return rise
