"""Our own method.

The `annealer` tries `moves` on a `state`, and shares `two_heads`' parts out again. The `relaxation` gives it starts and
bounds, and the `program` proves what is left.
"""
