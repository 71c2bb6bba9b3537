"""The decorators that compile kernels."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numpy.typing import NDArray

from planning.search.kernel_cache import KernelCache
from planning.search.numba_internals import compiled

F = TypeVar("F", bound=Callable[..., Any])

Array = NDArray[Any]
"""Any array that a kernel takes. Its dtype is stated where it is made."""


def kernel(function: F) -> F:
    """Compiles a function that allocates nothing. Without reference counting, calls are several times cheaper."""
    return _compile(function)


def inline_kernel(function: F) -> F:
    """A `kernel` that is merged into its callers. For short functions in hot loops."""
    return _compile(function, inline=True)


def view_kernel(function: F) -> F:
    """Gives kernels a view of an array. A `kernel` may not return one, so this is pasted into its callers."""
    return cast(F, numba.njit(inline="always")(function))


def allocating_kernel(function: F) -> F:
    """Compiles a function that may make or return arrays. A plain `kernel` must not call one that returns any."""
    return _compile(function, allocates=True)


def inner(function: F) -> F:
    """A `kernel` that only other kernels may call."""
    return _compile(function, inner=True)


def inner_inline(function: F) -> F:
    """An `inline_kernel` that only other kernels may call."""
    return _compile(function, inner=True, inline=True)


def _compile(function: F, *, allocates: bool = False, inner: bool = False, inline: bool = False) -> F:
    cache = KernelCache(Path(function.__code__.co_filename))
    return cast(F, compiled(function, cache, allocates=allocates, inner=inner, inline=inline))
