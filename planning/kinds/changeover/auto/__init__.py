"""Our own method, which `search` leads.

`population_annealing` orders and groups the jobs. Its inner loop is `metropolis`, which draws `moves` and drops the
hopeless ones by `move_filter`; or `classic_metropolis`, for one width and cost. `slot_search` then runs `beam` to give
the feeders of the best orders their slots.
"""
