"""A worker's solver: a subprocess that outlives jobs, so that its kernels stay loaded."""

import math
from contextlib import suppress
from time import monotonic

from app.settings import Settings
from app.subprocesses import Note, Returned, Subprocess, SubprocessFailed
from worker import kernels
from worker.attempt import is_quiet

TICK_SECONDS = 0.1
GIVE_WAY_SECONDS = 1.0
"""A subprocess that goes on compiling what the waiting job does not need is replaced after this long."""
BLOATED = 0.5
"""A solver that keeps this share of its memory limit after a job is replaced."""


class SolverProcess:
    _preloading: bool
    _preloaded: bool
    _give_way_by: float

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._start()

    def rest(self) -> None:
        """Leaves the subprocess to preload until `take`."""
        self._replace_if_dead()
        if self._settings.preload and not self._preloaded and not self._preloading:
            self._preloading, self._give_way_by = True, math.inf
            self._subprocess.begin(kernels.preload)

    def take(self, kind: str, method: str) -> Subprocess | None:
        """The subprocess, with no call under way. None while its preload has yet to give way; ask again."""
        if self._preloading:
            self._subprocess.interrupt()
            try:
                message = self._subprocess.receive(TICK_SECONDS)
                if isinstance(message, Note) and not kernels.preload_compiles_for(kind, method):
                    self._give_way_by = monotonic() + GIVE_WAY_SECONDS
                if isinstance(message, Returned):
                    self._preloaded = message.value
                elif monotonic() < self._give_way_by:
                    return None
                else:
                    self._subprocess.kill()  # what it has finished stays cached
            except SubprocessFailed:
                self._subprocess.kill()
            self._preloading = False
        self._replace_if_dead()
        return self._subprocess

    def tidy(self) -> None:
        """After a job: gets rid of a subprocess that is not as good as new."""
        with suppress(SubprocessFailed):
            if self._subprocess.alive and self._subprocess.memory_share < BLOATED:
                self._subprocess.begin(is_quiet)
                if self._subprocess.receive(5) == Returned(True):
                    return
        self._subprocess.kill()

    def close(self) -> None:
        self._subprocess.kill()

    def _replace_if_dead(self) -> None:
        if not self._subprocess.alive:
            self._subprocess.kill()
            self._start()

    def _start(self) -> None:
        self._subprocess = Subprocess(self._settings, self._settings.solve_memory_mb)
        self._preloading = self._preloaded = False
