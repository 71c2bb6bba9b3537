"""A gantry's cycles as the kernels hold and time them.

A move edits the `state`. Its `trial` rebuilds the cycles that it touched by `insertion`, times their `routes`, and
keeps or undoes it. On a machine with more rules, `exact_insertion` and `timing` do those two jobs.
"""
