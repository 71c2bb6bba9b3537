"""The search for a chip shooter's programs.

`search` makes a first `solution`, which the `annealer` loads into the kernels' `state`. The `loop` draws `moves`, and
those that change the sequence are each one `splice`.
"""
