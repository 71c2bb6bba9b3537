import random
from statistics import fmean

import pytest

from benchmarks.calibration import PARTS, errors_on_unseen, random_run, seconds
from planning import solve
from planning.core.errors import InvalidInput
from planning.factory.ready import ready_machines
from planning.kinds.placement.calibration.constants import values_of, with_values
from planning.kinds.placement.calibration.example import example
from planning.kinds.placement.calibration.fit import calibrate
from planning.kinds.placement.calibration.legs import Legs
from planning.kinds.placement.calibration.model import Measurements
from planning.kinds.placement.task import Task
from planning.kinds.placement.timing import breakdown
from tests.planning.kinds.placement.random_problems import random_problem

DESKTOP = ready_machines()[0].model_copy(update={"nozzles": []})


def timed(factors, machine=DESKTOP):
    rng = random.Random(1)
    runs = [random_run(machine, rng) for _ in factors]
    samples = [run | {"seconds": factor * seconds(machine, run)} for run, factor in zip(runs, factors, strict=True)]
    return Measurements(machine=machine, parts=PARTS, samples=samples)


@pytest.mark.parametrize("machine", ready_machines(), ids=lambda machine: machine.id)
def test_timings_with_2_percent_noise_predict_unseen_programs_within_3(machine):
    before, after = errors_on_unseen(machine, samples=10, seed=2)
    assert fmean(after) < min(0.03, fmean(before) / 2)


@pytest.mark.parametrize("seed", range(15))
def test_the_fit_times_a_program_as_the_evaluator_does(seed):
    rng = random.Random(seed)
    problem = random_problem(seed, heads=4, placements=12, parts=3, slots=9, chip_shooter=seed % 5 == 0, real=True)
    task, program = Task.of(problem), solve(problem, {"iterations": 200, "time_limit": 60}).solution
    values = {field: value * rng.uniform(0.3, 3) for field, value in values_of(task.machine).items()}
    wanted = breakdown(Task(with_values(task.machine, values), task.parts, task.placements), program).total
    assert Legs(task.machine, [(task, program)] * 2).seconds(values) == pytest.approx([wanted] * 2)


def test_constants_that_the_samples_agree_with_or_say_nothing_of_stay():
    assert calibrate(timed([1] * 6)).machine == DESKTOP
    slower = calibrate(timed([1.3] * 6))
    assert slower.error_after < 0.01 < 0.2 < slower.error_before
    assert slower.machine.nozzle_change_time == DESKTOP.nozzle_change_time
    assert {change.field: change.after for change in slower.changed}["pick_time"] == slower.machine.pick_time


def test_error_after_is_by_leaving_each_sample_out():
    measurements = timed([1.2, 1.25, 1.2, 1.9, 1.15, 1.2])
    found = calibrate(measurements)
    odd = measurements.samples[3]
    without = calibrate(measurements.model_copy(update={"samples": [s for s in measurements.samples if s is not odd]}))
    assert found.samples[3].left_out == pytest.approx(seconds(without.machine, dict(odd)), rel=2e-3)
    assert found.error_after == pytest.approx(fmean(abs(s.left_out / s.seconds - 1) for s in found.samples))
    assert found.warnings[0].startswith("samples[3] took")


def test_a_lone_sample_is_fitted_with_a_warning():
    found = calibrate(timed([1.5]))
    assert found.error_after == pytest.approx(found.error_before, rel=1e-2)
    assert found.samples[0].after == pytest.approx(found.samples[0].seconds, rel=0.01)
    assert "fewer than" in found.warnings[0]


def test_an_illegal_program_is_refused_with_its_place():
    given = example().model_dump()
    assert calibrate(example()).error_after < calibrate(example()).error_before
    given["samples"][1]["program"]["cycles"][2]["picks"][0]["slot"] = 1
    with pytest.raises(InvalidInput) as raised:
        calibrate(Measurements.model_validate(given))
    assert raised.value.faults[0].path == "samples[1].program.cycles[2].picks[0]"
