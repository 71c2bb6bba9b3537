"""The schedule: lines, order, splits, shared set-ups and exchanges, all annealed together.

`tables` turns the problem into the arrays of `state`, and `annealer` puts a plan in them. In `metropolis` each of the
`moves` writes a trial of one or two lines. Its changeovers come from `estimated_loads` while the runs have no feeders
yet, and from `true_loads` once they have. Either way `clock` times the line and gives its cost. `cooling` finds the
temperatures.
"""
