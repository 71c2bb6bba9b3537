"""How fast the machine of a configuration is, as a gantry's fields."""

import math
import re
from collections.abc import Iterable
from itertools import pairwise
from statistics import fmean, median

from planning.core.model import Model, Seconds
from planning.factory import Axis, Motion, Point
from planning.formats.machines.model import point
from planning.formats.machines.openpnp.configuration import Configuration
from planning.formats.machines.openpnp.document import Element

SPEED, ACCELERATION = 300, 2000
"""Where the files give none."""
MANUAL_CHANGE_TIME = 20
LONGEST_STROKE = 60
DOCK = ("changer-start-location", "changer-mid-location", "changer-mid-location-2", "changer-end-location")
DOCK_SPEEDS = ("changer-start-to-mid-speed", "changer-mid-to-mid-2-speed", "changer-mid-2-to-end-speed")
COMMENT = re.compile(rb"<!-- Reelplan's times: (\{[^<>]*\}) -->")


class Times(Model):
    motion: Motion
    pick_time: Seconds
    place_time: Seconds
    camera_time: Seconds
    nozzle_changer: Point | None
    nozzle_change_time: Seconds
    nozzle_stop_time: Seconds
    feeders: list[tuple[Seconds, Seconds]]
    """Each one's `pick_delay` and `feed_time`."""

    def as_comment(self) -> str:
        """For a new machine.xml, whose settings cannot say all this. OpenPnP drops it when it saves its own."""
        return f"<!-- Reelplan's times: {self.model_dump_json()} -->"


def times_of(configuration: Configuration) -> tuple[Times, list[str]]:
    """And what had to be assumed."""
    if found := COMMENT.search(configuration.documents["machine.xml"].original[:100_000]):
        noted = Times.model_validate_json(found[1])
        if len(noted.feeders) == len(configuration.feeders):
            return noted, ["motion and the times: from the comment that an export left in machine.xml"]
    drives = _Drives(configuration)
    motion, stroke = drives.motion(), drives.stroke_time()
    alignment, camera = configuration.alignment, configuration.camera
    pictures = 2 if alignment.flag("pre-rotate", False) and alignment.figure("max-vision-passes", 3) > 1 else 1
    times = Times(
        motion=motion,
        pick_time=stroke + _dwell(configuration, "pick"),
        place_time=stroke + _dwell(configuration, "place"),
        camera_time=pictures * camera.figure("settle-time-ms", 250) / 1000 if camera else 0,
        nozzle_changer=_changer(configuration),
        nozzle_change_time=2 * (stroke + _docking(configuration, motion)) if configuration.has_changer else 0,
        nozzle_stop_time=0 if configuration.has_changer else MANUAL_CHANGE_TIME,
        feeders=[(feeder.delay, 0) for feeder in configuration.feeders],
    )
    assumed = [
        *dict.fromkeys(drives.assumed),
        "pick_time, place_time: the mean dwell, and a stroke from the safe height to that of the feeders",
        "banks[].pick_delay: an estimate for each class of feeder",
        "nozzle_change_time: from the docks' paths"
        if configuration.has_changer
        else f"nozzle_stop_time: {MANUAL_CHANGE_TIME} s for the operator to change tips",
    ]
    if camera:
        assumed.append(f"camera_time: the settling time of {'two pictures' if pictures > 1 else 'one picture'}")
    return times, assumed


def safe_height(configuration: Configuration) -> float:
    return _Drives(configuration).safe_height()


def _mean(figures: Iterable[float]) -> float:
    return fmean(sorted(figures) or [0])


def _within_limits(rate: float) -> float:
    return min(max(rate, 1e-3), 1e9)


def _dwell(configuration: Configuration, action: str) -> float:
    holders = configuration.nozzles, configuration.tips.values()
    return sum(_mean(holder.figure(f"{action}-dwell-milliseconds") for holder in group) for group in holders) / 1000


def _changer(configuration: Configuration) -> Point | None:
    nozzle = configuration.nozzles[0]
    places = [nozzle.location("manual-nozzle-tip-change-location").at]
    if configuration.has_changer:
        places = [tip.location(DOCK[0]).at for tip in configuration.tips.values()]
    if not (places := [place for place in places if place]):
        return None
    arm = sum(places) / len(places) - nozzle.location("head-offsets").at
    return point((arm.real, arm.imag))


def _docking(configuration: Configuration, motion: Motion) -> float:
    def through_dock(tip: Element) -> float:
        legs = zip(pairwise(tip.location(name)[:3] for name in DOCK), DOCK_SPEEDS, strict=True)
        return sum(
            motion.x.time(math.dist(*leg)) / max(tip.figure(speed, 1), 0.01)
            for leg, speed in legs
            if all(map(any, leg))
        )

    return _mean(map(through_dock, configuration.tips.values()))


class _Drives:
    def __init__(self, configuration: Configuration) -> None:
        machine = configuration.machine
        self._configuration, self._nozzle = configuration, configuration.nozzles[0]
        self._axes = {axis.get("id"): axis for axis in machine.all("axes/axis")}
        self._factor = min(1, max(machine.figure("speed", 1), 0.01))
        drivers = machine.all("drivers/driver") + machine.all("driver")
        own = (driver for driver in drivers if driver.get("id") == self._axis("X").get("driver-id"))
        self._driver = next(own, drivers[0] if drivers else Element(""))
        self._limit = (self._driver.figure("max-feed-rate") or self._driver.figure("feed-rate-mm-per-minute")) / 60
        if self._driver.get("units") == "Inches":
            self._limit *= 25.4
        self.assumed: list[str] = []

    def _axis(self, letter: str) -> Element:
        """The controller's own, behind any that are derived from it."""
        axis = self._axes.get(self._nozzle.get(f"axis-{letter}-id"), Element(""))
        for _ in self._axes:
            axis = self._axes.get(axis.get("input-axis-id") or axis.get(f"input-axis-{letter}-id"), axis)
        return axis

    def _drive(self, letter: str) -> Axis:
        axis = self._axis(letter)
        speeds = [speed for speed in (axis.length("feedrate-per-second"), self._limit) if speed > 0]
        acceleration = axis.length("acceleration-per-second-2")
        if not speeds:
            self.assumed.append(f"motion: {SPEED} mm/s, since the files give no speed")
        if acceleration <= 0:
            self.assumed.append(f"motion: {ACCELERATION} mm/s², since the files give no acceleration")
        elif self._driver.get("motion-control-type") == "ToolpathFeedRate":
            self.assumed.append("motion: the axes' accelerations, though the controller is left to use its own")
        return Axis(
            speed=_within_limits(min(speeds, default=SPEED) * self._factor),
            acceleration=_within_limits((acceleration if acceleration > 0 else ACCELERATION) * self._factor**2),
        )

    def motion(self) -> Motion:
        """A straight move within both axes' limits takes the slower axis's time, unless the driver's limit is lower."""
        x, y = self._drive("X"), self._drive("Y")
        if self._limit > 0 and x.speed == y.speed == self._limit * self._factor:
            slower = min(x, y, key=lambda axis: axis.acceleration or 0)
            return Motion(x=slower, y=slower, path="straight")
        return Motion(x=x, y=y)

    def safe_height(self) -> float:
        axis = self._axis("Z")
        return (
            axis.length("safe-zone-low") if axis.flag("safe-zone-low-enabled", False) else self._nozzle.length("safe-z")
        )

    def stroke_time(self) -> float:
        """Down and up again. Disabled feeders count too, so that moving reels changes nothing."""
        feeders = self._configuration.machine.all("feeders/feeder")
        heights = [z for f in feeders if (z := f.location("reference-hole-location").z or f.location().z)]
        return (
            2 * self._drive("Z").time(min(abs(self.safe_height() - median(heights)), LONGEST_STROKE)) if heights else 0
        )
