"""Our own method, which `search` leads.

Each thread's `local_search` runs `simulated_annealing` and the `weighting_search`, which both edit a `cover`.
"""
