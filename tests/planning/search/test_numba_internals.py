"""Each test leans on one of numba's internals. If one fails after an upgrade of numba, that is the one that moved."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

import planning
from planning.search import numba_internals
from planning.search.numba_internals import before_each_compile, by_reference, compiled, most_of_pairs, popcount

MOVED = "numba no longer works as planning/search/numba_internals.py assumes"


class Counts(NamedTuple):
    values: np.ndarray


class Memory(dict):
    load, save = dict.get, dict.__setitem__


def jit(function, cache=None, **options):
    cache = Memory() if cache is None else cache
    return compiled(function, cache, **{"allocates": False, "inner": False, "inline": False} | options)


def test_no_other_module_uses_the_internals():
    root = Path(planning.__file__).parents[1]
    sources = (path for package in ("planning", "app", "worker") for path in (root / package).rglob("*.py"))
    users = [path for path in sources if re.search(r"(from|import) (numba\.|llvmlite)", path.read_text("utf-8"))]
    assert users == [Path(numba_internals.__file__)]


def test_reference_counting_can_be_turned_off():
    assert jit(lambda: len(np.zeros(2)), allocates=True)() == 2
    with pytest.raises(Exception, match="NRT"):
        jit(lambda: len(np.zeros(2)))()


def test_an_inner_kernel_compiles_once_for_all_signed_integers():
    double = jit(lambda x: 2 * x, inner=True)
    assert jit(lambda narrow, wide: double(1) + double(narrow) + double(wide))(np.int32(2), 3) == 12
    assert len(double.signatures) == 1, MOVED


def test_a_named_tuple_can_be_passed_by_reference():
    first = jit(lambda counts: counts.values[0], inner=True)
    assert jit(lambda counts: first(by_reference(counts)))(Counts(np.array([7]))) == 7
    assert "reference to" in str(first.signatures), MOVED


def test_the_cache_is_read_back_and_only_compiling_is_announced():
    def next_up(x):
        return x + 1

    announced, cache = [], Memory()
    with before_each_compile(announced.append):
        assert [jit(next_up, cache)(number) for number in (1, 1, 0.5)] == [2, 2, 1.5]
    assert announced == [next_up, next_up], MOVED


def test_only_a_call_from_python_makes_machine_code():
    cache = Memory()
    double = jit(lambda x: 2 * x, cache)
    assert jit(lambda x: double(x) + 1, cache)(3) == 7
    assert (len(cache), double.signatures) == (1, []), MOVED
    assert double(4) == 8


def test_an_error_in_a_callee_reaches_python_also_from_the_cache():
    def refuse(x):
        if x:
            raise ValueError("on purpose")

    def call(x):
        callee(x)

    cache, callee = Memory(), jit(refuse, inner=True)
    for _ in range(2):
        with pytest.raises(ValueError, match="on purpose"):
            jit(call, cache)(1)


def test_bits_are_counted_singly_and_in_vectors():
    one, other = np.random.default_rng(0).integers(0, 2**40, (2, 3, 8), np.uint64)
    totals = [
        int(a[0] + b[0]) + int(a[1] | b[1]).bit_count() + int(a[2] | b[2]).bit_count() for a in one.T for b in other.T
    ]
    assert jit(lambda one, other: most_of_pairs(one, other))(one, other) == max(totals), MOVED
    assert jit(lambda word: popcount(word))(np.uint64(0b1011)) == 3, MOVED
