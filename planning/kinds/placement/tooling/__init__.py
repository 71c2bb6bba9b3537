"""What goes on a machine before it can run: feeders that fit its banks, and nozzles that hold the parts.

`banks` finds room for feeders by rules of thumb, and `packing` by an integer program where they fail. `nozzle_cover`
finds a nozzle for every part, or proves that there is none. From it come the `plain_nozzles`, and from those a
`nozzle_plan`, by annealing `phases`.
"""
