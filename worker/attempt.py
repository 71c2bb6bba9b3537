"""Solves one attempt, in the solver's process."""

import threading
from time import monotonic
from typing import Any, NamedTuple

import planning
from app.job import FailureCode, JobError
from app.store.attempts import Attempt, Plan
from app.store.endings import Ending
from app.store.packing import pack, unpack
from app.subprocesses import Parent
from planning.core.check import check_problem
from planning.core.errors import Impossible, NoPlanFound
from planning.core.result import Result

REPORT_SECONDS = 1.0
REPORT_OVERHEAD = 0.03
"""The most of a solve's time that goes into packing interim results."""
LEAST_SHARE = 0.1
"""Of its time limit, an attempt gets this much however much is already used."""


class Outcome(NamedTuple):
    ending: Ending
    plan: Plan | None = None


def failure(code: FailureCode, message: str) -> Outcome:
    return Outcome(Ending("failed", error=JobError(code=code, message=message)))


def solve(parent: Parent, attempt: Attempt) -> Outcome:
    began = monotonic()
    (_, problem), options = check_problem(unpack(attempt.problem)), unpack(attempt.options)
    resume = None if attempt.resume is None else unpack(attempt.resume)
    if resume is not None:
        resume["solve_time"] = max(resume["solve_time"], attempt.spent)
    left = attempt.time_limit - attempt.spent - (monotonic() - began)
    options["time_limit"] = max(left, LEAST_SHARE * attempt.time_limit) or attempt.time_limit
    reporter = _Reporter(parent)
    try:
        result = planning.solve(problem, options, stop=parent.interrupted, on_progress=reporter.offer, resume=resume)
    except Impossible as error:
        return failure("impossible", f"proven impossible: {error}")
    except NoPlanFound as error:
        if parent.interrupted.is_set():
            return Outcome(Ending("cancelled", "stopped"))
        return failure("no_plan_found", f"none found in the time: {error}")
    finally:
        reporter.close()
    return Outcome(Ending("succeeded", result.stop_reason), _plan(result))


def is_quiet(_: Parent) -> bool:
    """HiGHS can run on after its solve has returned, and would take the processor from the next job."""
    others = [thread for thread in threading.enumerate() if not thread.daemon and thread is not threading.main_thread()]
    for thread in others:
        thread.join(0.1)
    return not any(thread.is_alive() for thread in others)


def _plan(result: Result[Any, Any]) -> Plan:
    return Plan(result.objective, pack(result, exclude={"stop_reason"}))


class _Reporter:
    """Sends the latest result now and then, from a thread of its own, so that the search never waits."""

    def __init__(self, parent: Parent) -> None:
        self._parent = parent
        self._latest: Result[Any, Any] | None = None
        self._news, self._closed = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._report, daemon=True)
        self._thread.start()

    def offer(self, result: Result[Any, Any]) -> None:
        self._latest = result
        self._news.set()

    def close(self) -> None:
        self._closed.set()
        self._news.set()
        self._thread.join()

    def _report(self) -> None:
        while self._news.wait() and not self._closed.is_set() and self._latest is not None:
            self._news.clear()
            began = monotonic()
            self._parent.note(_plan(self._latest))
            if self._closed.wait(max(REPORT_SECONDS, (monotonic() - began) / REPORT_OVERHEAD)):
                return
