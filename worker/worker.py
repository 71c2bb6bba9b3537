"""A job's way through a worker. The local pool and the Celery task both call `Worker.run`."""

import logging
import math
from contextlib import suppress
from time import monotonic, sleep

from app.errors import Unavailable
from app.job import Job
from app.store import Store
from app.store.attempts import Attempt, Plan, Reservation, Superseded
from app.subprocesses import Subprocess, SubprocessFailed
from worker.attempt import Outcome
from worker.solver_process import SolverProcess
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

    def run(self, jobs: float = math.inf) -> None:
        """Runs waiting jobs in their turn, at most so many."""
        with suppress(Unavailable):  # the sweeper wakes us again
            while jobs > 0 and not self.leaving and (reservation := self._attempts.reserve()):
                jobs -= self._run(reservation)
        if not self.leaving:
            self._solver.rest()

    def close(self) -> None:
        self._solver.close()

    def _run(self, reservation: Reservation) -> bool:
        """False if it gave the reservation up."""
        subprocess: Subprocess | SubprocessFailed | None
        try:
            subprocess = self._ready_subprocess(reservation)
        except SubprocessFailed as error:
            subprocess = error
        # While the kernels compiled, a more urgent job may have come.
        if subprocess is None or self.leaving or self._attempts.outranked(reservation):
            self._attempts.hold(reservation.job_id, held=False)
            return False
        if attempt := self._attempts.claim(reservation.job_id):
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
        return attempt is not None

    def _ready_subprocess(self, reservation: Reservation) -> Subprocess | None:
        """Keeps the reservation alive while kernels compile. None if the worker is to leave first."""
        next_hold, announced = monotonic() + BEAT_SECONDS, False
        for compiling in self._solver.prepare(reservation.kind, reservation.method):
            if self.leaving:
                return None
            if compiling is not None and not announced:
                log.info("job waits while its solver compiles, once per install", extra={"job_id": reservation.job_id})
                announced = True
            if monotonic() >= next_hold:
                with suppress(Unavailable):
                    self._attempts.hold(reservation.job_id, compiling)
                next_hold = monotonic() + BEAT_SECONDS
        return self._solver.subprocess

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
        outcome, fields = outcome_of(error, self._store.settings.solve_memory_mb), {"job_id": attempt.job_id}
        if outcome is None:
            log.warning("solver was killed: %s", error, extra=fields)
        else:
            log.error("solver failed: %s", str(error) or "out of memory", extra=fields)
        return outcome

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
