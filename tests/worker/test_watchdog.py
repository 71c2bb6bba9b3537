"""When a solver that never ends is ended, on a clock that the test turns."""

from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from app.settings import Settings
from app.store.attempts import Attempt, Plan
from app.subprocesses import Note, SubprocessDied
from worker import watchdog
from worker.watchdog import Watchdog, outcome_of


class Endless:
    def __init__(self, cpu_share, first_plan_at):
        self.now, self.asleep = 0.0, cpu_share == 0
        self.begin = self.kill = Mock()
        self._cpu_share, self._first_plan_at = cpu_share, first_plan_at

    @property
    def cpu_seconds(self):
        return self.now * self._cpu_share

    def receive(self, _):
        self.now += 0.5
        return Note(Plan(1, b"")) if self.now == self._first_plan_at else None


@pytest.mark.parametrize(
    ("cpu_share", "first_plan_at", "ended_at"),
    [(1, 1, 41), (4, 1, 41), (0, 1, 41), (0.1, 1, 311), (1, 100, 130), (1, None, 311), (0.5, None, 611)],
    ids=["spinning", "threads", "hung", "busy host", "late first plan", "no plan", "no plan on a busy host"],
)
def test_only_time_that_the_solver_could_use_counts_as_overrun(monkeypatch, cpu_share, first_plan_at, ended_at):
    solver = Endless(cpu_share, first_plan_at)
    monkeypatch.setattr(watchdog, "monotonic", lambda: solver.now)
    store = SimpleNamespace(settings=Settings(overrun_after=30), attempts=SimpleNamespace(beat=lambda *_: False))
    attempt = Attempt("job", 1, b"", b"", resume=None, time_limit=10, spent=0)
    assert Watchdog(store, solver, attempt, lambda: False).run().ending.error.code == "overrun"
    assert solver.now == pytest.approx(ended_at, abs=1.1)


@pytest.mark.parametrize("exit_code", [None, 0, -1, -2, -9, -15])
def test_a_solver_that_was_ended_from_outside_is_a_lost_attempt(exit_code):
    assert outcome_of(SubprocessDied(exit_code), 1000) is None
