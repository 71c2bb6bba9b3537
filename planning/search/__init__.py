"""What every search shares.

A solver is handed a `run`, which keeps the best plan and bound, and whose `budget` says how much searching is left.
Hot loops are compiled by `kernel`, through `numba_internals`, kept by `kernel_cache`, and draw from `rng`. Integer and
linear programs go through `mip`. `matrix_ga` is a published algorithm that two kinds use.
"""
