"""Gets kernels ready, in the solver's process.

A method's kernels fall into sets. The workers of a host take a set each, and find the others' in the cache.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from time import monotonic, sleep
from typing import Any, NamedTuple

from filelock import FileLock, Timeout

from app.subprocesses import Parent
from planning.core.registry import KIND_NAMES, kind_named
from planning.core.solve import kernel_sets, warm_up

FIRST_KINDS = ("production_plan", "placement")
"""Most first jobs need these, so they are compiled before anyone asks. The other kinds compile for their first job."""
LOCK_PATIENCE_SECONDS = 300


class Compiling(NamedTuple):
    """The note that a solver's process sends while it compiles."""

    fraction: float
    serves: frozenset[tuple[str, str]] = frozenset()
    """During a preload: the kinds and methods that need the set under way."""


class _KernelSet(NamedTuple):
    name: str
    package: str
    warm_up: Callable[[], None]


class _NotCached(BaseException):
    """Not an Exception, which numba would take for a typing error."""


def prepare(parent: Parent, kind: str, method: str) -> None:
    """Kernels that are cached need no lock, so their job never waits for another process to compile."""
    if not _load(partial(warm_up, kind, method)):
        _compile(kind, method, lambda fraction, _: parent.note(Compiling(fraction)), give_up=lambda: False)


def preload(parent: Parent) -> bool:
    """Uses idle time to load every kind that is cached. Gives way to a job between sets; true if it got to the end."""
    interrupted, announced = parent.interrupted.is_set, ""

    def report(fraction: float, name: str) -> None:
        nonlocal announced
        if name != announced or interrupted():  # until a job comes, nobody reads the notes
            announced = name
            parent.note(Compiling(fraction, _methods_that_need(name)))

    for kind in dict.fromkeys((*FIRST_KINDS, *KIND_NAMES)):
        # A kind that fails here fails again for its first job, where there is someone to tell.
        with suppress(Exception):
            if not interrupted() and not _load(partial(warm_up, kind, "auto")) and kind in FIRST_KINDS:
                _compile(kind, "auto", report, give_up=interrupted)
    return not interrupted()


def _methods_that_need(name: str) -> frozenset[tuple[str, str]]:
    methods = ((kind, method.name) for kind in FIRST_KINDS for method in kind_named(kind).methods)
    return frozenset(each for each in methods if any(found.name == name for found in _sets(*each)))


def _sets(kind: str, method: str) -> list[_KernelSet]:
    """The largest first, so that workers finish together. The last is the whole, for whatever the others have left."""
    parts = [
        _KernelSet(f"{part.__module__}.{part.__name__}", part.__module__.rpartition(".")[0], part)
        for part in kernel_sets(kind, method)
    ]
    parts.sort(key=lambda part: -len(_kernels_in(part.package)))
    return [*parts, _KernelSet(f"{kind}.{method}", f"planning.kinds.{kind}", partial(warm_up, kind, method))]


def _compile(kind: str, method: str, report: Callable[[float, str], None], give_up: Callable[[], bool]) -> None:
    """Reports the fraction that is done, and the set under way or "" for none."""
    left, done, deadline = _sets(kind, method), 0, monotonic() + LOCK_PATIENCE_SECONDS
    sizes = {each.name: len(_kernels_in(each.package)) + 1 for each in left[:-1] or left}

    def advance(name: str, share: float) -> None:
        report(round(min(0.99, (done + share * sizes.get(name, 0)) / sum(sizes.values())), 2), name)

    while left and not give_up():
        for kernel_set in left[:-1] or left:
            with _lock(kernel_set.name) as free:
                if free or monotonic() > deadline:
                    _compile_set(kernel_set, partial(advance, kernel_set.name))
                    left.remove(kernel_set)
                    done += sizes.get(kernel_set.name, 0)
                    advance("", 0)
                    break
        else:
            advance("", 0)
            sleep(0.1)


def _compile_set(kernel_set: _KernelSet, advance: Callable[[float], None]) -> None:
    """Progress is the share of the package's kernels that numba has begun with."""
    from planning.search.numba_internals import before_each_compile

    begun: set[object] = set()

    def count(function: object) -> None:
        begun.add(function)
        known = _kernels_in(kernel_set.package)
        advance(len(begun & known) / (len(known) + 1))

    with before_each_compile(count):
        kernel_set.warm_up()


def _kernels_in(package: str) -> set[object]:
    modules = [module for name, module in list(sys.modules.items()) if name.startswith(f"{package}.")]
    functions: list[Any] = [getattr(value, "py_func", None) for module in modules for value in vars(module).values()]
    return {function for function in functions if function and function.__module__.startswith(f"{package}.")}


def _load(warm: Callable[[], None]) -> bool:
    """False if anything would have to be compiled."""
    from planning.search.numba_internals import before_each_compile

    def refuse(_: object) -> None:
        raise _NotCached

    with suppress(_NotCached), before_each_compile(refuse):
        warm()
        return True
    return False


@contextmanager
def _lock(name: str) -> Iterator[bool]:
    """False if another process has it. It only saves work, so we go on without it where there can be none."""
    from planning.search.kernel_cache import lock_file

    lock, free = None, True
    try:
        lock = FileLock(lock_file(name))
        lock.acquire(blocking=False)
    except Timeout:
        free = False
    except OSError:
        lock = None
    try:
        yield free
    finally:
        if lock is not None:
            lock.release()
