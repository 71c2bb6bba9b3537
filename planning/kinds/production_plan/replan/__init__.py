"""A new problem from an old plan and what has changed since.

`derivation` takes the `changes` and asks `progress` how far each run has come. From that, `line_state` gives what each
line holds, and `unfinished_runs` the rest of the old plan, which travels in the new problem as `frozen` and `previous`.
In the solve, `mended_plan` completes it to a legal start, and `moved_runs` tells how the result departs from it.
"""
