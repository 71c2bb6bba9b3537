"""The search for a gantry's programs.

`search` takes its scales from the machine's `geometry`, asks `tooling/` for a nozzle plan, and deals the parts out
into a `sketch` of `bundles`. The `annealer` loads that `solution` into `cycles/` and improves it by `moves/`: first
with each part at its centroid, then placement by placement.
"""
