import math
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from planning.factory import Calendar
from planning.factory.calendar import DAYS
from planning.factory.working_clock import WorkingClock, seconds_between

HOUR = 3600
MONDAY = "2027-01-04T00:00:00Z"


def clock(*shifts, starts_at=MONDAY, days=DAYS, time_zone="UTC", **fields):
    own = [{"days": list(days), "start": start, "end": end} for start, end in shifts]
    calendar = Calendar.model_validate({"time_zone": time_zone, "shifts": own, **fields})
    return WorkingClock(calendar, datetime.fromisoformat(starts_at))


def hours(made, count):
    return [(start / HOUR, end / HOUR) for start, end in zip(made.opens, made.closes, strict=True)][:count]


def on_monday(start, end):
    return [{"start": f"2027-01-04T{start}:00Z", "end": f"2027-01-04T{end}:00Z"}]


def test_without_a_calendar_the_clocks_are_the_same():
    always = WorkingClock(None, None)
    assert (always.wall(5), always.wall_start(5), always.working(5), always.closed(9)) == (5, 5, 5, [])


def test_shifts_that_touch_or_overlap_join_and_a_gap_is_a_break():
    made = clock(("06:00", "10:00"), ("10:00", "12:00"), ("11:00", "14:00"), ("14:30", "24:00"))
    assert hours(made, 3) == [(6, 14), (14.5, 24), (30, 38)]


def test_a_night_shift_belongs_to_the_day_on_which_it_begins():
    assert hours(clock(("22:00", "06:00"), days=["sun"]), 2) == [(0, 6), (166, 174)]


def test_a_shift_that_ends_as_it_starts_lasts_a_day():
    assert hours(clock(("06:00", "06:00"), days=["mon"]), 1) == [(6, 30)]


def test_no_shift_begins_on_a_holiday_but_one_may_end_on_it():
    assert hours(clock(("22:00", "06:00"), holidays=["2027-01-04"]), 2) == [(0, 6), (46, 54)]


def test_maintenance_wins_over_shifts_and_overtime():
    made = clock(("06:00", "14:00"), extra=on_monday("14:00", "18:00"), closed=on_monday("13:00", "15:00"))
    assert hours(made, 2) == [(6, 13), (15, 18)]


@pytest.mark.parametrize(("day", "length"), [("2027-03-27", 7), ("2027-10-30", 9)])
def test_a_night_shift_follows_daylight_saving(day, length):
    ((start, end),) = hours(clock(("22:00", "06:00"), starts_at=f"{day}T12:00:00Z", time_zone="Europe/Berlin"), 1)
    assert end - start == length


@pytest.mark.parametrize(("day", "opens"), [("2027-03-28", 1.5), ("2027-10-31", 0.5)], ids=["never", "twice"])
def test_a_local_time_that_occurs_twice_or_never_takes_the_offset_from_before(day, opens):
    made = clock(("02:30", "06:00"), starts_at=f"{day}T00:00:00Z", time_zone="Europe/Berlin")
    assert made.opens[0] == opens * HOUR


def test_work_ends_at_closing_and_the_next_begins_at_opening():
    made = clock(("06:00", "14:00"))
    assert [made.wall(8 * HOUR + more) for more in (0, 9e-7, 1)] == [14 * HOUR, 14 * HOUR, 30 * HOUR + 1]
    assert (made.wall_start(0), made.wall_start(8 * HOUR)) == (6 * HOUR, 30 * HOUR)


def test_the_working_clock_stands_while_the_line_is_closed():
    made = clock(("06:00", "14:00"))
    assert [made.working(hour * HOUR) / HOUR for hour in (3, 7, 20, 31)] == [0, 1, 8, 9]
    assert made.closed(20 * HOUR) == [(0, 6 * HOUR), (14 * HOUR, 20 * HOUR)]
    assert made.open_between(13 * HOUR, 31 * HOUR) == [(13 * HOUR, 14 * HOUR), (30 * HOUR, 31 * HOUR)]


def test_a_calendar_ends_after_730_days():
    made = clock(("00:00", "24:00"))
    assert (made.total, made.wall(made.total + 1)) == (730 * 24 * HOUR, math.inf)


def test_two_moments_of_one_zone_are_apart_by_the_time_that_passes():
    before, after = (datetime(2027, 3, day, 12, tzinfo=ZoneInfo("Europe/Berlin")) for day in (27, 28))
    assert seconds_between(before, after) == 23 * HOUR
