"""Points, and the time that a machine takes to move between them."""

import math
from collections.abc import Callable
from typing import Literal

from planning.core.model import Coordinate, Model, Rate

XY = tuple[float, float]


class Point(Model):
    """A point, or an offset."""

    x: Coordinate
    """Millimetres."""
    y: Coordinate
    """Millimetres."""

    @property
    def xy(self) -> XY:
        return self.x, self.y


class Axis(Model):
    """One axis's drive."""

    speed: Rate
    """Top speed, in mm/s."""
    acceleration: Rate | None = None
    """In mm/s²; without it the axis moves at top speed throughout."""

    def time(self, distance: float) -> float:
        return self.timer()(distance)

    def timer(self) -> Callable[[float], float]:
        """`time` for many moves, since a model's fields are slow to read."""
        speed, acceleration = self.speed, self.acceleration
        if acceleration is None:
            return lambda distance: distance / speed
        run_up, lost = speed * speed / acceleration, speed / acceleration
        return lambda distance: (
            2 * math.sqrt(distance / acceleration) if distance <= run_up else distance / speed + lost
        )


class Motion(Model):
    """How a gantry's arm, or a chip shooter's table, moves."""

    x: Axis
    y: Axis
    path: Literal["independent", "straight"] = "independent"
    """An `independent` move takes the slower axis's time; a `straight` one the x axis's over the whole distance."""

    def time(self, a: XY, b: XY) -> float:
        return self.timer()(a, b)

    def timer(self) -> Callable[[XY, XY], float]:
        """`time` for many moves."""
        along, across = self.x.timer(), self.y.timer()
        if self.path == "straight":
            return lambda a, b: along(math.dist(a, b))
        return lambda a, b: max(along(abs(a[0] - b[0])), across(abs(a[1] - b[1])))
