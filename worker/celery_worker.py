"""The production form's worker. It runs one job at a time; to run more, start more."""

import logging
import os
import socket
from threading import Event, Lock
from time import sleep

from celery import Celery, signals
from celery.worker.consumer import Consumer

from app.queue.broker import TASK, BrokerWaker, celery_app
from app.queue.periodic import repeat
from app.queue.sweeper import Sweeper
from app.store import Store
from worker.worker import Worker

log = logging.getLogger(__name__)

CATCH_UP_SECONDS = 4.0
RECONNECT_SECONDS = 2.0


class _Consumer(Consumer):  # type: ignore[misc]
    def on_connection_error_after_connected(self, error: Exception) -> None:
        """A replica accepts each new connection and then refuses it, so Celery would try again without a pause."""
        super().on_connection_error_after_connected(error)
        sleep(RECONNECT_SECONDS)


class CeleryWorker:
    def __init__(self, store: Store) -> None:
        self._store, self._worker = store, Worker(store)
        self._busy = Lock()
        self._oldest: list[str] = []

    def work(self) -> int:
        """Runs until SIGTERM or Ctrl-C, and gives the exit code."""
        closed = Event()
        Sweeper(self._store, BrokerWaker(self._store.settings)).start(until=closed)
        repeat(self._catch_up, CATCH_UP_SECONDS, until=closed)
        # The solo pool reads no message while it works, so no job waits behind a busy worker while another is idle.
        consumer = self._app().Worker(
            hostname=f"{os.getpid()}@{socket.gethostname()}",
            consumer_cls=_Consumer,
            pool="solo",
            concurrency=1,
            quiet=True,
            redirect_stdouts=False,
            without_gossip=True,
            without_mingle=True,
            without_heartbeat=True,
        )
        try:
            consumer.start()
        finally:
            closed.set()
            self._leave()
            with self._busy:
                self._worker.close()
        return int(consumer.exitcode or 0)

    def _app(self) -> Celery:
        def run_job(job_id: str) -> None:
            """A message stands for one job, but not for the one that it names: a more urgent one may have come."""
            with self._busy:
                self._worker.run(jobs=1)

        app = celery_app(self._store.settings)
        app.task(name=TASK)(run_job)
        app.conf.update(
            # With a limit, one acknowledgement that fails during an outage keeps the worker from reading ever again.
            worker_prefetch_multiplier=0,
            worker_enable_remote_control=False,
            worker_cancel_long_running_tasks_on_connection_loss=True,  # touches no task of ours; silences a warning
            broker_connection_max_retries=None,
            broker_channel_error_retry=True,  # as which it counts the refusals of a Redis that has become a replica
        )
        signals.worker_shutting_down.connect(self._leave, weak=False)
        signals.worker_ready.connect(lambda **_: log.info("worker ready"), weak=False)
        signals.setup_logging.connect(lambda **_: None, weak=False)  # any receiver keeps Celery from replacing our logs
        return app

    def _catch_up(self) -> None:
        """A job that waits from one look to the next while we are idle shows that the broker is not getting through."""
        if self._busy.acquire(blocking=False):
            try:
                before, self._oldest = self._oldest, self._store.attempts.waiting(1)
                if before and before == self._oldest:
                    self._worker.run()
            finally:
                self._busy.release()

    def _leave(self, **_: object) -> None:
        self._worker.leaving = True
