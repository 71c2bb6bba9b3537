"""Import, plan and export, as the tests of every format take them."""

import pytest

from planning import evaluate, solve
from planning.core.errors import InvalidInput
from planning.formats import Upload
from planning.formats.machines import MachineSettings, import_machine


def imported(files, library=None, **settings):
    files = files if isinstance(files, dict) else {"program.csv": files}
    return import_machine([Upload(*file) for file in files.items()], MachineSettings(**settings), library)


def refusal(files, **settings):
    with pytest.raises(InvalidInput) as raised:
        imported(files, **settings)
    return str(raised.value)


def planned(problem, seed=0, start=None):
    options = {"iterations": 3000, "time_limit": 60, "seed": seed, "start": start and start.model_dump()}
    return solve(problem, options)


def assert_runs_as_planned(files, program, seconds):
    back = imported(files)
    assert [(c.picks, c.places) for c in back.answer.program.cycles] == [(c.picks, c.places) for c in program.cycles]
    assert evaluate(back.problem(), back.answer.program).objective == pytest.approx(seconds, rel=1e-9)
