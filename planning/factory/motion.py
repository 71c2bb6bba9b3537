"""Points, and the time that a machine takes to move between them."""

import math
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
        speed, acceleration = self.speed, self.acceleration
        if acceleration is None:
            return distance / speed
        if distance <= speed * speed / acceleration:
            return 2 * math.sqrt(distance / acceleration)
        return distance / speed + speed / acceleration


class Motion(Model):
    """How a gantry's arm, or a chip shooter's table, moves."""

    x: Axis
    y: Axis
    path: Literal["independent", "straight"] = "independent"
    """An `independent` move takes the slower axis's time; a `straight` one the x axis's over the whole distance."""

    def time(self, a: XY, b: XY) -> float:
        if self.path == "straight":
            return self.x.time(math.dist(a, b))
        return max(self.x.time(abs(a[0] - b[0])), self.y.time(abs(a[1] - b[1])))
