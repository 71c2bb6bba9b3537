"""Proven lower bounds. `total` adds up the first loads, the `reloads`, and the stops that `set_cover` proves."""
