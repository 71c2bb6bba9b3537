"""The rules that a program must obey, one function each. A path starts inside the program.

`program` has those for every machine, and calls on `gantry` for nozzles and the order of heads.
"""

from planning.kinds.placement.rules.program import banks_take_supplies, feeders_fit, line_violations

__all__ = ["banks_take_supplies", "feeders_fit", "line_violations"]
