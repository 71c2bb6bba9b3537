"""A list of whole numbers that a kernel can grow without allocating. Its first element holds its length."""

import numpy as np

from planning.search.kernel import Array, inner_inline, view_kernel


def new_log(capacity: int) -> Array:
    return np.zeros(capacity + 1, np.int32)


@inner_inline
def append(log: Array, item: int) -> None:
    log[0] += 1
    log[log[0]] = item


@view_kernel
def entries(log: Array) -> Array:
    return log[1 : log[0] + 1]


@inner_inline
def clear(log: Array) -> None:
    log[0] = 0
