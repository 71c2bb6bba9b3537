"""The time of a move, for kernels: in a form without branches or divisions."""

import math
from typing import NamedTuple

from planning.factory import Axis, Motion
from planning.search.kernel import inner_inline


class Drive(NamedTuple):
    """One axis."""

    ramp: float
    """The longest move that never reaches top speed."""
    root: float
    """Seconds per square root of a millimetre, on the ramp."""
    per_mm: float
    """Seconds per millimetre, beyond it."""


class Drives(NamedTuple):
    x: Drive
    y: Drive
    straight: bool
    alike: bool
    """Whether the axes are the same, so that the longer distance takes the longer time."""


def drives_of(motion: Motion) -> Drives:
    return Drives(_drive(motion.x), _drive(motion.y), motion.path == "straight", motion.x == motion.y)


def _drive(axis: Axis) -> Drive:
    if axis.acceleration is None:
        return Drive(0.0, 0.0, 1 / axis.speed)
    return Drive(axis.speed**2 / axis.acceleration, 2 / math.sqrt(axis.acceleration), 1 / axis.speed)


@inner_inline
def longer(a: float, b: float) -> float:
    """`max` without its care for NaN, which costs a branch."""
    return a if a > b else b


@inner_inline
def axis_time(drive: Drive, distance: float) -> float:
    on_ramp = distance if distance < drive.ramp else drive.ramp
    return drive.root * math.sqrt(on_ramp) + drive.per_mm * (distance - on_ramp)


@inner_inline
def move_time(drives: Drives, dx: float, dy: float) -> float:
    if drives.straight:
        return axis_time(drives.x, math.sqrt(dx * dx + dy * dy))
    if drives.alike:
        return axis_time(drives.x, longer(abs(dx), abs(dy)))
    return longer(axis_time(drives.x, abs(dx)), axis_time(drives.y, abs(dy)))


@inner_inline
def travel(drives: Drives, start: complex, end: complex) -> float:
    """Between points that are held as `x + iy`."""
    return move_time(drives, end.real - start.real, end.imag - start.imag)
