import re
from pathlib import Path

import pytest
from typer.testing import CliRunner

from app.cli.commands import commands
from tests.planning.formats.machines import openpnp_model, row_files
from tests.planning.formats.machines.openpnp_files import configuration, placement, simple_job

BLINKER = Path(__file__).parents[3] / "examples" / "machines" / "blinker.dpv"


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def optimise(*arguments):
    return CliRunner().invoke(
        commands, ["optimise", *map(str, arguments), "--time-limit", "0.3"], catch_exceptions=False
    )


def save(folder, files):
    Path(folder).mkdir()
    for name, content in files.items():
        Path(folder, name).write_bytes(content)


def test_it_prints_both_times_and_writes_a_file_that_places_the_same():
    done = optimise(BLINKER, "--out", "new/faster", "--move-reels")
    before, after = map(float, re.findall(r"^(?:Before|After): +([\d.]+) s", done.stdout, re.MULTILINE))
    assert (done.exit_code, after < before, "dry run" in done.stdout) == (0, True, True)
    assert sorted(path.name for path in Path("new/faster").iterdir()) == ["blinker.dpv", "instructions.html"]
    assert row_files.run_charmhigh(Path("new/faster/blinker.dpv").read_bytes()) == row_files.run_charmhigh(
        BLINKER.read_bytes()
    )


def test_folders_stand_for_their_files():
    save("config", configuration())
    save("job", simple_job(placement("R1", "10k", 3, 4), placement("U1", "mcu", 9, 4)))
    assert optimise("config", "job", "--out", "out").exit_code == 0
    cycles = openpnp_model.run({path.name: path.read_bytes() for path in Path("out").iterdir()})
    assert sorted(landing.key for cycle in cycles for _, landing, _, _ in cycle) == ["Brd1⇒R1", "Brd1⇒U1"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["config", "--out", "config"], "holds your own files"),
        (["config", "--out", "config/machine.xml"], "not a folder"),
        (["config", "--out", "out"], "hold no placements"),
        (["none.dpv", "--out", "out"], "there is no file none.dpv"),
    ],
)
def test_a_fault_is_told_and_nothing_is_written(arguments, message):
    save("config", configuration())
    done = optimise(*arguments)
    assert (done.exit_code, message in done.stderr) == (2, True)
    assert {path.name: path.read_bytes() for path in Path().rglob("*") if path.is_file()} == configuration()


@pytest.mark.parametrize(
    "files",
    [
        {"a.csv": row_files.neoden_4(0) + b"comp,0,1,Q1,BC847,,1,2,0,No"},
        {"a.dpv": row_files.charmhigh(0) + b"EComponent,99,9,1,0,1,2,0,0,6,0,Q1,BC847"},
        configuration() | simple_job(placement("R1", "10k", 3, 4), placement("Q1", "BC847", 9, 4)),
    ],
)
def test_a_part_without_a_feeder_is_named(files):
    save("in", files)
    done = optimise("in", "--out", "out")
    assert (done.exit_code, "error: no feeder holds BC847;" in done.stderr) == (2, True)
