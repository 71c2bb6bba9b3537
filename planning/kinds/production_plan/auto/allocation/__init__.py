"""The allocation: for a line's set-ups, which machine and cart each reel stands on, and which reels and carts stay.

`allocator` puts the set-ups in the arrays of `state`, and `metropolis` anneals them: `reels` counts the loads, and
`estimate` gives each machine's time from counts, with the constants of `speeds`. The outcome is a `division` for each
set-up. Where none is possible that way, `integer_program` finds one or proves that there is none.
"""
