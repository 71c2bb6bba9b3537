from unittest.mock import Mock

import pytest

from app.settings import Settings
from app.subprocesses import Note, Returned
from worker import solver_process


@pytest.mark.parametrize(
    ("kind", "method", "compiling", "replaced"),
    [
        ("changeover", "auto", True, True),
        ("placement", "hga", True, True),
        ("placement", "auto", True, False),
        ("production_plan", "auto", True, False),
        ("changeover", "auto", False, False),
    ],
)
def test_a_job_does_not_wait_for_kernels_that_it_has_no_use_for(monkeypatch, kind, method, compiling, replaced):
    slow, fresh = Mock(alive=True), Mock(alive=True)
    slow.receive.side_effect = [Note("compiling") if compiling else None, None, None, Returned(False)]
    slow.kill.side_effect = lambda: setattr(slow, "alive", False)
    monkeypatch.setattr(solver_process, "Subprocess", Mock(side_effect=[slow, fresh]))
    monkeypatch.setattr(solver_process, "GIVE_WAY_SECONDS", 0)
    worker = solver_process.SolverProcess(Settings(preload=True))
    worker.rest()

    while (subprocess := worker.take(kind, method)) is None:
        pass
    assert subprocess is (fresh if replaced else slow)
