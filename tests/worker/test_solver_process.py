from unittest.mock import Mock

import pytest

from app.settings import Settings
from app.subprocesses import Note, Returned
from worker import solver_process
from worker.kernels import Compiling

FOR_PLACEMENT = Note(Compiling(0.25, frozenset({("placement", "auto")})))
BETWEEN_SETS = Note(Compiling(0.5))


@pytest.mark.parametrize(
    ("kind", "notes", "replaced", "shown"),
    [
        ("changeover", [FOR_PLACEMENT], True, {None}),
        ("changeover", [FOR_PLACEMENT, BETWEEN_SETS], False, {None}),
        ("changeover", [], False, {None}),
        ("placement", [FOR_PLACEMENT], False, {0.25}),
    ],
)
def test_a_job_does_not_wait_for_kernels_that_it_has_no_use_for(monkeypatch, kind, notes, replaced, shown):
    slow, fresh = Mock(alive=True), Mock(alive=True, receive=Mock(return_value=Returned(None)))
    slow.receive.side_effect = [*notes, None, None, Returned(False), Returned(None)]
    slow.kill.side_effect = lambda: setattr(slow, "alive", False)
    monkeypatch.setattr(solver_process, "Subprocess", Mock(side_effect=[slow, fresh]))
    solver = solver_process.SolverProcess(Settings(preload=True))
    solver.rest()

    assert set(solver.prepare(kind, "auto")) == shown
    assert solver.subprocess is (fresh if replaced else slow)
