import uuid
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier, Event
from types import SimpleNamespace

import numba
import pytest

from worker import kernels


@pytest.fixture
def parent():
    notes = []
    return SimpleNamespace(interrupted=Event(), note=notes.append, notes=notes)


def named(function):
    """Its lock is then this test's own."""
    function.__name__ = uuid.uuid4().hex
    return function


def test_preloading_compiles_only_the_first_kinds_and_leaves_the_rest_sound(monkeypatch, parent):
    inner = numba.njit(lambda x: x + 1)
    by_kind = {"placement": numba.njit(lambda x: x), "changeover": numba.njit(lambda x: inner(x) * 2)}
    sets = [named(lambda: by_kind["placement"](1))]
    monkeypatch.setattr(kernels, "warm_up", lambda kind, _: by_kind[kind](1))
    monkeypatch.setattr(kernels, "kernel_sets", lambda *wanted: sets if wanted == ("placement", "auto") else [])

    assert kernels.preload(parent)
    assert [len(kernel.signatures) for kernel in by_kind.values()] == [1, 0]
    assert [note.serves for note in parent.notes] == [{("placement", "auto")}, set()]
    kernels.prepare(parent, "changeover", "auto")
    assert by_kind["changeover"](1) == 4


def test_two_workers_compile_different_sets_at_once_and_none_twice(monkeypatch, parent):
    both_at_work, compiled = Barrier(2, timeout=30), []

    def kernel_set(name):
        def warm_up():
            if name not in compiled:
                both_at_work.wait()
                compiled.append(name)

        return named(warm_up)

    sets = [kernel_set("gantry"), kernel_set("chip shooter")]
    monkeypatch.setattr(kernels, "kernel_sets", lambda *_: sets)
    monkeypatch.setattr(kernels, "warm_up", lambda *_: None)
    monkeypatch.setattr(kernels, "_load", lambda _: False)
    with ThreadPoolExecutor(2) as workers:
        list(workers.map(lambda _: kernels.prepare(parent, "waiting", "auto"), range(2)))
    assert sorted(compiled) == ["chip shooter", "gantry"]
    assert {note.fraction for note in parent.notes} - {0} == {0.5, 0.99}


def test_kernels_that_are_cached_wait_for_no_lock(monkeypatch, parent):
    monkeypatch.setattr(kernels, "warm_up", lambda *_: None)
    with kernels._lock("cached.auto"):
        kernels.prepare(parent, "cached", "auto")
    assert parent.notes == []
