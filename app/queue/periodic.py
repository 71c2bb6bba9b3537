"""Tasks that repeat in the background."""

import logging
from collections.abc import Callable
from threading import Event, Thread

from app.errors import Unavailable

log = logging.getLogger(__name__)


def repeat(task: Callable[[], object], seconds: float, until: Event) -> None:
    """Starts a thread that no failure of the task ends."""

    def loop() -> None:
        while not until.wait(seconds):
            try:
                task()
            except Unavailable:
                continue  # the store has logged it
            except Exception:
                log.exception("a background task failed")

    Thread(target=loop, daemon=True).start()
