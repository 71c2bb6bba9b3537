"""When a line is open: shifts, holidays, overtime and maintenance."""

import zoneinfo
from datetime import date
from functools import cache
from typing import Literal, Self, get_args

from pydantic import AwareDatetime, Field, field_validator, model_validator

from planning.core.model import Id, Model
from planning.factory.limits import MAX_PERIODS, MAX_SHIFTS

Day = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
DAYS: tuple[Day, ...] = get_args(Day)

_TIME_OF_DAY = r"([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9])?"


class Shift(Model):
    """Hours of work that come back each week, in local time."""

    days: list[Day] = Field(max_length=7)
    """The days on which it begins."""
    start: str = Field(pattern=rf"^{_TIME_OF_DAY}$", examples=["06:00"])
    end: str = Field(pattern=rf"^({_TIME_OF_DAY}|24:00(:00)?)$", examples=["14:00"])
    """On the next day if it is not after `start`. `24:00` is midnight."""


class Period(Model):
    """The time between two RFC 3339 moments."""

    start: AwareDatetime
    end: AwareDatetime

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.end.timestamp() < self.start.timestamp():
            raise ValueError("the period ends before it starts")
        return self


class Calendar(Model):
    """When a line is open. Shifts that touch or overlap join, and a break is the gap between two."""

    time_zone: Id = Field(examples=["Europe/Berlin"])
    """An IANA name. Shifts follow its daylight saving."""
    shifts: list[Shift] = Field(max_length=MAX_SHIFTS)
    holidays: list[date] = Field(default=[], max_length=MAX_PERIODS)
    """Dates on which no shift begins."""
    extra: list[Period] = Field(default=[], max_length=MAX_PERIODS)
    """Overtime."""
    closed: list[Period] = Field(default=[], max_length=MAX_PERIODS)
    """Maintenance. It wins over shifts and overtime."""

    @field_validator("time_zone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        if name not in _zone_names():
            raise ValueError(f"there is no time zone {name!r}; give an IANA name, such as 'Europe/Berlin'")
        return name

    @model_validator(mode="after")
    def _opens(self) -> Self:
        if not self.extra and not any(shift.days for shift in self.shifts):
            raise ValueError("the calendar never opens: it has no shift on any day, and no `extra` time")
        return self

    @property
    def zone(self) -> zoneinfo.ZoneInfo:
        return zoneinfo.ZoneInfo(self.time_zone)


@cache
def _zone_names() -> set[str]:
    """Some systems list their own setting as a zone, which would mean another thing on each host."""
    return zoneinfo.available_timezones() - {"localtime"}
