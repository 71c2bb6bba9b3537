"""The hybrid genetic algorithm of Ho and Ji, Optimal Production Planning for PCB Assembly (2007), 3.6 and 4.6.

`search` settles the `instance`, breeds by the `operators`, and improves each child's `fitness` by `local_search`.
"""

from planning.kinds.placement.published.hga.search import solve, warm_up

__all__ = ["solve", "warm_up"]
