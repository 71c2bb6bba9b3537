"""Integer programs whose solutions are exactly the legal programs of a small task."""

from planning.kinds.placement.exact.proof import solve, warm_up

__all__ = ["solve", "warm_up"]
