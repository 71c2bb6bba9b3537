"""The two-stage method of Luo, Liu and Hu for multi-head gantries (2017): an integer program, then an evolution.

`search` settles the heads' `workloads`, varies `solutions` by the `operators` and by `tabu` search, and times their
`cycles`.
"""

from planning.kinds.placement.published.hea.search import solve, warm_up

__all__ = ["solve", "warm_up"]
