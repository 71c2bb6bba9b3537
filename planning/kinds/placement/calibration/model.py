"""The JSON of a calibration."""

from pydantic import Field

from planning.core.model import Model
from planning.factory import Board, Machine, Parts, Side
from planning.kinds.placement.model import Program

MAX_SAMPLES = 200
MAX_SAMPLED_PLACEMENTS = 200_000


class Sample(Model):
    """A program as it was run, and how long it took."""

    board: Board
    side: Side = "top"
    program: Program
    seconds: float = Field(ge=1e-3, le=1e7)
    """For one board or panel, without loading it and without the fiducials."""


class Measurements(Model):
    """A machine, and timings of it."""

    machine: Machine
    parts: Parts = []
    samples: list[Sample] = Field(min_length=1, max_length=MAX_SAMPLES)


class ChangedConstant(Model):
    """One field of the machine."""

    field: str
    """Such as `motion.x.speed`."""
    before: float
    after: float


class SampleFit(Model):
    """One sample's time, in seconds."""

    seconds: float
    """As measured."""
    before: float
    """On the machine as it was given."""
    after: float
    """On the fitted machine."""
    left_out: float
    """On a machine fitted to the other samples."""


class Calibration(Model):
    """The machine with its time constants fitted."""

    machine: Machine
    changed: list[ChangedConstant]
    error_before: float
    """The mean distance of the given machine's times from those measured, as a fraction of them."""
    error_after: float
    """The same for each sample's `left_out`, so it estimates the error on programs that were not measured."""
    samples: list[SampleFit]
    warnings: list[str]
