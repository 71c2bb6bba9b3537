"""Watches over one attempt: beats, saves plans, passes on a stop, and kills a solver that does not end."""

import math
from collections.abc import Callable
from contextlib import suppress
from time import monotonic

from app.errors import Unavailable
from app.store import Store
from app.store.attempts import Attempt, Plan
from app.store.endings import Ending
from app.subprocesses import CallRaised, Note, OutOfMemory, Returned, Subprocess, SubprocessDied, SubprocessFailed
from worker.attempt import Outcome, failure, solve
from worker.solver_process import TICK_SECONDS

BEAT_SECONDS = 0.5
STOP_SECONDS = 8.0
"""How long a solver has to heed a stop. Supervisors such as Docker allow the whole worker 10 s."""
OVERRUN_SHARE = 0.1
FIRST_PLAN_PATIENCE = 10
"""Reading a problem and making its first plan cannot be cut short, so they get this many times the overtime."""


class _Overtime:
    """The time that a solver has had past its limit, less what it spent waiting for a processor on a busy host."""

    def __init__(self, subprocess: Subprocess) -> None:
        self.seconds = 0.0
        self._subprocess = subprocess
        self._last: tuple[float, float] | None = None

    def count(self, moment: float) -> None:
        cpu_seconds = self._subprocess.cpu_seconds
        before, cpu_before = self._last or (moment, cpu_seconds)
        if self._last is None or moment - before >= BEAT_SECONDS:
            passed, worked = moment - before, max(0.0, cpu_seconds - cpu_before)
            self.seconds += passed if worked == 0 and self._subprocess.asleep else min(passed, worked)
            self._last = moment, cpu_seconds


class Watchdog:
    def __init__(self, store: Store, subprocess: Subprocess, attempt: Attempt, leaving: Callable[[], bool]) -> None:
        self.unsaved: Plan | None = None
        self._store, self._subprocess, self._attempt, self._leaving = store, subprocess, attempt, leaving
        self._reported = self._stop_requested = False
        self._elapsed = self._next_beat = 0.0
        self._stop_by = math.inf
        self._overtime = _Overtime(subprocess)

    def run(self) -> Outcome:
        """Raises `Superseded` or `SubprocessFailed`."""
        attempt = self._attempt
        due = attempt.time_limit * (1 + OVERRUN_SHARE) - attempt.spent
        self._subprocess.begin(solve, attempt)
        last = monotonic()
        while not isinstance(message := self._subprocess.receive(TICK_SECONDS), Returned):
            if isinstance(message, Note):
                if not self._reported:
                    self._overtime.seconds = 0.0
                self.unsaved, self._reported = message.value, True
            # A long gap means that we were paused or held up, which is no fault of the solver's.
            self._elapsed, last = self._elapsed + min(monotonic() - last, 1.0), monotonic()
            self._beat()
            self._pass_on_stop()
            if self._elapsed > due:
                self._overtime.count(self._elapsed)
            allowed = self._store.settings.overrun_after * (1 if self._reported else FIRST_PLAN_PATIENCE)
            if self._elapsed > self._stop_by or self._overtime.seconds > allowed:
                self._subprocess.kill()
                return self._cut_short()
        outcome: Outcome = message.value
        return outcome

    def _beat(self) -> None:
        if self.unsaved is not None or self._elapsed >= self._next_beat:
            self._next_beat = self._elapsed + BEAT_SECONDS
            fraction = min(1.0, (self._attempt.spent + self._elapsed) / self._attempt.time_limit)
            with suppress(Unavailable):
                self._stop_requested = self._store.attempts.beat(self._attempt, round(fraction, 4), self.unsaved)
                self.unsaved = None

    def _pass_on_stop(self) -> None:
        if (self._stop_requested or self._leaving()) and self._stop_by == math.inf:
            self._stop_by = self._elapsed + STOP_SECONDS
            self._subprocess.interrupt()

    def _cut_short(self) -> Outcome:
        if self._stop_by < math.inf:
            has_plan = self._reported or self._attempt.resume is not None
            return Outcome(Ending("succeeded" if has_plan else "cancelled", "stopped"))
        limit = self._attempt.time_limit
        return failure("overrun", f"the solver ran far past its time limit of {limit:g} s and was ended")


def outcome_of(error: SubprocessFailed, memory_mb: int) -> Outcome | None:
    """None if the solver was killed from outside, so that the job itself may well be sound."""
    match error:
        case OutOfMemory():
            return failure(
                "out_of_memory",
                f"the solver ran out of memory; the limit is {memory_mb:,} MB (REELPLAN_SOLVE_MEMORY_MB)",
            )
        case SubprocessDied(crashed=False):
            return None
        case CallRaised():
            return failure("solver_error", f"the solver failed with {error.summary}; the worker's log has the details")
    return failure("solver_error", f"the solver crashed: {error}")
