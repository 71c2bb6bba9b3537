import json

import pytest
from typer.testing import CliRunner

import planning
from benchmarks import report
from benchmarks.cases import generated_cases
from benchmarks.cases.boards import board, part_library
from benchmarks.compare import cli
from benchmarks.trial import Outcome, Trial, _best_of_restarts
from planning.core.check import check_job
from planning.core.registry import KIND_NAMES
from planning.search.run import NO_PLAN_IN_TIME

LINES = {
    "kind": "line_assignment",
    "lines": [{"id": "one", "available_time": 100}],
    "products": [{"id": "lamp", "quantity": 10, "lines": {"one": {"time": 2, "cost": 3}}}],
}


def record(case, method, objective, *, reference=None, bound=None, warnings=()):
    outcome = Outcome("s", objective, bound, objective == bound, 200, 1.0, 0.1, 90, [], list(warnings))
    return Trial("placement", case, reference, method, 0, 10, 1), outcome


def test_it_runs_a_folder_of_cases(tmp_path):
    (tmp_path / "lamps.json").write_text(json.dumps({"problem": LINES, "reference": 40, "source": "a guess"}))
    (tmp_path / "other.json").write_text(json.dumps({"problem": LINES}))
    flags = ["--case", "lam", "--method", "auto", "--time-limit", "60", "--resources", "--json", tmp_path / "out"]
    ran = CliRunner().invoke(cli, [str(tmp_path), *map(str, flags)])
    assert ran.exit_code == 0, ran.output
    assert "| 40 | 30\\* (-25.0%) | 30 | 0.0% |" in ran.stdout
    (run,) = json.loads((tmp_path / "out").read_text())["runs"]
    assert (run["case"], run["objective"], run["time_limit"]) == ("lamps", 30, 60)
    assert 10 < run["peak_megabytes"] < 10_000
    assert CliRunner().invoke(cli, ["--from", str(tmp_path / "out"), "--resources"]).stdout == ran.stdout


@pytest.mark.parametrize(
    ("text", "flags", "complaint"),
    [
        ("{", [], "Invalid JSON"),
        ('{"problem": {"kind": "placement"}}', [], "problem.board"),
        (json.dumps({"problem": LINES}), ["--method", "hea"], "no case and method match"),
        (json.dumps({"problem": LINES}), ["--kind", "lines"], "is not one of"),
        (json.dumps({"problem": LINES}), ["--time-limit", "0"], "options.time_limit"),
    ],
)
def test_bad_input_is_refused_before_anything_runs(tmp_path, monkeypatch, text, flags, complaint):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "case.json").write_text(text)
    ran = CliRunner().invoke(cli, ["case.json", *flags])
    assert ran.exit_code == 2
    assert complaint in ran.output


def test_the_table_compares_means_with_the_reference_or_else_with_auto():
    records = [
        *(record("a", "auto", objective, reference=100, bound=72) for objective in (89, 91)),
        record("a", "hga", 110, reference=100),
        record("b|c", "auto", 50, bound=50),
        record("b|c", "hea", 75),
        (record("b|c", "hga", 0)[0], "MemoryError"),
    ]
    assert report.comparison(records).splitlines()[2:] == [
        "| a | 10 | s | 200 | 100 | 90 (-10.0%) | 110 (+10.0%) | – | 72 | 20.0% |",
        "| b\\|c | 10 | s | 200 |  | 50\\* | failed | 75 (+50.0%) | 50 | 0.0% |",
        "| Mean |  |  |  |  | -10.0% | +10.0% | +50.0% |  | 10.0% |",
    ]


def test_a_baseline_is_never_printed_as_a_methods_plan():
    fallen_back = record("a", "hga", 200, warnings=[f"hga {NO_PLAN_IN_TIME}"])
    assert (
        report.comparison([record("a", "auto", 90), fallen_back]).splitlines()[2]
        == "| a | 10 | s | 200 | 90 | no plan |"
    )


def test_a_rival_that_ends_early_starts_again_until_its_time_is_up(monkeypatch):
    first = planning.solve(LINES).model_copy(update={"solve_time": 3, "optimal": False})
    objectives = iter([20, 25])
    monkeypatch.setattr(planning, "solve", lambda *_: first.model_copy(update={"objective": next(objectives)}))
    best = _best_of_restarts(LINES, {"seed": 0, "time_limit": 10}, first)
    assert (best.objective, best.solve_time) == (20, 9)


@pytest.mark.parametrize("kind", KIND_NAMES)
def test_every_generated_case_is_a_valid_job(kind):
    assert {check_job(case.problem, case.options).kind.name for _, case in generated_cases([kind])} == {kind}


def test_a_generated_board_has_the_size_asked_for_and_repeats():
    made, again = (board("b", part_library(60), placements=300, parts=40, seed=3, bottom=0.5) for _ in range(2))
    rows = made["placements"]
    assert made == again
    assert (len(rows), len({row["part"] for row in rows}), len({row["side"] for row in rows})) == (300, 40, 2)
