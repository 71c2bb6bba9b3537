"""Integer programs whose solutions are exactly the legal programs of a small task.

`proof` solves the `formulation` for `one_head`, a `chip_shooter`, or a `multi_head` gantry's `network` of moves.
"""

from planning.kinds.placement.published.exact.proof import solve, warm_up

__all__ = ["solve", "warm_up"]
