"""A subprocess that runs one call at a time. It can be killed, has a memory limit, and dies with its parent."""

import atexit
import multiprocessing
import os
import signal
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from threading import Event, Lock, Thread
from typing import Any, NamedTuple, Protocol

import psutil

from app.collector import collect_rarely
from app.logs import configure_logs
from app.settings import MEGABYTE, Settings

_INTERRUPT = "interrupt"
_CRASH_SIGNALS = ("SIGABRT", "SIGBUS", "SIGFPE", "SIGILL", "SIGSEGV", "SIGSYS", "SIGTRAP")
_UNREADABLE_CALL = 70


class SubprocessFailed(Exception):
    """The base of the ways in which a call can fail."""


class CallRaised(SubprocessFailed):
    """The subprocess lives on."""

    def __init__(self, summary: str, trace: str) -> None:
        super().__init__(summary, trace)
        self.summary, self._trace = summary, trace

    def __str__(self) -> str:
        return self._trace


class OutOfMemory(SubprocessFailed):
    """The subprocess is gone."""


class SubprocessDied(SubprocessFailed):
    def __init__(self, exit_code: int | None) -> None:
        super().__init__(f"its process ended with code {exit_code}")
        self.exit_code = exit_code

    @property
    def crashed(self) -> bool:
        """Whether the cause lay within it. The code is None where another thread has reaped the process first."""
        if self.exit_code is None or self.exit_code <= 0:
            return any(self.exit_code == -getattr(signal, name) for name in _CRASH_SIGNALS if hasattr(signal, name))
        return sys.platform != "win32" or self.exit_code > 1  # there, a killed process ends with 1


class Note(NamedTuple):
    value: Any


class Returned(NamedTuple):
    value: Any


class _Pipe(Protocol):
    def send(self, message: Any, /) -> None: ...
    def recv(self) -> Any: ...


class Parent:
    """What a called function gets as its first argument."""

    def __init__(self, pipe: _Pipe, settings: Settings) -> None:
        self.settings = settings
        self.interrupted = Event()
        self._pipe, self._sending = pipe, Lock()

    def note(self, value: object) -> None:
        self._send(Note(value))

    def _send(self, message: object) -> None:
        with self._sending:
            try:
                self._pipe.send(message)
            except OSError:
                os._exit(0)


class Subprocess:
    def __init__(self, settings: Settings, memory_mb: int) -> None:
        # Not a fork: the parent has threads and database connections.
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, settings))
        self._process.start()
        theirs.close()
        atexit.register(self.kill)  # or multiprocessing would wait for it
        self._memory_limit = memory_mb * MEGABYTE

    @property
    def alive(self) -> bool:
        return self._process.is_alive()

    @property
    def memory_share(self) -> float:
        try:
            return psutil.Process(self._process.pid).memory_info().rss / self._memory_limit
        except psutil.Error:
            return 0.0

    @property
    def cpu_seconds(self) -> float:
        try:
            times = psutil.Process(self._process.pid).cpu_times()
        except psutil.Error:
            return 0.0
        return times.user + times.system

    @property
    def asleep(self) -> bool:
        """It waits neither for a processor nor for the disk."""
        with suppress(psutil.Error):
            return psutil.Process(self._process.pid).status() not in (psutil.STATUS_RUNNING, psutil.STATUS_DISK_SLEEP)
        return True

    def begin(self, function: Callable[..., object], *arguments: object) -> None:
        """Starts `function(parent, *arguments)`. Follow it with `receive`."""
        self._send((function, arguments))

    def interrupt(self) -> None:
        self._send(_INTERRUPT)

    def receive(self, timeout: float) -> Note | Returned | None:
        """Call it often: this is also where the memory limit is kept."""
        try:
            message = self._pipe.recv() if self._pipe.poll(timeout) else None
        except (EOFError, OSError):
            self._process.join(5)
            self.kill()
            raise SubprocessDied(self._process.exitcode) from None
        if isinstance(message, OutOfMemory) or (not isinstance(message, Returned) and self.memory_share > 1):
            self.kill()
            raise OutOfMemory
        if isinstance(message, CallRaised):
            raise message
        return message

    def abort(self) -> None:
        """For another thread than the one that calls, which then gets `SubprocessDied`."""
        self._process.kill()

    def kill(self) -> None:
        atexit.unregister(self.kill)
        self._process.kill()
        self._process.join()
        self._pipe.close()

    def _send(self, message: object) -> None:
        try:
            self._pipe.send(message)
        except OSError:
            self.abort()


def _serve(pipe: _Pipe, settings: Settings) -> None:
    # A signal to the whole process group is for the parent, which needs its subprocess in order to end in good order.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    configure_logs(settings)
    collect_rarely()
    parent = Parent(pipe, settings)
    calls: SimpleQueue[Any] = SimpleQueue()
    Thread(target=_listen, args=(pipe, parent, calls), daemon=True).start()
    while True:
        parent._send(_run(parent, *calls.get()))


def _run(parent: Parent, function: Callable[..., object], arguments: tuple[object, ...]) -> Returned | SubprocessFailed:
    try:
        return Returned(function(parent, *arguments))
    except MemoryError:
        return OutOfMemory()
    except Exception as error:
        return CallRaised(repr(error)[:300], traceback.format_exc())


def _listen(pipe: _Pipe, parent: Parent, calls: SimpleQueue[Any]) -> None:
    try:
        while True:
            if (message := pipe.recv()) == _INTERRUPT:
                parent.interrupted.set()
            else:
                parent.interrupted.clear()
                calls.put(message)
    except (EOFError, OSError):
        os._exit(0)
    except BaseException:
        traceback.print_exc()
        os._exit(_UNREADABLE_CALL)
