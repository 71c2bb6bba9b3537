"""Hands work to subprocesses, and starts more of them when requests wait."""

import asyncio
import logging
import signal
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from time import monotonic
from typing import Any, Concatenate, ParamSpec, TypeVar

from anyio import to_thread

from app.errors import Refusal, Rendered, TooLarge, Unavailable, render
from app.settings import Settings
from app.store import Store
from app.subprocesses import OutOfMemory, Parent, Returned, Subprocess, SubprocessDied, SubprocessFailed
from planning.core.errors import InvalidInput
from planning.core.registry import all_kinds

log = logging.getLogger(__name__)

A = ParamSpec("A")
T = TypeVar("T")

MAX_SUBPROCESSES = 4
PATIENCE_SECONDS = 0.25
"""A request that has waited this long has another subprocess started."""
GIVE_UP_SECONDS = 100
BLOATED = 0.25
"""A subprocess that keeps this share of its memory limit after a call is replaced."""


class SubprocessPool:
    def __init__(self, settings: Settings) -> None:
        """The first subprocess starts now, and gets ready while the API does."""
        self._settings = settings
        self._idle: asyncio.LifoQueue[Subprocess] = asyncio.LifoQueue()
        self._all: set[Subprocess] = set()
        self._starting: asyncio.Task[None] | None = None
        self._first = self._start()

    async def open(self) -> None:
        await self._admit(self._first)

    async def run(self, work: Callable[Concatenate[Store, A], T], *arguments: A.args, **named: A.kwargs) -> T:
        """Gives `work(store, ...)`, a module-level function, as a subprocess runs it."""
        subprocess = await self._take()
        began, seconds = monotonic(), self._settings.request_seconds
        try:
            answer: T | Rendered = await _within(seconds, subprocess, _call, work, arguments, named)
        except (OutOfMemory, SubprocessDied) as error:
            raise self._refusal(error, late=monotonic() - began > 0.99 * seconds) from None
        finally:
            self._put_back(subprocess)
        if isinstance(answer, Rendered):
            raise answer
        return answer

    def close(self) -> None:
        for subprocess in self._all:
            subprocess.kill()

    def _start(self) -> Subprocess:
        subprocess = Subprocess(self._settings, self._settings.request_memory_mb)
        self._all.add(subprocess)
        subprocess.begin(_prepare)
        return subprocess

    def _start_another(self) -> None:
        if len(self._all) < MAX_SUBPROCESSES and (self._starting is None or self._starting.done()):
            self._starting = asyncio.create_task(self._admit(self._start()))

    async def _admit(self, subprocess: Subprocess) -> None:
        try:
            await _within(GIVE_UP_SECONDS, subprocess, _answer)
        except SubprocessFailed as error:
            log.error("a subprocess failed to start: %s", str(error) or "out of memory")
            self._discard(subprocess)
        else:
            self._idle.put_nowait(subprocess)

    async def _take(self) -> Subprocess:
        give_up = monotonic() + GIVE_UP_SECONDS
        while monotonic() < give_up:
            with suppress(TimeoutError):
                async with asyncio.timeout(PATIENCE_SECONDS):
                    subprocess = await self._idle.get()
                if subprocess.alive:
                    return subprocess
                self._discard(subprocess)
            self._start_another()
        raise Unavailable("the service is busy with large requests; try again shortly")

    def _put_back(self, subprocess: Subprocess) -> None:
        if subprocess.alive and subprocess.memory_share < BLOATED:
            self._idle.put_nowait(subprocess)
        else:
            self._discard(subprocess)
            self._start_another()

    def _discard(self, subprocess: Subprocess) -> None:
        subprocess.kill()
        self._all.discard(subprocess)

    def _refusal(self, error: OutOfMemory | SubprocessDied, late: bool) -> Refusal:
        if late:
            seconds = self._settings.request_seconds
            return Unavailable(f"the request took longer than the limit of {seconds:g} s (REELPLAN_REQUEST_SECONDS)")
        # Where the system refuses memory, pydantic's core aborts the process.
        if isinstance(error, OutOfMemory) or error.exit_code == -signal.SIGABRT:
            limit = self._settings.request_memory_mb
            return TooLarge(
                f"the request needs more memory than the limit of {limit:,} MB (REELPLAN_REQUEST_MEMORY_MB)"
            )
        return Unavailable("the process that handled the request was ended; try again")


async def _within(seconds: float, subprocess: Subprocess, wait: Callable[..., Any], *arguments: object) -> Any:
    """Ending the subprocess frees the thread wherever it waits, also in the middle of a message."""
    alarm = asyncio.get_running_loop().call_later(seconds, subprocess.abort)
    try:
        return await to_thread.run_sync(wait, subprocess, *arguments)
    finally:
        alarm.cancel()


def _call(subprocess: Subprocess, *call: object) -> Any:
    subprocess.begin(_work, *call)
    return _answer(subprocess)


def _answer(subprocess: Subprocess) -> Any:
    while not isinstance(message := subprocess.receive(0.05), Returned):
        pass
    return message.value


# The rest runs in the subprocess.

_store: Store


def _prepare(parent: Parent) -> None:
    global _store
    _store = Store(parent.settings)
    import_module("app.handlers.jobs")
    all_kinds()


def _work(_: Parent, work: Callable[..., T], arguments: tuple[object, ...], named: dict[str, object]) -> T | Rendered:
    try:
        return work(_store, *arguments, **named)
    except (Refusal, InvalidInput) as error:
        return render(error)
