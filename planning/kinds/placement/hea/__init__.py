"""The two-stage method of Luo, Liu and Hu for multi-head gantries (2017): an integer program, then an evolution."""

from planning.kinds.placement.hea.search import solve, warm_up

__all__ = ["solve", "warm_up"]
