"""A line's working clock, which runs only while the line is open, against the wall clock."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from datetime import datetime, time, timedelta
from itertools import accumulate

from planning.factory.calendar import DAYS, Calendar, Period

HORIZON_DAYS = 730
"""Work on a calendar must end within this many days of the start."""
AT_CLOSING = 1e-6
"""Work that ends within this many seconds of closing ends at closing."""

Span = tuple[float, float]


class WorkingClock:
    """Both clocks count seconds from the plan's start. Without a calendar they are the same."""

    def __init__(self, calendar: Calendar | None, starts_at: datetime | None) -> None:
        spans = _open_spans(calendar, starts_at) if calendar and starts_at else [(0.0, math.inf)]
        self.opens = [start for start, _ in spans]
        self.closes = [end for _, end in spans]
        self.worked = list(accumulate((end - start for start, end in spans), initial=0.0))
        """The working time at each opening, and lastly in all."""
        self.total = self.worked[-1]

    def working(self, wall: float) -> float:
        """How long the line has been open by that moment."""
        span = bisect_right(self.opens, wall) - 1
        return 0.0 if span < 0 else self.worked[span] + min(wall, self.closes[span]) - self.opens[span]

    def wall(self, working: float) -> float:
        """When work ends: the first moment by which the line has been open that long. Infinite if it never has."""
        if working <= 0:
            return 0.0
        span = bisect_left(self.worked, working - AT_CLOSING, lo=1) - 1
        if span == len(self.opens):
            return math.inf
        return min(self.opens[span] + working - self.worked[span], self.closes[span])

    def wall_start(self, working: float) -> float:
        """When work begins: as `wall`, but what would begin at closing begins at the next opening."""
        span = bisect_right(self.worked, working + AT_CLOSING) - 1
        if span == len(self.opens):
            return self.wall(working)
        return self.opens[span] + max(0.0, working - self.worked[span])

    def wall_span(self, start: float, end: float) -> Span:
        """When the work between two working times begins and ends."""
        ends = self.wall(end)
        return min(self.wall_start(start), ends), ends

    def open_between(self, start: float, end: float) -> list[Span]:
        """The spans in which the line is open, between two moments."""
        spans = range(bisect_right(self.closes, start), bisect_left(self.opens, end))
        return [(max(start, self.opens[span]), min(end, self.closes[span])) for span in spans]

    def closed(self, until: float) -> list[Span]:
        """The spans in which the line is closed, up to a moment."""
        gaps = zip([0.0, *self.closes], [*self.opens, math.inf], strict=True)
        return [(start, min(end, until)) for start, end in gaps if start < min(end, until)]


def seconds_between(start: datetime, end: datetime) -> float:
    """Subtraction would overlook a change of daylight saving between two moments of one zone."""
    return end.timestamp() - start.timestamp()


def _open_spans(calendar: Calendar, starts_at: datetime) -> list[Span]:
    def spans(periods: Iterable[Period]) -> list[Span]:
        return [(seconds_between(starts_at, p.start), seconds_between(starts_at, p.end)) for p in periods]

    staffed = [*shift_spans(calendar, starts_at), *spans(calendar.extra)]
    barred = [(-math.inf, 0.0), *spans(calendar.closed), (HORIZON_DAYS * 86_400.0, math.inf)]
    # The line is closed where it is barred or not staffed, and open in between.
    return _gaps([*barred, *_gaps([(-math.inf, -math.inf), *staffed, (math.inf, math.inf)])])


def _gaps(spans: Iterable[Span]) -> list[Span]:
    """What lies between spans, which may overlap."""
    gaps, reached = [], -math.inf
    for start, end in sorted(spans):
        if start > reached:
            gaps.append((reached, start))
        reached = max(reached, end)
    return gaps


def shift_spans(calendar: Calendar, starts_at: datetime) -> Iterator[Span]:
    """A local time that occurs twice or never takes the offset from before the change, as `datetime` does."""
    zone, holidays = calendar.zone, set(calendar.holidays)
    first = starts_at.astimezone(zone).date()
    days = [first + timedelta(number) for number in range(-1, HORIZON_DAYS + 2)]
    for shift in calendar.shifts:
        start = time.fromisoformat(shift.start)
        end = time() if shift.end.startswith("24") else time.fromisoformat(shift.end)
        for day in days:
            if DAYS[day.weekday()] in shift.days and day not in holidays:
                opens = seconds_between(starts_at, datetime.combine(day, start, zone))
                closes = seconds_between(starts_at, datetime.combine(day + timedelta(end <= start), end, zone))
                if opens < closes:
                    yield opens, closes
