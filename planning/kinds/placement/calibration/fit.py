"""Bounded least squares, with a pull towards the old constants that decides only what the samples leave open."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
from scipy.optimize import least_squares

from planning.core.check import MAX_FAULTS
from planning.core.errors import Fault, InvalidInput
from planning.factory import Machine
from planning.kinds.placement.calibration.constants import Values, unknowns_of, values_at, values_of, with_values
from planning.kinds.placement.calibration.legs import Array, Legs
from planning.kinds.placement.calibration.model import (
    MAX_SAMPLED_PLACEMENTS,
    Calibration,
    ChangedConstant,
    Measurements,
    SampleFit,
)
from planning.kinds.placement.check import unknown_parts
from planning.kinds.placement.evaluate import evaluate_task
from planning.kinds.placement.model import Program
from planning.kinds.placement.task import Task, machine_work

NOISE = 0.015
"""The share by which a measured time is thought to be off."""
ORDINARY = 2
"""In units of `NOISE`. Larger errors count by their size, not by its square."""
LEAST_CHANGE = 5e-4
FEW_SAMPLES = 5
OUTLIER = 0.1


def calibrate(measurements: Measurements) -> Calibration:
    machine, measured = measurements.machine, np.array([sample.seconds for sample in measurements.samples])
    legs, old = Legs(machine, _runs(measurements)), values_of(machine)
    fit = _Fit(machine, legs, measured)
    best = fit.point(np.ones(len(measured), bool), np.zeros(len(fit.unknowns)))
    new = {field: float(f"{value:.4g}") for field, value in fit.values(best).items()}
    new = {
        field: value for field, value in new.items() if abs(value - old[field]) > LEAST_CHANGE * max(old[field], 0.1)
    }
    others = ~np.eye(len(measured), dtype=bool)
    left_out = np.array([legs.seconds(fit.values(fit.point(used, best)))[n] for n, used in enumerate(others)])
    before, after = legs.seconds(old), legs.seconds(old | new)
    return Calibration(
        machine=with_values(machine, new),
        changed=[ChangedConstant(field=field, before=old[field], after=value) for field, value in new.items()],
        error_before=float(np.abs(before / measured - 1).mean()),
        error_after=float(np.abs(left_out / measured - 1).mean()),
        samples=[
            SampleFit(seconds=times[0], before=times[1], after=times[2], left_out=times[3])
            for times in zip(measured, before, after, left_out, strict=True)
        ],
        warnings=list(_warnings(measured, before, left_out)),
    )


class _Fit:
    def __init__(self, machine: Machine, legs: Legs, measured: Array) -> None:
        self._old, self._legs, self._measured = values_of(machine), legs, measured
        self.unknowns = list(unknowns_of(machine))

    def values(self, point: Array) -> Values:
        return values_at(self._old, self.unknowns, point.tolist())

    def point(self, used: Array, start: Array) -> Array:
        def residuals(point: Array) -> Array:
            errors = (self._legs.seconds(self.values(point)) / self._measured - 1)[used] / NOISE
            # The soft L1 loss, for the samples alone: one run with a jam in it must not bend every constant.
            return np.concatenate([errors * np.sqrt(2 / (1 + np.hypot(1, errors / ORDINARY))), point])

        bounds = [unknown.lowest for unknown in self.unknowns], [unknown.highest for unknown in self.unknowns]
        found: Array = least_squares(residuals, start, bounds=bounds, method="dogbox", ftol=1e-5, max_nfev=40).x
        return found


def _runs(measurements: Measurements) -> list[tuple[Task, Program]]:
    """A program is taken as it was run, whatever has been locked on the machine since."""
    parts, samples = {part.id: part for part in measurements.parts}, measurements.samples
    machine = measurements.machine.model_copy(update={"loaded": []})
    if sum(sample.board.copies * len(sample.board.placements) for sample in samples) > MAX_SAMPLED_PLACEMENTS:
        raise InvalidInput(
            [Fault(path="samples", message=f"the limit is {MAX_SAMPLED_PLACEMENTS:,} placements in all")]
        )
    _refuse(f for n, s in enumerate(samples) for f in unknown_parts(s.board, [s.side], parts, f"samples[{n}].board"))
    runs = [(Task(machine, parts, machine_work(s.board, s.side, parts, [machine])), s.program) for s in samples]
    _refuse(_illegal(runs))
    return runs


def _illegal(runs: Sequence[tuple[Task, Program]]) -> Iterator[Fault]:
    for number, (task, program) in enumerate(runs):
        path = f"samples[{number}].program"
        for violation in evaluate_task(task, program).violations:
            yield Fault(path=f"{path}.{violation.path}".rstrip("."), message=violation.message)
        if not task.placements:
            yield Fault(path=path, message="the program places nothing")


def _refuse(faults: Iterator[Fault]) -> None:
    if found := list(islice(faults, MAX_FAULTS)):
        raise InvalidInput(found)


def _warnings(measured: Array, before: Array, left_out: Array) -> Iterator[str]:
    errors = np.abs(left_out / measured - 1)
    if len(measured) < FEW_SAMPLES:
        yield f"fewer than {FEW_SAMPLES} samples say little about each constant; time more programs, and unlike ones"
    else:
        for number in np.flatnonzero(errors > max(OUTLIER, 3 * float(np.median(errors)))):
            yield (
                f"samples[{number}] took {measured[number]:g} s, where the others suggest {left_out[number]:.1f} s; "
                "leave it out if the machine stopped during it"
            )
    if errors.mean() > np.abs(before / measured - 1).mean() + 1e-6:
        yield "the fitted constants predict the samples no better than the old ones, so keep the machine as it is"
    elif errors.mean() > OUTLIER / 2:
        yield "the fit is poor: check the machine's layout and rules, which are not fitted"
