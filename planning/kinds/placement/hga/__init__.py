"""The hybrid genetic algorithm of Ho and Ji, Optimal Production Planning for PCB Assembly (2007), 3.6 and 4.6."""

from planning.kinds.placement.hga.search import solve, warm_up

__all__ = ["solve", "warm_up"]
