"""Gets kernels ready, in the solver's process. One process on a host compiles them; the others find them cached."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from time import monotonic

from filelock import FileLock, Timeout

from app.subprocesses import Parent
from planning.core.registry import KIND_NAMES
from planning.core.solve import warm_up

FIRST_KIND = "placement"
"""Most first jobs need it, so it is compiled before anyone asks. The other kinds compile for their first job."""
SHARED_KERNELS = {"production_plan": "placement"}
LOCK_PATIENCE_SECONDS = 300


class _Abandoned(BaseException):
    """Not an Exception, which numba would take for a typing error."""


def prepare(_: Parent, kind: str, method: str) -> None:
    """Kernels that are cached need no lock, so their job never waits for another process to compile."""
    if not _load(kind, method):
        with _compile_lock(kind, method, give_up=lambda: False):
            warm_up(kind, method)


def preload(parent: Parent) -> bool:
    """Uses idle time to load every kind that is cached. Gives way to a job; true if it got to the end.

    It sends a note when it begins to compile, since it cannot give way in the middle of a function.
    """
    interrupted = parent.interrupted.is_set
    for kind in KIND_NAMES:
        if interrupted():
            return False
        # A kind that fails here fails again for its first job, where there is someone to tell.
        with suppress(_Abandoned, Exception):
            if not _load(kind, "auto") and kind == FIRST_KIND:
                _compile_until_interrupted(parent, kind)
    return not interrupted()


def _compile_until_interrupted(parent: Parent, kind: str) -> None:
    interrupted = parent.interrupted.is_set
    with _compile_lock(kind, "auto", give_up=interrupted), _compiling_only_while(lambda: not interrupted()):
        if not interrupted():
            parent.note("compiling")
            warm_up(kind, "auto")


def preload_compiles_for(kind: str, method: str) -> bool:
    return _kernel_set(kind, method) == _kernel_set(FIRST_KIND, "auto")


def _kernel_set(kind: str, method: str) -> str:
    return f"{SHARED_KERNELS.get(kind, kind)}-{method}"


def _load(kind: str, method: str) -> bool:
    """False if anything would have to be compiled."""
    with suppress(_Abandoned), _compiling_only_while(lambda: False):
        warm_up(kind, method)
        return True
    return False


@contextmanager
def _compiling_only_while(allowed: Callable[[], bool]) -> Iterator[None]:
    """What numba has finished stays cached."""
    from planning.search.numba_internals import before_each_compile

    def check(_: object) -> None:
        if not allowed():
            raise _Abandoned

    with before_each_compile(check):
        yield


@contextmanager
def _compile_lock(kind: str, method: str, give_up: Callable[[], bool]) -> Iterator[None]:
    """Only saves work, so we go on without it where it cannot be had."""
    cache = repr([__file__, os.environ.get("NUMBA_CACHE_DIR"), os.environ.get("NUMBA_BOUNDSCHECK")])
    name = f"reelplan-{hashlib.sha256(cache.encode()).hexdigest()[:12]}-{_kernel_set(kind, method)}.lock"
    deadline, lock = monotonic() + LOCK_PATIENCE_SECONDS, None
    with suppress(OSError):
        lock = FileLock(Path(tempfile.gettempdir(), name))
        while not lock.is_locked and not give_up() and monotonic() < deadline:
            with suppress(Timeout):
                lock.acquire(timeout=0.1, poll_interval=0.02)
    try:
        yield
    finally:
        if lock is not None:
            lock.release()
