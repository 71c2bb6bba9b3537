"""`reelplan` with a `line_assignment` solver that does what the job's seed tells it. All else is the real thing.

Child processes import the main module again, which is how the solver's process gets the stand-in.
"""

import os
import signal
import sys
import threading
import time
from enum import IntEnum
from types import SimpleNamespace

from planning.core import solve as solving
from planning.core.errors import Impossible
from planning.kinds.line_assignment import KIND

COMMAND = (sys.executable, "-m", "tests.harness.scripted")
QUANTITY = 100_000
PROBLEM = {
    "kind": "line_assignment",
    "lines": [{"id": "dear", "available_time": 1e6}, {"id": "cheap", "available_time": 1e6}],
    "products": [
        {"id": "µ", "quantity": QUANTITY, "lines": {"dear": {"time": 1, "cost": 2}, "cheap": {"time": 1, "cost": 1}}}
    ],
}
SLOW_TO_COMPILE = "ga"


class Script(IntEnum):
    IMPROVE = 0
    """Finds a better plan every few milliseconds, until it is stopped or its time is up."""
    AT_ONCE = 1
    RAISE = 2
    HANG = 3
    EAT_MEMORY = 4
    CRASH = 5
    NO_PLAN = 6
    IMPOSSIBLE = 7
    LEAVE_A_THREAD = 8
    SLOW_TO_START = 9
    SEGFAULT = 10


def plan(cheap):
    lots = [("dear", QUANTITY - cheap), ("cheap", cheap)]
    return KIND.solution(lots=[{"line": line, "product": "µ", "quantity": quantity} for line, quantity in lots])


def solve(run):
    script = Script(run.seed)
    if script == Script.IMPOSSIBLE:
        raise Impossible("the lines are too slow")
    if script == Script.SLOW_TO_START:
        time.sleep(4)
    run.warn(f"process {os.getpid()}")
    cheap = 1 if run.start is None else run.start.lots[1].quantity
    if run.start is not None:
        run.warn(f"resumed from {run.objective:.0f}")
    if script != Script.NO_PLAN:
        run.offer(plan(cheap))
    while script in (Script.IMPROVE, Script.NO_PLAN) and not run.budget.over:
        time.sleep(0.05)
        if script == Script.IMPROVE:
            run.offer(plan(cheap := cheap + 1))
    misbehave(script)


def misbehave(script):
    match script:
        case Script.RAISE:
            raise ZeroDivisionError("on purpose")
        case Script.HANG:
            time.sleep(600)
        case Script.EAT_MEMORY:
            hoard = [b"x" * 2**24 for _ in range(40)]
            time.sleep(len(hoard) * 10)
        case Script.CRASH:
            os._exit(70)
        case Script.SEGFAULT:
            signal.raise_signal(signal.SIGSEGV)
        case Script.LEAVE_A_THREAD:
            threading.Thread(target=time.sleep, args=[600], name="highs").start()


def warm_up(method):
    """The slow method compiles something, and then stays at it until the test makes the file."""
    if method == SLOW_TO_COMPILE:
        import numba

        numba.njit(lambda: 0)()
    while method == SLOW_TO_COMPILE and not os.path.exists(os.environ["REELPLAN_DATA_DIR"] + ".compiled"):  # noqa: PTH110
        time.sleep(0.05)


if __name__ in ("__main__", "__mp_main__"):
    real = solving._solver
    solving._solver = lambda kind: SimpleNamespace(solve=solve, warm_up=warm_up) if kind == KIND.name else real(kind)

if __name__ == "__main__":
    from app.cli import main

    main()
