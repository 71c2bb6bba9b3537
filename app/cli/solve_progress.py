"""Runs a solve under a progress bar, and turns Ctrl-C into a request to stop."""

import signal
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from threading import Event
from time import monotonic

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from app.cli.solve_output import objective_text
from app.reports.answer import AnyResult
from planning.core.check import CheckedJob
from planning.core.solve import solve, warm_up

REFRESH_SECONDS = 0.1


def prepare(job: CheckedJob, *, quiet: bool) -> None:
    with _progress(quiet) as progress:
        progress.add_task("Preparing the solver (slow only the first time)", total=None, best="")
        warm_up(job.kind.name, job.options.method)


def search(job: CheckedJob, stop: Event, *, quiet: bool) -> AnyResult:
    """The search has its own thread, since Python handles signals only on the main one, and only between C calls."""
    with _progress(quiet) as progress, ThreadPoolExecutor(1) as pool:
        task, began = progress.add_task("Searching", total=job.options.time_limit, best=""), monotonic()

        def show(best: AnyResult) -> None:
            progress.update(task, best=f"best {objective_text(best)} · Ctrl-C keeps it")

        solving = pool.submit(solve, job.problem, job.options, stop=stop, on_progress=show)
        while wait([solving], REFRESH_SECONDS).not_done:
            progress.update(task, completed=monotonic() - began, description="Stopping" if stop.is_set() else None)
        return solving.result()


@contextmanager
def stop_on_interrupt() -> Iterator[Event]:
    stop = Event()
    before = {number: signal.signal(number, lambda *_: stop.set()) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _progress(quiet: bool) -> Progress:
    console = Console(stderr=True)
    columns = TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn(), TextColumn("{task.fields[best]}")
    return Progress(*columns, console=console, transient=True, disable=quiet or not console.is_terminal)
