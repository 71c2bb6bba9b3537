"""Moments of a production plan: on the calendar where it has one, and otherwise from its start."""

from datetime import datetime, timedelta, timezone, tzinfo

from app.reports.charts.canvas import multiples, round_step
from app.reports.wording import duration
from planning.factory.working_clock import seconds_between
from planning.kinds.production_plan.model import ProductionPlanProblem

MINUTE, HOUR, DAY = 60, 3600, 86_400
STEPS = (1, 5, 15, 30, MINUTE, 120, 300, 600, 900, 1800, HOUR, 2 * HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR)


class Clock:
    """Times are shown in a time zone, or else at the offset from UTC that the plan's start was given in."""

    def __init__(self, start: datetime | None, horizon: float, zone: tzinfo | None = None) -> None:
        on_calendar = start is not None and 2 * horizon < (datetime.max - start.replace(tzinfo=None)).total_seconds()
        self._start = (start.astimezone(zone) if start and zone else start) if on_calendar else None
        self.zone = self._start and str(zone or timezone(self._start.utcoffset() or timedelta()))

    @property
    def note(self) -> str:
        if self._start is None:
            return "Times count from the plan's start."
        return f"The plan starts on {_day(self._start)} {self._start:%Y at %H:%M}. Times are in {self.zone}."

    def moment(self, seconds: float) -> str:
        if self._start is None:
            return duration(seconds)
        # At a fixed offset, since sums in a zone overlook daylight saving.
        fixed = self._start.replace(tzinfo=timezone(self._start.utcoffset() or timedelta()))
        return self.date(fixed + timedelta(seconds=round(seconds)))

    def date(self, moment: datetime) -> str:
        try:
            moment = moment.astimezone(self._start.tzinfo) if self._start else moment
        except OverflowError:  # the ends of the calendar stand for "never" in many systems
            return f"{moment:%Y-%m-%d}"
        year = "" if self._start and moment.year == self._start.year else f" {moment.year}"
        return f"{_day(moment)}{year} {moment:%H:%M}"

    def ticks(self, horizon: float) -> list[tuple[float, str]]:
        """Round moments up to the horizon, with their names."""
        least = horizon / 10
        if self._start is None:
            step = next((step for step in STEPS if step >= least), HOUR * round_step(least / HOUR))
            unit, name = (HOUR, "h") if step >= HOUR else (MINUTE, "min") if step >= MINUTE else (1, "s")
            return [(tick, f"{tick / unit:,.0f} {name}") for tick in multiples(step, 0, horizon)]
        step = next((step for step in STEPS if step >= least), DAY * max(1, round_step(least / DAY)))
        midnight = self._start.replace(hour=0, minute=0, second=0, microsecond=0)
        late = (self._start - midnight).total_seconds()
        form = "%H:%M" if step >= MINUTE else "%H:%M:%S"
        # Ticks are round in local time, so they lie further apart, or closer, where daylight saving changes.
        moments = {
            tick: midnight + timedelta(seconds=tick)
            for tick in multiples(step, late, late + horizon + HOUR * (step >= MINUTE))
        }
        ticks = {
            seconds_between(self._start, at): f"{at:{form}}" if tick % DAY else _day(at) for tick, at in moments.items()
        }
        return [(seconds, name) for seconds, name in ticks.items() if 0 <= seconds <= horizon]


class LineClocks:
    """Each line's clock is in its own time zone. The plan's is in the first such, as is that of a line without one."""

    def __init__(self, problem: ProductionPlanProblem, horizon: float) -> None:
        zones = {line.id: line.calendar.zone for line in problem.lines if line.calendar}
        self._own = {name: Clock(problem.starts_at, horizon, zone) for name, zone in zones.items()}
        self.plan = next(iter(self._own.values()), None) or Clock(problem.starts_at, horizon)

    @property
    def note(self) -> str:
        several = len({clock.zone for clock in self._own.values()}) > 1
        return self.plan.note + " A line's own times are in its time zone." * several

    def of(self, line: str) -> Clock:
        return self._own.get(line, self.plan)


def _day(moment: datetime) -> str:
    return f"{moment:%a} {moment.day} {moment:%b}"
