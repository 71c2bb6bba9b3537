"""A worker's solver: a subprocess that outlives jobs, so that its kernels stay loaded."""

from collections.abc import Iterator
from contextlib import suppress

from app.settings import Settings
from app.subprocesses import Note, Returned, Subprocess, SubprocessFailed
from worker import kernels
from worker.attempt import is_quiet

TICK_SECONDS = 0.1
BLOATED = 0.5
"""A solver that keeps this share of its memory limit after a job is replaced."""


class SolverProcess:
    subprocess: Subprocess
    _preloading: bool
    _preloaded: bool

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._compiled: float | None = None
        self._start()

    def rest(self) -> None:
        """Leaves the subprocess to preload until `prepare`."""
        self._replace_if_dead()
        if self._settings.preload and not self._preloaded and not self._preloading:
            self._preloading = True
            self.subprocess.begin(kernels.preload)

    def prepare(self, kind: str, method: str) -> Iterator[float | None]:
        """Gets a method's kernels ready. At each tick it yields how far they are, or None while nothing compiles."""
        self._compiled = None
        if self._preloading:
            yield from self._end_preload(kind, method)
        self._replace_if_dead()
        self.subprocess.begin(kernels.prepare, kind, method)
        while not isinstance(message := self.subprocess.receive(TICK_SECONDS), Returned):
            yield self._progress(message)

    def tidy(self) -> None:
        """After a job: gets rid of a subprocess that is not as good as new."""
        with suppress(SubprocessFailed):
            if self.subprocess.alive and self.subprocess.memory_share < BLOATED:
                self.subprocess.begin(is_quiet)
                if self.subprocess.receive(5) == Returned(True):
                    return
        self.subprocess.kill()

    def close(self) -> None:
        self.subprocess.kill()

    def _end_preload(self, kind: str, method: str) -> Iterator[float | None]:
        """Lets it finish a set of kernels that the job needs. Any other may take long, and cannot be broken off."""
        self._preloading, in_the_way = False, False
        self.subprocess.interrupt()
        with suppress(SubprocessFailed):
            # The notes may be old, so only the last one counts.
            while (message := self.subprocess.receive(TICK_SECONDS)) is not None or not in_the_way:
                if isinstance(message, Returned):
                    self._preloaded = message.value
                    return
                if message is not None:
                    serves = message.value.serves
                    in_the_way = bool(serves) and (kind, method) not in serves
                    self._compiled = message.value.fraction if (kind, method) in serves else None
                yield self._compiled
        self.subprocess.kill()  # what it has finished stays cached

    def _progress(self, note: Note | None) -> float | None:
        if note is not None:
            self._compiled = max(self._compiled or 0.0, note.value.fraction)
        return self._compiled

    def _replace_if_dead(self) -> None:
        if not self.subprocess.alive:
            self.subprocess.kill()
            self._start()

    def _start(self) -> None:
        self.subprocess = Subprocess(self._settings, self._settings.solve_memory_mb)
        self._preloading = self._preloaded = False
