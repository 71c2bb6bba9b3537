"""The embedded form's workers: threads of the API's process, each with a solver process of its own."""

import logging
from threading import Event, Thread

from app.store import Store
from worker.worker import Worker

log = logging.getLogger(__name__)


class LocalPool:
    """A `Waker`."""

    reachable = True

    def __init__(self, store: Store) -> None:
        self._workers = {Worker(store): Event() for _ in range(store.settings.workers)}
        self._threads = [Thread(target=_work, args=pair, daemon=True) for pair in self._workers.items()]
        for thread in self._threads:
            thread.start()

    def wake(self, job_id: str = "") -> None:
        for woken in self._workers.values():
            woken.set()

    def remind(self, job_ids: list[str]) -> None:
        if job_ids:
            self.wake()

    def close(self) -> None:
        """Returns once every running job is handed back."""
        for worker in self._workers:
            worker.leaving = True
        self.wake()
        for thread in self._threads:
            thread.join()


def _work(worker: Worker, woken: Event) -> None:
    while not worker.leaving and woken.wait():
        woken.clear()
        try:
            worker.run()
        except Exception:
            log.exception("the worker failed; the sweeper will queue its job again")
    worker.close()
