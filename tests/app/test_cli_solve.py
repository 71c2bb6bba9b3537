import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from app.cli.commands import commands
from planning.factory.ready import ready_machines
from planning.kinds.placement.example import example
from tests.app.reports import plans

EXAMPLES = Path(__file__).parents[2] / "examples"
SENSOR = [EXAMPLES / "sensor-pos.csv", "--bom", EXAMPLES / "sensor-bom.csv"]
TWO_SIDED = "Ref,Val,Package,PosX,PosY,Rot,Side\nR1,1k,0603,5,5,0,top\nR2,2k,0603,30,20,0,bottom\n"
BRIEFLY = ["--time-limit", "0.3"]


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def solve(*arguments, **settings):
    return CliRunner().invoke(commands, ["solve", *map(str, arguments)], catch_exceptions=False, **settings)


def job_file(encoding="utf-8", **fields):
    Path("job.json").write_text(json.dumps({"problem": plans.line_assignment()[0]} | fields), encoding)
    return "job.json"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_only_the_result_goes_to_stdout(encoding):
    done = solve(job_file(encoding))
    assert done.exit_code == 0
    assert json.loads(done.stdout)["objective"] == 110
    assert "110 (cost)" in done.stderr
    assert "proven optimal" in done.stderr


def test_reads_stdin_and_can_be_quiet():
    done = solve("-", "--quiet", input=Path(job_file()).read_text())
    assert (json.loads(done.stdout)["objective"], done.stderr) == (110, "")


def test_flags_overrule_the_jobs_options():
    assert json.loads(solve(job_file(options={"method": "none"}), "--method", "auto").stdout)["method"] == "auto"


def test_notes_beside_a_job_get_a_warning():
    done = solve(job_file(source="the planning office"))
    assert done.exit_code == 0
    assert "were not used: source" in done.stderr


def test_plans_a_placement_file_and_writes_everything():
    done = solve(*SENSOR, "--machine", "desktop-2", *BRIEFLY, "-o", "r.json", "--report", "r.html", "--tables", "csv")
    assert (done.exit_code, done.stdout) == (0, "")
    result = json.loads(Path("r.json").read_bytes())
    assert "sensor-pos, top side, on desktop-2" in Path("r.html").read_text("utf-8")
    assert sorted(file.stem for file in Path("csv").iterdir()) == sorted(result["tables"])
    assert len(Path("csv/program.csv").read_bytes().splitlines()) == 1 + result["breakdown"]["placements"]

    again = solve(*SENSOR, "--machine", "desktop-2", *BRIEFLY, "--start", "r.json")
    assert json.loads(again.stdout)["baseline"] == pytest.approx(result["objective"])


def test_says_which_side_it_planned():
    Path("board.csv").write_text(TWO_SIDED)
    Path("machine.json").write_text(ready_machines()[0].model_dump_json())
    top, bottom = (solve("board.csv", "--machine", "machine.json", *BRIEFLY, *side) for side in ([], ["--side=bottom"]))
    assert "this plan is for the top" in top.stderr
    assert [json.loads(done.stdout)["solution"]["cycles"][0]["places"] for done in (top, bottom)] == [["R1"], ["R2"]]


def test_columns_can_be_named_or_numbered():
    Path("board.csv").write_text("Thing,Val,Package,Across,Up\nR1,1k,0603,5,5\nR2,1k,0603,30,20\n")
    columns = ["--column=ref=Thing", "--column=x=Across", "--column=y=5"]
    done = solve("board.csv", "--machine", "beam-6", *columns, *BRIEFLY)
    assert json.loads(done.stdout)["breakdown"]["placements"] == 2


def test_a_job_may_name_a_ready_machine_but_no_stored_board():
    problem = example().model_dump(mode="json") | {"machine": "beam-6"}
    assert solve(job_file(problem=problem), *BRIEFLY).exit_code == 0
    assert "problem.board: 'amp' is a stored id" in solve(job_file(problem=problem | {"board": "amp"})).stderr


@pytest.mark.parametrize(
    ("arguments", "fields", "message"),
    [
        (["missing.json"], {}, "missing.json: No such file"),
        (["board.csv"], {}, "to plan a placement file, add --machine with desktop-2"),
        (["board.csv", "--machine", "beam-7"], {}, "there is no machine 'beam-7'; give desktop-2, beam-6"),
        (["board.csv", "--machine", "beam-6", "--column", "x"], {}, "not of the form FIELD=HEADER"),
        (["job.json", "--bom", "board.csv"], {}, "placement files need a machine"),
        (["job.json"], {"optoins": {}}, "optoins: Extra inputs are not permitted"),
        (["job.json"], {"time_limit": 5}, "time_limit: Extra inputs are not permitted"),
        (["job.json"], {"problem": {"kind": "line_assignment"}}, "problem.lines: Field required"),
        (["job.json"], {"options": {"\x1b[2J": 1}}, r"options.\x1b[2J"),
        (["job.json", "--time-limit", "0"], {}, "options.time_limit"),
        (["job.json", "--report", "nowhere/r.html"], {}, "there is no folder nowhere"),
        (["job.json", "--output", "job.json"], {}, "already one of this command's files"),
        (["job.json", "--tables", "board.csv"], {}, "board.csv is a file"),
    ],
)
def test_bad_input_names_the_cause(arguments, fields, message):
    job_file(**fields)
    Path("board.csv").write_text(TWO_SIDED)
    done = solve(*arguments)
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_keeps_the_best_plan():
    command = [sys.executable, "-m", "app.cli", "solve", *SENSOR, "--machine", "beam-6", "--time-limit", "3000"]
    as_terminal = os.environ | {"TTY_COMPATIBLE": "1", "TERM": "xterm", "COLUMNS": "120"}
    with subprocess.Popen([*command, "-o", "r.json"], stderr=subprocess.PIPE, env=as_terminal) as process:
        try:
            shown = b""
            while b"Ctrl-C keeps it" not in shown:
                more = process.stderr.read1()
                assert more, shown.decode()
                shown += more
            process.send_signal(signal.SIGINT)
            shown = process.communicate(timeout=120)[1]
        finally:
            process.kill()
    assert process.returncode == 0
    assert b"Stopped after" in shown
    assert json.loads(Path("r.json").read_bytes())["stop_reason"] == "stopped"
