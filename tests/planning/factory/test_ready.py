from pathlib import Path

import pytest

from planning.core.check import check_job
from planning.factory.ready import ready_lines, ready_machines
from planning.formats import ImportSettings, Upload, import_board

EXAMPLES = Path(__file__).parents[3] / "examples"


@pytest.fixture(scope="module")
def sensor():
    file, bom = (Upload(name, (EXAMPLES / name).read_bytes()) for name in ("sensor-pos.csv", "sensor-bom.csv"))
    return import_board([file], bom, ImportSettings())


def test_the_example_needs_no_guess(sensor):
    assert not sensor.guessed
    assert [p.ref for p in sensor.board.placements if not p.fit] == ["FID1", "FID2", "R23"]


@pytest.mark.parametrize("machine", ready_machines(), ids=lambda machine: machine.id)
def test_each_machine_takes_the_example(sensor, machine):
    check_job({"kind": "placement", "board": sensor.board, "machine": machine, "parts": sensor.parts}, {})
    assert [part.value for part in sensor.parts if not machine.can_place(part)] == ["CONN 01X04"]


def test_one_problem_may_use_every_line(sensor):
    order = {"id": "first", "board": sensor.board, "quantity": 10}
    job = check_job({"kind": "production_plan", "orders": [order], "lines": ready_lines(), "parts": sensor.parts}, {})
    machines = [machine.id for line in job.problem.lines for machine in line.machines]
    assert len(set(machines)) == len(machines)
