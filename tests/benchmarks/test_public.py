"""Each reader on a small instance of our own, whose objective is worked out by hand."""

import json

import pytest
from typer.testing import CliRunner

import planning
from benchmarks.public import READERS, cli

SETUPS = """Problem Instance: 1
Problem Size: 2
Begin Problem Specification
Process Times:
10
20
Weights:
2
3
Duedates:
5
25
Setup Times:
-1\t0\t4
-1\t1\t50
0\t1\t6
1\t0\t50
End Problem Specification
"""


@pytest.mark.parametrize(
    ("family", "text", "best"),
    [
        ("crama", "3\n3\n2\n1 0 1\n1 1 0\n0 1 1\n", 2),
        ("beezao", "2 3 2 1\n5\n10 20 40\n1 1 0\n0 0 1\n", 5 + 40),
        ("or-library", "3 4\n1 5\n3 4\n" * 125, 1 * (7 - 3)),
        ("cicirello", SETUPS, 2 * (14 - 5) + 3 * (40 - 25)),
    ],
)
def test_the_best_plan_has_the_instances_own_objective(family, text, best):
    problem = next(READERS[family](text))
    assert planning.solve(problem, {"iterations": 5000, "time_limit": 60}).objective == pytest.approx(best)


def test_a_board_becomes_a_case_file_and_a_wrong_file_is_named(tmp_path):
    (board := tmp_path / "lamp.txt").write_text("R1\t-30.5\t12\t0\t90\t10k\tnote\tF3 10k\t1-4 CN065\t1\n")
    arguments = [str(board), "--out", str(tmp_path / "cases")]
    assert CliRunner().invoke(cli, ["hit", *arguments]).exit_code == 0
    (case,) = (tmp_path / "cases").iterdir()
    problem = planning.PlacementProblem.model_validate(json.loads(case.read_text())["problem"])
    assert [(p.part, p.x, p.y) for p in problem.board.placements] == [("10k", -30.5, 12)]
    assert problem.parts[0].nozzles == ["CN065"]
    assert CliRunner().invoke(cli, ["crama", *arguments]).exit_code == 2
