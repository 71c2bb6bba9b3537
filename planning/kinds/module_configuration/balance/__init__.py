"""A set-up's objective. `cycle_time` searches for each board's least time, by asking `trips` whether one can be met,
which asks `flow`.
"""
