"""A job's way through a worker. The local pool and the Celery task both call `Worker.run`."""

import logging
from contextlib import suppress
from time import monotonic, sleep

from app.errors import Unavailable
from app.job import Job
from app.store import Store
from app.store.attempts import Attempt, Plan, Reservation, Superseded
from app.subprocesses import Subprocess, SubprocessFailed
from worker import kernels
from worker.attempt import Outcome
from worker.solver_process import TICK_SECONDS, SolverProcess
from worker.watchdog import BEAT_SECONDS, Watchdog, outcome_of

log = logging.getLogger(__name__)


class Worker:
    """Runs one job at a time."""

    def __init__(self, store: Store) -> None:
        self.leaving = False
        """Set it, from any thread or a signal handler, to have the job handed back and `run` return."""
        self._store, self._attempts = store, store.attempts
        self._solver = SolverProcess(store.settings)
        self._solver.rest()

    def run(self, up_to: str | None = None) -> None:
        """Runs waiting jobs, oldest first: all of them, or those up to the one named.

        So a job that was handed back goes first, a lost message is made good by the next, and a repeated one is idle.
        """
        with suppress(Unavailable):  # the sweeper wakes us again
            while not self.leaving and (reservation := self._attempts.reserve(up_to)):
                self._run(reservation)
        if not self.leaving:
            self._solver.rest()

    def close(self) -> None:
        self._solver.close()

    def _run(self, reservation: Reservation) -> None:
        subprocess: Subprocess | SubprocessFailed | None
        try:
            subprocess = self._ready_subprocess(reservation)
        except SubprocessFailed as error:
            subprocess = error
        if subprocess is None:
            self._attempts.hold(reservation.job_id, held=False)
        elif attempt := self._attempts.claim(reservation.job_id):
            fields = {"job_id": attempt.job_id, "kind": reservation.kind, "attempt": attempt.number}
            log.info("job started", extra=fields)
            try:
                job = self._attempt(subprocess, attempt)
            except Superseded:
                log.warning("job was given away; this attempt is dropped", extra=fields)
            else:
                error_code = {"code": job.error.code} if job.error else {}
                log.info("job %s", job.status if job.ended else "handed back", extra=fields | error_code)
            self._solver.tidy()

    def _ready_subprocess(self, reservation: Reservation) -> Subprocess | None:
        """Keeps the reservation alive while kernels compile. None if the worker is to leave first."""
        subprocess, next_hold = None, monotonic() + BEAT_SECONDS
        while not self.leaving:
            if subprocess is None:
                if subprocess := self._solver.take(reservation.kind, reservation.method):
                    subprocess.begin(kernels.prepare, reservation.kind, reservation.method)
            elif subprocess.receive(TICK_SECONDS):
                return subprocess
            if monotonic() >= next_hold:
                with suppress(Unavailable):
                    self._attempts.hold(reservation.job_id)
                next_hold = monotonic() + BEAT_SECONDS
        return None

    def _attempt(self, subprocess: Subprocess | SubprocessFailed, attempt: Attempt) -> Job:
        if isinstance(subprocess, SubprocessFailed):
            return self._save(attempt, self._failure(attempt, subprocess), None)
        watchdog = Watchdog(self._store, subprocess, attempt, lambda: self.leaving)
        try:
            outcome: Outcome | None = watchdog.run()
        except SubprocessFailed as error:
            outcome = self._failure(attempt, error)
        except BaseException:
            subprocess.kill()  # it is still solving
            raise
        return self._save(attempt, outcome, watchdog.unsaved)

    def _failure(self, attempt: Attempt, error: SubprocessFailed) -> Outcome | None:
        log.error("solver failed: %s", str(error) or "out of memory", extra={"job_id": attempt.job_id})
        return outcome_of(error, self._store.settings.solve_memory_mb)

    def _save(self, attempt: Attempt, outcome: Outcome | None, unsaved: Plan | None) -> Job:
        """Waits out an outage of the database, since the plan exists nowhere else."""
        plan = (outcome and outcome.plan) or unsaved
        while True:
            try:
                if outcome is None or (self.leaving and outcome.ending.stop_reason == "stopped"):
                    return self._attempts.hand_back(attempt, plan, lost=outcome is None)
                return self._attempts.finish(attempt, outcome.ending, plan)
            except Unavailable:
                if self.leaving:
                    raise
                sleep(BEAT_SECONDS)
