"""Our own search for production plans. The other methods use its stages too.

`instance` numbers the problem, and `equipment` each line's slots. A `plan` then passes through four stages, which
`planner` runs:

1. `schedule/` chooses lines, order, splits, shared set-ups and exchanges, on the `cycle_times` expected of each run.
   It starts from `plain_schedule`.
2. `allocation/` gives each reel a machine and a cart.
3. `programs` gives it a slot, at the `slot_prices` of the loads that it causes, and has `placement` write the programs.
4. `improvement` goes on with the true times, and `schedule/` moves the finished runs.

`solution` reads and writes the JSON.
"""
