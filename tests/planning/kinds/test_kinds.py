"""What holds for every kind and method."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest
from numba.core import event

import planning
from planning.core.registry import all_kinds
from planning.core.solve import warm_up

PAIRS = [(kind, method) for kind in all_kinds() for method in kind.methods if not method.misfit(kind.example())]


@pytest.mark.parametrize(("kind", "method"), PAIRS, ids=lambda item: item.name)
def test_the_example_solves_without_compiling_and_its_result_is_accepted_back(kind, method):
    warm_up(kind.name, method.name)
    problem = kind.example().model_dump(mode="json")
    with event.install_recorder("numba:compile") as compiled:
        result = planning.solve(problem, {"method": method.name, "time_limit": 1})
    assert [entry.data["dispatcher"] for _, entry in compiled.buffer] == []
    assert planning.evaluate(problem, result.model_dump(mode="json")["solution"]).objective == result.objective
    for table in kind.tables.values():
        columns, rows = table(kind.example(), result.solution, result.breakdown)
        assert {len(row) for row in rows} <= {len(columns)}


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(("kind", "method"), PAIRS, ids=lambda item: item.name)
def test_a_solve_that_has_no_time_gives_the_plain_plan_at_least(kind, method, threads):
    result = planning.solve(kind.example(), {"method": method.name, "time_limit": 1e-6, "threads": threads})
    assert planning.evaluate(kind.example(), result.solution).objective == result.objective


def test_the_warm_ups_reach_every_kernel_that_python_calls():
    """Also those on paths that the examples do not take, which would else compile inside a time limit."""
    for kind in all_kinds():
        for method in kind.methods:
            warm_up(kind.name, method.name)
    missed = [
        f"{name}: {call.func.id}"
        for name, module in list(sys.modules.items())
        if name.startswith("planning.")
        for function in ast.walk(ast.parse(Path(module.__file__).read_text("utf-8")))
        if isinstance(function, ast.FunctionDef)
        and not re.search("kernel|inner", str(list(map(ast.unparse, function.decorator_list))))
        for call in ast.walk(function)
        if isinstance(call, ast.Call) and isinstance(call.func, ast.Name)
        if getattr(getattr(module, call.func.id, None), "signatures", None) == []
    ]
    assert missed == []


def test_the_models_and_checks_load_neither_numba_nor_highs():
    probe = (
        "import sys, planning; from planning.core.registry import all_kinds; from planning.core.check import check_job;"
        "[check_job(kind.example(), {}) for kind in all_kinds()]; print({'numba', 'highspy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", probe], text=True).strip() == "set()"


def test_every_kinds_problem_and_solution_are_public():
    public = {getattr(planning, name) for name in planning.__all__}
    assert {model for kind in all_kinds() for model in (kind.problem, kind.solution, kind.breakdown)} <= public
