"""Wakes Celery workers through Redis. A message carries only a job's id."""

import logging
import os
from collections import deque
from contextlib import suppress
from threading import Event, Thread

from celery import Celery
from kombu import Connection

from app.addresses import broker_of
from app.settings import Settings

log = logging.getLogger(__name__)

TASK = "reelplan.run_job"
QUEUE = "reelplan"
TIMEOUTS = {"socket_timeout": 2, "socket_connect_timeout": 2}


def celery_app(settings: Settings) -> Celery:
    # They are meant for another program on this host, and Celery would let them override our settings.
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]
    urls, options = broker_of(settings.broker_url.get_secret_value() if settings.broker_url else "")
    options.get("sentinel_kwargs", {}).update(TIMEOUTS)
    app = Celery("reelplan", broker=";".join(urls))
    app.conf.update(task_default_queue=QUEUE, task_ignore_result=True, broker_transport_options=options | TIMEOUTS)
    return app


def broker_trouble(settings: Settings) -> str | None:
    try:
        with _connect(celery_app(settings)) as connection:
            _count_messages(connection)
    except Exception as error:  # kombu passes on those of redis and of the socket
        return str(error)
    return None


def _connect(app: Celery) -> Connection:
    return app.connection_for_write(transport_options={"max_retries": 0})


def _count_messages(connection: Connection) -> int:
    with connection.default_channel.conn_or_acquire() as redis:
        redis.lrem(QUEUE, 1, "")  # removes nothing, but a replica refuses it
        return int(redis.llen(QUEUE))


class BrokerWaker:
    """Publishes from a thread of its own, so that a silent broker delays no request."""

    def __init__(self, settings: Settings) -> None:
        self.reachable = True
        self._celery = celery_app(settings)
        self._connection = _connect(self._celery)
        self._new: deque[str] = deque(maxlen=settings.max_queue)
        self._waiting: list[str] = []
        self._due, self._closed = Event(), False
        Thread(target=self._publish_forever, daemon=True).start()

    def wake(self, job_id: str) -> None:
        self._new.append(job_id)
        self._due.set()

    def remind(self, job_ids: list[str]) -> None:
        self._waiting = job_ids
        self._due.set()

    def close(self) -> None:
        self._closed = True
        self._due.set()

    def _publish_forever(self) -> None:
        while self._due.wait() and not self._closed:
            self._due.clear()
            try:
                self._publish()
            except Exception as error:  # kombu passes on those of redis and of the socket
                if self.reachable:
                    log.warning(
                        "the broker is unreachable; workers find jobs in the database, a little later: %s", error
                    )
                self.reachable = False
                self._new.clear()
                with suppress(Exception):
                    self._connection.collect()
                self._connection = self._connection.clone()
            else:
                self.reachable = True

    def _publish(self) -> None:
        while self._new:
            self._send(self._new.popleft())
        waiting, self._waiting = self._waiting, []
        # While any message is left, a worker that comes free will take it, and with it the job whose turn it is.
        if _count_messages(self._connection) == 0:
            for job_id in waiting:
                self._send(job_id)

    def _send(self, job_id: str) -> None:
        self._celery.send_task(TASK, [job_id], connection=self._connection, retry=False)
